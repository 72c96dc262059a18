//! Random small problems. Half of them are built around a unifier, and the others are drawn freely.

use slmo::{Ontology, TheoryBuilder};

use super::Question;
use super::sketch::{Sketch, Vocabulary};
use crate::Result;
use crate::random::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    Definitions,
    /// No axiom leads to a deeper term, so they are cycle-restricted.
    Axioms,
    CyclicAxioms,
    /// The axioms are an ontology, and the variables are among its classes.
    ClassVariables,
    Roles,
    Chains,
    Disjointness,
    Individuals,
    Loops,
    FreeSymbols,
    Restrictions,
    Dismatching,
    NegativeGoals,
    /// A ground term is below each variable.
    Bounds,
    Hybrid,
    WithoutTop,
}

use Feature::*;

pub struct Kind {
    pub name: &'static str,
    features: &'static [Feature],
}

pub const KINDS: [Kind; 21] = [
    Kind { name: "plain", features: &[] },
    Kind { name: "definitions", features: &[Definitions] },
    Kind { name: "axioms", features: &[Axioms] },
    Kind { name: "roles", features: &[Axioms, Roles] },
    Kind { name: "disjointness", features: &[Axioms, Disjointness] },
    Kind { name: "cyclic-axioms", features: &[CyclicAxioms] },
    Kind { name: "chains", features: &[Axioms, Chains] },
    Kind { name: "individuals", features: &[Axioms, Individuals] },
    Kind { name: "loops", features: &[Axioms, Loops] },
    Kind { name: "class-variables", features: &[Axioms, ClassVariables] },
    Kind { name: "free-symbols", features: &[FreeSymbols] },
    Kind { name: "restrictions", features: &[Restrictions] },
    Kind { name: "dismatching", features: &[Axioms, Roles, Dismatching] },
    Kind { name: "negative-bounded", features: &[NegativeGoals, Bounds] },
    Kind { name: "negative", features: &[NegativeGoals] },
    Kind { name: "negative-cyclic", features: &[CyclicAxioms, Roles, NegativeGoals] },
    Kind { name: "hybrid", features: &[Hybrid] },
    Kind { name: "hybrid-axioms", features: &[Hybrid, CyclicAxioms] },
    Kind { name: "without-top", features: &[WithoutTop, Definitions] },
    Kind { name: "without-top-axioms", features: &[WithoutTop, Axioms, Roles] },
    Kind { name: "without-top-cyclic", features: &[WithoutTop, CyclicAxioms] },
];

/// One problem while it is being drawn.
struct Draft<'a> {
    kind: &'a Kind,
    random: &'a mut Random,
    ground: Vocabulary,
    /// The same, with the variables.
    open: Vocabulary,
    axioms: Vec<(Sketch, Sketch)>,
    /// Each variable with its value in the unifier that a problem may be built around.
    values: Vec<(String, Sketch)>,
    lines: Vec<String>,
}

impl Kind {
    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// A problem with up to `most` variables.
    pub fn draw(&self, random: &mut Random, most: usize) -> Result<Question> {
        let size = 1 + random.below(most);
        let mut draft = Draft::new(self, random, size);
        draft.add_background();
        let is_planted = self.has(ClassVariables) || draft.random.below(2) == 0;
        for _ in 0..=size / 2 + draft.random.below(size.div_ceil(2)) {
            if is_planted { draft.add_planted_goal() } else { draft.add_free_goal() }
        }
        draft.add_conditions();
        let may_break = [Disjointness, Restrictions, Dismatching, NegativeGoals].into_iter().any(|own| self.has(own));
        let (mut input, mut builder) = (draft.lines.join("\n") + "\n", TheoryBuilder::new());
        builder = builder.with_text(self.name, &input);
        if self.has(ClassVariables) {
            let ontology = draft.ontology();
            builder = builder.with_background(Ontology::parse(&ontology)?);
            input += &format!(
                "# with this ontology:\n{}",
                String::from_iter(ontology.lines().map(|line| format!("# {line}\n")))
            );
        }
        let theory = builder.build().map_err(|error| format!("{error}\n{input}"))?;
        Ok(Question { kind: self.name, input, theory, is_known_unifiable: is_planted && !may_break })
    }
}

impl<'a> Draft<'a> {
    fn new(kind: &'a Kind, random: &'a mut Random, size: usize) -> Self {
        let mut names = Vec::from_iter((0..2 + random.below(size + 2)).map(|number| format!("A{number}")));
        let mut operators = Vec::from_iter(["r", "s", "t"].into_iter().take(1 + random.below(3)).map(|role| (role, 1)));
        names.extend(kind.has(Individuals).then(|| "{a}".to_owned()));
        names.extend(kind.has(Loops).then(|| "r Self".to_owned()));
        operators.extend([("g", 1), ("f", 2)].into_iter().filter(|_| kind.has(FreeSymbols)));
        let (ground, variables) =
            (Vocabulary { names, operators }, Vec::from_iter((0..size).map(|number| format!("X{number}"))));
        let open = Vocabulary { names: [&ground.names[..], &variables[..], &variables[..]].concat(), ..ground.clone() };
        let lines = vec![format!("vars {}", variables.join(", "))];
        let mut draft = Self { kind, random, ground, open, axioms: Vec::new(), values: Vec::new(), lines };
        draft.draw_axioms(if kind.has(Axioms) || kind.has(CyclicAxioms) { size + 2 } else { 0 });
        for variable in variables {
            let value = draft.premise().filter(|_| draft.random.below(2) == 0);
            draft.values.push((variable, value.unwrap_or_else(|| draft.ground.term(draft.random, 2, 2))));
        }
        draft
    }

    fn draw_axioms(&mut self, count: usize) {
        let level = |name: &str| name.bytes().map(usize::from).sum::<usize>() % 3;
        for _ in 0..100 * count {
            let depth = self.random.below(2);
            let (premise, conclusion) = (self.ground.term(self.random, depth, 2), self.ground.term(self.random, 1, 1));
            let is_allowed = self.kind.has(CyclicAxioms) || premise.rank(&level) >= conclusion.rank(&level);
            if is_allowed && self.axioms.len() < count && !conclusion.0.is_subset(&premise.0) {
                self.axioms.push((premise, conclusion));
            }
        }
    }

    fn premise(&mut self) -> Option<Sketch> {
        (!self.axioms.is_empty()).then(|| self.random.pick(&self.axioms).0.clone())
    }

    fn add_background(&mut self) {
        let statements = [
            (Hybrid, &["setting hybrid"][..]),
            (WithoutTop, &["setting without-top"]),
            (FreeSymbols, &["free g"]),
            (Roles, &["transitive r", "role r <= s", "role t <= r", "transitive s"]),
            (Chains, &["role r o s <= r", "role s o r <= t", "role t o r <= r", "range s <= A0"]),
        ];
        for (_, lines) in statements.into_iter().filter(|(feature, _)| self.kind.has(*feature)) {
            let sure = self.random.below(lines.len());
            let drawn = lines.iter().enumerate().filter(|&(at, _)| at == sure || self.random.below(2) == 0);
            self.lines.extend(drawn.map(|(_, line)| (*line).to_owned()));
        }
        if !self.kind.has(ClassVariables) {
            self.lines
                .extend(self.axioms.iter().map(|(premise, conclusion)| format!("axiom {premise} <= {conclusion}")));
        }
        if self.kind.has(Disjointness) {
            let [one, other] = [(); 2].map(|()| self.ground.term(self.random, 1, 1));
            self.lines.push(format!("axiom {one} & {other} & A0 <= owl:Nothing"));
        }
        for number in 0..if self.kind.has(Definitions) { 1 + self.random.below(4) } else { 0 } {
            let (relation, body) = (self.random.pick(&["=", "=", "<="]), self.open.term(self.random, 2, 3));
            self.lines.push(format!("define D{number} {relation} {body}"));
            self.open.names.push(format!("D{number}"));
        }
    }

    /// The axioms, with some values folded into their variables. A variable alone on the left would be a goal.
    fn ontology(&mut self) -> String {
        let mut lines = vec!["Prefix(:=<http://example.org/#>) Ontology(".to_owned()];
        for (premise, conclusion) in &self.axioms {
            let hidden = premise.hiding(self.random, &self.values);
            let premise = if self.values.iter().any(|own| hidden == Sketch::name(&own.0)) { premise } else { &hidden };
            lines.push(format!(
                "SubClassOf({} {})",
                premise.functional(),
                conclusion.hiding(self.random, &self.values).functional()
            ));
        }
        lines.join("\n") + "\n)\n"
    }

    fn add_planted_goal(&mut self) {
        let mut pieces = Vec::new();
        for _ in 0..3 {
            let premise = self.premise().filter(|_| self.random.below(2) == 0).unwrap_or_default();
            pieces.push(premise.and(&self.random.pick(&self.values).1));
        }
        let links = (0..=self.random.below(2))
            .map(|_| self.ground.applied(self.random, |random| random.pick(&pieces[1..]).clone()));
        let whole = Sketch(links.collect()).and(&pieces[0]);
        let restated = whole.with_conclusions(self.random, &self.axioms);
        let [left, right] = [whole, restated].map(|side| side.hiding(self.random, &self.values));
        self.lines.push(format!("{left} {} {right}", self.random.pick(&["=", "=", "<="])));
    }

    /// Most sides have a variable at their top, or nearly all problems would fail at once.
    fn add_free_goal(&mut self) {
        let [left, right] = [(); 2].map(|()| {
            let variable = (self.random.below(4) > 0).then(|| Sketch::name(&self.random.pick(&self.values).0));
            self.open.term(self.random, 2, 2).and(&variable.unwrap_or_default())
        });
        self.lines.push(format!("{left} {} {right}", self.random.pick(&["=", "<=", "<="])));
    }

    fn add_conditions(&mut self) {
        for (variable, value) in self.values.iter().filter(|_| self.kind.has(Bounds)) {
            self.lines.push(format!("{} <= {variable}", self.ground.term(self.random, 3, 2).and(value)));
        }
        for _ in 0..=self.random.below(3) {
            let (variable, open) = (&self.random.pick(&self.values).0, self.open.term(self.random, 2, 2));
            let (ground, other) = (self.ground.term(self.random, 2, 3), self.open.term(self.random, 2, 2));
            let lines = [
                (Restrictions, [format!("restrict {variable} avoids A0"), format!("restrict {variable} depth 1")]),
                (Dismatching, [format!("{ground} !<= {open}"), format!("{open} != {ground}")]),
                (NegativeGoals, [format!("{other} !<= {open}"), format!("{variable} != {open}")]),
            ];
            self.lines
                .extend(lines.iter().filter(|own| self.kind.has(own.0)).map(|own| self.random.pick(&own.1).clone()));
        }
    }
}
