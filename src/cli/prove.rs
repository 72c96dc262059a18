//! `slmo prove`

use serde_json::{Value, json};

use super::free::FreeFlag;
use super::{Console, Exit, argument};
use crate::error::{Error, Result};
use crate::syntax::{Notation, Parser, Relation, Term};
use crate::workbench::{Countermodel, Decision, ProofStep};

/// Prove an equation or inclusion from the SLmO axioms, or give a countermodel
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo prove 'r(A & B) & r(A) = r(B & A)'")]
pub(super) struct Arguments {
    /// "S = T" or "S <= T", or - for standard input
    claim: String,
    #[command(flatten)]
    free: FreeFlag,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let (claim, notation) = Parser::new(&argument::source("<claim>", &self.claim)?).whole(Parser::comparison)?;
        let (left, right) = (self.free.mark(Term::of(&claim.left))?, self.free.mark(Term::of(&claim.right))?);
        let notation = console.notation(notation);
        let decision = match claim.relation {
            Relation::Equal => left.prove_equal(&right)?,
            Relation::Below => left.prove_below(&right)?,
            _ => return Err(Error::invalid("only `=` and `<=` can be proved; a false one gets a countermodel")),
        };
        match &decision {
            Decision::Proved(steps) => console.report(|| proof_text(steps, notation), || proof_json(steps, notation)),
            Decision::ProofTooLong => console.report(
                || "holds, but the proof is past the limit on its size\n".to_owned(),
                || json!({"holds": true, "steps": [], "reason": "too-large"}),
            ),
            Decision::Entailed => console.report(
                || "holds by the meaning of its OWL constructs, for which SLmO has no axioms\n".to_owned(),
                || json!({"holds": true, "steps": [], "reason": "built-in"}),
            ),
            Decision::Refuted(model) => console.report(|| model_text(model, notation), || model_json(model, notation)),
        }
        Ok(Exit::yes_if(!matches!(decision, Decision::Refuted(_))))
    }
}

fn proof_text(steps: &[ProofStep], notation: Notation) -> String {
    let line = |step: &ProofStep| match step.law {
        None => format!("  {}\n", step.term.display(notation)),
        Some(law) => format!("{} {}   [{law}]\n", notation.relation(Relation::Equal), step.term.display(notation)),
    };
    steps.iter().map(line).collect::<String>() + "holds\n"
}

fn proof_json(steps: &[ProofStep], notation: Notation) -> Value {
    let step = |step: &ProofStep| json!({"term": step.term.display(notation).to_string(), "axiom": step.law.map(|law| law.to_string())});
    json!({"holds": true, "steps": steps.iter().map(step).collect::<Value>()})
}

fn model_text(model: &Countermodel, notation: Notation) -> String {
    let (satisfied, atom) = (model.satisfied.display(notation), model.atom.display(notation));
    let mut text = format!(
        "does not hold: {atom} has no counterpart in {satisfied}\nIn this model, e0 is in the latter and not in the former:\n"
    );
    for (number, element) in model.elements.iter().enumerate() {
        let edges = element.edges.iter().map(|(role, target)| format!("{role} -> e{target}"));
        let facts: Vec<String> = element.names.iter().cloned().chain(edges).collect();
        text += &format!("  e{number}: {}\n", if facts.is_empty() { "nothing".to_owned() } else { facts.join(", ") });
    }
    text
}

fn model_json(model: &Countermodel, notation: Notation) -> Value {
    json!({
        "holds": false,
        "steps": [],
        "atom": model.atom.display(notation).to_string(),
        "satisfied": model.satisfied.display(notation).to_string(),
        "countermodel": model.elements.iter().map(|element| json!({"names": element.names, "edges": element.edges})).collect::<Value>(),
    })
}
