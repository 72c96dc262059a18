//! What can be said of `s ⊑ t` before any variable has a value. Definitions are looked through, never expanded.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::side::{Side, SideRef, Sides};
use crate::limits::deeper;
use crate::term::{BelowIndex, Bindings, Feature, Features, Groundness, NARROW, Position, TermId, Terms, View};
use crate::theory::Goal;
use crate::unify::problem::Terminology;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Never,
    Open,
    Always,
}

/// Its verdicts are about the substitutions that solve the goals it was told of.
pub(super) struct Judge {
    pub terminology: Terminology,
    groundness: Groundness,
    sides: Sides,
    /// For a variable, a ground term that a goal puts below it. The variable has nothing that this term lacks.
    floors: Bindings,
    /// The operator atoms of wide left sides.
    indexes: FxHashMap<TermId, BelowIndex>,
    verdicts: FxHashMap<(TermId, TermId), Verdict>,
}

impl Judge {
    pub fn new(terminology: Terminology, variables: &[TermId]) -> Self {
        Self {
            sides: Sides::new(&terminology, variables),
            terminology,
            groundness: Groundness::new(variables),
            floors: Bindings::default(),
            indexes: FxHashMap::default(),
            verdicts: FxHashMap::default(),
        }
    }

    /// Takes note of a goal that the search will enforce.
    pub fn tell(&mut self, terms: &Terms, goal: &Goal) {
        if !goal.is_negative() && self.is_variable(goal.right) && self.is_ground(terms, goal.left) {
            self.floors.get_or_insert_with(goal.right, || goal.left);
        }
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        self.groundness.is_variable(term)
    }

    pub fn is_ground(&mut self, terms: &Terms, term: TermId) -> bool {
        self.groundness.is_ground(terms, &self.terminology.definitions, term)
    }

    pub fn is_known_ground(&self, term: TermId) -> bool {
        self.groundness.is_known_ground(term)
    }

    pub fn definition(&self, name: TermId) -> Option<TermId> {
        self.terminology.definitions.get(&name).copied()
    }

    /// What a variable gets when it takes `atom`: a marker never comes without the rest of its primitive name.
    pub fn owned(&self, atom: TermId) -> TermId {
        self.terminology.owners.get(&atom).copied().unwrap_or(atom)
    }

    /// What `term` offers on the left of `⊑`.
    pub fn lower(&mut self, terms: &Terms, term: TermId) -> SideRef {
        self.sides.get(terms, term, Position::Lower)
    }

    /// What `term` demands on the right of `⊑`.
    pub fn upper(&mut self, terms: &Terms, term: TermId) -> SideRef {
        self.sides.get(terms, term, Position::Upper)
    }

    pub fn verdict(&mut self, terms: &Terms, sub: TermId, sup: TermId) -> Verdict {
        if sub == sup {
            return Verdict::Always;
        }
        let (lower, upper) = (self.lower(terms, sub), self.upper(terms, sup));
        let has_free_variable = lower.variables.iter().any(|variable| !self.floors.contains_key(variable));
        let worst = if has_free_variable { Verdict::Open } else { Verdict::Never };
        let mut verdict = missing(&lower.variables, &upper.variables).next().map_or(Verdict::Always, |_| Verdict::Open);
        for constant in missing(&lower.constants, &upper.constants) {
            if has_free_variable || !self.may_supply(terms, &lower, constant) {
                return worst;
            }
            verdict = Verdict::Open;
        }
        let mut atoms = missing(&lower.applies, &upper.applies).peekable();
        if atoms.peek().is_none() {
            return verdict;
        }
        if let Some(&known) = self.verdicts.get(&(sub, sup)) {
            return known;
        }
        while let Some(atom) = atoms.next().filter(|_| verdict != worst) {
            let best = deeper(|| self.rivals(terms, &lower, atom)).into_iter().map(|(_, verdict)| verdict).max();
            let otherwise = || if self.may_supply(terms, &lower, atom) { Verdict::Open } else { Verdict::Never };
            verdict = verdict.min(best.unwrap_or_else(otherwise));
        }
        self.verdicts.insert((sub, sup), verdict);
        verdict
    }

    /// Whether a variable of `lower` can be below `atom`.
    pub fn may_supply(&mut self, terms: &Terms, lower: &Side, atom: TermId) -> bool {
        lower.variables.iter().any(|variable| {
            self.floors.get(variable).copied().is_none_or(|floor| self.verdict(terms, floor, atom) != Verdict::Never)
        })
    }

    /// The fillers of `lower` that a decomposition of `atom` can use, each with its verdict.
    pub fn rivals(&mut self, terms: &Terms, lower: &Side, atom: TermId) -> SmallVec<[(TermId, Verdict); 4]> {
        let Some((role, wanted)) = terms.as_apply(atom) else { return SmallVec::new() };
        let mut rivals = SmallVec::new();
        let candidates = self.candidates(terms, lower, atom);
        for (_, filler) in candidates.iter().filter_map(|&rival| terms.as_apply(rival)).filter(|rival| rival.0 == role)
        {
            match self.verdict(terms, filler, wanted) {
                Verdict::Never => {}
                Verdict::Open => rivals.push((filler, Verdict::Open)),
                Verdict::Always => return smallvec![(filler, Verdict::Always)],
            }
        }
        rivals
    }

    fn candidates(&mut self, terms: &Terms, lower: &Side, atom: TermId) -> SmallVec<[TermId; NARROW]> {
        if lower.applies.len() <= NARROW {
            return lower.applies[..].into();
        }
        let index = self.indexes.entry(lower.term).or_insert_with(|| BelowIndex::new(lower.applies.iter().copied()));
        let mut view = JudgedView { terms, sides: &mut self.sides, floors: &self.floors };
        index.candidates(&mut view, atom).into_iter().map(|position| lower.applies[position]).collect()
    }

    pub fn view<'a>(&'a mut self, terms: &'a Terms) -> impl View {
        JudgedView { terms, sides: &mut self.sides, floors: &self.floors }
    }
}

fn missing<'a>(have: &'a [TermId], needed: &'a [TermId]) -> impl Iterator<Item = TermId> {
    needed.iter().copied().filter(|atom| have.binary_search(atom).is_err())
}

/// Terms through their definitions. On the left of `⊑`, a variable with a floor is that floor.
struct JudgedView<'a> {
    terms: &'a Terms,
    sides: &'a mut Sides,
    floors: &'a Bindings,
}

impl View for JudgedView<'_> {
    fn features(&mut self, term: TermId, position: Position, enough: usize) -> Features {
        let side = self.sides.get(self.terms, term, position);
        let atoms = side.constants.iter().chain(&side.applies);
        let mut features: Features = atoms.take(enough).map(|&atom| self.terms.feature(atom)).collect();
        for variable in side.variables.iter().filter(|_| position == Position::Lower) {
            match self.floors.get(variable) {
                _ if features.len() >= enough => break,
                Some(&floor) => features.extend(self.features(floor, position, enough - features.len())),
                None => features.push(Feature::Variable),
            }
        }
        features
    }
}
