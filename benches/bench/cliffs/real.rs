//! Random questions about two classes of an ontology, with definitions `C = G & r(F)` and `D = H & r(E)`.

use std::sync::Arc;

use slmo::{Ontology, Primitives, Shape, TheoryBuilder};

use super::Question;
use crate::Result;
use crate::definitions::{Definition, definitions};
use crate::random::Random;

/// The questions are about so many definitions.
const DEFINITIONS: usize = 500;

pub struct Kind {
    pub name: &'static str,
    /// The theory. `$C` and the like stand for the parts of the two definitions.
    text: &'static str,
    varying: Option<Primitives>,
}

pub const KINDS: [Kind; 8] = [
    Kind { name: "filler", text: "vars X\n$C = $G & $r(X)", varying: None },
    Kind { name: "unbounded-filler", text: "vars X\n$G & $r(X) <= $C", varying: None },
    Kind { name: "unbounded-genus", text: "vars X, Y\nX & $r($F) = Y & $r($E)", varying: None },
    Kind { name: "apart", text: "vars X\n$C <= X\n$D !<= X", varying: None },
    Kind { name: "class-variable", text: "vars $F\n$C = $D", varying: None },
    Kind { name: "primitives", text: "$C = $D", varying: Some(Primitives::WithSuperclass) },
    Kind { name: "hybrid", text: "setting hybrid\nvars X\nX <= $G & $r(X)\n$r($F) & X <= $C", varying: None },
    Kind { name: "without-top", text: "setting without-top\nvars X\n$C <= $r(X)\n$D <= $r(X)", varying: None },
];

pub struct Asker {
    file: String,
    ontology: Arc<Ontology>,
    definitions: Vec<Definition>,
}

impl Asker {
    pub fn new(file: &str, seed: u64) -> Result<Self> {
        let mut definitions = definitions(Ontology::load(file)?, seed, DEFINITIONS)?;
        definitions.retain(|definition| matches!(definition.filler.shape(), Shape::Constant(_)));
        if definitions.is_empty() {
            return Err("the ontology has no definition like `G & r(F)`".into());
        }
        let file = std::path::Path::new(file).canonicalize()?.display().to_string();
        Ok(Self { ontology: Arc::new(Ontology::load(&file)?), file, definitions })
    }

    pub fn ask(&self, kind: &Kind, random: &mut Random) -> Result<Question> {
        let one = random.pick(&self.definitions);
        let other = *random.pick(&Vec::from_iter(self.definitions.iter().filter(|other| other.role == one.role)));
        let terms =
            [("$C", &one.class), ("$G", &one.genus), ("$F", &one.filler), ("$D", &other.class), ("$E", &other.filler)];
        let text = kind.text.replace("$r", &one.role.to_string());
        let text = terms.into_iter().fold(text, |text, (place, term)| text.replace(place, &term.to_string()));
        let builder = TheoryBuilder::new().with_background(self.ontology.clone()).with_text(kind.name, &text);
        let theory = kind.varying.into_iter().fold(builder, TheoryBuilder::with_varying_primitives).build()?;
        let flag = if kind.varying.is_some() { "# with --vary-primitives\n" } else { "" };
        Ok(Question {
            kind: kind.name,
            input: format!("{flag}import \"{}\"\n{text}\n", self.file),
            theory,
            is_known_unifiable: false,
        })
    }
}
