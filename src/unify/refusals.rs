//! The combinations of settings, engines and problems that have no meaning or no known algorithm.

use super::options::Engine;
use super::prepare::exact_background;
use super::problem::{Negations, Problem};
use super::task::{Task, Want};
use crate::error::{Error, Result};
use crate::syntax::Setting;

impl Problem {
    /// Refuses a problem that its setting is not defined for, or cannot solve.
    pub fn check_setting(&mut self) -> Result<()> {
        let setting = self.setting;
        let refused = match setting {
            Setting::WithoutTop if self.terminology.is_none() => {
                "no algorithm is known for it under axioms other than acyclic definitions"
            }
            Setting::WithoutTop if self.negations() == Negations::OpenOnBothSides => {
                "no algorithm is known for it with a negative goal that has variables on both sides"
            }
            Setting::Hybrid if self.negations() != Negations::GroundOnTheRight => {
                "no algorithm is known for it with a negative goal that has a variable on its right"
            }
            Setting::Hybrid if !self.has_exact_background() => {
                "it is not defined where a variable occurs in axioms other than acyclic definitions"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("the setting `{}` does not apply: {refused}", self.setting)))
    }

    fn has_exact_background(&mut self) -> bool {
        self.terminology.is_some() || self.definitions.others_are_ground || {
            let guarded = self.guarded_terms();
            exact_background(self, &guarded, false).is_some()
        }
    }

    /// Refuses a search that the engine or the setting cannot do.
    pub(super) fn check_task(&mut self, task: &Task) -> Result<()> {
        self.check_setting()?;
        if task.want == Want::Local && self.setting != Setting::Standard {
            let message =
                format!("local unifiers are not defined in the setting `{}`; ask for the minimal ones", self.setting);
            return Err(Error::invalid(message));
        }
        let name = match task.engine {
            Engine::Rules => "rules",
            Engine::Guess => "guess",
            Engine::Auto | Engine::Sat => return Ok(()),
        };
        let refused = match task.engine {
            _ if self.terminology.is_none() => "axioms other than acyclic definitions",
            _ if self.setting != Setting::Standard => "another setting than the standard one",
            Engine::Rules if self.has_negative_goals() => "negative goals",
            Engine::Rules if task.want == Want::Local => "the set of all local unifiers",
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("the `{name}` engine cannot handle {refused}; use `auto` or `sat`")))
    }
}
