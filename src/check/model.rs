//! The canonical model of the axioms, built by the completion rules of EL. A variable counts as a constant.
//!
//! So what holds here holds under every substitution. For a ground term the converse is true as well.

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Inclusion;
use super::roles::Roles;
use super::terms::{Role, Shape, Symbol, Term, Terms};
use crate::limits::deeper;

/// An answer is kept if it took more questions than this. Two wide meets would fill the memory with all the others.
const CHEAP: u64 = 16;

#[derive(Clone)]
pub(super) struct Axioms {
    pub inclusions: Vec<Inclusion>,
    pub ranges: Vec<(Role, Term)>,
    pub roles: Roles,
}

/// The element of the model that has just what follows from one term, its root.
#[derive(Default)]
pub(super) struct Element {
    /// The terms that hold here. `true` marks those that were told, and not just built from their parts.
    labels: FxHashMap<Term, bool>,
    /// The told variables, constants and existential atoms.
    pub atoms: Vec<Term>,
    has_variable: bool,
    /// Each with the root of the element at its other end.
    pub links: Vec<(Role, Term)>,
    sources: Vec<(Role, Term)>,
    /// The existential atoms on left sides whose filler holds here.
    offers: Vec<(Role, Term)>,
}

/// Something that follows for the element of a root.
enum Fact {
    Told(Term),
    Built(Term),
    Link(Role, Term),
}

/// Whether a question is about every substitution, or about the best case for it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    Surely,
    /// A variable on the right holds everywhere, and everything holds where a variable on the left can add to it.
    Possibly,
}

pub(crate) struct Model {
    pub terms: Terms,
    pub(super) axioms: Axioms,
    /// The right sides of each left side.
    told: FxHashMap<Term, Vec<Term>>,
    /// The meets, abbreviations and existential atoms inside left sides, each under its rarest part.
    users: FxHashMap<Term, Vec<Term>>,
    /// The atoms `r(1)` among them are under their role, as every element would have them otherwise.
    domains: FxHashMap<Role, Term>,
    /// For a root and a term that does not hold there yet, the meets that wait for it.
    waiting: FxHashMap<(Term, Term), Vec<Term>>,
    /// Whether there is no chain, and each left side is one constant. Then a value adds nothing but its own atoms.
    is_plain: bool,
    /// By root.
    elements: Vec<Option<Box<Element>>>,
    links: FxHashSet<(Term, Role, Term)>,
    pending: Vec<(Term, Fact)>,
    answers: FxHashMap<(Term, Term, Mode), bool>,
    questions: u64,
}

impl Model {
    pub(super) fn new(terms: Terms, axioms: Axioms) -> Self {
        let [mut told, mut users] = [(); 2].map(|()| FxHashMap::<Term, Vec<Term>>::default());
        axioms.inclusions.iter().for_each(|&(lower, upper)| told.entry(lower).or_default().push(upper));
        let left = terms.visit(axioms.inclusions.iter().map(|inclusion| inclusion.0), &mut FxHashSet::default());
        let (mut uses, mut domains) = (vec![0; terms.len()], FxHashMap::default());
        left.iter().flat_map(|&term| terms.inside(term)).for_each(|part| uses[part.0 as usize] += 1);
        for term in left {
            match (terms.shape(term), terms.inside(term).iter().min_by_key(|part| uses[part.0 as usize])) {
                (Shape::Some(role, Term::TOP), _) => _ = domains.insert(role, term),
                (Shape::Some(..) | Shape::All(_), Some(&rarest)) => users.entry(rarest).or_default().push(term),
                _ => {}
            }
        }
        let is_plain =
            axioms.roles.chains.is_empty() && told.keys().all(|&lower| matches!(terms.shape(lower), Shape::Constant));
        let (waiting, elements, links, pending, answers, questions) = Default::default();
        Self { terms, axioms, told, users, domains, waiting, is_plain, elements, links, pending, answers, questions }
    }

    /// Whether `lower ⊑ upper` holds as it stands, and so under every substitution.
    pub fn entails(&mut self, lower: Term, upper: Term) -> bool {
        lower == upper || upper == Term::TOP || self.holds(lower, upper, Mode::Surely)
    }

    /// Whether `lower ⊑ upper` fails even in the best case, and so under every substitution with satisfiable values.
    pub fn refutes(&mut self, lower: Term, upper: Term) -> bool {
        !self.holds(lower, upper, Mode::Possibly)
    }

    pub fn is_satisfiable(&mut self, term: Term) -> bool {
        !self.element(term).labels.contains_key(&Term::NOTHING)
    }

    /// The roots of the elements that `root` reaches by `role`.
    pub(super) fn successors(&mut self, root: Term, role: Role) -> Vec<Term> {
        self.element(root);
        let links = self.get(root).links.iter().filter(|link| self.axioms.roles.is_below(link.0, role));
        links.map(|link| link.1).collect()
    }

    /// The heads of the atoms above a satisfiable `root`, each once.
    pub(super) fn heads(&mut self, root: Term) -> Vec<Symbol> {
        self.element(root);
        let Element { atoms, links, .. } = self.get(root);
        let roles = links.iter().flat_map(|link| self.axioms.roles.above(link.0)).map(|&role| Symbol::Role(role));
        let mut heads = Vec::from_iter(atoms.iter().filter_map(|&atom| self.terms.head(atom)).chain(roles));
        heads.sort_unstable();
        heads.dedup();
        heads
    }

    /// What is at the end of the link that `role(filler)` gives: the filler, and the ranges of the role.
    pub(super) fn within_ranges(&mut self, role: Role, filler: Term) -> Term {
        let ranges = self.axioms.ranges.iter().filter(|range| self.axioms.roles.is_below(role, range.0));
        self.terms.meet(ranges.map(|range| range.1).chain([filler]).collect())
    }

    fn holds(&mut self, root: Term, term: Term, mode: Mode) -> bool {
        let (before, can_grow) = (self.questions, self.terms.is_open(root) && !self.is_plain);
        self.questions += 1;
        let Element { labels, has_variable, .. } = self.element(root);
        if (mode == Mode::Possibly && (can_grow || *has_variable))
            || [term, Term::NOTHING].iter().any(|own| labels.contains_key(own))
        {
            return true;
        }
        let holds = match self.terms.shape(term) {
            Shape::Variable => return mode == Mode::Possibly,
            Shape::Constant => return false,
            _ if let Some(&known) = self.answers.get(&(root, term, mode)) => return known,
            Shape::All(parts) => {
                (0..parts.len()).all(|at| deeper(|| self.holds(root, self.terms.inside(term)[at], mode)))
            }
            Shape::Some(role, filler) => (0..self.get(root).links.len()).any(|at| {
                let (own, end) = self.get(root).links[at];
                self.axioms.roles.is_below(own, role)
                    && deeper(|| self.holds(end, filler, mode))
                    && (!self.terms.free.contains(&role) || deeper(|| self.holds(filler, end, mode)))
            }),
        };
        if self.questions - before > CHEAP {
            self.answers.insert((root, term, mode), holds);
        }
        holds
    }

    /// The element of `root`, with all rules applied. It never changes afterwards.
    pub(super) fn element(&mut self, root: Term) -> &Element {
        self.open(root);
        while let Some((root, fact)) = self.pending.pop() {
            match fact {
                Fact::Told(term) => self.add_label(root, term, true),
                Fact::Built(term) => self.add_label(root, term, false),
                Fact::Link(role, end) => self.add_link(root, role, end),
            }
        }
        self.get(root)
    }

    /// `C ⊑ C` and `C ⊑ 1`.
    fn open(&mut self, root: Term) {
        if self.elements.get(root.0 as usize).is_none_or(Option::is_none) {
            self.elements.resize_with(self.terms.len(), || None);
            self.elements[root.0 as usize] = Some(Box::default());
            self.pending.extend([(root, Fact::Told(Term::TOP)), (root, Fact::Told(root))]);
        }
    }

    fn get(&self, root: Term) -> &Element {
        self.elements[root.0 as usize].as_ref().expect("an element is opened before it is used")
    }

    fn get_mut(&mut self, root: Term) -> &mut Element {
        self.elements[root.0 as usize].as_mut().expect("an element is opened before it is used")
    }

    fn add_label(&mut self, root: Term, term: Term, is_told: bool) {
        let labels = &mut self.get_mut(root).labels;
        let before = labels.get(&term).copied();
        labels.insert(term, is_told || before == Some(true));
        if is_told && before != Some(true) {
            self.take_apart(root, term);
        }
        if before.is_none() {
            self.build_on(root, term);
        }
    }

    /// A told meet gives its parts, and a told `r(C)` gives a link.
    fn take_apart(&mut self, root: Term, term: Term) {
        match self.terms.shape(term) {
            Shape::All(parts) => return self.pending.extend(parts.iter().map(|&part| (root, Fact::Told(part)))),
            Shape::Some(role, filler) => {
                let end = self.within_ranges(role, filler);
                self.open(end);
                self.pending.push((root, Fact::Link(role, end)));
            }
            Shape::Variable => self.get_mut(root).has_variable = true,
            Shape::Constant => {}
        }
        self.get_mut(root).atoms.push(term);
    }

    /// A label sets off its axioms, and may complete a left side here or at the source of a link.
    fn build_on(&mut self, root: Term, term: Term) {
        let element = self.elements[root.0 as usize].as_mut().expect("an element is opened before it is used");
        self.pending.extend(self.told.get(&term).into_iter().flatten().map(|&upper| (root, Fact::Told(upper))));
        if term == Term::NOTHING {
            self.pending.extend(element.sources.iter().map(|source| (source.1, Fact::Told(term))));
        }
        let waiting = self.waiting.remove(&(root, term));
        for &user in self.users.get(&term).into_iter().chain(&waiting).flatten() {
            match self.terms.shape(user) {
                Shape::All(parts) => match parts.iter().find(|part| !element.labels.contains_key(part)) {
                    Some(&missing) => self.waiting.entry((root, missing)).or_default().push(user),
                    None => self.pending.push((root, Fact::Built(user))),
                },
                Shape::Some(role, _) => {
                    let sources = element.sources.iter().filter(|source| self.axioms.roles.is_below(source.0, role));
                    self.pending.extend(sources.map(|source| (source.1, Fact::Built(user))));
                    element.offers.push((role, user));
                }
                Shape::Variable | Shape::Constant => {}
            }
        }
    }

    /// A link brings back what its end offers, and joins the links before and after it by the chains.
    fn add_link(&mut self, root: Term, role: Role, end: Term) {
        if !self.links.insert((root, role, end)) {
            return;
        }
        self.get_mut(root).links.push((role, end));
        self.get_mut(end).sources.push((role, root));
        let (roles, target, mut facts) = (&self.axioms.roles, self.get(end), Vec::new());
        facts.extend(target.labels.contains_key(&Term::NOTHING).then_some((root, Fact::Told(Term::NOTHING))));
        let offers = target.offers.iter().filter(|offer| roles.is_below(role, offer.0));
        facts.extend(offers.map(|offer| (root, Fact::Built(offer.1))));
        facts.extend(
            roles.above(role).iter().filter_map(|sup| self.domains.get(sup)).map(|&atom| (root, Fact::Built(atom))),
        );
        for chain in roles.chains_started_by(role) {
            let after = target.links.iter().filter(|link| roles.is_below(link.0, chain.second));
            facts.extend(after.map(|link| (root, Fact::Link(chain.result, link.1))));
        }
        for &(before, source) in self.get(root).sources.iter().filter(|_| !roles.chains.is_empty()) {
            let chains = roles.chains_started_by(before).iter().filter(|chain| roles.is_below(role, chain.second));
            facts.extend(chains.map(|chain| (source, Fact::Link(chain.result, end))));
        }
        self.pending.append(&mut facts);
    }
}
