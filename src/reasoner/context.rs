//! What the reasoner knows of one term.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::disjoint::ListId;
use super::subsumers::Subsumers;
use crate::term::{Role, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ContextId(pub(super) u32);

impl ContextId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a set of ranges.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RangesId(pub u32);

/// Why two contexts are linked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// The source is below this atom, and the target is its filler.
    Atom(TermId),
    /// The context has `r Self`, and is its own target.
    Loop,
    Transitivity,
    Chain,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub role: Role,
    /// The target of a forward link, or the source of a backward one.
    pub end: ContextId,
    pub cause: Cause,
}

/// A left-hand atom that holds at the source of every link by `role` to this context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Propagation {
    pub role: Role,
    pub atom: TermId,
    /// Whether it goes on from there, because `role` is transitive.
    pub goes_on: bool,
}

#[derive(Default)]
pub(super) struct Context {
    pub root: TermId,
    /// If links by roles with ranges end here, those. The context is that of the root and these together.
    pub ranges: Option<RangesId>,
    pub subsumers: Subsumers,
    pub propagations: Vec<Propagation>,
    pub forward: SmallVec<[Link; 1]>,
    pub is_unsatisfiable: bool,
}

/// The work that a finished context leaves to those that start from it.
#[derive(Default)]
pub(super) struct Legacy {
    /// The left-hand meets that wait, each after the conjunct that it lacks. They are sorted.
    pub waiting: Vec<(TermId, TermId)>,
    pub places: Places,
}

impl Legacy {
    pub fn waiting_for(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let from = &self.waiting[self.waiting.partition_point(|entry| entry.0 < term)..];
        from.iter().take_while(move |entry| entry.0 == term).map(|entry| entry.1)
    }
}

/// For each list of disjoint classes, the position of the first member that was derived.
pub(super) type Places = FxHashMap<ListId, u32>;

/// What a context needs only while it is being saturated.
#[derive(Default)]
pub(super) struct Scratch {
    /// From a conjunct that is not derived yet to the left-hand meets that wait for it.
    pub waiting: FxHashMap<TermId, SmallVec<[TermId; 2]>>,
    pub linked: FxHashSet<(Role, ContextId)>,
    pub passed_on: FxHashSet<Propagation>,
    pub backward: SmallVec<[Link; 1]>,
    pub places: Places,
    /// That of its base.
    pub inherited: Option<Arc<Legacy>>,
    /// Whether it is known to change no more, though the saturation goes on.
    pub is_finished: bool,
}
