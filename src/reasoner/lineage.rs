//! The told hierarchy of names, as far as it is deep.
//!
//! A term has all that its told superclasses have. So its context can start as a copy of that of a deep one, its base,
//! and need not climb the hierarchy again.

use smallvec::SmallVec;

use crate::term::{TermId, TermMap, Terms};

/// A name with a shorter chain of told superclasses is no base, as those are as quickly derived as copied.
const MIN_HEIGHT: u32 = 6;

/// The names among the conjuncts of some terms.
pub(super) type Parents = SmallVec<[TermId; 4]>;

pub(super) fn names_at_top(terms: &Terms, uppers: impl IntoIterator<Item = TermId>) -> Parents {
    let atoms = uppers.into_iter().flat_map(|upper| terms.conjuncts(upper));
    atoms.copied().filter(|&atom| terms.as_name(atom).is_some()).collect()
}

/// The longest chain of told superclasses of a name.
#[derive(Clone, Copy, Default)]
struct Chain {
    height: u32,
    parent: Option<TermId>,
}

/// The names that can be a base.
#[derive(Default)]
pub(super) struct Lineage(TermMap<Chain>);

impl Lineage {
    /// On a cycle, a name counts as having no superclass for the names above it.
    pub fn new(names: impl Iterator<Item = TermId>, parents: impl Fn(TermId) -> Parents) -> Self {
        let (mut chains, mut path) = (TermMap::<Chain>::default(), Vec::<(TermId, Parents, usize)>::new());
        for name in names {
            let mut entering = Some(name);
            loop {
                if let Some(name) = entering.filter(|name| !chains.contains_key(name)) {
                    chains.insert(name, Chain::default());
                    path.push((name, parents(name), 0));
                }
                let Some((name, above, next)) = path.last_mut() else { break };
                entering = above.get(*next).copied();
                *next += 1;
                if entering.is_none() {
                    let through =
                        above.iter().map(|&parent| Chain { height: chains[&parent].height + 1, parent: Some(parent) });
                    chains.insert(*name, through.max_by_key(|chain| chain.height).unwrap_or_default());
                    path.pop();
                }
            }
        }
        Self(chains.pairs().filter(|(_, chain)| chain.height >= MIN_HEIGHT).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_base(&self, term: TermId) -> bool {
        self.0.contains_key(&term)
    }

    /// The base for the context of `root`, which is told to be below `parents`.
    ///
    /// A name takes the nearest one on its chain that `is_ready`, or else that whose height is its own without the lowest
    /// bit. So one question at height n opens only log n bases, and questions about all n climb log n steps on average.
    pub fn base(
        &self,
        root: TermId,
        parents: impl FnOnce() -> Parents,
        is_ready: impl Fn(TermId) -> bool,
    ) -> Option<TermId> {
        let Some(own) = self.0.get(&root) else {
            return parents()
                .into_iter()
                .filter_map(|name| Some((self.0.get(&name)?.height, name)))
                .max()
                .map(|(_, name)| name);
        };
        let parent = |name: &TermId| self.0[name].parent.filter(|&parent| self.is_base(parent));
        let mut base = None;
        for name in std::iter::successors(parent(&root), parent).take(1 << own.height.trailing_zeros()) {
            base = Some(name);
            if is_ready(name) {
                break;
            }
        }
        base
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use crate::reasoner::{Axiom, ListId, Listed, Reasoner, RoleAxiom, Size, Tbox};
    use crate::term::{Name, Role, TermId, Terms};

    /// The classes 1 to `length`, each below the one before it.
    fn chain(terms: &mut Terms, length: u32) -> (Vec<TermId>, Tbox) {
        let names = Vec::from_iter((1..=length).map(|number| terms.name(Name(number))));
        let axioms = names.windows(2).map(|pair| Axiom::Inclusion(pair[1], pair[0])).collect();
        (names, Tbox { axioms, roles: Vec::new() })
    }

    #[test]
    fn a_deep_hierarchy_is_full_only_for_a_user_that_lists_it() {
        let mut terms = Terms::default();
        let (names, tbox) = chain(&mut terms, 25_000);
        let mut reasoner = Reasoner::new(&terms, &tbox);
        for pair in names.windows(2).rev() {
            assert!(reasoner.entails(&terms, pair[1], names[0]) && !reasoner.entails(&terms, pair[0], pair[1]));
        }
        assert!(reasoner.is_full());
        assert!(!reasoner.measured_by(Size::Stored).is_full());
    }

    #[test]
    fn one_question_opens_few_bases() {
        let mut terms = Terms::default();
        let (names, tbox) = chain(&mut terms, 4_096);
        let mut reasoner = Reasoner::new(&terms, &tbox);
        let context = reasoner.context(&terms, names[4_095]);
        assert_eq!((reasoner.names_above(&terms, context).count(), reasoner.contexts().len()), (4_096, 13));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_context_from_a_base_has_what_one_from_nothing_has(
            steps in prop::collection::vec((0..7_u32, 0..99_usize, 0..99_usize), 30),
            pairs in prop::collection::vec((0..52_usize, 0..52_usize), 2..22),
            listed in prop::collection::vec(14..52_usize, 0..4),
            has_loop: bool,
        ) {
            let mut terms = Terms::default();
            let (mut all, mut tbox) = chain(&mut terms, 14);
            all.extend((20..27).map(|number| terms.name(Name(number))));
            all.push(terms.name(if has_loop { Name::loop_by(Role(2)) } else { Name(30) }));
            for (kind, one, other) in steps {
                let [one, other] = [one, other].map(|position| all[position % all.len()]);
                all.push(if kind < 4 { terms.apply(Role(1 + kind), one) } else { terms.meet(&[one, other]) });
            }
            tbox.axioms.extend(pairs.iter().map(|&(sub, sup)| Axiom::Inclusion(all[sub], all[sup])));
            for (position, member) in (0..).zip(listed) {
                tbox.axioms.push(Listed { list: ListId(0), position, member: all[member] }.axiom(&mut terms));
            }
            tbox.roles = vec![
                RoleAxiom::transitive(Role(1)),
                RoleAxiom::transitive(Role(4)),
                RoleAxiom { chain: vec![Role(2), Role(1)], sup: Role(3) },
            ];
            let mut inheriting = Reasoner::new(&terms, &tbox);
            tbox.pair_lists(&mut terms, usize::MAX);
            // An extension has no bases.
            let mut plain = Reasoner::new(&terms, &tbox).with_axioms(&terms, &[]);
            for (&sub, &sup) in all.iter().rev().flat_map(|sub| all.iter().map(move |sup| (sub, sup))) {
                prop_assert_eq!(inheriting.entails(&terms, sub, sup), plain.entails(&terms, sub, sup));
            }
        }
    }
}
