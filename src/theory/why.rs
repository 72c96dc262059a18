//! Why the background of a theory entails a claim.

use super::Theory;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::ontology::{Site, StatedAxiom};
use crate::syntax::{Comparison, Document, Expr, Parser, Source, Statement};

impl Theory {
    pub(crate) fn justify(&mut self, claim: &Source, budget: &Budget) -> Result<Option<Vec<StatedAxiom>>> {
        let comparison = Parser::new(claim).whole(Parser::comparison)?.0;
        if comparison.relation.is_negative() {
            return Err(Error::invalid("only `=` and `<=` can follow from axioms"));
        }
        let claim = self.resolving(Some(claim), |resolver| resolver.goal(&comparison))?.axiom();
        let justification = self.background.justify(&[claim], budget)?.pop().flatten();
        Ok(justification.map(|axioms| axioms.into_iter().map(|axiom| self.as_written(axiom)).collect()))
    }

    /// A stored term is reduced, so a statement of a theory is read again from its file.
    fn as_written(&self, axiom: StatedAxiom) -> StatedAxiom {
        let Site::Statement { source, start, end } = axiom.site else { return axiom };
        let (source, span) = (&self.sources[source as usize], start as usize..end as usize);
        let statement =
            Document::parse(&Source::new("", &source.text[span])).ok().and_then(|mut own| own.statements.pop());
        let written = match statement.map(|(_, statement)| statement) {
            Some(Statement::Axiom(comparison)) => Some(comparison),
            Some(Statement::Define { name, relation, body }) => {
                Some(Comparison { left: Expr::Name(name), relation, right: body })
            }
            _ => None,
        };
        let [by_ids, by_labels] =
            [axiom.by_ids, axiom.by_labels].map(|own| written.clone().map_or(own, Statement::Goal));
        StatedAxiom { place: self.locate_statement(axiom.site), by_ids, by_labels, ..axiom }
    }
}
