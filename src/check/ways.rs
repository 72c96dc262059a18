//! The ways in which a term can come to be below an atom, under any substitution that leaves it satisfiable.
//!
//! Build the root of the canonical model of an instance of s in stages. Stage 0 has the told atoms of s, and all
//! that follows from the value of each variable among them. Each later stage takes an inclusion whose left side holds
//! so far, and adds all that follows from its right side. The atom holds by one label or one first link of the root.
//! If that is from stage 0, it is an assignment or a decomposition. Otherwise it is a mutation.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Cause;
use super::model::Model;
use super::problem::Inclusion;
use super::terms::{Role, Shape, Symbol, Term};

/// One way for `s ⊑ a` to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// This variable of s is below a.
    Assignment(Term),
    /// s is below `role(lower)` and a is above `role(upper)`, and `lower ⊑ upper`.
    Decomposition { role: Role, lower: Term, upper: Term },
    /// s is below `role(own)` and a is `role(wanted)` for a free symbol, and `own ≡ wanted`.
    Congruence { role: Role, own: Term, wanted: Term },
    /// s is below the left side of an inclusion, and its right side is below a.
    Mutation { premise: Term, conclusion: Term },
}

impl Way {
    /// The subsumptions that hold if `lower ⊑ atom` holds in this way.
    pub fn inclusions(self, lower: Term, atom: Term) -> (Inclusion, Option<Inclusion>) {
        match self {
            Self::Assignment(variable) => ((variable, atom), None),
            Self::Decomposition { lower, upper, .. } => ((lower, upper), None),
            Self::Congruence { own, wanted, .. } => ((own, wanted), Some((wanted, own))),
            Self::Mutation { premise, conclusion } => ((lower, premise), Some((conclusion, atom))),
        }
    }
}

/// Lists ways, and keeps what it has worked out about the axioms.
pub(crate) struct Ways {
    /// The inclusions that a stage can take, each with the atoms of its left side. One whose left side is a single
    /// constant is not among them: whatever brings that constant brings the right side too.
    premises: Vec<(Inclusion, Vec<Term>)>,
    /// Their positions, under the head of each atom that is above their right side. It is made on first use.
    by_head: Option<FxHashMap<Symbol, Vec<usize>>>,
    leading_to: FxHashMap<Term, Rc<[Inclusion]>>,
    residuals: FxHashMap<(Role, Role), Option<Vec<Vec<Role>>>>,
}

impl Ways {
    pub(super) fn new(model: &Model) -> Self {
        let is_constant = |&atom: &Term| matches!(model.terms.shape(atom), Shape::Constant);
        let all = model.axioms.inclusions.iter().map(|&inclusion| (inclusion, model.terms.atoms(inclusion.0)));
        let premises = all.filter(|(_, atoms)| atoms.len() > 1 || !atoms.iter().all(is_constant)).collect();
        Self { premises, by_head: None, leading_to: FxHashMap::default(), residuals: FxHashMap::default() }
    }

    /// The assignments and decompositions for `lower ⊑ atom`. The atom is a constant or an existential one.
    pub fn direct(&mut self, model: &mut Model, lower: Term, atom: Term) -> Result<Vec<Way>, Cause> {
        let mut ways = Vec::new();
        if !model.terms.is_open(lower) {
            by_successors(model, lower, atom, &mut ways);
        } else {
            for own in model.element(lower).atoms.clone() {
                match model.terms.shape(own) {
                    Shape::Variable => ways.push(Way::Assignment(own)),
                    Shape::Some(role, filler) => self.decompose(model, (role, filler), atom, &mut ways)?,
                    Shape::Constant | Shape::All(_) => {}
                }
            }
        }
        ways.retain(|&way| !matches!(way, Way::Decomposition { lower, upper, .. } if model.refutes(lower, upper)));
        ways.retain_mut(|way| match *way {
            Way::Decomposition { role, lower: own, upper: wanted } if model.terms.free.contains(&role) => {
                *way = Way::Congruence { role, own, wanted };
                !model.refutes(wanted, own)
            }
            _ => true,
        });
        Ok(ways)
    }

    /// Adds the ways for `atom` to hold by a path that starts with the link of `role(filler)`.
    fn decompose(
        &mut self,
        model: &mut Model,
        (role, filler): (Role, Term),
        atom: Term,
        ways: &mut Vec<Way>,
    ) -> Result<(), Cause> {
        let lower = model.within_ranges(role, filler);
        let Shape::Some(wanted, inner) = model.terms.shape(atom) else {
            // A term is unsatisfiable if one of its fillers is.
            ways.extend((atom == Term::NOTHING).then_some(Way::Decomposition { role, lower, upper: atom }));
            return Ok(());
        };
        if !model.terms.is_open(filler) && model.axioms.roles.is_composite(wanted) {
            let own = model.terms.some(role, filler);
            by_successors(model, own, atom, ways);
            return Ok(());
        }
        let words = self.residuals.entry((role, wanted)).or_insert_with(|| model.axioms.roles.residuals(role, wanted));
        let too_many = || format!("chains give too many ways for `{}`", model.terms.describe(atom));
        for word in words.as_ref().ok_or_else(too_many)? {
            let upper = word.iter().rev().fold(inner, |inner, &role| model.terms.some(role, inner));
            ways.push(Way::Decomposition { role, lower, upper });
        }
        Ok(())
    }

    /// The mutations for `lower ⊑ atom`. The model of a ground term is complete already, so it has none.
    pub fn mutations(&mut self, model: &mut Model, lower: Term, atom: Term) -> Vec<Way> {
        if self.premises.is_empty() || !model.terms.is_open(lower) {
            return Vec::new();
        }
        // A premise that holds as it stands has had its effect at stage 0.
        let new = self.leading_to(model, atom);
        let new = new.iter().filter(|inclusion| !model.entails(lower, inclusion.0));
        new.map(|&(premise, conclusion)| Way::Mutation { premise, conclusion }).collect()
    }

    /// The inclusions whose stage can be the first at which `atom` holds.
    fn leading_to(&mut self, model: &mut Model, atom: Term) -> Rc<[Inclusion]> {
        if let Some(known) = self.leading_to.get(&atom) {
            return known.clone();
        }
        let by_head = self.by_head.get_or_insert_with(|| index_by_head(model, &self.premises));
        let candidates = model.terms.head(atom).and_then(|head| by_head.get(&head)).into_iter().flatten();
        let is_first = |((_, conclusion), atoms): &&(Inclusion, Vec<Term>)| {
            let adds_it = !model.refutes(*conclusion, atom);
            let has_it = |&own: &Term| {
                own == atom || (matches!(model.terms.shape(own), Shape::Constant) && model.entails(own, atom))
            };
            adds_it && !atoms.iter().any(has_it)
        };
        let leading = candidates.map(|&position| &self.premises[position]).filter(is_first).map(|premise| premise.0);
        self.leading_to.entry(atom).or_insert(leading.collect()).clone()
    }
}

fn index_by_head(model: &mut Model, premises: &[(Inclusion, Vec<Term>)]) -> FxHashMap<Symbol, Vec<usize>> {
    let mut by_head = FxHashMap::<Symbol, Vec<usize>>::default();
    for (position, &((_, conclusion), _)) in premises.iter().enumerate() {
        // An unsatisfiable right side makes the whole term so, and that is a way of its own.
        let heads =
            if model.is_satisfiable(conclusion) { model.heads(conclusion) } else { vec![Symbol::Name(Term::NOTHING)] };
        heads.into_iter().for_each(|head| by_head.entry(head).or_default().push(position));
    }
    by_head
}

/// A ground term has no choices, so the model lists its successors, whatever the chains are.
fn by_successors(model: &mut Model, ground: Term, atom: Term, ways: &mut Vec<Way>) {
    if let Shape::Some(role, upper) = model.terms.shape(atom) {
        ways.extend(model.successors(ground, role).into_iter().map(|lower| Way::Decomposition { role, lower, upper }));
    }
}
