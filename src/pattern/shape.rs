//! A pattern with its names resolved.

use super::Pattern;
use crate::error::Result;
use crate::limits::deeper;
use crate::ontology::{Kind, Naming, Ontology};
use crate::syntax::Expr;
use crate::term::{Role, TermId, Terms};
use crate::theory::Resolver;

/// One occurrence of a variable, by its number.
pub(super) type Occurrence = usize;

/// A meet of names, variables and existential restrictions.
#[derive(Clone)]
pub(super) struct Shape {
    pub names: TermId,
    pub occurrences: Vec<Occurrence>,
    pub parts: Vec<(Role, Shape)>,
    /// Its most general instance, which every other one lies below.
    pub top: TermId,
}

/// What the shapes of one pattern refer to.
pub(super) struct Variables {
    /// For each occurrence, the position of its variable.
    pub of: Vec<usize>,
    /// For each variable, the classes of which a value must lie below one.
    pub ranges: Vec<Vec<TermId>>,
}

impl Variables {
    pub fn first_occurrence(&self, variable: usize) -> Occurrence {
        self.of.iter().position(|&own| own == variable).unwrap_or_default()
    }

    pub fn is_repeated(&self, occurrence: Occurrence) -> bool {
        self.of.iter().filter(|&&variable| variable == self.of[occurrence]).count() > 1
    }
}

impl Shape {
    pub fn resolve(ontology: &mut Ontology, pattern: &Pattern) -> Result<(Self, Variables)> {
        let mut resolver = Resolver::new(ontology, Some(&pattern.source));
        let mut variables = Variables { of: Vec::new(), ranges: Vec::new() };
        for variable in &pattern.variables {
            let ranges = variable.ranges.iter().map(|range| resolver.term(range)).collect::<Result<Vec<_>>>()?;
            variables.ranges.push(if ranges.is_empty() { vec![Terms::top()] } else { ranges });
        }
        Ok((Self::of(&pattern.term, ontology, pattern, &mut variables)?, variables))
    }

    fn of(term: &Expr, ontology: &mut Ontology, pattern: &Pattern, variables: &mut Variables) -> Result<Self> {
        let (mut names, mut occurrences, mut parts, mut pending) = (Vec::new(), Vec::new(), Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            let is_term = |variable: &super::Variable| matches!(term, Expr::Name(name) if *name == variable.name);
            let mut resolver = Resolver::new(ontology, Some(&pattern.source));
            match (term, pattern.variables.iter().position(is_term)) {
                (_, Some(variable)) => {
                    occurrences.push(variables.of.len());
                    variables.of.push(variable);
                }
                (Expr::Meet(conjuncts), _) => pending.extend(conjuncts.iter().rev()),
                (Expr::Apply(role, filler), _) => {
                    parts.push((resolver.role(role)?, deeper(|| Self::of(filler, ontology, pattern, variables))?));
                }
                (Expr::Top | Expr::Name(_), _) => names.push(resolver.term(term)?),
            }
        }
        let terms = &mut ontology.terms;
        Ok(Self { names: terms.meet(&names), occurrences, parts, top: Terms::top() }.with_top(terms, variables))
    }

    fn with_top(self, terms: &mut Terms, variables: &Variables) -> Self {
        let mut atoms: Vec<TermId> = self.parts.iter().map(|(role, part)| terms.apply(*role, part.top)).collect();
        let ranges = self.occurrences.iter().map(|&occurrence| &variables.ranges[variables.of[occurrence]]);
        atoms.extend(ranges.filter(|ranges| ranges.len() == 1).flatten().chain([&self.names]));
        Self { top: terms.meet(&atoms), ..self }
    }

    /// The same with only the parts whose positions pass `keeps`.
    pub fn with_parts(&self, terms: &mut Terms, variables: &Variables, keeps: impl Fn(usize) -> bool) -> Self {
        let parts = self.parts.iter().enumerate().filter(|part| keeps(part.0)).map(|part| part.1.clone()).collect();
        Self { parts, ..self.clone() }.with_top(terms, variables)
    }

    pub fn instance(&self, terms: &mut Terms, value: &impl Fn(Occurrence) -> TermId) -> TermId {
        let mut atoms: Vec<TermId> = self.occurrences.iter().map(|&own| value(own)).chain([self.names]).collect();
        for (role, part) in &self.parts {
            let filler = deeper(|| part.instance(terms, value));
            atoms.push(terms.apply(*role, filler));
        }
        terms.meet(&atoms)
    }

    pub fn spell_part(&self, position: usize, names: &Spelling) -> Expr {
        let (role, part) = &self.parts[position];
        let Spelling { ontology: Ontology { signature, terms, .. }, pattern, variables, naming } = *names;
        let constants = terms.conjuncts(part.names).iter().map(|&name| signature.spell_term(terms, name, naming));
        let variable = |&occurrence: &Occurrence| Expr::Name(pattern.variables[variables.of[occurrence]].name.clone());
        let inner = (0..part.parts.len()).map(|position| deeper(|| part.spell_part(position, names)));
        let filler = Expr::meet(constants.chain(part.occurrences.iter().map(variable)).chain(inner).collect());
        Expr::Apply(signature.spell(Kind::Role, role.0, naming), Box::new(filler))
    }
}

/// What it takes to write a shape down.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    pub ontology: &'a Ontology,
    pub pattern: &'a Pattern,
    pub variables: &'a Variables,
    pub naming: Naming,
}
