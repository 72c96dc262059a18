//! What `slmo unify` adds to a verdict: the goals in conflict, the reason in words, and the certificate.

use std::time::Duration;

use serde_json::{Value, json};

use super::Console;
use super::files::Target;
use crate::certify::Certification;
use crate::error::{Result, location};
use crate::syntax::Notation;
use crate::theory::{StatedGoal, Theory};
use crate::unify::{Answer, Request, Status};

/// With at most this many goals, a conflict is named without being asked for, if that takes no longer than this.
const FEW_GOALS: usize = 20;
const SHORT_WHILE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Evidence {
    conflict: Vec<StatedGoal>,
    reasons: Vec<String>,
    /// Whether the certificate was written, or why there is none. `None` if none was asked for.
    certificate: Option<Result<(), String>>,
}

impl Evidence {
    /// Names the goals in conflict, if there are few.
    pub fn brief(theory: &Theory, answer: &Answer, console: &Console) -> Self {
        let is_cheap = !console.flags.json && (2..=FEW_GOALS).contains(&theory.goals.len());
        if answer.status != Status::NotUnifiable || !is_cheap {
            return Self::default();
        }
        let time = console.time_left().map_or(SHORT_WHILE, |left| left.min(SHORT_WHILE));
        Self { conflict: conflict(theory, Some(time), console), ..Self::default() }
    }

    /// Says why there is no unifier, however long that takes.
    pub fn full(theory: &Theory, answer: &Answer, notation: Notation, console: &Console) -> Self {
        if answer.status != Status::NotUnifiable {
            return Self::default();
        }
        let reasons = theory.explain(notation, &console.options(Request::Decide));
        let reasons = reasons
            .map_err(|error| error.message().to_owned())
            .and_then(|reasons| reasons.ok_or_else(|| "the refutation is beyond the rules of certificates".to_owned()));
        let reasons = reasons.inspect_err(|cause| console.note(&format!("the reason is not put into words: {cause}")));
        Self { conflict: conflict(theory, None, console), reasons: reasons.unwrap_or_default(), certificate: None }
    }

    /// Writes the certificate of `answer`, or keeps why there is none.
    pub fn certify(&mut self, theory: &Theory, answer: &Answer, target: &Target, console: &Console) -> Result<()> {
        let options = console.options(Request::Decide);
        self.certificate = Some(match console.statistics.0.time("certify", || theory.certify(answer, &options))? {
            Certification::Certified(text) => Ok(target.write(&text)?),
            Certification::Uncertified(cause) => Err(cause),
        });
        Ok(())
    }

    /// Whether a certificate was asked for, and none is written.
    pub fn lacks_certificate(&self) -> bool {
        matches!(self.certificate, Some(Err(_)))
    }

    pub fn text(&self, notation: Notation) -> String {
        let mut text = String::from(match self.conflict.len() {
            0 => "",
            1 => "This goal cannot hold:\n",
            _ => "These goals cannot hold together:\n",
        });
        for StatedGoal { goal, place } in &self.conflict {
            let place = location(place).map(|place| format!("  # {place}")).unwrap_or_default();
            text += &format!("  {}{place}\n", goal.display(notation));
        }
        text.extend((!self.reasons.is_empty()).then_some("Why:\n"));
        text.extend(self.reasons.iter().map(|reason| format!("  {reason}\n")));
        text.extend(self.certificate.iter().map(|outcome| match outcome {
            Ok(()) => "The certificate is checked and written.\n".to_owned(),
            Err(cause) => format!("No certificate is written: {cause}.\n"),
        }));
        text
    }

    /// Adds the same to the object `fields`.
    pub fn add_to(&self, fields: &mut Value, notation: Notation) {
        if !self.conflict.is_empty() {
            let entry = |stated: &StatedGoal| json!({"goal": stated.goal.display(notation).to_string(), "place": location(&stated.place)});
            fields["conflict"] = self.conflict.iter().map(entry).collect();
        }
        if !self.reasons.is_empty() {
            fields["why"] = json!(self.reasons);
        }
        if let Some(outcome) = &self.certificate {
            fields["certified"] = outcome.is_ok().into();
        }
        if let Some(Err(cause)) = &self.certificate {
            fields["why_uncertified"] = json!(cause);
        }
    }
}

/// `time` is a limit in place of that of the command.
fn conflict(theory: &Theory, time: Option<Duration>, console: &Console) -> Vec<StatedGoal> {
    let options = time.into_iter().fold(console.options(Request::Decide), |options, time| options.with_timeout(time));
    theory.conflict(&options).map(Option::unwrap_or_default).unwrap_or_else(|error| {
        console.note(&format!("the goals in conflict were not found: {}", error.message()));
        Vec::new()
    })
}
