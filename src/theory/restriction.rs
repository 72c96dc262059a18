//! Restrictions on the values of variables, with their names resolved.

use std::collections::BTreeSet;

use super::{Origin, Resolver, Theory};
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Restraint, Symbol};
use crate::term::{Name, Role, TermId, TermSet};

/// One `restrict` line. A variable may have several, and its reduced value must meet them all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ValueRestriction {
    pub variable: TermId,
    pub restraint: Restraint<Symbols>,
    pub origin: Origin,
}

/// The constants and operators that the names of a `restrict` line mean.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Symbols {
    pub names: BTreeSet<Name>,
    pub roles: BTreeSet<Role>,
    /// The list as it was written. Statements that are added later may give a name its second meaning.
    written: Vec<Symbol>,
}

impl Theory {
    /// Stores a `restrict` line. Its list means nothing before [`Theory::resolve_restrictions`].
    pub(super) fn add_restriction(
        &mut self,
        origin: Origin,
        symbol: &Symbol,
        restraint: &Restraint,
        variables: &TermSet,
    ) -> Result<()> {
        let source = &self.sources[origin.source];
        let variable = Resolver::new(&mut self.background, Some(source)).declared(symbol)?;
        if !variables.contains(&variable) {
            let message = format!("{symbol} is not a variable, so it cannot be restricted; declare it with `vars`");
            return Err(source.error(ErrorKind::Invalid, symbol.span, message));
        }
        let restraint = restraint.clone().map(|written| Symbols { written, ..Symbols::default() });
        self.restrictions.push(ValueRestriction { variable, restraint, origin });
        Ok(())
    }

    /// Gives each listed name its meanings. This comes last, because the other statements tell classes from roles.
    pub(super) fn resolve_restrictions(&mut self, variables: &TermSet) -> Result<()> {
        for restriction in &mut self.restrictions {
            let (Restraint::Avoids(symbols) | Restraint::To(symbols)) = &mut restriction.restraint else { continue };
            let source = &self.sources[restriction.origin.source];
            for symbol in &symbols.written {
                let (name, role) = Resolver::new(&mut self.background, Some(source)).listed(symbol)?;
                let term = name.and_then(|name| self.background.terms.find_name(name));
                if term.is_some_and(|term| variables.contains(&term)) {
                    let message = format!("{symbol} is a variable, but a restriction lists constants and operators");
                    return Err(source.error(ErrorKind::Invalid, symbol.span, message));
                }
                symbols.names.extend(name);
                symbols.roles.extend(role);
            }
        }
        Ok(())
    }

    /// Refuses a theory that has a `restrict` line, which `task` would not respect.
    pub(crate) fn require_unrestricted(&self, task: &str) -> Result<()> {
        let Some(ValueRestriction { origin, .. }) = self.restrictions.first() else { return Ok(()) };
        let error = Error::invalid(format!("{task} does not support `restrict`"));
        Err(error.at(self.sources[origin.source].place(origin.span)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ontology::Ontology;
    use crate::theory::TheoryBuilder;

    /// How many constants and how many operators each list has.
    fn sizes(theory: &Theory) -> Vec<(usize, usize)> {
        let size = |restriction: &ValueRestriction| match &restriction.restraint {
            Restraint::Avoids(symbols) | Restraint::To(symbols) => Some((symbols.names.len(), symbols.roles.len())),
            Restraint::Depth(_) => None,
        };
        theory.restrictions.iter().filter_map(size).collect()
    }

    #[test]
    fn a_listed_name_means_what_the_other_statements_make_of_it() {
        let text = "restrict X avoids A\nrestrict X to r\nrestrict X to p\nrestrict X avoids New\n\
            restrict X avoids {a}, r Self\nvars X\nX <= r(A) & p(p)";
        let theory: Theory = text.parse().unwrap();
        assert_eq!(sizes(&theory), [(1, 0), (0, 1), (1, 1), (1, 1), (2, 0)]);
        assert_eq!(sizes(&theory.extended("more", "X <= A(1)").unwrap())[0], (1, 1));
    }

    #[test]
    fn a_theory_over_a_loaded_ontology_keeps_its_restrictions() {
        let ontology: Ontology = "define D = r(A)".parse::<Theory>().unwrap().into_ontology();
        let builder = TheoryBuilder::new().with_background(ontology);
        let theory = builder.with_text("own", "vars X\nD <= X\nrestrict X avoids r").build().unwrap();
        for theory in [&theory, theory.whole().unwrap()] {
            assert_eq!((sizes(theory), theory.restrictions[0].variable), (vec![(0, 1)], theory.variables[0]));
        }
    }
}
