//! How unifiers and verdicts are printed.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::error::location;
pub(super) use crate::report::counted;
use crate::syntax::{Expr, Notation, Symbol};
use crate::theory::{Theory, Unifier};
use crate::unify::{Among, Answer, LeftOut, Status};

const ONLY_AMONG_LOCAL: &str = "A unifier that is not local may lie above these, or beside them.\n";
const HYBRID_EXISTS: &str = "A hybrid unifier exists, and --hybrid shows it.\n";

pub(super) fn names_json(entries: impl Iterator<Item = (Symbol, String)>) -> Value {
    Value::Object(entries.map(|(name, value)| (name.to_string(), value.into())).collect())
}

pub(super) fn unifier_json(unifier: &Unifier, notation: Notation) -> Value {
    names_json(unifier.entries.iter().map(|(name, value)| (name.clone(), value.display(notation).to_string())))
}

/// One line for each variable.
pub(super) fn unifier_text(unifier: &Unifier, notation: Notation) -> String {
    let lines = if unifier.entries.is_empty() { vec!["(no variables)".to_owned()] } else { unifier.lines(notation) };
    lines.iter().map(|line| format!("  {line}\n")).collect()
}

/// The same for a member of a complete set. A fresh variable that stands nowhere else only renames its variable.
pub(super) fn general_text(unifier: &Unifier, notation: Notation) -> String {
    let mut lines: Vec<String> = unifier_text(unifier, notation).lines().map(str::to_owned).collect();
    let mut uses = FxHashMap::<&Symbol, usize>::default();
    for (name, value) in &unifier.entries {
        *uses.entry(name).or_default() += 1;
        value.for_each(&mut |part| {
            if let Expr::Name(own) = part
                && own.is_helper()
            {
                *uses.entry(own).or_default() += 1
            }
        });
    }
    for ((name, value), line) in unifier.entries.iter().zip(&mut lines) {
        if matches!(value, Expr::Name(own) if own.is_helper() && uses[own] == 1) {
            *line = format!("  {} unchanged", name.display(notation));
        }
    }
    lines.join("\n") + "\n"
}

/// The list comes first in the object, so that it can be streamed.
pub(super) fn json_entry(number: usize, unifier: &Unifier, notation: Notation) -> String {
    format!("{}\n{}", if number == 1 { "{\"unifiers\":[" } else { "," }, unifier_json(unifier, notation))
}

/// Closes the list, and adds the members of the object `fields`.
pub(super) fn json_ending(listed: usize, fields: Value) -> String {
    format!("{}],{}\n", if listed == 0 { "{\"unifiers\":[" } else { "\n" }, &fields.to_string()[1..])
}

pub(super) fn verdict_json(answer: &Answer) -> Value {
    let mut fields =
        json!({"status": answer.status.to_string(), "complete": answer.complete, "among": answer.among.to_string()});
    if let Some(count) = &answer.count {
        fields["count"] = count.to_string().into();
    }
    if let Some(reason) = answer.reason {
        fields["reason"] = reason.code().into();
        fields["explanation"] = reason.to_string().into();
    }
    if answer.may_not_be_minimal {
        fields["may_not_be_minimal"] = true.into();
    }
    if answer.has_hybrid_unifier {
        fields["hybrid"] = true.into();
    }
    fields
}

/// The verdict on a list of minimal unifiers. It says so if they are minimal only among the local ones.
pub(super) fn minimal_verdict(answer: &Answer, listed: usize) -> String {
    if let Some(reason) = answer.reason.filter(|_| answer.may_not_be_minimal && listed > 0) {
        let shown = counted(listed, "unifier");
        return format!("unifiable: {shown}, perhaps not minimal, and there may be more: {reason}\n");
    }
    let shown = match (answer.status, answer.among, &answer.count) {
        (Status::Unifiable, Among::Local, Some(count)) => counted(count, "minimal unifier"),
        (Status::Unifiable, Among::Local, None) if listed > 0 => counted(listed, "minimal unifier"),
        _ => return verdict_line(answer, listed, "minimal unifier"),
    };
    let rest = match answer.reason {
        _ if answer.complete || answer.count.is_some() => String::new(),
        Some(reason) => format!(", and there may be more: {reason}"),
        None => ", and there are more".to_owned(),
    };
    format!("unifiable: {shown} among the local ones{rest}\n{ONLY_AMONG_LOCAL}")
}

/// Whether a complete set with `listed` unifiers, or with its count, has just one.
pub(super) fn has_most_general_unifier(answer: &Answer, listed: usize) -> bool {
    answer.complete && answer.count.as_ref().map_or(listed == 1, |count| *count == 1u8.into())
}

pub(super) fn general_verdict(answer: &Answer, listed: usize) -> String {
    let size = answer.count.as_ref().map_or_else(|| counted(listed, "unifier"), |count| counted(count, "unifier"));
    match (answer.status, answer.reason) {
        _ if has_most_general_unifier(answer, listed) => "unifiable: a most general unifier\n".to_owned(),
        (Status::Unifiable, None) if answer.complete => format!("unifiable: a minimal complete set of {size}\n"),
        (Status::Unifiable, None) => format!("unifiable: {size} shown, and the complete set goes on\n"),
        _ => verdict_line(answer, listed, "unifier"),
    }
}

pub(super) fn verdict_line(answer: &Answer, listed: usize, noun: &str) -> String {
    match (answer.status, &answer.count, answer.reason) {
        (Status::NotUnifiable, ..) => "not unifiable\n".to_owned(),
        (Status::Unknown, _, reason) => {
            let hybrid = if answer.has_hybrid_unifier { HYBRID_EXISTS } else { "" };
            format!("unknown{}\n{hybrid}", reason.map(|reason| format!(": {reason}")).unwrap_or_default())
        }
        (_, Some(count), _) => format!("unifiable: {}\n", counted(count, noun)),
        (_, _, Some(reason)) if listed == 0 => format!("unifiable, but the number is unknown: {reason}\n"),
        (_, _, Some(reason)) => format!("unifiable: {}, and there may be more: {reason}\n", counted(listed, noun)),
        _ if answer.complete => format!("unifiable: {} in all\n", counted(listed, noun)),
        _ => format!("unifiable: {} shown, and there are more\n", counted(listed, noun)),
    }
}

/// What a verdict is not about: missing imports, and the axioms that were left out. `bearing` are those that can matter.
pub(super) fn caveats(theory: &Theory, bearing: Option<&[LeftOut]>) -> String {
    const MAX_SHOWN: usize = 5;
    let shown = |items: Vec<String>| {
        let more = (items.len() > MAX_SHOWN).then(|| format!("and {} more", items.len() - MAX_SHOWN));
        items.into_iter().take(MAX_SHOWN).chain(more).map(|item| format!("  {item}\n")).collect::<String>()
    };
    let mut text = theory.background.skipped_line();
    match bearing {
        Some([]) if !text.is_empty() => text += "None of them can bear on these goals.\n",
        Some([]) | None => {}
        Some(axioms) => {
            let describe = |axiom: &LeftOut| {
                location(&axiom.place).map_or(axiom.kind.clone(), |place| format!("{}  # {place}", axiom.kind))
            };
            text += &format!("What is left out can bear on these goals, in {}:\n", counted(axioms.len(), "axiom"));
            text += &shown(axioms.iter().map(describe).collect());
        }
    }
    if !theory.missing_imports().is_empty() {
        text += &format!(
            "This is about the files that were read. Missing imports:\n{}",
            shown(theory.missing_imports().to_vec())
        );
    }
    text
}

/// Adds the same to the object `fields`.
pub(super) fn add_caveats(fields: &mut Value, theory: &Theory) {
    fields["skipped"] = json!(theory.skipped());
    fields["left_out"] = json!(theory.left_out());
    fields["missing_imports"] = json!(theory.missing_imports());
}
