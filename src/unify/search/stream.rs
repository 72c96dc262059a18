//! The lazy iterator over the unifiers of a theory.

use super::driver::{Search, decide};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::ontology::Signature;
use crate::theory::{Theory, Unifier};
use crate::unify::general::GeneralListing;
use crate::unify::output::spell;
use crate::unify::problem::Problem;
use crate::unify::request::{Answer, Options, Request, Task, Trace, UnifierSet};

/// An e-graph with more terms takes so long to free that the answer does not wait for it.
const FREED_ASIDE: usize = 50_000;

/// The requested unifiers of a theory. Each is searched for when it is asked for, and verified.
///
/// It also ends at a time limit. [`Unifiers::finish`] tells whether the list was whole.
pub struct Unifiers {
    problem: Problem,
    context: Context,
    source: Result<Source>,
}

/// Where the unifiers come from.
enum Source {
    Ground(Search),
    General(Box<GeneralListing>),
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
        let mut problem = counters.time("scope", || theory.problem_for(options.set, options.engine))?;
        let source = match (options.request, options.set) {
            (Request::Decide, _) | (_, UnifierSet::Minimal | UnifierSet::Local) => {
                Source::Ground(Search::new(&mut problem, &context.task())?)
            }
            (_, set @ (UnifierSet::General | UnifierSet::Specific)) => Source::General(
                GeneralListing::new(&mut problem, context.signature.clone(), set, decide, &context.task())?.into(),
            ),
        };
        Ok(Self { problem, context, source: Ok(source) })
    }

    /// Whether this is a list of general unifiers that is known to go on.
    pub(crate) fn goes_on(&self) -> bool {
        matches!(&self.source, Ok(Source::General(listing)) if listing.is_streamed())
    }

    /// Ends the search, and gives the verdict. Its list of unifiers is empty.
    pub fn finish(self) -> Result<Answer> {
        let Self { mut problem, context, source } = self;
        let answer = match source? {
            Source::Ground(search) => search.finish(&mut problem, &context.task()),
            Source::General(listing) => listing.finish(&mut problem, &context.task()),
        };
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
        let Self { problem, context, source } = self;
        let unifier = match source.as_mut().ok()? {
            Source::Ground(search) => {
                let next = search.next(problem, &context.task()).transpose()?;
                next.and_then(|bindings| spell(&context.signature, problem, &bindings, &context.options))
            }
            Source::General(listing) => listing.next(problem, &context.options, &context.task()).transpose()?,
        };
        Some(unifier.inspect_err(|error: &Error| *source = Err(error.clone())))
    }
}
