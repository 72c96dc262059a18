//! The lazy iterator over the unifiers of a theory.

use super::driver::Search;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::ontology::Signature;
use crate::theory::{Theory, Unifier};
use crate::unify::output::spell;
use crate::unify::problem::Problem;
use crate::unify::request::{Answer, Options, Task, Trace};

/// An e-graph with more terms takes so long to free that the answer does not wait for it.
const FREED_ASIDE: usize = 50_000;

/// The requested unifiers of a theory. Each is searched for when it is asked for, and verified.
///
/// It also ends at a time limit. [`Unifiers::finish`] tells whether the list was whole.
pub struct Unifiers {
    problem: Problem,
    context: Context,
    search: Result<Search>,
}

struct Context {
    signature: Signature,
    options: Options,
    budget: Budget,
}

impl Context {
    fn task(&self) -> Task<'_> {
        let Self { signature, options, budget } = self;
        let trace = options.trace.as_ref().map(|(notation, write)| Trace {
            signature,
            naming: options.naming,
            notation: *notation,
            write: &*write.0.0,
        });
        Task { budget: budget.clone(), trace, ..Task::new(options, &options.statistics.0) }
    }
}

impl Unifiers {
    pub(in crate::unify) fn new(theory: &Theory, options: &Options) -> Result<Self> {
        let (signature, counters) = (theory.background.signature.clone(), &options.statistics.0);
        let context = Context { signature, options: options.clone(), budget: options.budget() };
        counters.add_theory(theory);
        let mut problem = counters.time("scope", || theory.problem())?;
        let search = Search::new(&mut problem, &context.task())?;
        Ok(Self { problem, context, search: Ok(search) })
    }

    /// Ends the search, and gives the verdict. Its list of unifiers is empty.
    pub fn finish(self) -> Result<Answer> {
        let Self { mut problem, context, search } = self;
        let answer = search?.finish(&mut problem, &context.task());
        if problem.terms.len() > FREED_ASIDE {
            // If no thread can be started, the closure is dropped here, and the problem with it.
            let _ = std::thread::Builder::new().spawn(move || drop(problem));
        }
        answer
    }
}

impl Iterator for Unifiers {
    type Item = Result<Unifier>;

    fn next(&mut self) -> Option<Self::Item> {
        let Self { problem, context, search } = self;
        let next = search.as_mut().ok()?.next(problem, &context.task()).transpose()?;
        let unifier = next.and_then(|bindings| spell(&context.signature, problem, &bindings, &context.options));
        Some(unifier.inspect_err(|error: &Error| *search = Err(error.clone())))
    }
}
