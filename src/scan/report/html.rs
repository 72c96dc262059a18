//! One self-contained page. All content is escaped here, and its script only hides and shows it.

use std::fmt::Write;

use super::{edit, same_cause};
use crate::limits::deeper;
use crate::ontology::Naming;
use crate::scan::{Finding, Member, Scan};
use crate::syntax::{Expr, Notation};

const PAGE: &str = include_str!("page.html");

fn escape(text: impl ToString) -> String {
    text.to_string().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(crate) fn html(scan: &Scan, title: &str, notes: &[String]) -> String {
    let findings: String = (1..).zip(&scan.findings).map(|(rank, finding)| article(scan, rank, finding)).collect();
    let notes: String = notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", escape(note))).collect();
    // The page is cut once, so that no content is taken for a placeholder.
    let fill = |part: &str| match part {
        "title" => escape(title),
        "notes" => notes.clone(),
        "findings" => findings.clone(),
        _ => part.to_owned(),
    };
    PAGE.split("%%").map(fill).collect()
}

fn article(scan: &Scan, rank: usize, finding: &Finding) -> String {
    let term = |term: &Expr| escape(term.display(Notation::Manchester));
    let assumptions: Vec<String> = finding
        .labelled
        .entries
        .iter()
        .map(|(name, value)| format!("<b>{}</b> is <b>{}</b>", escape(name), term(value)))
        .collect();
    let headline = if finding.is_equivalence() {
        "Equivalent already".to_owned()
    } else {
        format!("If {}", assumptions.join(" and "))
    };
    let (id, kind, score) = (&finding.id, finding.kind(), finding.score);
    let mut html = format!(
        "<article data-id=\"{id}\" data-kind=\"{kind}\" data-score=\"{score}\">\n<header><span class=\"rank\">{rank}</span>\
         <h2>{headline}</h2><span class=\"score\" title=\"score\">{score:.2}</span></header>\n<table>\n"
    );
    for [one, other] in &finding.pairs {
        let _ = writeln!(html, "<tr>{}{}</tr>", cell(one, other), cell(other, one));
    }
    html += "</table>\n";
    html += &justification(scan, finding);
    html += "<div class=\"evidence\">";
    for (class, heading, sign) in [("for", "For", 1.0), ("against", "Against", -1.0)] {
        let reasons = finding.evidence.iter().filter(|item| item.weight * sign > 0.0);
        let items: String = reasons.map(|item| format!("<li>{}</li>", escape(&item.text))).collect();
        let _ = write!(
            html,
            "<section class=\"{class}\"><h3>{heading}</h3><ul>{}</ul></section>",
            if items.is_empty() { "<li>nothing</li>" } else { &items }
        );
    }
    let _ = write!(html, "</div>\n<p><b>Edit:</b> {}</p>\n", escape(edit(finding, Notation::Manchester)));
    if !finding.side_effects.is_empty() {
        let items: String = finding
            .side_effects
            .iter()
            .map(|effect| format!("<li>{}</li>", escape(effect.display(Notation::Manchester))))
            .collect();
        let _ = writeln!(
            html,
            "<details><summary>What else follows ({})</summary><ul>{items}</ul></details>",
            finding.side_effects.len()
        );
    }
    html + &format!(
        "<footer><label><input type=\"checkbox\" value=\"accept\"> accept</label>\
         <label><input type=\"checkbox\" value=\"dismiss\"> dismiss</label><code>{id}</code></footer>\n</article>\n"
    )
}

fn justification(scan: &Scan, finding: &Finding) -> String {
    let items = finding.justification.iter().map(|axiom| {
        let place = axiom.location().map(|place| format!(" <code>{}</code>", escape(place))).unwrap_or_default();
        format!("<li>{}{place}</li>", escape(axiom.display(Notation::Manchester, Naming::Labels)))
    });
    let (items, others) = (items.collect::<String>(), same_cause(scan, finding));
    let reason = (!items.is_empty()).then(|| format!("<h3>Because</h3><ol>{items}</ol>\n"));
    let group = (!others.is_empty()).then(|| format!("<p><b>Same cause:</b> <code>{}</code></p>\n", others.join(", ")));
    reason.into_iter().chain(group).collect()
}

fn conjuncts(term: &Expr) -> &[Expr] {
    if let Expr::Meet(parts) = term { parts } else { std::slice::from_ref(term) }
}

fn cell(member: &Member, other: &Member) -> String {
    let opposite: Vec<&Expr> = other.definition.iter().flat_map(conjuncts).collect();
    let lines = member.definition.iter().flat_map(conjuncts).map(|atom| marked(atom, &opposite));
    let name = member.label.as_ref().map_or_else(|| escape(&member.name), escape);
    format!(
        "<td><b>{name}</b> <code>{}</code><div class=\"definition\">{}</div></td>",
        escape(&member.id),
        lines.collect::<Vec<_>>().join("<br>and ")
    )
}

/// `atom`, with a mark on each part that `opposite` lacks at the same place.
fn marked(atom: &Expr, opposite: &[&Expr]) -> String {
    let plain = escape(atom.display(Notation::Manchester));
    if opposite.contains(&atom) {
        return plain;
    }
    let Expr::Apply(role, filler) = atom else { return format!("<mark>{plain}</mark>") };
    let fillers = opposite.iter().filter_map(|other| {
        if let Expr::Apply(same, filler) = other { (same == role).then_some(filler) } else { None }
    });
    let inner: Vec<&Expr> = fillers.flat_map(|filler| conjuncts(filler)).collect();
    if inner.is_empty() {
        return format!("<mark>{plain}</mark>");
    }
    let parts: Vec<String> = deeper(|| conjuncts(filler).iter().map(|part| marked(part, &inner)).collect());
    let (open, close) = if matches!(**filler, Expr::Name(_) | Expr::Top) { ("", "") } else { ("(", ")") };
    format!("{} some {open}{}{close}", escape(role), parts.join(" and "))
}
