//! Least common subsumers under cyclic axioms, against the definition in a naive model.
//!
//! The common subsumers are the terms of the product of the canonical models. A least one exists exactly if the model
//! of some finite unravelling simulates that product. `SLMO_LCS_SEEDS=0..20000` tries more problems.

use std::collections::{BTreeMap, BTreeSet};

use slmo::{ErrorKind, Options, Shape, Term, Theory};

use super::random::Random;
use super::support::slmo;

const ROLES: [&str; 3] = ["r", "s", "t"];
const LOOP: &str = "t Self";
const ROLE_AXIOMS: [(&[&str], &str); 8] = [
    (&["r", "r"], "r"),
    (&["s", "s"], "s"),
    (&["r"], "s"),
    (&["s"], "r"),
    (&["r", "s"], "r"),
    (&["t", "r"], "s"),
    (&["r", "s", "r"], "s"),
    (&["r", "t"], "r"),
];
/// In problems this small, a least common subsumer that exists shows at this depth.
const DEEP_ENOUGH: usize = 7;
const MAX_PRODUCT: usize = 40;

#[derive(Clone, Default)]
struct Element {
    names: BTreeSet<String>,
    edges: BTreeSet<(&'static str, usize)>,
}

#[derive(Clone, Default)]
struct Model {
    inclusions: Vec<(Term, Term)>,
    roles: Vec<(&'static [&'static str], &'static str)>,
    /// That of the role s.
    range: Option<Term>,
    elements: Vec<Element>,
    by_term: BTreeMap<String, usize>,
}

impl Model {
    fn element(&mut self, term: &Term) -> usize {
        self.by_term.get(&term.to_string()).copied().unwrap_or_else(|| {
            let element = self.add(Element::default());
            self.by_term.insert(term.to_string(), element);
            self.put_below(element, term);
            element
        })
    }

    fn add(&mut self, element: Element) -> usize {
        self.elements.push(element);
        self.elements.len() - 1
    }

    fn put_below(&mut self, element: usize, term: &Term) {
        match term.shape() {
            Shape::Constant(name) | Shape::Variable(name) => _ = self.elements[element].names.insert(name.to_string()),
            Shape::Meet(parts) => parts.iter().for_each(|part| self.put_below(element, part)),
            Shape::Apply(role, filler) => {
                let role = ROLES.into_iter().find(|&own| own == role.as_str()).unwrap();
                let range = self.range.clone().filter(|_| role == "s" || self.roles.contains(&(&[role], "s")));
                let edge = (role, self.element(&Term::meet([filler.clone()].into_iter().chain(range))));
                self.elements[element].edges.insert(edge);
            }
        }
    }

    fn successors(&self, element: usize, role: &str) -> impl Iterator<Item = usize> {
        self.elements[element].edges.iter().filter(move |edge| edge.0 == role).map(|edge| edge.1)
    }

    fn satisfies(&self, element: usize, term: &Term) -> bool {
        match term.shape() {
            Shape::Constant(name) | Shape::Variable(name) => self.elements[element].names.contains(&name.to_string()),
            Shape::Meet(parts) => parts.iter().all(|part| self.satisfies(element, part)),
            Shape::Apply(role, filler) => {
                self.successors(element, role.as_str()).any(|next| self.satisfies(next, filler))
            }
        }
    }

    fn saturate(&mut self) {
        let size = |model: &Self| model.elements.iter().map(|own| 1 + own.names.len() + own.edges.len()).sum::<usize>();
        loop {
            let before = size(self);
            (0..self.elements.len()).for_each(|element| self.repair(element));
            if size(self) == before {
                return;
            }
        }
    }

    fn repair(&mut self, element: usize) {
        for (sub, sup) in self.inclusions.clone() {
            if self.satisfies(element, &sub) {
                self.put_below(element, &sup);
            }
        }
        for (chain, sup) in self.roles.clone() {
            let step =
                |from: BTreeSet<usize>, role: &&str| from.iter().flat_map(|&own| self.successors(own, role)).collect();
            let ends = chain.iter().fold(BTreeSet::from([element]), step);
            self.elements[element].edges.extend(ends.into_iter().map(|end| (sup, end)));
        }
        if self.elements[element].names.contains(LOOP) {
            self.elements[element].edges.insert(("t", element));
        }
    }

    /// The part of the product that `roots` reach, which come first in it. `None` if it is large.
    fn product(&self, roots: Vec<usize>) -> Option<Vec<Element>> {
        let (mut tuples, mut product) = (vec![roots], Vec::new());
        while let Some(tuple) = tuples.get(product.len()).cloned() {
            let mut element = Element { names: self.elements[tuple[0]].names.clone(), ..Element::default() };
            element.names.retain(|name| tuple.iter().all(|&own| self.elements[own].names.contains(name)));
            for role in ROLES {
                let extend = |starts: Vec<Vec<usize>>, &own: &usize| {
                    starts
                        .iter()
                        .flat_map(|start| self.successors(own, role).map(move |next| [start, &[next][..]].concat()))
                        .collect()
                };
                for next in tuple.iter().fold(vec![Vec::new()], extend) {
                    tuples.extend((!tuples.contains(&next)).then(|| next.clone()));
                    element.edges.insert((role, tuples.iter().position(|own| *own == next).unwrap()));
                }
            }
            product.push(element);
            if tuples.len() > MAX_PRODUCT {
                return None;
            }
        }
        Some(product)
    }

    /// Adds the unravelling of `graph` to `depth`, with equal subtrees shared. Returns its root.
    fn unravel(&mut self, graph: &[Element], depth: usize) -> usize {
        let mut below: Vec<usize> = Vec::new();
        for _ in 0..=depth {
            let copy = |Element { names, edges }: &Element| {
                let edges = edges.iter().filter_map(|&(role, next)| Some((role, *below.get(next)?))).collect();
                self.add(Element { names: names.clone(), edges })
            };
            below = graph.iter().map(copy).collect();
        }
        below[0]
    }

    /// Whether `element` satisfies every term that the element `root` of `graph` does.
    fn simulates(&self, element: usize, graph: &[Element], root: usize) -> bool {
        let fitting =
            |own: &Element| Vec::from_iter(self.elements.iter().map(|other| own.names.is_subset(&other.names)));
        let mut holds = Vec::from_iter(graph.iter().map(fitting));
        loop {
            let before = holds.clone();
            for (node, own) in graph.iter().enumerate() {
                for other in 0..self.elements.len() {
                    let is_matched =
                        |&(role, next): &(&str, usize)| self.successors(other, role).any(|end| holds[next][end]);
                    holds[node][other] = holds[node][other] && own.edges.iter().all(is_matched);
                }
            }
            if holds == before {
                return holds[root][element];
            }
        }
    }

    fn term_simulates(&mut self, term: &Term, graph: &[Element], root: usize) -> bool {
        let element = self.element(term);
        self.saturate();
        self.simulates(element, graph, root)
    }
}

fn random_term(random: &mut Random, depth: usize, has_loops: bool) -> String {
    let atom = |random: &mut Random| match random.below(if depth == 0 { 8 } else { 16 }) {
        0 if has_loops => LOOP.to_owned(),
        0..8 => ["A", "B", "C", "D", "E"][random.below(5)].to_owned(),
        _ => format!(
            "{}({})",
            ["r", "r", "r", "s", "s", "t"][random.below(6)],
            random_term(random, depth - 1, has_loops)
        ),
    };
    Vec::from_iter((0..=random.below(2)).map(|_| atom(random))).join(" & ")
}

/// Most names get a successor, so that most products have a cycle.
fn random_problem(random: &mut Random) -> (String, Model, Vec<Term>) {
    let (has_loops, mut model) = (random.below(4) == 0, Model::default());
    let mut inclusions = Vec::new();
    for name in ["A", "B", "C"] {
        let filler = if random.below(2) == 0 { name.to_owned() } else { random_term(random, 0, has_loops) };
        let more = (random.below(2) == 0).then(|| format!(" & {}", random_term(random, 1, has_loops)));
        inclusions.push((name.to_owned(), format!("r({filler}){}", more.unwrap_or_default())));
    }
    for _ in 0..random.below(4) {
        let depth = random.below(3);
        inclusions.push((random_term(random, depth, has_loops), random_term(random, 1, has_loops)));
    }
    let mut text: String = inclusions.iter().map(|(sub, sup)| format!("axiom {sub} <= {sup}\n")).collect();
    model.inclusions = inclusions.iter().map(|(sub, sup)| (sub.parse().unwrap(), sup.parse().unwrap())).collect();
    model.roles = (0..random.below(4)).map(|_| ROLE_AXIOMS[random.below(ROLE_AXIOMS.len())]).collect();
    text.extend(model.roles.iter().map(|(chain, sup)| format!("role {} <= {sup}\n", chain.join(" o "))));
    // A chain would have to meet the range too.
    if random.below(3) == 0 && model.roles.iter().all(|(chain, sup)| chain.len() == 1 || *chain == [*sup, *sup]) {
        let range = model.range.insert(random_term(random, 1, has_loops).parse().unwrap());
        text += &format!("range s <= {range}\n");
    }
    let given = (0..2 + random.below(5) / 4).map(|position| match random.below(3) {
        0 => random_term(random, 2, has_loops),
        _ => ["A", "B", "C"][position].to_owned(),
    });
    (text, model, given.map(|term| term.parse().unwrap()).collect())
}

#[test]
fn a_least_common_subsumer_is_given_exactly_if_there_is_one() {
    let seeds = std::env::var("SLMO_LCS_SEEDS").unwrap_or("0..300".to_owned());
    let (start, end) = seeds.split_once("..").unwrap();
    let (mut found, mut refused) = (0, 0);
    for seed in start.parse().unwrap()..end.parse().unwrap() {
        let mut random = Random(seed);
        let (text, mut model, given) = random_problem(&mut random);
        let roots = Vec::from_iter(given.iter().map(|term| model.element(term)));
        model.saturate();
        let Some(product) = model.product(roots.clone()) else { continue };
        let (mut theory, case) = (text.parse::<Theory>().unwrap(), format!("seed {seed}, {given:?}:\n{text}"));
        let is_common = |model: &Model, term: &Term| roots.iter().all(|&root| model.satisfies(root, term));

        let depth = random.below(4);
        let (bounded, mut tree) = (theory.lcs(&given, Some(depth), &Options::default()).unwrap(), Model::default());
        let root = tree.unravel(&product, depth);
        assert!(bounded.term.depth() <= depth && is_common(&model, &bounded.term), "{bounded:?} for {case}");
        assert!(model.term_simulates(&bounded.term, &tree.elements, root), "{bounded:?} at {depth} for {case}");
        assert_eq!(bounded.is_exact, model.term_simulates(&bounded.term, &product, 0), "{bounded:?} for {case}");

        match theory.lcs(&given, None, &Options::default()) {
            Ok(least) => {
                found += 1;
                assert!(least.is_exact && is_common(&model, &least.term), "{least:?} for {case}");
                assert!(model.term_simulates(&least.term, &product, 0), "{least:?} for {case}");
            }
            Err(error) => {
                refused += 1;
                assert!(error.message().starts_with("there is no least"), "{error} for {case}");
                let root = model.unravel(&product, DEEP_ENOUGH);
                model.saturate();
                assert!(!model.simulates(root, &product, 0), "there is one for {case}");
            }
        }
    }
    println!("{found} found, {refused} refused");
    assert!(found > refused / 10 && refused > found / 10, "{found} found, {refused} refused");
}

fn lcs(background: &str, terms: &[&str], depth: Option<usize>) -> slmo::Result<(String, bool)> {
    let terms = Vec::from_iter(terms.iter().map(|term| term.parse().unwrap()));
    let common = background.parse::<Theory>().unwrap().lcs(&terms, depth, &Options::default())?;
    Ok((common.term.to_string(), common.is_exact))
}

const ENDLESS: &str = "axiom A <= C & r(A)\naxiom B <= C & r(B)\n";

#[test]
fn a_cycle_that_an_axiom_covers_leaves_an_exact_answer() {
    let covered = format!("{ENDLESS}axiom C & r(r(C)) <= r(D)\naxiom D <= C & r(D)");
    for depth in [None, Some(2), Some(1_000), Some(1_000_000)] {
        assert_eq!(lcs(&covered, &["A", "B"], depth).unwrap(), ("C & r(D)".to_owned(), true));
    }
    assert_eq!(lcs(&covered, &["A", "B"], Some(0)).unwrap(), ("C".to_owned(), false));
}

#[test]
fn three_terms_can_have_one_where_two_of_them_have_none() {
    assert_eq!(lcs(ENDLESS, &["A", "B"], None).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(lcs(ENDLESS, &["A", "B", "r(r(C & E))"], None).unwrap(), ("r(r(C))".to_owned(), true));
}

#[test]
fn a_huge_bound_on_an_endless_product_is_past_a_limit() {
    let output = slmo(&["lcs", "A", "B", "--background", "-", "--depth", "1000000"], ENDLESS);
    assert!(output.code == 2 && output.stderr.contains("may be at most"), "{}", output.stderr);
}

#[test]
fn the_start_of_a_long_chain_is_no_role_of_the_answer() {
    assert_eq!(lcs("role r o s o t <= q", &["r(s(A & B))", "r(s(A & C))"], None).unwrap().0, "r(s(A))");
}

#[test]
fn long_chains_of_parts_have_short_answers() {
    let chain = |name: &str, size: usize| {
        String::from_iter((0..size).map(|level| format!("axiom {name}{} <= Part & p({name}{level})\n", level + 1)))
    };
    let one = format!("transitive p\n{}", chain("C", 1_000));
    assert_eq!(lcs(&one, &["C1000", "C999"], None).unwrap().0, "Part & p(C998)");
    let two = format!("transitive p\nrole p <= q\n{}{}", chain("C", 100), chain("D", 60));
    assert_eq!(lcs(&two, &["C100", "D60"], None).unwrap().0, format!("{}1{}", "Part & p(".repeat(60), ")".repeat(60)));
}
