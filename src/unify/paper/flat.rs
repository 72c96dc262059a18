//! Flat problems (section 5 of the paper): every filler is a name or the unit.
//!
//! Defined names become variables, as in section 2.3. A complex filler stands for its own auxiliary variable.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::ontology::Kind;
use crate::syntax::{Comparison, Expr, Relation, Symbol};
use crate::term::{Bindings, TermId, Terms};
use crate::theory::Goal;
use crate::unify::request::Trace;

/// A meet of flat atoms.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct FlatTerm {
    pub variables: BTreeSet<usize>,
    /// The non-variable atoms.
    pub atoms: BTreeSet<TermId>,
}

impl FlatTerm {
    pub fn meet(&self, other: &Self) -> Self {
        Self { variables: &self.variables | &other.variables, atoms: &self.atoms | &other.atoms }
    }
}

pub(crate) struct FlatProblem {
    /// The declared variables come first.
    pub variables: Vec<TermId>,
    numbers: FxHashMap<TermId, usize>,
    pub goals: Vec<([FlatTerm; 2], Relation)>,
}

impl FlatProblem {
    pub fn new(terms: &Terms, definitions: &Bindings, declared: &[TermId], goals: &[Goal]) -> Self {
        let reached = terms.reachable(goals.iter().flat_map(Goal::sides), |name| definitions.get(&name).copied());
        let defined = reached.iter().copied().filter(|name| definitions.contains_key(name));
        let fillers = reached.iter().filter_map(|&atom| terms.as_apply(atom)).map(|(_, filler)| filler);
        let complex: BTreeSet<_> =
            fillers.filter(|&filler| filler != Terms::top() && terms.as_name(filler).is_none()).collect();
        let variables: Vec<TermId> = declared.iter().copied().chain(defined).chain(complex).collect();
        let mut flat = Self { numbers: variables.iter().copied().zip(0..).collect(), variables, goals: Vec::new() };
        for goal in goals {
            let [left, right] = goal.sides().map(|side| flat.flatten(terms, side));
            flat.goals.push(match goal.relation {
                Relation::Below => ([left.meet(&right), left], Relation::Equal),
                relation => ([left, right], relation),
            });
        }
        for position in declared.len()..flat.variables.len() {
            let name = flat.variables[position];
            let body = flat.flatten(terms, definitions.get(&name).copied().unwrap_or(name));
            flat.goals.push(([flat.filler(terms, name), body], Relation::Equal));
        }
        flat
    }

    fn flatten(&self, terms: &Terms, term: TermId) -> FlatTerm {
        let mut flat = FlatTerm::default();
        for &atom in terms.conjuncts(term) {
            match self.numbers.get(&atom).filter(|_| terms.as_name(atom).is_some()) {
                Some(&variable) => flat.variables.insert(variable),
                None => flat.atoms.insert(atom),
            };
        }
        flat
    }

    /// A filler as a flat term: a variable, a constant or the unit.
    pub fn filler(&self, terms: &Terms, filler: TermId) -> FlatTerm {
        match self.numbers.get(&filler) {
            Some(&variable) => FlatTerm { variables: [variable].into(), atoms: BTreeSet::new() },
            None => self.flatten(terms, filler),
        }
    }

    /// The variable in a flat atom.
    pub fn variable_in(&self, terms: &Terms, atom: TermId) -> Option<usize> {
        terms.as_apply(atom).and_then(|(_, filler)| self.numbers.get(&filler).copied())
    }

    pub fn spell_variable(&self, terms: &Terms, variable: usize, trace: &Trace) -> Symbol {
        let named = self.variables.partition_point(|&name| terms.as_name(name).is_some());
        match terms.as_name(self.variables[variable]) {
            Some(name) => trace.signature.spell_name(name, trace.naming),
            None => Symbol::word(&format!("_{}", variable + 1 - named)),
        }
    }

    pub fn spell_atom(&self, terms: &Terms, atom: TermId, trace: &Trace) -> Expr {
        match (terms.as_apply(atom), self.variable_in(terms, atom)) {
            (Some((role, _)), Some(variable)) => Expr::Apply(
                trace.signature.spell(Kind::Role, role.0, trace.naming),
                Box::new(Expr::Name(self.spell_variable(terms, variable, trace))),
            ),
            _ => trace.signature.spell_term(terms, atom, trace.naming),
        }
    }

    pub fn spell(&self, terms: &Terms, sides: &[FlatTerm; 2], relation: Relation, trace: &Trace) -> Comparison {
        let [left, right] = sides.each_ref().map(|side| {
            let variables = side.variables.iter().map(|&at| Expr::Name(self.spell_variable(terms, at, trace)));
            Expr::meet(variables.chain(side.atoms.iter().map(|&atom| self.spell_atom(terms, atom, trace))).collect())
        });
        Comparison { left, relation, right }
    }
}
