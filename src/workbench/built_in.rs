//! Subsumption between terms of no theory, if they have names with a built-in meaning.

use crate::error::Result;
use crate::limits::Budget;
use crate::ontology::{Kind, Naming, Signature};
use crate::reasoner::Axiom;
use crate::syntax::{Symbol, Term};
use crate::theory::{Resolver, Theory};

#[derive(PartialEq, Eq)]
pub(super) enum Entailment {
    Holds,
    Fails,
    /// It fails unless this literal is a value that is also written in another way.
    DependsOn(Term),
}

/// Whether `symbol` is a loop, an individual, a literal, a datatype, `owl:Nothing` or the top property.
pub(super) fn has_a_meaning(symbol: &Symbol) -> bool {
    // OWL's own names have a prefix or are IRIs, and an empty signature knows no others.
    let is_owls = |signature: Signature| {
        signature.datatype(symbol).is_some()
            || [Kind::Class, Kind::Role].into_iter().any(|kind| !signature.meanings(kind, symbol).is_empty())
    };
    (!symbol.is_plain() && symbol.position().is_none()) || (symbol.text.contains(':') && is_owls(Signature::default()))
}

/// Asks the reasoner, with no background.
pub(super) fn entailment(sub: &Term, sup: &Term) -> Result<Entailment> {
    let resolve = |resolver: &mut Resolver| resolver.shared(&[sub.clone(), sup.clone()]);
    Theory::default().ask(None, resolve, |Theory { background, .. }, sides| {
        background.require_monotone("a claim with `Self`, individuals, data or OWL's own names")?;
        let justifications = background.justify(&[Axiom::Inclusion(sides[0], sides[1])], &Budget::default())?;
        let spell = |literal| background.signature.term(&background.terms, literal, Naming::Ids, |_| false);
        Ok(match justifications[..] {
            [Some(_)] => Entailment::Holds,
            _ => background.undecided_literal().map(spell).map_or(Entailment::Fails, Entailment::DependsOn),
        })
    })
}
