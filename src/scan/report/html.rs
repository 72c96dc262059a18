//! One self-contained page. The template escapes all content, and its script only hides and shows it.

use minijinja::Environment;
use minijinja::value::Serde;
use serde::Serialize;
use serde_json::{Value, json};

use super::{describe, edit, is_plain_merge, same_cause};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::ontology::{Kind, Naming, Signature, StatedAxiom};
use crate::scan::{Finding, Member, Scan};
use crate::syntax::{Expr, Form, Notation, Symbol};

const PAGE: &str = include_str!("page.html");

/// A piece of a term.
#[derive(Serialize)]
struct Span {
    text: String,
    link: Option<String>,
    /// Whether the other class of the pair lacks it.
    is_marked: bool,
}

pub(crate) fn html(scan: &Scan, signature: &Signature, title: &str, notes: &[String]) -> Result<String> {
    let page = json!({
        "title": title,
        "notes": notes,
        "why_empty": scan.why_empty,
        "relations": Vec::from_iter(scan.relations.iter().map(describe)),
        "findings": Vec::from_iter(scan.findings.iter().map(|finding| article(scan, signature, finding))),
    });
    // The ending of the name turns on escaping for HTML.
    let rendered = Environment::new().render_named_str("page.html", PAGE, Serde(page));
    rendered.map(|page| page + "\n").map_err(|cause| Error::internal(format!("the page's template failed: {cause}")))
}

/// Only a web address becomes a link, because another scheme could run a script.
fn link(iri: &str) -> Option<String> {
    (iri.starts_with("http://") || iri.starts_with("https://")).then(|| iri.to_owned())
}

fn article(scan: &Scan, signature: &Signature, finding: &Finding) -> Value {
    let spans = |term: &Expr, opposite: Option<&Expr>| {
        let mut writer = Writer { signature, spans: Vec::new() };
        writer.meet(term, opposite.map(|opposite| Vec::from_iter(conjuncts(opposite))).as_deref());
        writer.spans
    };
    let assumption = |(name, value): &(Symbol, Expr)| [spans(&Expr::Name(name.clone()), None), spans(value, None)];
    let cell = |member: &Member, other: &Member| {
        json!({
            "name": member.label.clone().unwrap_or_else(|| member.name.to_string()),
            "id": member.id.to_string(),
            "link": link(&member.iri),
            "definition": member.definition.as_ref().map(|body| spans(body, other.definition.as_ref())),
        })
    };
    let reasons = |sign: f64| {
        Vec::from_iter(finding.evidence.iter().filter(|item| item.weight * sign > 0.0).map(|item| &item.text))
    };
    let step =
        |axiom: &StatedAxiom| (axiom.display(Notation::Manchester, Naming::Labels).to_string(), axiom.location());
    let side_effects = finding.side_effects.iter().map(|effect| effect.display(Notation::Manchester).to_string());
    json!({
        "id": finding.id,
        "kind": finding.kind(),
        "score": finding.score,
        "rounded_score": format!("{:.3}", finding.score),
        "is_plain_merge": is_plain_merge(finding),
        "assumptions": Vec::from_iter(finding.labelled.entries.iter().map(assumption)),
        "pairs": Vec::from_iter(finding.pairs.iter().map(|[one, other]| [cell(one, other), cell(other, one)])),
        "justification": Vec::from_iter(finding.justification.iter().map(step)),
        "same_cause": same_cause(scan, finding),
        "evidence": [("for", reasons(1.0)), ("against", reasons(-1.0))],
        "edit": edit(finding, Notation::Manchester),
        "side_effects": Vec::from_iter(side_effects),
    })
}

fn conjuncts(term: &Expr) -> &[Expr] {
    if let Expr::Meet(parts) = term { parts } else { std::slice::from_ref(term) }
}

/// Writes terms in Manchester syntax. With `opposite`, it marks each part that those atoms lack at the same place.
struct Writer<'a> {
    signature: &'a Signature,
    spans: Vec<Span>,
}

impl Writer<'_> {
    fn word(&mut self, text: &str) {
        self.spans.push(Span { text: text.to_owned(), link: None, is_marked: false });
    }

    fn meet(&mut self, term: &Expr, opposite: Option<&[&Expr]>) {
        for (position, atom) in conjuncts(term).iter().enumerate() {
            if position > 0 {
                self.word(" and ");
            }
            deeper(|| self.atom(atom, opposite.filter(|opposite| !opposite.contains(&atom))));
        }
    }

    fn atom(&mut self, atom: &Expr, opposite: Option<&[&Expr]>) {
        let (signature, start) = (self.signature, self.spans.len());
        let iri = |kind, symbol| link(&signature.entity(kind, *signature.meanings(kind, symbol).first()?).id);
        let is_value =
            |filler: &Expr| matches!(filler, Expr::Name(name) if matches!(name.form, Form::Individual | Form::Literal));
        let mut inner = Vec::new();
        match atom {
            Expr::Apply(role, filler) if !is_value(filler) => {
                let fillers = opposite.into_iter().flatten().filter_map(|other| {
                    if let Expr::Apply(same, filler) = other { (same == role).then_some(filler) } else { None }
                });
                inner.extend(fillers.flat_map(|filler| conjuncts(filler)));
                let (open, close) =
                    if matches!(**filler, Expr::Name(_) | Expr::Top) { (" some ", "") } else { (" some (", ")") };
                self.spans.push(Span { text: role.to_string(), link: iri(Kind::Role, role), is_marked: false });
                self.word(open);
                self.meet(filler, Some(&inner[..]).filter(|inner| !inner.is_empty()));
                self.word(close);
            }
            _ => {
                let link = if let Expr::Name(name) = atom { iri(Kind::Class, name) } else { None };
                self.spans.push(Span { text: atom.display(Notation::Manchester).to_string(), link, is_marked: false });
            }
        }
        if opposite.is_some() && inner.is_empty() {
            self.spans[start..].iter_mut().for_each(|span| span.is_marked = true);
        }
    }
}
