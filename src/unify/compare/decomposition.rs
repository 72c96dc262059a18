//! Decomposition: `s ⊑ q(D)` because of one existential atom `r(C)` of s.
//!
//! Without role axioms that needs `r = q` and `C ⊑ D`. In general it needs `C ⊑ w(D)` for a residual w of q by r,
//! and C counts together with the ranges of r. An atom `r Self` is like `r(s)`. For a free symbol it needs `C ≡ D`.

use smallvec::SmallVec;

use super::algebra::Algebra;
use super::top_level::TopLevel;
use crate::reasoner::Word;
use crate::term::{Atom, NARROW, Role, TermId};

/// Residuals may add this many operators to a filler of the problem. Some chains would add them without end.
const MAX_ADDED_DEPTH: usize = 3;

/// A lower and an upper term.
pub(in crate::unify) type Inclusion = (TermId, TermId);

pub(super) type Candidates = SmallVec<[TermId; NARROW]>;

/// Inclusions of which one holds if a decomposition does.
#[derive(Default)]
pub(in crate::unify) struct Decompositions {
    pub inclusions: SmallVec<[Inclusion; 8]>,
    /// Whether role chains give more of them than are listed.
    pub is_cut_short: bool,
}

/// The decompositions of `lower ⊑ atom`. Only those existential atoms of `lower` are tried that `candidates` gives.
pub(super) fn decompositions(
    algebra: &mut Algebra,
    lower: &TopLevel,
    atom: TermId,
    candidates: impl FnOnce(&mut Algebra) -> Candidates,
) -> Decompositions {
    let mut found = Decompositions::default();
    let (role, wanted) = match algebra.terms.atom(atom) {
        Some(Atom::Existential(role, wanted)) => (role, wanted),
        Some(Atom::Constant(_)) if algebra.nothing() == Some(atom) => {
            // A term is unsatisfiable if one of its fillers is.
            found.inclusions.extend(lower.existentials.iter().map(|&own| (algebra.filler(own), atom)));
            return found;
        }
        Some(Atom::Constant(_) | Atom::Variable) | None => return found,
    };
    let is_simple = algebra.axioms().is_none_or(|axioms| axioms.reasoner.roles().is_simple(role));
    // A wide meet is first narrowed down to its atoms by the index.
    let is_small = lower.existentials.len() <= NARROW || algebra.terms.is_atom(lower.term);
    if !is_simple && is_small && algebra.is_ground(lower.term) {
        found.inclusions.extend(successors(algebra, lower.term, role).into_iter().map(|next| (next, wanted)));
        return found;
    }
    if algebra.may_hold_by_a_loop(atom) {
        found.add_loops(algebra, lower, role, wanted);
    }
    for own in candidates(algebra) {
        let Some((own_role, _)) = algebra.terms.as_apply(own) else { continue };
        if algebra.terms.is_free(role) {
            found.inclusions.extend((own_role == role).then(|| equivalence(algebra, own, wanted)));
        } else if !is_simple {
            found.add_residuals(algebra, own, atom);
        } else if algebra.axioms().map_or(own_role == role, |axioms| axioms.reasoner.roles().is_below(own_role, role)) {
            found.inclusions.push((algebra.filler(own), wanted));
        }
    }
    found
}

/// One inclusion that holds exactly if the filler C of `own` is equivalent to D: `a(C) ⊓ b(D) ⊑ a(D) ⊓ b(C)`.
///
/// So a way stays one claim, and its denial is that one of the two directions fails.
fn equivalence(algebra: &mut Algebra, own: TermId, wanted: TermId) -> Inclusion {
    let (filler, terms) = (algebra.filler(own), &mut *algebra.terms);
    let mut pair = |first, second| {
        let sides = [terms.apply(Role::SIDES[0], first), terms.apply(Role::SIDES[1], second)];
        terms.meet(&sides)
    };
    (pair(filler, wanted), pair(wanted, filler))
}

/// Whether the roles of two existential atoms let `own` decompose `atom`, under role axioms or general ones.
pub(in crate::unify) fn may_decompose(algebra: &mut Algebra, own: TermId, atom: TermId) -> bool {
    let Some((terms, axioms)) = algebra.reasoning() else { return false };
    terms.as_apply(own).zip(terms.as_apply(atom)).is_some_and(|((first, _), (wanted, _))| {
        let residuals = axioms.residuals(first, wanted);
        !residuals.words.is_empty() || !residuals.are_all
    })
}

impl Decompositions {
    /// `s ⊑ q(D)` holds if `s ⊑ r Self ⊓ D` for a subrole r. A loop at the start of a chain is an unlisted path.
    fn add_loops(&mut self, algebra: &mut Algebra, lower: &TopLevel, role: Role, wanted: TermId) {
        for (own_role, own) in algebra.terms.loops().to_vec() {
            let Some((_, axioms)) = algebra.reasoning() else { return };
            let residuals = axioms.residuals(own_role, role);
            // A path that implies the role by itself needs no loop before it.
            let is_covered = |word: &Word| word.is_empty() || axioms.reasoner.roles().implies_role(word, role);
            self.is_cut_short |= !(residuals.are_all && residuals.words.iter().all(is_covered));
            if residuals.words.iter().any(|word| word.is_empty()) {
                let upper = if algebra.has(lower, own) { wanted } else { algebra.terms.meet(&[own, wanted]) };
                self.inclusions.push((lower.term, upper));
            }
        }
    }

    fn add_residuals(&mut self, algebra: &mut Algebra, own: TermId, atom: TermId) {
        let filler = algebra.filler(own);
        let Some((terms, axioms)) = algebra.reasoning() else { return };
        let Some(((own_role, _), (role, wanted))) = terms.as_apply(own).zip(terms.as_apply(atom)) else { return };
        let residuals = axioms.residuals(own_role, role);
        if residuals.words.is_empty() && residuals.are_all {
            return;
        }
        // The model of a ground atom may have cycles, in which `C ⊑ t(D)` could rest on itself. So the atom is passed
        // on whole, and `successors` takes it apart.
        if algebra.is_ground(own) {
            return self.inclusions.push((own, atom));
        }
        self.is_cut_short |= !residuals.are_all;
        for word in &residuals.words {
            match prefixed(algebra, word, wanted) {
                Some(upper) => self.inclusions.push((filler, upper)),
                None => self.is_cut_short = true,
            }
        }
    }
}

/// The terms that `term` reaches by `role` whatever its variables are. Those of a ground term are all its successors,
/// whatever the role axioms are.
pub(in crate::unify) fn successors(algebra: &mut Algebra, term: TermId, role: Role) -> Vec<TermId> {
    let lower = algebra.lower(term);
    let Some((context, (terms, axioms))) = lower.context.zip(algebra.reasoning()) else {
        let links = lower.existentials.iter().filter_map(|&atom| algebra.terms.as_apply(atom));
        return links.filter(|link| link.0 == role).map(|(_, filler)| filler).collect();
    };
    let root = |next| terms.meet(&axioms.reasoner.root_parts(next).collect::<SmallVec<[_; 4]>>());
    let mut roots: Vec<TermId> = axioms.reasoner.successors(context, role).map(root).collect();
    roots.sort_unstable();
    roots.dedup();
    roots
}

/// `word(filler)`, unless that takes a filler past the limit on added depth.
fn prefixed(algebra: &mut Algebra, word: &[Role], filler: TermId) -> Option<TermId> {
    let Some((&first, rest)) = word.split_first() else { return Some(filler) };
    let (terms, axioms) = algebra.reasoning()?;
    let added = axioms.added_depths.get(&filler).copied().unwrap_or(0);
    if added > 0 && added + rest.len() > MAX_ADDED_DEPTH.max(added) {
        return None;
    }
    let inner = rest.iter().rev().zip(added + 1..).fold(filler, |inner, (&role, added)| {
        let outer = terms.apply(role, inner);
        axioms.added_depths.get_or_insert_with(outer, || added);
        outer
    });
    Some(terms.apply(first, inner))
}
