//! Why the background of a theory entails a claim.

use super::{Goal, Resolver, Theory};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::ontology::{Site, StatedAxiom};
use crate::syntax::{Comparison, Document, Expr, Parser, Source, Statement};

impl Theory {
    pub(crate) fn justify(&mut self, claim: &Source, budget: &Budget) -> Result<Option<Vec<StatedAxiom>>> {
        let Comparison { left, relation, right } = Parser::new(claim).whole(Parser::comparison)?.0;
        if relation.is_negative() {
            return Err(Error::invalid("only `=` and `<=` can follow from axioms"));
        }
        let resolve = |resolver: &mut Resolver| Ok(vec![resolver.term(&left)?, resolver.term(&right)?]);
        self.ask(Some(claim), resolve, |theory, sides| {
            theory.background.require_monotone("a justification")?;
            let claim = Goal::new(sides[0], relation, sides[1]).axiom();
            let justification = theory.background.justify(&[claim], budget)?.pop().flatten();
            Ok(justification.map(|axioms| axioms.into_iter().map(|axiom| theory.as_written(axiom)).collect()))
        })
    }

    /// A stored term is reduced, so a statement of a theory is read again from its file.
    fn as_written(&self, axiom: StatedAxiom) -> StatedAxiom {
        let Site::Statement { source, start, end } = axiom.site else { return axiom };
        let (source, span) = (&self.sources[source as usize], start as usize..end as usize);
        let text = Some(&source.text[span]).filter(|text| !text.contains('…'));
        let statement = text.and_then(|text| Document::parse(&Source::new("", text)).ok()?.statements.pop());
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
