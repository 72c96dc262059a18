//! The report in the terminal.

use std::fmt::Write;

use super::{CUT, Style, edit, same_cause};
use crate::ontology::Naming;
use crate::scan::{Finding, Scan};

/// The other reports have all pairs and side effects.
const MAX_SHOWN: usize = 6;

pub(crate) fn text(scan: &Scan, style: Style) -> String {
    let mut text =
        if scan.findings.is_empty() { "No findings.\n" } else { "rank  score  id        finding\n" }.to_owned();
    for (rank, finding) in (1..).zip(&scan.findings) {
        let _ = writeln!(text, "{rank:>4}  {:>5.2}  {}  {}", finding.score, finding.id, headline(finding, style));
        details(scan, finding, style).iter().for_each(|(kind, line)| _ = writeln!(text, "{kind:>11}  {line}"));
        text.push('\n');
    }
    text.extend((scan.dismissed > 0).then(|| format!("Dismissed findings left out: {}\n", scan.dismissed)));
    text.extend(scan.is_cut.then(|| format!("{CUT}\n")));
    text
}

fn headline(finding: &Finding, style: Style) -> String {
    let entries = style.unifier(finding).entries.iter();
    let assumptions: Vec<String> =
        entries.map(|(name, value)| format!("{name} is {}", value.display(style.notation))).collect();
    match finding.pairs.len() {
        _ if finding.is_equivalence() => "these classes are equivalent already".to_owned(),
        1 => format!("if {}, this pair coincides", assumptions.join(" and ")),
        pairs => format!("if {}, these {pairs} pairs coincide", assumptions.join(" and ")),
    }
}

fn details(scan: &Scan, finding: &Finding, style: Style) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    let more = |all: usize| (all > MAX_SHOWN).then(|| ("", format!("and {} more", all - MAX_SHOWN)));
    for (kind, member) in finding.pairs.iter().take(MAX_SHOWN).flat_map(|pair| ["pair", ""].into_iter().zip(pair)) {
        let name = if style.naming == Naming::Labels { &member.name } else { &member.id };
        let definition = style.definition(member.definition.as_ref()).map(|body| format!(" = {body}"));
        lines.push((kind, format!("{name}{}", definition.unwrap_or_default())));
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
