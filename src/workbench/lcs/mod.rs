//! The least common subsumer, the dual of the meet: the product of the canonical models.

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::limits::{Budget, Reason, deeper};
use crate::ontology::{Ontology, Reach};
use crate::reasoner::{ContextId, Globals, ModuleIndex, Reasoner, Tbox};
use crate::subset::minimal_subset;
use crate::syntax::Term;
use crate::term::{Name, Role, TermId, Terms};
use crate::theory::Theory;
use crate::unify::Options;

/// The product may have this many pairs of elements.
const MAX_PAIRS: usize = 2_000_000;
/// A wider meet keeps the conjuncts that only several others together imply.
const MAX_SHORTENED_WIDTH: usize = 200;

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
    /// Under cyclic axioms there may be none without a bound. Variables count as constants.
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
        let Some(&first) = given.first() else {
            return Err(Error::invalid("a common subsumer needs at least one term"));
        };
        self.background.require_monotone("the least common subsumer")?;
        if self.background.has_data() {
            self.background.admit_datatypes();
            self.background.admit(given, Reach::Nowhere);
        }
        let Ontology { terms, tbox, signature, .. } = &mut self.background;
        let mut product = Product {
            reasoner: Reasoner::new(terms, tbox),
            terms,
            has_axioms: !tbox.is_empty(),
            budget: options.budget(),
            known: FxHashMap::default(),
        };
        let (mut common, mut is_exact) = (first, true);
        for &term in &given[usize::from(given.len() > 1)..] {
            let pair = [common, term].map(|term| product.reasoner.context(product.terms, term));
            let next = product.common(pair, depth)?;
            (common, is_exact) = (next.term, is_exact && next.is_exact);
        }
        if !given.iter().all(|&term| product.reasoner.entails(product.terms, term, common)) {
            return Err(Error::internal("a common subsumer failed its verification"));
        }
        let term = signature.term(terms, common, options.naming, |name| self.variables.contains(&name));
        let lacks_global_facts = has_global_facts(terms, tbox, given);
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

#[derive(Clone, Copy)]
struct Common {
    term: TermId,
    /// Whether the bound on depth has cut nothing off.
    is_exact: bool,
}

struct Product<'a> {
    terms: &'a mut Terms,
    reasoner: Reasoner,
    has_axioms: bool,
    budget: Budget,
    /// By the pair of elements and the depth that is left. An entry is `None` while it is being made.
    known: FxHashMap<([ContextId; 2], Option<usize>), Option<Common>>,
}

impl Product<'_> {
    fn root(&mut self, element: ContextId) -> TermId {
        self.terms.meet(&Vec::from_iter(self.reasoner.root_parts(element)))
    }

    fn common(&mut self, pair: [ContextId; 2], depth: Option<usize>) -> Result<Common> {
        self.budget.check()?;
        if self.known.len() > MAX_PAIRS || self.reasoner.is_full() {
            return Err(Error::limit(format!("the product has over {MAX_PAIRS} pairs, or {}", Reason::TooLarge)));
        }
        if let Some(&known) = self.known.get(&(pair, depth)) {
            let message =
                "the axioms are cyclic here, so there may be no least common subsumer; give a bound on the depth";
            return known.ok_or_else(|| Error::invalid(message));
        }
        self.known.insert((pair, depth), None);
        let common = deeper(|| self.compute(pair, depth))?;
        self.known.insert((pair, depth), Some(common));
        Ok(common)
    }

    fn compute(&mut self, [one, other]: [ContextId; 2], depth: Option<usize>) -> Result<Common> {
        for [lower, upper] in [[one, other], [other, one]] {
            let term = self.root(upper);
            if self.reasoner.satisfies(self.terms, lower, term) {
                if depth.is_none_or(|depth| self.terms.depth(term) as usize <= depth) {
                    let term = self.shortened(self.terms.conjuncts(term).to_vec());
                    return Ok(Common { term, is_exact: true });
                }
                // An unsatisfiable term has no model to multiply with.
                if self.reasoner.is_unsatisfiable(lower) {
                    return match self.terms.find_name(crate::reasoner::NOTHING) {
                        Some(term) if self.reasoner.is_unsatisfiable(upper) => Ok(Common { term, is_exact: true }),
                        _ => self.common([upper, upper], depth),
                    };
                }
            }
        }
        let is_shared = |&term: &TermId| self.terms.as_name(term).is_some() && self.reasoner.has_derived(other, term);
        let names = self.shortened(self.reasoner.derived(one).filter(is_shared).collect());
        let (mut atoms, mut is_exact) = (self.terms.conjuncts(names).to_vec(), true);
        let roles = self.reasoner.links(one).flat_map(|(role, _)| self.reasoner.roles().above(role));
        for role in std::collections::BTreeSet::from_iter(roles) {
            let [ones, others] = [one, other].map(|element| self.telling_successors(element, role, names));
            // A common loop is among the names, and says all that the way back to this pair does.
            let own_loop = self.terms.find_name(Name::loop_by(role));
            let both_loop = own_loop.is_some_and(|name| self.reasoner.entails(self.terms, names, name));
            let pairs = ones.iter().flat_map(|&one| others.iter().map(move |&other| [one, other]));
            let mut pairs = pairs.filter(|&pair| !both_loop || pair != [one, other]);
            if depth == Some(0) {
                is_exact &= pairs.next().is_none();
                continue;
            }
            // The roles of a tuple count its level.
            let used = usize::from(self.terms.arity(role) == 1);
            for pair in pairs {
                let filler = self.common(pair, depth.map(|depth| depth - used))?;
                is_exact &= filler.is_exact;
                atoms.push(self.terms.apply(role, filler.term));
            }
        }
        Ok(Common { term: self.shortened(atoms), is_exact })
    }

    /// The successors of `element` that say more than the common `names` do.
    fn telling_successors(&mut self, element: ContextId, role: Role, names: TermId) -> Vec<ContextId> {
        let mut successors: Vec<ContextId> = self.reasoner.successors(element, role).collect();
        successors.sort_unstable();
        successors.dedup();
        successors.retain(|&next| {
            !self.has_axioms || {
                let filler = self.root(next);
                let atom = self.terms.apply(role, filler);
                !self.reasoner.entails(self.terms, names, atom)
            }
        });
        successors
    }

    /// The meet of `atoms`, without those that the others imply.
    fn shortened(&mut self, atoms: Vec<TermId>) -> TermId {
        let Self { terms, reasoner, has_axioms, .. } = self;
        let meet = terms.meet(&atoms);
        if !*has_axioms {
            return meet;
        }
        // Names come first, because of two equivalent atoms the earlier one stays.
        let (mut atoms, mut kept) = (terms.conjuncts(meet).to_vec(), Vec::new());
        atoms.sort_by_key(|&atom| terms.depth(atom));
        for atom in atoms {
            if !kept.iter().any(|&earlier| reasoner.entails(terms, earlier, atom)) {
                kept.retain(|&earlier| !reasoner.entails(terms, atom, earlier));
                kept.push(atom);
            }
        }
        if (3..=MAX_SHORTENED_WIDTH).contains(&kept.len()) {
            let Ok(needed) = minimal_subset(&kept, |kept| {
                let kept = terms.meet(kept);
                Ok::<_, std::convert::Infallible>(reasoner.entails(terms, kept, meet))
            });
            kept = needed;
        }
        terms.meet(&kept)
    }
}
