//! The findings that curators have seen and turned down. They are kept as negative goals, one a line.

use std::collections::BTreeSet;

use super::Finding;
use super::catalog::{Catalog, Pair};
use super::checked::Checked;
use super::fingerprint::{apply_fingerprint, name_fingerprint, role_fingerprint};
use crate::error::{ErrorKind, Result, Warning};
use crate::limits::deeper;
use crate::ontology::{Kind, Signature};
use crate::syntax::{Document, Expr, Relation, Source, Statement};
use crate::term::Role;

pub(crate) const HEADER: &str =
    "# Findings that `slmo scan` no longer reports. Each line says that two terms differ on purpose.\n";

/// Pairs of terms, by fingerprints of their IRIs. So they outlast new labels, new scores and a new order.
#[derive(Default)]
pub(super) struct Dismissed(BTreeSet<[u64; 2]>);

fn key(one: u64, other: u64) -> [u64; 2] {
    [one.min(other), one.max(other)]
}

impl Dismissed {
    pub fn read(source: &Source, signature: &Signature, warnings: &mut Vec<Warning>) -> Result<Self> {
        let (mut dismissed, mut stale) = (Self::default(), Vec::new());
        for (span, statement) in Document::parse(source)?.statements {
            match statement {
                Statement::Goal(goal) if goal.relation == Relation::NotEqual => {
                    match term_fingerprint(signature, &goal.left).zip(term_fingerprint(signature, &goal.right)) {
                        Some((left, right)) => _ = dismissed.0.insert(key(left, right)),
                        None => stale.push(span),
                    }
                }
                _ => return Err(source.error(ErrorKind::Syntax, span, "expected a dismissed finding, like `A != B`")),
            }
        }
        if let Some(&first) = stale.first() {
            let message = format!(
                "dismissed findings with a name that is ambiguous or not in the ontology have no effect ({})",
                stale.len()
            );
            warnings.push(Warning::new(message).at(source.place(first)));
        }
        Ok(dismissed)
    }

    /// Whether one of its assumptions is denied, or all the pairs that follow from them are.
    pub fn covers(&self, catalog: &Catalog, checked: &Checked) -> bool {
        let is_denied =
            |[one, other]: Pair| self.0.contains(&key(catalog.fingerprint(one), catalog.fingerprint(other)));
        let assumed = checked.assumptions.equations();
        let mut following = checked.pairs().filter(|pair| !assumed.contains(pair)).peekable();
        assumed.iter().copied().any(is_denied) || (following.peek().is_some() && following.all(is_denied))
    }
}

fn term_fingerprint(signature: &Signature, term: &Expr) -> Option<u64> {
    deeper(|| match term {
        Expr::Top => Some(0),
        Expr::Name(name) => Some(name_fingerprint(signature, signature.find_name(name)?)),
        Expr::Apply(role, filler) => {
            let [role] = signature.meanings(Kind::Role, role)[..] else { return None };
            Some(apply_fingerprint(role_fingerprint(signature, Role(role)), term_fingerprint(signature, filler)?))
        }
        Expr::Meet(parts) => {
            parts.iter().try_fold(0u64, |sum, part| Some(sum.wrapping_add(term_fingerprint(signature, part)?)))
        }
    })
}

impl Finding {
    /// The lines that dismiss this finding, also if its unifier merges more pairs later.
    pub fn dismissal(&self) -> String {
        let assumption = self.unifier.entries.first().filter(|_| self.unifier.entries.len() == 1);
        let assumption = assumption
            .map(|(name, value)| format!("{name} != {}  # {}\n", value.display(Default::default()), self.labelled));
        let pairs = self
            .pairs
            .iter()
            .filter(|pair| assumption.is_none() || !self.assumes(pair))
            .map(|[one, other]| format!("{} != {}  # {}, {}\n", one.id, other.id, one.name, other.name));
        assumption.iter().cloned().chain(pairs).collect()
    }
}
