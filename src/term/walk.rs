//! Walks over the shared form of terms. None of them expands sharing.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Node, TermId, TermMap, TermSet, Terms};
use crate::limits::deeper;

impl Terms {
    /// The subterms of `roots`, each once, in ascending order, which puts children first.
    pub fn subterms(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        self.reachable(roots, |_| None)
    }

    /// Like [`Terms::subterms`], and also through what `binding` says that a name stands for.
    pub fn reachable(
        &self,
        roots: impl IntoIterator<Item = TermId>,
        binding: impl Fn(TermId) -> Option<TermId>,
    ) -> Vec<TermId> {
        let mut pending: Vec<TermId> = roots.into_iter().collect();
        let (mut seen, mut found) = (TermSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                found.push(term);
                match self.node(term) {
                    Node::Name(_) => pending.extend(binding(term)),
                    Node::Apply(..) | Node::Meet(_) => pending.extend_from_slice(self.children(term)),
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// `targets`, and the terms that lead to one. Each of `wholes` leads to its children, and the first term of each of
    /// `links` to the second.
    pub fn dependents(
        &self,
        wholes: &[TermId],
        links: impl IntoIterator<Item = (TermId, TermId)>,
        targets: &[TermId],
    ) -> TermSet {
        let mut users = TermMap::<Vec<TermId>>::default();
        let parts = wholes.iter().flat_map(|&whole| self.children(whole).iter().map(move |&part| (whole, part)));
        parts.chain(links).for_each(|(user, part)| users.get_or_insert_with(part, Vec::new).push(user));
        let (mut found, mut pending) = (TermSet::from_iter(targets.iter().copied()), targets.to_vec());
        while let Some(term) = pending.pop() {
            pending.extend(users.remove(&term).into_iter().flatten().filter(|&user| found.insert(user)));
        }
        found
    }

    /// The names of a cycle that `binding` closes below `roots`, each depending on the next.
    pub fn find_cycle(
        &self,
        roots: impl IntoIterator<Item = TermId>,
        binding: impl Fn(TermId) -> Option<TermId>,
    ) -> Option<Vec<TermId>> {
        #[derive(PartialEq)]
        enum Visit {
            Open,
            Done,
        }
        let mut visits = TermMap::default();
        let mut path: Vec<(TermId, usize)> = Vec::new();
        for root in roots {
            let mut entering = Some(root);
            loop {
                if let Some(term) = entering {
                    match visits.get(&term) {
                        Some(Visit::Done) => {}
                        Some(Visit::Open) => {
                            let cycle = path.iter().map(|step| step.0).skip_while(|&step| step != term);
                            return Some(cycle.filter(|&step| self.as_name(step).is_some()).collect());
                        }
                        None => {
                            visits.insert(term, Visit::Open);
                            path.push((term, 0));
                        }
                    }
                }
                let Some((term, next)) = path.last_mut() else { break };
                entering = match self.node(*term) {
                    Node::Name(_) if *next == 0 => binding(*term),
                    _ => self.children(*term).get(*next).copied(),
                };
                *next += 1;
                if entering.is_none() {
                    visits.insert(*term, Visit::Done);
                    path.pop();
                }
            }
        }
        None
    }

    /// `roots` with the keys of `results` replaced, all at once.
    pub fn replace(&mut self, roots: &[TermId], mut results: TermMap<TermId>) -> Vec<TermId> {
        for term in self.subterms(roots.iter().copied()) {
            let parts: Vec<TermId> = self.children(term).iter().map(|child| results[child]).collect();
            let result = self.with_children(term, &parts);
            results.get_or_insert_with(term, || result);
        }
        roots.iter().map(|root| results[root]).collect()
    }

    /// The number of names, units and operators in all of `roots`, written out.
    pub fn expanded_size(&self, roots: &[TermId]) -> BigUint {
        let subterms = self.subterms(roots.iter().copied());
        // Sizes can have as many digits as there are terms, so each is dropped after its last use.
        let mut uses = FxHashMap::<TermId, usize>::default();
        for &child in subterms.iter().flat_map(|&term| self.children(term)) {
            *uses.entry(child).or_default() += 1;
        }
        let mut weights = FxHashMap::<TermId, u32>::default();
        for &root in roots {
            *weights.entry(root).or_default() += 1;
        }
        let (mut sizes, mut total) = (FxHashMap::<TermId, BigUint>::default(), BigUint::ZERO);
        for term in subterms {
            let mut size =
                BigUint::from(u8::from((self.is_atom(term) && !self.is_tuple_part(term)) || term == Self::top()));
            for child in self.children(term) {
                size += &sizes[child];
                if *uses.entry(*child).and_modify(|left| *left -= 1).or_default() == 0 {
                    sizes.remove(child);
                }
            }
            if let Some(&weight) = weights.get(&term) {
                total += &size * weight;
            }
            if uses.contains_key(&term) {
                sizes.insert(term, size);
            }
        }
        total
    }
}

/// Finds the terms of one store in another.
#[derive(Default)]
pub(crate) struct Twins(TermMap<Option<TermId>>);

impl Twins {
    pub fn find(&mut self, from: &Terms, within: &Terms, term: TermId) -> Option<TermId> {
        if let Some(&known) = self.0.get(&term) {
            return known;
        }
        let twin = deeper(|| match *from.node(term) {
            Node::Name(name) => within.find_name(name),
            Node::Apply(role, filler) => within.find(Node::Apply(role, self.find(from, within, filler)?)),
            Node::Meet(ref atoms) => {
                within.find(Node::Meet(atoms.iter().map(|&atom| self.find(from, within, atom)).collect::<Option<_>>()?))
            }
        });
        self.0.insert(term, twin);
        twin
    }
}

/// Copies terms from one store to another.
#[derive(Default)]
pub(crate) struct Copier {
    copies: TermMap<TermId>,
}

impl Copier {
    pub fn copy(&mut self, from: &Terms, to: &mut Terms, term: TermId) -> TermId {
        if let Some(&copy) = self.copies.get(&term) {
            return copy;
        }
        let copy = deeper(|| match from.node(term) {
            Node::Name(name) => to.name(*name),
            Node::Apply(role, filler) => {
                let filler = self.copy(from, to, *filler);
                to.apply_as(from.kind(*role), *role, filler)
            }
            Node::Meet(atoms) => {
                let atoms: Vec<_> = atoms.iter().map(|&atom| self.copy(from, to, atom)).collect();
                to.meet(&atoms)
            }
        });
        self.copies.insert(term, copy);
        copy
    }
}
