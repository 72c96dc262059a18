//! The checker of certificates. `docs/certificates.md` specifies what it accepts, and why that is a proof.
//!
//! It has its own terms and its own completion rules, and it never searches. Of the rest of the crate it uses only
//! the names of the relations and settings, a guard for deep recursion, and strongly connected components. A test keeps it so.
//!
//! To read it, start at [`check`], and go on to `rules.rs` and `ways.rs`.

mod background;
mod certificate;
mod context;
mod cycles;
mod list;
mod model;
mod problem;
mod propagation;
mod read;
mod roles;
mod rules;
mod scope;
mod terms;
mod ways;

pub(crate) use background::Background;
pub(crate) use certificate::{Certificate, Claim, Claims, Conclusion, HEADER, Literal, Rule, Scope, Step, StepId};
pub(crate) use context::Context;
pub(crate) use list::{check_list, guarded_names};
pub(crate) use problem::{Goal, Inclusion, Problem};
pub(crate) use terms::{Node, Role, Shape, Term, Terms};
pub(crate) use ways::Way;

/// Why a line, a step or a theory is not accepted, in words.
pub(crate) type Cause = String;

/// Why a certificate is no proof.
#[derive(Debug)]
pub(crate) struct Rejection {
    /// The line of the certificate, if the fault is in one.
    pub line: Option<usize>,
    pub step: Option<StepId>,
    pub cause: Cause,
}

impl From<Cause> for Rejection {
    fn from(cause: Cause) -> Self {
        Self { line: None, step: None, cause }
    }
}

/// What a certificate has proved.
pub(crate) struct Proved {
    pub conclusion: Conclusion,
    /// The minimal unifiers as they are listed, each with a value for each variable of the problem.
    pub unifiers: Vec<Vec<Term>>,
    pub terms: Terms,
}

/// Checks that `text` is a proof about `problem`.
pub(crate) fn check(mut problem: Problem, text: &str) -> Result<Proved, Rejection> {
    let (certificate, first_step_line) = read::read(&mut problem, text)?;
    let background = Background::new(problem)?;
    let mut context = Context::new(background, certificate.conclusion, &certificate.scope, certificate.terms)?;
    if certificate.conclusion == Conclusion::MinimalUnifiers {
        context.listed = check_list(&mut context, &certificate.unifiers)?;
    }
    let mut assignment = propagation::Assignment::new(certificate.claims.all().len());
    for (position, step) in certificate.steps.iter().enumerate() {
        let outcome = match &step.rule {
            Rule::Learnt(antecedents) => assignment.learnt(&step.clause, antecedents, &certificate.steps[..position]),
            rule => rules::check(&mut context, rule, &rules::Clause::new(&certificate.claims, &step.clause)),
        };
        let (line, step) = (Some(first_step_line + position), Some(StepId(position as u32)));
        outcome.map_err(|cause| Rejection { line, step, cause })?;
    }
    if !certificate.steps.last().is_some_and(|step| step.clause.is_empty()) {
        return Err("the last step does not derive the empty clause".to_owned().into());
    }
    Ok(Proved { conclusion: certificate.conclusion, unifiers: certificate.unifiers, terms: context.model.terms })
}

/// Fails with `cause` unless `condition` holds.
fn require<C: Into<Cause>>(condition: bool, cause: impl FnOnce() -> C) -> Result<(), Cause> {
    if condition { Ok(()) } else { Err(cause().into()) }
}
