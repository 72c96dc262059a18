//! The report in the terminal.

use std::fmt::Write;

use super::{CUT, Style, describe, edit, is_plain_merge, same_cause};
use crate::ontology::Naming;
use crate::scan::{Finding, Scan};

/// The other reports have all pairs and side effects.
const MAX_SHOWN: usize = 6;

pub(crate) fn text(scan: &Scan, style: Style) -> String {
    let mut text: String = scan.relations.iter().map(|found| format!("relation: {}\n", describe(found))).collect();
    text.extend((!text.is_empty()).then_some('\n'));
    text += &match &scan.why_empty {
        Some(reason) => format!("No findings: {reason}.\n"),
        None => "rank  score  id        finding\n".to_owned(),
    };
    for (rank, finding) in (1..).zip(&scan.findings) {
        let _ = writeln!(text, "{rank:>4}  {:>5.3}  {}  {}", finding.score, finding.id, headline(finding, style));
        details(scan, finding, style).iter().for_each(|(kind, line)| _ = writeln!(text, "{kind:>11}  {line}"));
        text.push('\n');
    }
    text.extend((scan.dismissed > 0).then(|| format!("Dismissed findings left out: {}\n", scan.dismissed)));
    text.extend(scan.is_cut.then(|| format!("{CUT}\n")));
    text
}

fn headline(finding: &Finding, style: Style) -> String {
    let entries = style.unifier(finding).entries.iter();
    let assumptions: Vec<_> = entries.map(|(name, value)| (name, value.display(style.notation).to_string())).collect();
    let condition =
        assumptions.iter().map(|(name, value)| format!("{name} is {value}")).collect::<Vec<_>>().join(" and ");
    match finding.pairs.len() {
        _ if finding.is_equivalence() => "these classes are equivalent already".to_owned(),
        _ if is_plain_merge(finding) => format!("{} may be {}", assumptions[0].0, assumptions[0].1),
        1 => format!("if {condition}, this pair coincides"),
        pairs => format!("if {condition}, these {pairs} pairs coincide"),
    }
}

fn details(scan: &Scan, finding: &Finding, style: Style) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    let more = |all: usize| (all > MAX_SHOWN).then(|| ("", format!("and {} more", all - MAX_SHOWN)));
    for (kind, member) in finding.pairs.iter().take(MAX_SHOWN).flat_map(|pair| ["pair", ""].into_iter().zip(pair)) {
        let name = if style.naming == Naming::Labels { &member.name } else { &member.id };
        let definition = style.definition(member.definition.as_ref()).map(|body| format!(" = {body}"));
        // A label that two classes have is no name of either.
        let label = member.label.as_ref().filter(|label| style.naming == Naming::Labels && ***label != *name.text);
        let label = label.map(|label| format!("  # {}", label.replace(char::is_control, " ")));
        lines.push((kind, format!("{name}{}{}", definition.unwrap_or_default(), label.unwrap_or_default())));
    }
    lines.extend(more(finding.pairs.len()));
    for (position, axiom) in finding.justification.iter().enumerate() {
        let place = axiom.location().map(|place| format!("  # {place}")).unwrap_or_default();
        lines.push((
            if position == 0 { "because" } else { "" },
            format!("{}{place}", axiom.display(style.notation, style.naming)),
        ));
    }
    let others = same_cause(scan, finding);
    lines.extend((!others.is_empty()).then(|| ("same cause", others[..others.len().min(MAX_SHOWN)].join(", "))));
    lines.extend(more(others.len()));
    for (kind, sign) in [("for", 1.0), ("against", -1.0)] {
        let reasons = finding.evidence.iter().filter(|item| item.weight * sign > 0.0);
        lines.extend(
            reasons.enumerate().map(|(position, item)| (if position == 0 { kind } else { "" }, item.text.clone())),
        );
    }
    lines.push(("edit", edit(finding, style.notation)));
    lines.extend(
        finding
            .side_effects
            .iter()
            .take(MAX_SHOWN)
            .map(|effect| ("implies", effect.display(style.notation).to_string())),
    );
    lines.extend(more(finding.side_effects.len()));
    lines
}
