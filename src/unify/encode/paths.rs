//! Subsumptions that hold by a path which the residuals do not list.
//!
//! Under `r ∘ s ⊑ r`, the claim `r(X) ⊑ r(A)` holds if X is below `s(…s(A))`, at any depth. One literal stands for all
//! the paths beyond the listed ones. If a model leans on it, the reasoner tests the claim on the model's values.

use super::claim::Claim;
use super::formula::Formula;
use super::literals::Literals;
use super::lower_bounds::LowestInstance;
use super::rule::{Assumption, Range, Rule};
use super::ways::deeper_atoms;
use super::widening::{Demand, Lists};
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::{Algebra, Comparer};

/// A search that assumes [`Assumption::Listed`] tests so many local atoms, and then does without the unlisted paths.
const MAX_TESTED_ATOMS: usize = 5_000;

/// The way that `sub ⊑ atom` holds by an unlisted path.
#[derive(Clone, Copy)]
struct Path {
    way: Lit,
    sub: TermId,
    atom: TermId,
}

#[derive(Default)]
pub(super) struct UnlistedPaths {
    paths: Vec<Path>,
    tested_atoms: usize,
}

impl UnlistedPaths {
    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    /// The way that `sub ⊑ atom` holds by an unlisted path.
    pub fn way(&mut self, formula: &mut Formula, sub: TermId, atom: TermId) -> Lit {
        let way = formula.new_helper();
        self.paths.push(Path { way, sub, atom });
        way
    }

    fn taken(&self, formula: &Formula) -> Vec<Path> {
        self.paths.iter().copied().filter(|path| formula.is_true(path.way)).collect()
    }

    /// Rules out the paths that the model takes, since cyclic values cannot be tested. Returns whether it takes any.
    pub fn forbid(&self, formula: &mut Formula) -> bool {
        let taken = self.taken(formula);
        taken.iter().for_each(|path| formula.add_clause(Rule::LocalPath, &[path.way], &[]));
        !taken.is_empty()
    }

    /// Adds a clause for each path that the model takes and the present substitution lacks. Returns whether it adds any.
    pub fn test(
        &mut self,
        literals: &mut Literals,
        lists: &mut Lists,
        comparer: &mut Comparer,
        range: Range,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let mut is_refined = false;
        for path in self.taken(&literals.formula) {
            budget.check()?;
            if comparer.algebra.instance_entails(path.sub, path.atom) {
                continue;
            }
            let lowest = LowestInstance::of(literals, comparer, path.sub);
            let is_spent = self.tested_atoms + literals.space.local_atoms.len() > MAX_TESTED_ATOMS;
            if lowest.rules_out(comparer, path.atom) {
                literals.formula.add_clause(Rule::LowerBounds, &[&lowest.claims[..], &[path.way]].concat(), &[]);
            } else if range == Range::All {
                continue;
            } else if is_spent && literals.formula.assumes(Assumption::Listed) {
                literals.formula.add_clause(Rule::ListedPath, &[path.way], &[]);
            } else {
                self.demand_another_atom(literals, lists, &mut comparer.algebra, path);
            }
            is_refined = true;
        }
        Ok(is_refined)
    }

    /// While the right side is at least as low as now, the left side must get lower. So some variable that it depends
    /// on needs a local atom that its present value lacks. A wide attempt also offers a link that a path can go on by.
    fn demand_another_atom(&mut self, literals: &mut Literals, lists: &mut Lists, algebra: &mut Algebra, path: Path) {
        let choices = literals.variables.true_choices_behind(&literals.formula, algebra, path.atom);
        let (premises, local_atoms) = ([vec![path.way], choices].concat(), literals.space.local_atoms.clone());
        let mut roles = Vec::from_iter(
            algebra.axioms().iter().flat_map(|own| &own.tbox.roles).flat_map(|own| own.chain.iter().skip(1).copied()),
        );
        roles.sort_unstable();
        roles.dedup();
        let (mut behind, mut options) = (algebra.variables_behind(path.sub), Vec::new());
        while let Some(&variable) = behind.get(options.len()) {
            let (had, mut lacked): (Vec<TermId>, Vec<TermId>) =
                local_atoms.iter().partition(|&&atom| algebra.instance_entails(variable, algebra.owned(atom)));
            self.tested_atoms += local_atoms.len();
            // An atom that the value has can get lower too, by way of its own variables.
            for inner in algebra.variables_in(had.into_iter().map(|atom| algebra.owned(atom))) {
                behind.extend((!behind.contains(&inner)).then_some(inner));
            }
            let links = deeper_atoms(literals, algebra, variable, &roles).into_iter();
            let chosen = |atom| literals.formula.existing_lit(Claim::Holds(variable, atom));
            lacked.extend(links.filter(|&atom| !chosen(atom).is_some_and(|lit| literals.formula.is_true(lit))));
            options.push(lists.any_way(&mut literals.formula, Demand::Assignment { variable }, lacked.into()));
        }
        literals.formula.add_clause(Rule::LocalPath, &premises, &options);
    }
}
