//! The candidate pairs of a scan, and what each of them says about the others.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::alignment::Alignment;
use super::bag::{Bag, Key, bags, distinct};
use super::candidates::{Candidates, sorted};
use super::catalog::{Catalog, Pair, pair};
use super::leads::{Lead, leads};
use super::lexicon::{Cosines, Lexicon};
use super::neighbours::{Effort, Item, neighbours};
use super::sides::Sides;
use crate::limits::Reason;
use crate::ontology::Ontology;
use crate::term::TermId;
use crate::unify::Task;

/// So many of a class's closest partners are remembered.
const CLOSEST: usize = 6;
const BY_TRANSLATION: Effort = Effort { entries: 200, neighbours: 3 };

/// Pairs of defined classes that one assumption would merge.
#[derive(Clone, Copy, Default)]
pub(super) struct Parallels {
    pub count: u32,
    /// The sum of their likenesses.
    pub likeness: f32,
}

pub(super) struct Survey<'a> {
    pub catalog: Catalog<'a>,
    pub lexicon: Lexicon,
    pub sides: Sides,
    pub alignment: Alignment,
    /// Sorted.
    pub candidates: Vec<Pair>,
    /// For each candidate.
    cosines: Vec<Cosines>,
    /// The pairs of definitions that were compared.
    pub compared: Vec<[u32; 2]>,
    /// For each class, its stated atoms and their fillers.
    parts: Vec<Bag>,
    leads: Vec<(Lead, Parallels)>,
    lead_by_pair: FxHashMap<Pair, u32>,
    /// For two classes, the pairs of their users.
    users: FxHashMap<Pair, Parallels>,
    /// By the difference of their labels, the number of candidates.
    contrasts: FxHashMap<u64, u32>,
    /// For each class, its closest partners with their likenesses, the closest first.
    closest: Vec<[(f32, TermId); CLOSEST]>,
}

impl<'a> Survey<'a> {
    /// A survey with no candidates yet.
    pub fn new(ontology: &'a Ontology, task: &Task) -> Result<Self, Reason> {
        let catalog = task.counters.time("classify", || Catalog::new(ontology, &task.budget))?;
        Ok(Self {
            lexicon: task.counters.time("words", || Lexicon::new(&catalog)),
            sides: Sides::new(ontology, &catalog),
            closest: vec![Default::default(); 1 + catalog.classes().count()],
            catalog,
            alignment: Alignment::default(),
            candidates: Vec::new(),
            cosines: Vec::new(),
            compared: Vec::new(),
            parts: Vec::new(),
            leads: Vec::new(),
            lead_by_pair: FxHashMap::default(),
            users: FxHashMap::default(),
            contrasts: FxHashMap::default(),
        })
    }

    pub fn with_candidates(mut self, task: &Task) -> Result<Self, Reason> {
        let (catalog, lexicon, sides) = (&self.catalog, &self.lexicon, &self.sides);
        let finder = Candidates { catalog, lexicon, sides, budget: &task.budget };
        let mut candidates = task.counters.time("wording", || finder.by_wording())?;
        self.compared = task.counters.time("definitions", || finder.by_definition())?;
        if sides.are_two() {
            self.alignment = Alignment::new(catalog, lexicon, sides, &candidates);
            candidates.extend(self.by_translation(task)?);
        }
        let leads = task.counters.time("differences", || leads(catalog, &self.compared, task))?;
        self.add_leads(leads);
        let Self { catalog, sides, .. } = &self;
        let is_admitted = |pair: &&Pair| sides.admit(**pair);
        candidates.extend(self.lead_by_pair.keys().chain(self.users.keys().filter(is_admitted)));
        candidates.retain(|&[one, other]| {
            let is_open = !catalog.are_equivalent(one, other) && !self.differ_in_values([one, other]);
            catalog.is_usable(one) && catalog.is_usable(other) && is_open
        });
        self.candidates = sorted(candidates);
        self.compare_candidates();
        self.parts = bags((0..self.closest.len()).into_par_iter().map(|class| self.part_keys(class.into())).collect());
        Ok(self)
    }

    /// Whether two classes with different labels are defined by different individuals or data values. No variable can
    /// stand for one of those.
    fn differ_in_values(&self, pair: Pair) -> bool {
        let Self { catalog, lexicon, .. } = self;
        let values = |class| {
            let mut parts = catalog.terms.subterms(catalog.class(class).definitions.iter().copied());
            parts.retain(|&part| catalog.terms.as_name(part).is_some_and(|name| !name.is_class()));
            parts
        };
        let spelling = |class| lexicon.wording(class).names.first().map(|label| label.spelling);
        catalog.has_values && {
            let [one, other] = pair.map(values);
            let has_one_label = spelling(pair[0]).is_some() && spelling(pair[0]) == spelling(pair[1]);
            !one.is_empty() && !other.is_empty() && one != other && !has_one_label
        }
    }

    /// Pairs whose definitions share atoms once anchors and relations are translated.
    fn by_translation(&self, task: &Task) -> Result<Vec<Pair>, Reason> {
        let entries = self.catalog.entries.iter();
        let items: Vec<Item> =
            entries.map(|entry| Item { class: entry.class, keys: self.part_keys(entry.class) }).collect();
        let found = neighbours(&items, &self.sides, BY_TRANSLATION, &task.budget)?;
        let pairs = items
            .iter()
            .zip(found)
            .flat_map(|(item, others)| others.into_iter().map(|other| pair(item.class, items[other as usize].class)));
        Ok(pairs.collect())
    }

    fn part_keys(&self, class: TermId) -> Vec<Key> {
        let Self { catalog, alignment, .. } = self;
        let parts = catalog.terms.subterms(catalog.stated_atoms(class));
        distinct(parts.into_iter().map(|part| alignment.translated(catalog, part) as Key))
    }

    fn add_leads(&mut self, leads: Vec<Lead>) {
        let parallels = |lead: &Lead| Parallels {
            count: lead.pairs.len() as u32,
            likeness: lead.pairs.iter().map(|&pair| self.lexicon.likeness(pair)).sum(),
        };
        self.leads =
            leads.into_par_iter().map(|lead| (parallels(&lead), lead)).map(|(sum, lead)| (lead, sum)).collect();
        for (position, (lead, parallels)) in (0..).zip(&self.leads) {
            for &pair in &lead.pairs {
                let known = self.lead_by_pair.entry(pair).or_insert(position);
                if lead.mismatches.len() < self.leads[*known as usize].0.mismatches.len() {
                    *known = position;
                }
            }
            if let Some(fillers) = lead.fillers(&self.catalog) {
                let users = self.users.entry(fillers).or_default();
                users.count += parallels.count;
                users.likeness += parallels.likeness;
            }
        }
    }

    fn compare_candidates(&mut self) {
        let compare = |&pair: &Pair| (self.lexicon.cosines(pair), self.lexicon.difference(pair));
        let differences: Vec<_>;
        (self.cosines, differences) = self.candidates.par_iter().map(compare).unzip();
        for ((&[one, other], cosines), difference) in self.candidates.iter().zip(&self.cosines).zip(differences) {
            let likeness = cosines.likeness();
            difference.into_iter().for_each(|difference| *self.contrasts.entry(difference).or_default() += 1);
            for (class, partner) in [(one, other), (other, one)] {
                let closest = &mut self.closest[usize::from(class)];
                if let Some(position) = closest.iter().position(|known| known.0 < likeness) {
                    closest[position..].rotate_right(1);
                    closest[position] = (likeness, partner);
                }
            }
        }
    }

    pub fn cosines(&self, pair: Pair) -> Cosines {
        self.candidates.binary_search(&pair).map_or_else(|_| self.lexicon.cosines(pair), |known| self.cosines[known])
    }

    pub fn parts(&self, class: TermId) -> Option<&Bag> {
        self.parts.get(usize::from(class)).filter(|parts| !parts.is_empty())
    }

    /// The assumptions under which the definitions of the pair are one.
    pub fn lead(&self, pair: Pair) -> Option<&(Lead, Parallels)> {
        self.lead_by_pair.get(&pair).map(|&position| &self.leads[position as usize])
    }

    pub fn leads(&self) -> impl Iterator<Item = &Lead> {
        self.leads.iter().map(|(lead, _)| lead)
    }

    pub fn users(&self, pair: Pair) -> Option<Parallels> {
        self.users.get(&pair).copied()
    }

    /// How many candidates have labels with this difference.
    pub fn contrasts(&self, difference: u64) -> u32 {
        self.contrasts.get(&difference).copied().unwrap_or(0)
    }

    /// The likenesses of the closest partners of `class` but `partner`, the closest first.
    pub fn rivals(&self, class: TermId, partner: TermId) -> impl Iterator<Item = f32> {
        self.closest[usize::from(class)].iter().filter(move |known| known.1 != partner).map(|known| known.0)
    }
}
