//! Subsumption by the definition: build the least model, and look.

use rustc_hash::FxHashMap;

use super::concept::{Atom, Concept, LOOPS, NOTHING, VARIABLES};

#[derive(Clone, Default)]
pub struct Axioms {
    pub inclusions: Vec<(Concept, Concept)>,
    /// A path along the first roles implies the last one.
    pub roles: Vec<(Vec<char>, char)>,
    pub ranges: Vec<(char, Concept)>,
}

/// A ground concept, and the element of the model that stands for it.
pub type Element = usize;

/// A value for each variable.
pub type Values = [Element; 2];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Label {
    Name(char),
    Edge(char, Element),
}

pub struct Model {
    /// [`Model::entails`] looks only so deep into the right side.
    pub horizon: usize,
    inclusions: Vec<(Element, Element)>,
    roles: Vec<(Vec<char>, char)>,
    ranges: Vec<(char, Element)>,
    elements: FxHashMap<Vec<Label>, Element>,
    /// By element, the atoms of its concept.
    told: Vec<Vec<Label>>,
    /// By element, all that holds of it. The newest elements have no entry yet.
    labels: Vec<Vec<Label>>,
}

impl Model {
    pub const UNIT: Element = 0;

    pub fn new(axioms: &Axioms) -> Self {
        let (inclusions, ranges, elements, told, labels) = Default::default();
        let mut model =
            Self { horizon: usize::MAX, inclusions, roles: axioms.roles.clone(), ranges, elements, told, labels };
        model.element(Vec::new());
        let mut ground = |side| model.instance(side, [Self::UNIT; 2]);
        model.inclusions = axioms.inclusions.iter().map(|(sub, sup)| (ground(sub), ground(sup))).collect();
        model.ranges =
            axioms.ranges.iter().map(|(role, range)| (*role, model.instance(range, [Self::UNIT; 2]))).collect();
        model
    }

    pub fn instance(&mut self, concept: &Concept, values: Values) -> Element {
        let mut labels = Vec::new();
        for atom in &concept.0 {
            match *atom {
                Atom::Name(name) if name == VARIABLES[0] => labels.extend(&self.told[values[0]]),
                Atom::Name(name) if name == VARIABLES[1] => labels.extend(&self.told[values[1]]),
                Atom::Name(name) => labels.push(Label::Name(name)),
                Atom::Some(role, ref filler) => labels.push(Label::Edge(role, self.instance(filler, values))),
            }
        }
        self.element(labels)
    }

    /// Values under which the variables stand for themselves.
    pub fn fresh_constants(&mut self) -> Values {
        VARIABLES.map(|name| self.element(vec![Label::Name(name)]))
    }

    pub fn meet(&mut self, one: Element, other: Element) -> Element {
        self.element([&self.told[one][..], &self.told[other]].concat())
    }

    fn element(&mut self, mut labels: Vec<Label>) -> Element {
        labels.sort_unstable();
        labels.dedup();
        *self.elements.entry(labels).or_insert_with_key(|labels| {
            self.told.push(labels.clone());
            self.told.len() - 1
        })
    }

    pub fn concept(&self, element: Element) -> Concept {
        Concept::of(self.told[element].iter().map(|&label| match label {
            Label::Name(name) => Atom::Name(name),
            Label::Edge(role, next) => Atom::Some(role, self.concept(next)),
        }))
    }

    pub fn entails(&mut self, sub: Element, sup: Element) -> bool {
        !self.is_satisfiable(sub) || self.satisfies_within(sub, sup, self.horizon, &mut FxHashMap::default())
    }

    fn satisfies_within(
        &self,
        element: Element,
        concept: Element,
        depth: usize,
        known: &mut FxHashMap<[usize; 3], bool>,
    ) -> bool {
        let holds = known.get(&[element, concept, depth]).copied().unwrap_or_else(|| {
            depth == 0
                || self
                    .has_atoms(element, concept, |next, filler| self.satisfies_within(next, filler, depth - 1, known))
        });
        *known.entry([element, concept, depth]).or_insert(holds)
    }

    pub fn is_satisfiable(&mut self, element: Element) -> bool {
        self.saturate();
        !self.is_empty(element)
    }

    fn is_empty(&self, element: Element) -> bool {
        self.labels[element].contains(&Label::Name(NOTHING))
    }

    fn satisfies(&self, element: Element, concept: Element) -> bool {
        self.has_atoms(element, concept, |next, filler| self.satisfies(next, filler))
    }

    fn has_atoms(
        &self,
        element: Element,
        concept: Element,
        mut satisfies: impl FnMut(Element, Element) -> bool,
    ) -> bool {
        self.told[concept].iter().all(|&wanted| {
            self.labels[element].iter().any(|&own| match (own, wanted) {
                (Label::Edge(own, next), Label::Edge(role, filler)) => own == role && satisfies(next, filler),
                _ => own == wanted,
            })
        })
    }

    /// Older elements have no edge to newer ones, so only the new ones need repair.
    fn saturate(&mut self) {
        let (first, mut is_changing) = (self.labels.len(), true);
        while is_changing {
            self.labels.extend_from_slice(&self.told[self.labels.len()..]);
            let new = first..self.labels.len();
            is_changing = new.clone().filter(|&element| self.repair(element)).count() > 0;
            // This makes elements that have no labels yet, so it comes after all that reads them.
            is_changing |= new.filter(|&element| self.repair_ranges(element)).count() > 0;
        }
    }

    /// Beside each edge by a role with a range, it puts one to an element in that range.
    fn repair_ranges(&mut self, element: Element) -> bool {
        let mut demanded = Vec::new();
        for (role, range) in self.ranges.clone() {
            for label in self.labels[element].clone() {
                match label {
                    Label::Edge(own, next) if self.is_subrole(own, role) => {
                        demanded.push(Label::Edge(own, self.meet(next, range)))
                    }
                    Label::Name(name) if LOOPS.contains(&(role, name)) => demanded.extend(&self.told[range]),
                    _ => {}
                }
            }
        }
        self.add(element, demanded)
    }

    /// There are only two roles.
    fn is_subrole(&self, sub: char, sup: char) -> bool {
        sub == sup || self.roles.contains(&(vec![sub], sup))
    }

    /// Adds what the axioms demand of `element`. Returns whether any of it is new.
    fn repair(&mut self, element: Element) -> bool {
        let applying = self.inclusions.iter().filter(|&&(sub, _)| self.satisfies(element, sub));
        let mut demanded: Vec<Label> = applying.flat_map(|&(_, sup)| self.told[sup].clone()).collect();
        for (chain, sup) in &self.roles {
            let ends = chain.iter().fold(vec![element], |from, &role| self.successors(&from, |own| own == role));
            demanded.extend(ends.into_iter().map(|end| Label::Edge(*sup, end)));
        }
        if self.successors(&[element], |_| true).into_iter().any(|next| self.is_empty(next)) {
            demanded.push(Label::Name(NOTHING));
        }
        for (role, _) in LOOPS.into_iter().filter(|own| self.labels[element].contains(&Label::Name(own.1))) {
            demanded.push(Label::Edge(role, element));
            demanded.extend(LOOPS.into_iter().filter(|sup| self.is_subrole(role, sup.0)).map(|sup| Label::Name(sup.1)));
        }
        self.add(element, demanded)
    }

    /// Returns whether any label is new.
    fn add(&mut self, element: Element, mut demanded: Vec<Label>) -> bool {
        demanded.retain(|label| !self.labels[element].contains(label));
        demanded.sort_unstable();
        demanded.dedup();
        self.labels[element].extend(&demanded);
        !demanded.is_empty()
    }

    fn successors(&self, from: &[Element], takes: impl Fn(char) -> bool) -> Vec<Element> {
        let end = |&label: &Label| match label {
            Label::Edge(role, next) if takes(role) => Some(next),
            _ => None,
        };
        from.iter().flat_map(|&from| &self.labels[from]).filter_map(end).collect()
    }
}
