//! The forms that the paper brings a problem into before it solves it.

use crate::error::{Error, Result};
use crate::graph::strong_components;
use crate::ontology::{Kind, Naming};
use crate::syntax::{Comparison, Notation, Relation, Statement};
use crate::term::TermId;
use crate::theory::{Goal, Theory};
use crate::unify::{FlatProblem, Problem, Terminology, Trace};

/// A form of a problem with acyclic definitions. A primitive `A ⊑ C` is written `A ≡ _A ⊓ C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TheoryForm {
    /// The flat problem of section 5, in which every filler is a name or the unit.
    Flat,
    /// The definitions as equations in dag-solved form: no name occurs on the right of its own or a later line.
    DagSolved,
    /// The reduction of section 2.3: defined names are variables, and their definitions are goals.
    Reduction,
}

impl Problem {
    /// The definitions, for `purpose` that cannot do with general axioms.
    pub(super) fn terminology_for(&self, purpose: &str) -> Result<&Terminology> {
        let refusal =
            || Error::invalid(format!("{purpose} needs acyclic definitions, but this background has other axioms"));
        self.terminology().ok_or_else(refusal)
    }

    /// The definitions as equations, each before those that it uses.
    pub(super) fn dag_solved(&self, terminology: &Terminology) -> Vec<Goal> {
        let definitions = &terminology.definitions;
        let successors = |term: usize| {
            self.terms.children(term.into()).iter().chain(definitions.get(&term.into())).map(|&next| next.into())
        };
        let order = strong_components(self.terms.len(), successors);
        let mut equations: Vec<Goal> =
            definitions.pairs().map(|(name, body)| Goal::new(name, Relation::Equal, body)).collect();
        equations.sort_unstable_by_key(|equation| std::cmp::Reverse(order[usize::from(equation.left)]));
        equations
    }
}

impl Theory {
    /// The text of a theory file with the problem in `form`.
    pub fn to_form(&self, form: TheoryForm, notation: Notation, naming: Naming) -> Result<String> {
        self.require_standard("this form")?;
        self.require_unrestricted("this form")?;
        if let Some(whole) = self.whole() {
            return whole.to_form(form, notation, naming);
        }
        let problem = Problem::with_goals(self, &self.goals);
        let terminology = problem.terminology_for("this form")?;
        let (terms, signature) = (&problem.terms, &self.background.signature);
        if form == TheoryForm::Flat && terms.has_tuples() {
            return Err(Error::invalid("the flat form is not defined for an operator with several arguments"));
        }
        let spell_goal = |goal: &Goal| {
            let [left, right] = goal.sides().map(|side| signature.spell_term(terms, side, naming));
            Comparison { left, relation: goal.relation, right }
        };
        let spell_name = |&name: &TermId| Some(signature.spell_name(terms.as_name(name)?, naming));
        let (names, goals): (Vec<_>, Vec<_>) = if form == TheoryForm::Flat {
            let flat = FlatProblem::new(terms, &terminology.definitions, &problem.variables, &problem.goals);
            let trace = Trace { signature, naming, notation, write: &|_| () };
            let names = (0..flat.variables.len()).map(|variable| flat.spell_variable(terms, variable, &trace));
            (
                names.collect(),
                flat.goals.iter().map(|(sides, relation)| flat.spell(terms, sides, *relation, &trace)).collect(),
            )
        } else {
            let equations = problem.dag_solved(terminology);
            let (variables, goals) = if form == TheoryForm::Reduction {
                (&problem.variables[..], &problem.goals[..])
            } else {
                (&[][..], &[][..])
            };
            let names = variables.iter().chain(equations.iter().map(|equation| &equation.left));
            (names.filter_map(spell_name).collect(), goals.iter().chain(&equations).map(spell_goal).collect())
        };
        let declaration = (!names.is_empty()).then_some(Statement::Vars(names));
        let free =
            Vec::from_iter(signature.operators.free.iter().map(|role| signature.spell(Kind::Role, role.0, naming)));
        let free = (!free.is_empty()).then_some(Statement::Free(free));
        let statements = declaration.into_iter().chain(free).chain(goals.into_iter().map(Statement::Goal));
        Ok(statements.map(|statement| format!("{}\n", statement.display(notation))).collect())
    }
}
