//! A generated ontology in the shape of SNOMED CT: a few hierarchies of primitive classes, and findings and
//! procedures that refine their parents by role groups. About a third of the classes are fully defined.

use std::fmt::Write;

use super::random::Random;

const ROLES: [[&str; 3]; 2] = [["site", "morphology", "agent"], ["procedureSite", "method", "device"]];

/// One value for each role, if the group has it.
type Group = [Option<usize>; 3];

pub struct Terminology {
    /// In OWL functional syntax.
    pub text: String,
    /// A definition with one filler replaced by the variable X.
    pub question: String,
}

struct Builder {
    random: Random,
    text: String,
    labels: Vec<String>,
    children: Vec<Vec<usize>>,
}

impl Builder {
    fn word(&mut self) -> String {
        const SYLLABLES: [&str; 16] =
            ["ka", "lo", "mi", "nu", "pe", "ra", "si", "to", "vu", "xe", "bro", "cli", "dre", "fla", "gno", "hy"];
        (0..2 + self.random.below(3)).map(|_| SYLLABLES[self.random.below(SYLLABLES.len())]).collect()
    }

    fn class(&mut self, label: String) -> usize {
        let class = self.labels.len();
        let _ =
            writeln!(self.text, "Declaration(Class(:C{class}))\nAnnotationAssertion(rdfs:label :C{class} \"{label}\")");
        self.labels.push(label);
        self.children.push(Vec::new());
        class
    }

    /// Primitive classes under one root, a fifth of them with two parents.
    fn hierarchy(&mut self, size: usize) -> std::ops::Range<usize> {
        let root = self.labels.len();
        for position in 0..size {
            let label = format!("{} {}", self.word(), self.word());
            let class = self.class(label);
            for _ in 0..usize::from(position > 0) * (1 + usize::from(self.random.below(5) == 0)) {
                let parent = root + self.random.below(position);
                self.children[parent].push(class);
                let _ = writeln!(self.text, "SubClassOf(:C{class} :C{parent})");
            }
        }
        root..root + size
    }

    /// Returns the last definition, with a variable for one filler.
    fn refinements(&mut self, size: usize, roles: [&str; 3], values: [std::ops::Range<usize>; 3]) -> String {
        let (root, mut question) = (self.hierarchy(1).start, String::new());
        let mut groups: Vec<Group> = vec![[None; 3]];
        for position in 1..size {
            let (parent, slot) = (self.random.below(position), self.random.below(3));
            let mut group = groups[parent];
            let narrower = group[slot].map(|value| &self.children[value]).filter(|children| !children.is_empty());
            let value = match narrower {
                Some(children) => children[self.random.below(children.len())],
                None => values[slot].start + self.random.below(values[slot].len()),
            };
            group[slot] = Some(value);
            let label = format!("{} of {}", self.word(), self.labels[value]);
            let (class, parent) = (self.class(label), root + parent);
            let filled = || roles.iter().zip(group).filter_map(|(role, value)| Some((role, value?)));
            let parts: Vec<String> =
                filled().map(|(role, value)| format!("ObjectSomeValuesFrom(:{role} :C{value})")).collect();
            let inner = if let [only] = &parts[..] {
                only.clone()
            } else {
                format!("ObjectIntersectionOf({})", parts.join(" "))
            };
            let is_defined = self.random.below(5) < 3;
            let kind = if is_defined { "EquivalentClasses" } else { "SubClassOf" };
            let _ = writeln!(
                self.text,
                "{kind}(:C{class} ObjectIntersectionOf(:C{parent} ObjectSomeValuesFrom(:group {inner})))"
            );
            if is_defined {
                let part = |(role, filler): (&&str, usize)| {
                    if filler == value { format!("{role}(X)") } else { format!("{role}(C{filler})") }
                };
                question =
                    format!("C{class} = C{parent} & group({})", filled().map(part).collect::<Vec<_>>().join(" & "));
            }
            groups.push(group);
        }
        question
    }
}

impl Terminology {
    pub fn new(classes: usize, seed: u64) -> Self {
        let mut text = "Prefix(:=<http://example.org/generated#>)\nPrefix(rdfs:=<http://www.w3.org/2000/01/rdf-schema#>)\nOntology(\n".to_owned();
        text += "SubObjectPropertyOf(:procedureSite :site)\nTransitiveObjectProperty(:partOf)\n";
        let mut builder = Builder { random: Random(seed), text, labels: Vec::new(), children: Vec::new() };
        let [anatomy, morphologies, agents, methods, devices] =
            [11, 2, 20, 2, 10].map(|percent| builder.hierarchy(classes * percent / 100));
        for part in anatomy.clone().skip(1).step_by(3) {
            let whole = anatomy.start + builder.random.below(part - anatomy.start);
            let _ = writeln!(builder.text, "SubClassOf(:C{part} ObjectSomeValuesFrom(:partOf :C{whole}))");
        }
        builder.refinements(classes * 20 / 100, ROLES[1], [anatomy.clone(), methods, devices]);
        let question = builder.refinements(classes * 35 / 100, ROLES[0], [anatomy, morphologies, agents]);
        Self { text: builder.text + ")\n", question }
    }
}
