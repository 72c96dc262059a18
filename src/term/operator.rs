//! Operators with several arguments, and free symbols.
//!
//! The store has only unary nodes. `f(S, T)` is `f(#1(S) ⊓ #2(T))`, where `#1` and `#2` are monotone roles that no
//! input can name. The filler of f is a **tuple**. Two tuples compare argument by argument.
//!
//! A free symbol is a role that is not monotone: `g(S) ⊑ g(T)` holds only if `S ≡ T`.

use smallvec::{SmallVec, smallvec};

use super::{Role, TermId, Terms};

/// What a role of the store stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RoleKind {
    /// An operator with this many arguments that is monotone in each.
    Monotone(usize),
    /// A free symbol with this many arguments.
    Free(usize),
    /// The position of an argument in a tuple, from 1.
    Argument(usize),
}

impl RoleKind {
    /// A role of EL.
    pub const ORDINARY: Self = Self::Monotone(1);
}

pub(crate) type Arguments = SmallVec<[TermId; 4]>;

impl Terms {
    /// Whether `role` is a free symbol. If it is, the only atom below `role(C)` is that atom itself.
    pub fn is_free(&self, role: Role) -> bool {
        matches!(self.kind(role), RoleKind::Free(_))
    }

    /// The number of arguments of `role`. With more than one, its filler must be a tuple, and never a variable.
    pub fn arity(&self, role: Role) -> usize {
        match self.kind(role) {
            RoleKind::Monotone(arity) | RoleKind::Free(arity) => arity,
            RoleKind::Argument(_) => 1,
        }
    }

    /// Whether `role` only marks a position in a tuple.
    pub fn is_argument(&self, role: Role) -> bool {
        matches!(self.kind(role), RoleKind::Argument(_))
    }

    pub fn is_free_atom(&self, term: TermId) -> bool {
        self.as_apply(term).is_some_and(|(role, _)| self.is_free(role))
    }

    /// Whether `term` is a tuple or one of its conjuncts. No variable and no helper may stand for such a term.
    pub fn is_tuple_part(&self, term: TermId) -> bool {
        !self.kinds.is_empty() && self.conjuncts(term).iter().any(|&atom| self.position(atom).is_some())
    }

    pub fn has_free_symbols(&self) -> bool {
        self.kinds.values().any(|kind| matches!(kind, RoleKind::Free(_)))
    }

    /// Whether some operator has several arguments.
    pub fn has_tuples(&self) -> bool {
        self.kinds.values().any(|kind| matches!(kind, RoleKind::Argument(_)))
    }

    /// The conjuncts of the tuple of `atom`, in their order. It is empty if `atom` has no tuple.
    pub fn tuple(&self, atom: TermId) -> Arguments {
        let tuple = self.as_apply(atom).filter(|&(role, _)| self.arity(role) > 1);
        let mut parts = tuple.map_or_else(Arguments::new, |(_, tuple)| self.conjuncts(tuple).into());
        parts.sort_unstable_by_key(|&part| self.position(part));
        parts
    }

    /// The arguments of the operator at the top of `atom`, as they are written.
    pub fn arguments(&self, atom: TermId) -> Arguments {
        match self.as_apply(atom) {
            Some((role, filler)) if self.arity(role) == 1 => smallvec![filler],
            _ => self.tuple(atom).iter().flat_map(|&part| self.children(part)).copied().collect(),
        }
    }

    /// The operator of `atom`, applied to as many other `arguments`.
    pub fn with_arguments(&mut self, atom: TermId, arguments: &[TermId]) -> TermId {
        let old = self.tuple(atom);
        if old.is_empty() {
            return self.with_children(atom, arguments);
        }
        let new: Arguments = old.iter().zip(arguments).map(|(&part, &own)| self.with_children(part, &[own])).collect();
        let tuple = self.meet(&new);
        self.with_children(atom, &[tuple])
    }

    /// Whether each operator in `roots` has just its arguments, and no part of a tuple stands anywhere else.
    pub fn are_well_formed(&self, roots: &[TermId]) -> bool {
        let has_its_arguments = |atom| match self.as_apply(atom).map(|(role, filler)| (self.arity(role), filler)) {
            Some((1, filler)) => !self.is_tuple_part(filler),
            Some((arity, _)) => self.tuple(atom).iter().map(|&part| self.position(part)).eq((1..=arity).map(Some)),
            None => true,
        };
        !self.has_tuples()
            || (!roots.iter().any(|&root| self.is_tuple_part(root))
                && self.subterms(roots.iter().copied()).into_iter().all(has_its_arguments))
    }

    fn position(&self, atom: TermId) -> Option<usize> {
        match self.kind(self.as_apply(atom)?.0) {
            RoleKind::Argument(position) => Some(position),
            RoleKind::Monotone(_) | RoleKind::Free(_) => None,
        }
    }
}
