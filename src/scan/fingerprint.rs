//! Hashes of names and terms. Finding ids are made of them, so they are the same on every platform and in every release.

use crate::ontology::{Kind, Signature};
use crate::term::{Name, Node, Role, Sort, TermId};

/// FNV-1a.
pub(super) fn fingerprint(text: &str) -> u64 {
    mix(text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
}

/// The finaliser of SplitMix64.
pub(super) fn mix(number: u64) -> u64 {
    let number = (number ^ (number >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ (number >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ (number >> 31)
}

pub(super) fn role_fingerprint(signature: &Signature, role: Role) -> u64 {
    match role.inverted() {
        Some(forward) => mix(role_fingerprint(signature, forward)),
        None => fingerprint(signature.first_id(Kind::Role, role.0)),
    }
}

pub(super) fn apply_fingerprint(role: u64, filler: u64) -> u64 {
    mix(role.wrapping_add(filler))
}

/// An individual, and the role of a loop, may have the IRI of a class.
pub(super) fn name_fingerprint(signature: &Signature, name: Name) -> u64 {
    match name.sort() {
        Sort::Class(number) => fingerprint(signature.first_id(Kind::Class, number)),
        _ => mix(fingerprint(&signature.class(name).id)),
    }
}

/// A meet's fingerprint is the sum of its atoms', so neither their order nor their grouping matters.
pub(super) fn node_fingerprint(signature: &Signature, node: &Node, mut of_child: impl FnMut(TermId) -> u64) -> u64 {
    match node {
        Node::Name(name) => name_fingerprint(signature, *name),
        Node::Apply(role, filler) => apply_fingerprint(role_fingerprint(signature, *role), of_child(*filler)),
        Node::Meet(atoms) => atoms.iter().fold(0, |sum, &atom| sum.wrapping_add(of_child(atom))),
    }
}

/// The id of the finding with these assumptions, or else with these pairs, from the fingerprints of their sides.
pub(super) fn finding_id(equations: impl Iterator<Item = [u64; 2]>) -> String {
    let hashes = equations.map(|[one, other]| mix(mix(one).wrapping_add(mix(other))));
    format!("{:08x}", hashes.fold(0, u64::wrapping_add) >> 32)
}
