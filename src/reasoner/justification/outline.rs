//! The outline of an argument: which names and roles it can bring up, whatever they mean.
//!
//! An axiom has no effect until all the names and roles of its left side have come up. These Horn clauses derive at
//! least what the reasoner does, in linear time. So an axiom that they cannot do without is needed, and the axioms of
//! their own derivation are a good guess at a justification.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::limits::{Budget, Reason};
use crate::reasoner::axiom::{NOTHING, RoleAxiom, Tbox};
use crate::reasoner::global::Globals;
use crate::reasoner::module::{Key, Member, keys};
use crate::term::{Node, Role, TermId, Terms};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Atom {
    /// Some element of the model has this name, or a link by this role.
    Somewhere(Key),
    /// The left side of the claim is below this name.
    AtRoot(TermId),
}

/// The first facts say that the member at their position may be used. The next one is the claim, and then come atoms.
type Fact = usize;
type Facts = SmallVec<[Fact; 3]>;

struct Clause {
    premises: Facts,
    conclusions: Facts,
    /// The number of premises that are not derived.
    missing: usize,
}

#[derive(Clone, Default)]
struct Entry {
    holds: bool,
    /// The clause that derived it.
    cause: Option<usize>,
    /// The clauses that have it as a premise.
    users: SmallVec<[usize; 2]>,
}

pub(super) struct Outline<'a> {
    members: &'a [Member],
    atoms: FxHashMap<Atom, Fact>,
    facts: Vec<Entry>,
    clauses: Vec<Clause>,
    /// The facts that hold, in the order in which they came to.
    trail: Vec<Fact>,
}

impl<'a> Outline<'a> {
    /// That of `sub ⊑ sup` from `members` of `tbox`.
    pub fn new(terms: &Terms, tbox: &Tbox, members: &'a [Member], (sub, sup): (TermId, TermId)) -> Self {
        let part = tbox.part(members);
        let globals = Globals::new(terms, &part, &[sub, sup]);
        // Without these two, a filler has an effect only through its role.
        let has_nothing =
            terms.find_name(NOTHING).is_some_and(|own| terms.subterms(part.sides().chain([sub])).contains(&own));
        let tested = (globals.is_empty() && !has_nothing).then(|| tested_roles(terms, &part, sup));
        let brought_up = |term| brought_up(terms, term, tested.as_ref());
        let somewhere = |term| keys(terms, term).into_iter().map(Atom::Somewhere);
        // Through an individual, any element can pass its names to the root.
        let at_root = |term| {
            let own = terms
                .conjuncts(term)
                .iter()
                .flat_map(|&part| keys(terms, part).into_iter().map(move |key| (part, key)));
            let is_name = |part, key| globals.is_empty() && key == Key::Name(part);
            own.map(move |(part, key)| if is_name(part, key) { Atom::AtRoot(part) } else { Atom::Somewhere(key) })
        };
        let names_at_root = |term| at_root(term).filter(|atom| matches!(atom, Atom::AtRoot(_)));
        let (claim, facts) = (members.len(), vec![Entry::default(); members.len() + 1]);
        let mut outline = Self { members, atoms: FxHashMap::default(), facts, clauses: Vec::new(), trail: Vec::new() };
        for (fact, &member) in members.iter().enumerate() {
            match member {
                Member::Axiom(position) => {
                    for (left, right) in tbox.axioms[position].inclusions() {
                        outline.add_axiom(fact, at_root(left), names_at_root(right).chain(brought_up(right)));
                        outline.add_axiom(fact, somewhere(left), brought_up(right));
                    }
                }
                Member::RoleAxiom(position) => {
                    let (RoleAxiom { chain, sup }, atom) =
                        (&tbox.roles[position], |&role| Atom::Somewhere(Key::Role(role)));
                    outline.add_axiom(fact, chain.iter().map(atom), [atom(sup)]);
                }
            }
        }
        let nothing = terms.find_name(NOTHING).map(|nothing| Vec::from_iter(somewhere(nothing)));
        for sufficient in [Vec::from_iter(at_root(sup))].into_iter().chain(nothing) {
            let premises = outline.intern(sufficient);
            outline.add_clause(premises, [claim][..].into());
        }
        let mut given =
            outline.intern(names_at_root(sub).chain(brought_up(sub)).chain(globals.terms().flat_map(somewhere)));
        given.extend(outline.clauses.iter().any(|clause| clause.premises.is_empty()).then_some(claim));
        outline.assume(given);
        outline
    }

    /// The members of one derivation of the claim.
    pub fn used(mut self) -> Vec<Member> {
        self.assume(0..self.members.len());
        let (mut pending, mut used) = (vec![self.claim()], Vec::new());
        while let Some(fact) = pending.pop() {
            used.extend(self.members.get(fact));
            if let Some(cause) = self.facts[fact].cause.take() {
                pending.extend(std::mem::take(&mut self.clauses[cause].premises));
            }
        }
        used
    }

    /// The members without which the claim is not derived. All of them together must entail it.
    pub fn needed(mut self, budget: &Budget) -> Result<Vec<Member>, Reason> {
        let start = self.trail.len();
        self.assume(0..self.members.len());
        debug_assert!(self.facts[self.claim()].holds, "an outline derives all that the reasoner does");
        // In the order of their first use, leaving out some members stops the derivation before it comes to the rest.
        let mut is_listed = vec![false; self.members.len()];
        let causes = self.trail[start..].iter().filter_map(|&fact| self.facts[fact].cause);
        let firsts = causes.map(|cause| self.clauses[cause].premises[0]).filter(|&fact| fact < self.members.len());
        let used = Vec::from_iter(firsts.filter(|&fact| !std::mem::replace(&mut is_listed[fact], true)));
        self.retract(start);
        self.assume((0..self.members.len()).filter(|&fact| !is_listed[fact]));
        let mut needed = Vec::new();
        self.add_needed(&used, &mut needed, budget)?;
        Ok(needed)
    }

    /// All members but `absent` are assumed. Halving them shares the work of leaving out each in turn.
    fn add_needed(&mut self, absent: &[Fact], needed: &mut Vec<Member>, budget: &Budget) -> Result<(), Reason> {
        budget.check()?;
        match absent {
            _ if self.facts[self.claim()].holds => {}
            [] => {}
            [only] => needed.push(self.members[*only]),
            _ => {
                let ((front, back), start) = (absent.split_at(absent.len() / 2), self.trail.len());
                for (assumed, absent) in [(back, front), (front, back)] {
                    self.assume(assumed.iter().copied());
                    self.add_needed(absent, needed, budget)?;
                    self.retract(start);
                }
            }
        }
        Ok(())
    }

    fn claim(&self) -> Fact {
        self.members.len()
    }

    fn intern(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Facts {
        let fact = |atom| {
            *self.atoms.entry(atom).or_insert_with(|| {
                self.facts.push(Entry::default());
                self.facts.len() - 1
            })
        };
        atoms.into_iter().map(fact).collect()
    }

    /// The fact of the axiom is the first premise.
    fn add_axiom(&mut self, axiom: Fact, left: impl IntoIterator<Item = Atom>, right: impl IntoIterator<Item = Atom>) {
        let (mut premises, conclusions) = (self.intern(left), self.intern(right));
        premises.insert(0, axiom);
        self.add_clause(premises, conclusions);
    }

    fn add_clause(&mut self, premises: Facts, conclusions: Facts) {
        premises.iter().for_each(|&premise| self.facts[premise].users.push(self.clauses.len()));
        self.clauses.push(Clause { missing: premises.len(), premises, conclusions });
    }

    /// Derives all that follows, breadth first, so that derivations are short.
    fn assume(&mut self, assumed: impl IntoIterator<Item = Fact>) {
        let Self { facts, clauses, trail, .. } = self;
        let mut next = trail.len();
        trail.extend(assumed.into_iter().filter(|&fact| !std::mem::replace(&mut facts[fact].holds, true)));
        while let Some(&fact) = trail.get(next) {
            next += 1;
            for position in 0..facts[fact].users.len() {
                let user = facts[fact].users[position];
                clauses[user].missing -= 1;
                for &new in if clauses[user].missing == 0 { &clauses[user].conclusions[..] } else { &[] } {
                    if !std::mem::replace(&mut facts[new].holds, true) {
                        facts[new].cause = Some(user);
                        trail.push(new);
                    }
                }
            }
        }
    }

    /// Goes back to when the trail had this `length`.
    fn retract(&mut self, length: usize) {
        for fact in self.trail.drain(length..) {
            (self.facts[fact].holds, self.facts[fact].cause) = (false, None);
            self.facts[fact].users.iter().for_each(|&user| self.clauses[user].missing += 1);
        }
    }
}

/// The roles whose links can help a left side of `tbox`, or `sup`, to hold.
fn tested_roles(terms: &Terms, tbox: &Tbox, sup: TermId) -> FxHashSet<Role> {
    let tests = tbox.inclusions().map(|(left, _)| left).chain([sup]).flat_map(|term| keys(terms, term));
    let mut pending = Vec::from_iter(tests.filter_map(|key| if let Key::Role(role) = key { Some(role) } else { None }));
    let (mut tested, mut implying) = (FxHashSet::default(), FxHashMap::<Role, Vec<Role>>::default());
    tbox.roles.iter().for_each(|axiom| implying.entry(axiom.sup).or_default().extend(&axiom.chain));
    while let Some(role) = pending.pop() {
        tested.insert(role);
        pending.extend(implying.remove(&role).unwrap_or_default());
    }
    tested
}

/// The names and roles of `term`. If only some roles are `tested`, the fillers of the others are left out.
fn brought_up(terms: &Terms, term: TermId, tested: Option<&FxHashSet<Role>>) -> Vec<Atom> {
    let (mut pending, mut seen, mut found) = (vec![term], FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        match *terms.node(term) {
            _ if !seen.insert(term) => {}
            Node::Name(_) => found.extend(keys(terms, term)),
            Node::Meet(ref atoms) => pending.extend(atoms),
            Node::Apply(role, filler) => {
                found.push(Key::Role(role));
                pending.extend(tested.is_none_or(|tested| tested.contains(&role)).then_some(filler));
            }
        }
    }
    found.into_iter().map(Atom::Somewhere).collect()
}
