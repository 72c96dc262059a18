//! The literal of a single way, where a way is more than one claim. Each is the constant false if it cannot hold.

use super::claim::Claim;
use super::literals::Literals;
use super::lower_bounds::{is_bounded, is_too_deep};
use super::rule::Rule;
use super::support::{Support, Supports};
use crate::sat::Lit;
use crate::term::{Atom, Role, RoleKind, TermId, Terms};
use crate::unify::compare::{Algebra, Comparer, Filler, Inclusion, Outlook};
use crate::unify::strategy::Values;

/// The way `sub ⊑ premise ⊑ atom`.
pub(super) fn mutation(
    literals: &mut Literals,
    supports: &mut Supports,
    comparer: &mut Comparer,
    (sub, atom): Inclusion,
    premise: TermId,
) -> Lit {
    let lower = comparer.algebra.lower(sub);
    if !comparer.may_meet(&lower, premise) {
        return Lit::FALSE;
    }
    let leads_there = literals.holds(comparer, premise, atom);
    if leads_there == Lit::FALSE {
        return Lit::FALSE;
    }
    let meets = supported(literals, supports, comparer, sub, premise);
    literals.formula.all(&[meets, leads_there])
}

/// The claim `sub ⊑ upper` for a ground `upper`, with a note that it rests on those for its atoms.
pub(super) fn supported(
    literals: &mut Literals,
    supports: &mut Supports,
    comparer: &mut Comparer,
    sub: TermId,
    upper: TermId,
) -> Lit {
    let meets = literals.holds(comparer, sub, upper);
    if comparer.algebra.atom(upper).is_none() && literals.formula.claim(meets).is_some() && !supports.contains(meets) {
        let parts = comparer.algebra.upper(upper).atoms().map(|part| literals.holds(comparer, sub, part)).collect();
        supports.insert(meets, Support::all(parts));
    }
    meets
}

/// The way that `atom` is assigned to `variable`, not just implied by its other atoms, and that `also` holds.
pub(super) fn assigned(
    literals: &mut Literals,
    comparer: &mut Comparer,
    variable: TermId,
    atom: TermId,
    also: Lit,
) -> Lit {
    let has = literals.holds(comparer, variable, atom);
    if !literals.space.strategy.has_cyclic_roles || comparer.algebra.is_ground(atom) || has == Lit::FALSE {
        return literals.formula.all(&[has, also]);
    }
    // The variable is below this open atom whatever its value is. That takes a loop, and then the atom has the variable
    // in it, so it cannot be assigned.
    if has == Lit::TRUE {
        return Lit::FALSE;
    }
    let (way, is_implied) = (literals.formula.new_helper(), literals.lit(comparer, Claim::Implied(variable, atom)));
    literals.formula.add_clause(Rule::Definition, &[way], &[has]);
    literals.formula.add_clause(Rule::Definition, &[way], &[also]);
    literals.formula.add_clause(Rule::Definition, &[way, is_implied], &[]);
    way
}

/// The way that `variable` is assigned the atom `own`, and `own` is below `atom`.
pub(super) fn implication(
    literals: &mut Literals,
    comparer: &mut Comparer,
    (variable, atom): Inclusion,
    own: TermId,
) -> Lit {
    let decomposes = if own == atom { Lit::FALSE } else { literals.holds(comparer, own, atom) };
    if decomposes == Lit::FALSE {
        return Lit::FALSE;
    }
    assigned(literals, comparer, variable, own, decomposes)
}

/// For each of `roles`, an atom `r(Z)` that `variable` can take. There is none past the depth of the search.
pub(super) fn deeper_atoms(
    literals: &mut Literals,
    algebra: &mut Algebra,
    variable: TermId,
    roles: &[Role],
) -> Vec<TermId> {
    if algebra.fresh().origin(variable).depth >= literals.space.strategy.depth {
        return Vec::new();
    }
    let unary: Vec<Role> =
        roles.iter().copied().filter(|&role| algebra.terms.kind(role) == RoleKind::ORDINARY).collect();
    let atom = |role: Role| {
        let head = algebra.terms.apply(role, Terms::top());
        let filler = literals.auxiliary(algebra, Filler::Deepening { variable, head });
        algebra.terms.apply(role, filler)
    };
    unary.into_iter().map(atom).collect()
}

/// The way that `variable` has `atom`, and `sub` is not below it.
pub(super) fn distinction(
    literals: &mut Literals,
    comparer: &mut Comparer,
    (sub, variable): Inclusion,
    atom: TermId,
) -> Lit {
    let both = [Claim::Holds(variable, atom), Claim::Fails(sub, atom)];
    if both.iter().any(|&claim| literals.known_lit(comparer, claim) == Some(Lit::FALSE)) {
        return Lit::FALSE;
    }
    let lacks = literals.fails(comparer, sub, atom);
    assigned(literals, comparer, variable, atom, lacks)
}

/// The way that `variable` has some atom with this `head`, and `sub` is not below it.
pub(super) fn distinction_by_head(
    literals: &mut Literals,
    comparer: &mut Comparer,
    (sub, variable): Inclusion,
    head: TermId,
) -> Lit {
    let is_without_top = literals.space.strategy.values == Values::WithoutTop;
    let needs_fillers = match comparer.algebra.terms.atom(head) {
        Some(Atom::Existential(role, _)) if comparer.algebra.terms.is_free(role) => false,
        // If `sub` has no link by the role, then `r(1)` itself sets the variable apart.
        Some(Atom::Existential(..)) => is_without_top || comparer.compare(sub, head) != Outlook::Never,
        Some(Atom::Constant(_) | Atom::Variable) | None => false,
    };
    if !needs_fillers {
        return distinction(literals, comparer, (sub, variable), head);
    }
    // Each argument gets a variable of its own.
    let mut heads = comparer.algebra.terms.tuple(head);
    heads.extend(heads.is_empty().then_some(head));
    let auxiliary = |head| literals.auxiliary(&mut comparer.algebra, Filler::Distinguishing { sub, variable, head });
    let fillers: Vec<TermId> = heads.into_iter().map(auxiliary).collect();
    let atom = comparer.algebra.terms.with_arguments(head, &fillers);
    let way = distinction(literals, comparer, (sub, variable), atom);
    let may_go_on_for_ever = if is_without_top {
        sub == Terms::top() && is_too_deep(literals, &mut comparer.algebra, fillers[0])
    } else {
        !comparer.algebra.is_ground(sub) && !is_bounded(literals, &mut comparer.algebra, variable)
    };
    if may_go_on_for_ever {
        literals.formula.add_clause(Rule::Shallow, &[way], &[]);
    }
    way
}
