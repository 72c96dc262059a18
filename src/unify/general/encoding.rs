//! The SAT encoding under general axioms.
//!
//! What holds at an element of the canonical model is encoded exactly. So is a claim with a ground left side.
//! Any other claim starts as a bare fact, and gains a clause each time the reasoner shows that a model breaks it.

use rustc_hash::FxHashMap;

use super::space::GeneralSpace;
use crate::limits::{MAX_CLAUSES, Reason, deeper};
use crate::ontology::ContextId;
use crate::term::{Node, TermId};
use crate::unify::Task;
use crate::unify::minimise::{Encoding, Solution};
use crate::unify::sat::{Fact, Query, Solver};
use crate::unify::split::Part;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Polarity {
    Holds,
    Fails,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    pub polarity: Polarity,
    pub sub: TermId,
    pub sup: TermId,
}

/// The choice to put `atom` into a variable.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub atom: TermId,
    pub fact: Fact,
}

pub(in crate::unify) struct GeneralEncoding {
    pub(super) solver: Solver,
    pub(super) variables: Vec<TermId>,
    pub(super) choices: FxHashMap<TermId, Vec<Choice>>,
    /// The fact that a variable has an atom with another variable in it.
    pub(super) dependencies: FxHashMap<(TermId, TermId), Fact>,
    pub(super) bare_claims: Vec<(Claim, Fact)>,
    claims: FxHashMap<Claim, Fact>,
    at_contexts: FxHashMap<(Polarity, ContextId, TermId), Fact>,
}

impl GeneralEncoding {
    pub(super) fn new(space: &mut GeneralSpace, part: &Part, task: &Task) -> Result<Self, Reason> {
        let mut encoding = Self {
            solver: Solver::default(),
            variables: part.variables.clone(),
            choices: FxHashMap::default(),
            dependencies: FxHashMap::default(),
            bare_claims: Vec::new(),
            claims: FxHashMap::default(),
            at_contexts: FxHashMap::default(),
        };
        let mut bounds = FxHashMap::<TermId, Vec<Vec<ContextId>>>::default();
        for (sub, sup) in
            part.goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions())
        {
            for (variable, contexts) in if space.is_ground(sub) { space.bounds(sub, sup) } else { Vec::new() } {
                bounds.entry(variable).or_default().push(contexts);
            }
        }
        let insides: Vec<Vec<TermId>> = part.atoms.iter().map(|&atom| space.variables_in(atom)).collect();
        for &variable in &part.variables {
            let bounds = bounds.remove(&variable).unwrap_or_default();
            let mut choices = Vec::new();
            for (&atom, inside) in part.atoms.iter().zip(&insides).filter(|(_, inside)| !inside.contains(&variable)) {
                task.budget.check()?;
                if bounds.iter().all(|contexts| contexts.iter().any(|&context| space.may_satisfy(context, atom))) {
                    choices.push(encoding.choice(variable, atom, inside));
                }
            }
            encoding.choices.insert(variable, choices);
            if encoding.solver.clauses().facts() > MAX_CLAUSES {
                return Err(Reason::TooLarge);
            }
        }
        for goal in &part.goals {
            encoding.require(space, goal);
            encoding.solver.check(task)?;
        }
        Ok(encoding)
    }

    fn choice(&mut self, variable: TermId, atom: TermId, inside: &[TermId]) -> Choice {
        let fact = self.solver.fact();
        for &inner in inside {
            let depends = *self.dependencies.entry((variable, inner)).or_insert_with(|| self.solver.fact());
            self.solver.imply(&[fact], &[depends]);
        }
        Choice { atom, fact }
    }

    fn claim(&mut self, space: &mut GeneralSpace, claim: Claim) -> Fact {
        let Claim { polarity, sub, sup } = claim;
        if space.is_ground(sub) {
            let context = space.context(sub);
            return self.at_context(space, polarity, context, sup);
        }
        if let Some(&fact) = self.claims.get(&claim) {
            return fact;
        }
        // Here variables act as constants, so what is entailed holds for all their values.
        if space.entails(sub, sup) {
            return Fact::constant(polarity == Polarity::Holds);
        }
        let fact = self.solver.fact();
        self.claims.insert(claim, fact);
        self.bare_claims.push((claim, fact));
        if let Some(choices) = self.choices.get(&sub).filter(|_| polarity == Polarity::Fails) {
            for choice in choices.iter().filter(|choice| space.entails(choice.atom, sup)) {
                self.solver.imply(&[fact, choice.fact], &[]);
            }
        }
        fact
    }

    /// The fact that the instance of `term` holds, or fails, at `context`.
    pub(super) fn at_context(
        &mut self,
        space: &mut GeneralSpace,
        polarity: Polarity,
        context: ContextId,
        term: TermId,
    ) -> Fact {
        let may_hold = space.may_satisfy(context, term);
        if !may_hold || space.is_ground(term) || space.reasoner.is_unsatisfiable(context) {
            return Fact::constant(may_hold == (polarity == Polarity::Holds));
        }
        if let Some(&fact) = self.at_contexts.get(&(polarity, context, term)) {
            return fact;
        }
        let fact = self.solver.fact();
        self.at_contexts.insert((polarity, context, term), fact);
        // Past the limit the encoding is left unfinished, and the solver refuses it.
        if self.solver.clauses().len() <= MAX_CLAUSES {
            deeper(|| self.define(space, polarity, context, term, fact));
        }
        fact
    }

    fn define(&mut self, space: &mut GeneralSpace, polarity: Polarity, context: ContextId, term: TermId, fact: Fact) {
        let parts: Vec<(ContextId, TermId)> = match space.terms.node(term) {
            Node::Name(_) => self.choices[&term].iter().map(|choice| (context, choice.atom)).collect(),
            Node::Meet(atoms) => atoms.iter().map(|&atom| (context, atom)).collect(),
            &Node::Apply(role, filler) => space.reasoner.successors(context, role).map(|next| (next, filler)).collect(),
        };
        let parts: Vec<Fact> = parts.into_iter().map(|(at, part)| self.at_context(space, polarity, at, part)).collect();
        match (space.terms.node(term), polarity) {
            (Node::Name(_), Polarity::Holds) => {
                self.choices[&term]
                    .iter()
                    .zip(parts)
                    .for_each(|(choice, part)| self.solver.imply(&[fact, choice.fact], &[part]));
            }
            (Node::Name(_), Polarity::Fails) => {
                let ways: Vec<Fact> = self.choices[&term]
                    .iter()
                    .zip(parts)
                    .map(|(choice, part)| self.solver.all(&[choice.fact, part]))
                    .collect();
                self.solver.imply(&[fact], &ways);
            }
            (Node::Meet(_), Polarity::Holds) | (Node::Apply(..), Polarity::Fails) => {
                parts.into_iter().for_each(|part| self.solver.imply(&[fact], &[part]));
            }
            (Node::Meet(_), Polarity::Fails) | (Node::Apply(..), Polarity::Holds) => self.solver.imply(&[fact], &parts),
        }
    }
}

impl Encoding for GeneralEncoding {
    type Space = GeneralSpace;

    fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    fn holds(&mut self, space: &mut GeneralSpace, sub: TermId, sup: TermId) -> Fact {
        let atoms = space.terms.conjuncts(sup).to_vec();
        let parts: Vec<Fact> =
            atoms.into_iter().map(|sup| self.claim(space, Claim { polarity: Polarity::Holds, sub, sup })).collect();
        self.solver.all(&parts)
    }

    fn fails(&mut self, space: &mut GeneralSpace, sub: TermId, sup: TermId) -> Fact {
        self.claim(space, Claim { polarity: Polarity::Fails, sub, sup })
    }

    fn solve(&mut self, space: &mut GeneralSpace, query: &Query, task: &Task) -> Result<Option<Solution>, Reason> {
        while self.solver.solve(query, task)? {
            if let Some(solution) = self.accept_or_refine(space, task)? {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }
}
