//! The combinations of settings, engines and problems that have no meaning or no known algorithm.

use super::profile::Negations;
use super::relevance::exact_background;
use crate::error::{Error, Result};
use crate::syntax::Setting;
use crate::unify::problem::{BackgroundKind, Problem, restraints};
use crate::unify::request::{Engine, Task, Want};

/// Refuses a problem that its setting is not defined for, or cannot solve.
pub(crate) fn check_setting(problem: &mut Problem) -> Result<()> {
    check_free_symbols(problem)?;
    let setting = problem.setting;
    let refused = match setting {
        Setting::Hybrid | Setting::WithoutTop if problem.terms.has_free_symbols() => {
            "no algorithm is known for it with free symbols"
        }
        Setting::WithoutTop if problem.terms.has_tuples() => {
            "no algorithm is known for it with an operator that has several arguments"
        }
        Setting::WithoutTop if Negations::of(problem) == Negations::OpenOnBothSides => {
            "no algorithm is known for it with a negative goal that has variables on both sides"
        }
        Setting::Hybrid if restraints::has_restraints(problem) => "`restrict` is not defined for cyclic values",
        Setting::Hybrid if Negations::of(problem) != Negations::GroundOnTheRight => {
            "no algorithm is known for it with a negative goal that has a variable on its right"
        }
        Setting::Hybrid if !has_exact_background(problem) => {
            "it is not defined where a variable occurs in axioms other than acyclic definitions"
        }
        Setting::Standard | Setting::Hybrid | Setting::WithoutTop => return Ok(()),
    };
    Err(Error::invalid(format!("the setting `{setting}` does not apply: {refused}")))
}

/// Only structural subsumption knows free symbols. Whatever needs the reasoner would take them as monotone.
fn check_free_symbols(problem: &Problem) -> Result<()> {
    let terms = &problem.terms;
    let refused = match problem.terminology() {
        _ if !terms.has_free_symbols() => return Ok(()),
        _ if terms.has_global_vocabulary() || !terms.loops().is_empty() => "individuals, `Self` or the top property",
        None => "owl:Nothing or axioms other than acyclic definitions",
        Some(_) => return Ok(()),
    };
    Err(Error::invalid(format!("free symbols are not supported together with {refused}")))
}

fn has_exact_background(problem: &mut Problem) -> bool {
    problem.background.kind != BackgroundKind::OpenAxioms || {
        let guarded = problem.guarded_terms();
        exact_background(problem, &guarded, false).is_some()
    }
}

/// Refuses a search that the engine or the setting cannot do.
pub(in crate::unify) fn check_task(problem: &mut Problem, task: &Task) -> Result<()> {
    check_setting(problem)?;
    let setting = problem.setting;
    if task.want == Want::Local && setting != Setting::Standard {
        let message = format!("local unifiers are not defined in the setting `{setting}`; ask for the minimal ones");
        return Err(Error::invalid(message));
    }
    let name = match task.engine {
        Engine::Rules => "rules",
        Engine::Guess => "guess",
        Engine::Auto | Engine::Sat => return Ok(()),
    };
    let refused = match task.engine {
        _ if problem.terminology().is_none() => "axioms other than acyclic definitions",
        _ if setting != Setting::Standard => "another setting than the standard one",
        _ if problem.terms.has_free_symbols() => "free symbols",
        Engine::Rules if problem.has_negative_goals() => "negative goals",
        Engine::Rules if task.want == Want::Local => "the set of all local unifiers",
        _ => return Ok(()),
    };
    Err(Error::invalid(format!("the `{name}` engine cannot handle {refused}; use `auto` or `sat`")))
}
