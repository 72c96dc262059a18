//! The least common subsumer, the dual of the meet: a finite term for the product of the canonical models.

mod close;
mod factors;
mod model;
mod product;
mod simulation;

use crate::error::{Error, ErrorKind, Result};
use crate::ontology::{Ontology, Reach};
use crate::reasoner::{Globals, ModuleIndex, Tbox};
use crate::syntax::Term;
use crate::term::{TermId, Terms};
use crate::theory::Theory;
use crate::unify::Options;
use close::finite_term;
use model::Model;
use product::Product;
use simulation::Simulation;

/// The edges of a product.
const MAX_EDGES: usize = 8_000_000;
/// Those of the product that only tells whether a bound has cut anything off. A low bound must stay cheap.
const MAX_EDGES_PAST_A_BOUND: usize = 500_000;
/// The greatest bound at which an endless product is cut.
const MAX_DEPTH: u32 = 100_000;
/// A high bound is tried only after this one and its doubles, since the least of all may be within one of those.
const FIRST_DEPTH: u32 = 8;

/// The least term above some others.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct CommonSubsumer {
    /// It is reduced.
    pub term: Term,
    /// Whether it is the least of all. If not, it is the least of those within the bound on role depth, or a given
    /// term tells something of an individual or the top property that was not used.
    #[serde(rename = "exact")]
    pub is_exact: bool,
    /// Whether the latter is the case.
    #[serde(skip)]
    pub(crate) lacks_global_facts: bool,
}

impl Theory {
    /// The least common subsumer of `terms` under the background, with a role depth of at most `depth`.
    ///
    /// Under cyclic axioms there may be none without a bound, and that is an error. Variables count as constants.
    ///
    /// ```
    /// use slmo::{Options, Theory};
    ///
    /// let terms = ["A & r(B & C)".parse()?, "A & D & r(B) & r(C)".parse()?];
    /// let common = Theory::default().lcs(&terms, None, &Options::default())?;
    /// assert_eq!(common.term.to_string(), "A & r(B) & r(C)");
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn lcs(&mut self, terms: &[Term], depth: Option<usize>, options: &Options) -> Result<CommonSubsumer> {
        self.ask(None, |resolver| resolver.shared(terms), |theory, given| theory.common_subsumer(given, depth, options))
    }

    fn common_subsumer(&mut self, given: &[TermId], depth: Option<usize>, options: &Options) -> Result<CommonSubsumer> {
        if given.is_empty() {
            return Err(Error::invalid("a common subsumer needs at least one term"));
        }
        self.background.require_monotone("the least common subsumer")?;
        if self.background.has_data() {
            self.background.admit_datatypes();
            self.background.admit(given, Reach::Nowhere);
        }
        let Ontology { terms, tbox, signature, .. } = &mut self.background;
        let lacks_global_facts = has_global_facts(terms, tbox, given);
        let mut model = Model::new(terms, tbox, options.budget());
        let (common, is_exact) = match depth {
            Some(depth) if depth <= MAX_DEPTH as usize => least_within(&mut model, given, depth as u32)?,
            _ => {
                let found = least(&mut model, given)?;
                let fits = |&term: &TermId| depth.is_none_or(|depth| model.terms.depth(term) as usize <= depth);
                (found.filter(fits).ok_or_else(|| refusal(depth, lacks_global_facts))?, true)
            }
        };
        if !given.iter().all(|&term| model.reasoner.entails(model.terms, term, common)) {
            return Err(Error::internal("a common subsumer failed its verification"));
        }
        let term = signature.term(terms, common, options.naming, |name| self.variables.contains(&name));
        Ok(CommonSubsumer { term, is_exact: is_exact && !lacks_global_facts, lacks_global_facts })
    }
}

/// Whether more lies above one of the `given` terms than its context has: `r({a} ⊓ A) ⊓ s({a})` is below `s(A)`.
fn has_global_facts(terms: &Terms, tbox: &Tbox, given: &[TermId]) -> bool {
    let globals = Globals::new(terms, tbox, given);
    !globals.is_empty() && {
        let index = ModuleIndex::new(terms, tbox);
        given.iter().any(|&term| {
            let mut module = index.extract(terms, globals.terms().chain([term]));
            let stated = module.axioms.len();
            globals.saturate(terms, &mut module, &[term]);
            stated < module.axioms.len()
        })
    }
}

/// The error for terms with no least common subsumer within `depth`, which is too high to cut at if it is given.
fn refusal(depth: Option<usize>, lacks_global_facts: bool) -> Error {
    if depth.is_some() {
        return Error::limit(format!(
            "no common subsumer within this depth is the least of all, so the bound may be at most {MAX_DEPTH}"
        ));
    }
    let reading = if lacks_global_facts { "with individuals read as classes, " } else { "" };
    Error::invalid(format!(
        "{reading}there is no least common subsumer: under these cyclic axioms each one has a deeper one below it; \
         give a bound on the depth"
    ))
}

/// The least common subsumer, if there is one.
fn least(model: &mut Model, given: &[TermId]) -> Result<Option<TermId>> {
    let mut of = |terms: &[TermId]| {
        let mut product = Product::new(model, terms, None, MAX_EDGES);
        finite_term(model, &mut product)
    };
    if given.len() <= 2 {
        return of(given);
    }
    // Two at a time is far cheaper. But three terms can have one where two of them have none, so those wait.
    let mut open = vec![given[0]];
    for &term in &given[1..] {
        match of(&[open[0], term])? {
            Some(common) => open[0] = common,
            None => open.push(term),
        }
    }
    of(&open)
}

/// The least common subsumer within `depth`, and whether it is known to be the least of all.
fn least_within(model: &mut Model, given: &[TermId], depth: u32) -> Result<(TermId, bool)> {
    let mut unbounded = Some((Product::new(model, given, None, MAX_EDGES_PAST_A_BOUND), Simulation::default()));
    let mut bound = depth.min(FIRST_DEPTH);
    loop {
        let (mut common, mut is_exact) = (given[0], true);
        for &term in &given[usize::from(given.len() > 1)..] {
            let mut product = Product::new(model, &[common, term], Some(bound), MAX_EDGES);
            common =
                finite_term(model, &mut product)?.ok_or_else(|| Error::internal("a bounded product has no term"))?;
            is_exact &= !product.is_cut;
        }
        if !is_exact && let Some((product, simulation)) = &mut unbounded {
            let element = model.element(common);
            match simulation.holds(model, product, Product::ROOT, element) {
                Err(error) if error.kind() == ErrorKind::Limit => unbounded = None,
                holds => is_exact = holds?,
            }
        }
        if is_exact || bound == depth {
            return Ok((common, is_exact));
        }
        bound = depth.min(2 * bound);
    }
}
