//! What the rules know of names: which are variables, which are markers, and how they are spelt.

use crate::ontology::{Kind, Signature};
use crate::syntax::Form;
use crate::term::{Bindings, Groundness, Name, TermId, Terms};
use crate::unify::request::Trace;

pub(super) struct Names {
    /// The theory's, with the fresh variables.
    pub signature: Signature,
    groundness: Groundness,
    /// `_1`, `_2` and so on, as far as the theory lacks them. All branches and all unifiers use the same ones.
    fresh: Vec<TermId>,
    last_number: usize,
    /// From the marker of a primitive name to that name written out. A value never has the one without the other.
    meanings: Bindings,
}

impl Names {
    pub fn new(signature: Signature, variables: &[TermId], meanings: Bindings) -> Self {
        Self { signature, groundness: Groundness::new(variables), fresh: Vec::new(), last_number: 0, meanings }
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        self.groundness.is_variable(term)
    }

    pub fn is_ground(&mut self, terms: &Terms, term: TermId) -> bool {
        self.groundness.is_ground(terms, &Bindings::default(), term)
    }

    /// The variables of `roots`, sorted.
    pub fn variables_in(&self, terms: &Terms, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        let mut inside = terms.subterms(roots);
        inside.retain(|&term| self.is_variable(term));
        inside
    }

    /// What a variable gets when it takes `atom`.
    pub fn completed(&self, atom: TermId) -> TermId {
        self.meanings.get(&atom).copied().unwrap_or(atom)
    }

    /// The fresh variable at `position`.
    pub fn fresh(&mut self, terms: &mut Terms, position: usize) -> TermId {
        while self.fresh.len() <= position {
            self.last_number += 1;
            let word = format!("_{}", self.last_number);
            if self.signature.find(Kind::Class, Form::Word, &word).is_none() {
                let variable = terms.name(Name(self.signature.intern(Kind::Class, Form::Word, &word)));
                self.groundness.add_variable(variable);
                self.fresh.push(variable);
            }
        }
        self.fresh[position]
    }

    /// Writes a line to the trace, if there is one. Each `{}` in `pattern` stands for one of `parts`.
    pub fn note(&self, trace: Option<&Trace>, terms: &Terms, pattern: &str, parts: &[TermId]) {
        let Some(trace) = trace else { return };
        let spell = |&part: &TermId| {
            self.signature.term(terms, part, trace.naming, |_| false).display(trace.notation).to_string()
        };
        let pattern = pattern.replace("<=", trace.notation.relation(crate::syntax::Relation::Below));
        let mut spelt = parts.iter().map(spell).chain([String::new()]);
        (trace.write)(
            &pattern.split("{}").map(|text| format!("{text}{}", spelt.next().unwrap_or_default())).collect::<String>(),
        );
    }
}
