//! Pictures in Graphviz's DOT language.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::ControlFlow;

use egg::Language;

use super::reduce::Scratch;
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::ontology::Kind;
use crate::reasoner::Reasoner;
use crate::syntax::{Expr, Notation, Symbol, Term};
use crate::term::{Evaluator, Name, Node, Role, TermId};
use crate::theory::{Theory, Unifier};
use crate::unify::{Counters, Options, Request, Task, UnifierSet, search, spell};

const MAX_DRAWN_UNIFIERS: usize = 200;
const STYLE: &str =
    "  graph [fontname=Helvetica]\n  node [fontname=Helvetica, shape=box, style=rounded]\n  edge [arrowsize=0.7]\n";
const MARKED: &str = "style=\"rounded,filled\", fillcolor=\"#cfe8cf\"";

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n"))
}

fn node_label(node: &Node, name: impl Fn(Name) -> Symbol, role: impl Fn(Role) -> Symbol, notation: Notation) -> String {
    quoted(&match node {
        Node::Name(own) => name(*own).to_string(),
        Node::Apply(own, _) => format!("{}(·)", role(*own)),
        Node::Meet(atoms) if atoms.is_empty() => Expr::Top.display(notation).to_string(),
        Node::Meet(_) => notation.meet().to_owned(),
    })
}

impl Term {
    /// The term's e-graph. A dotted box is an e-class, and its marked node is the reduced form.
    pub fn draw(&self, notation: Notation) -> String {
        let mut scratch = Scratch::for_terms([self]);
        let root = scratch.add(self);
        let (terms, symbol) = (&scratch.terms, |number| scratch.symbol(number).clone());
        let (mut dot, mut edges) = (format!("digraph egraph {{\n  compound=true\n{STYLE}"), String::new());
        let (mut pending, mut seen) = (vec![root], BTreeSet::from([root]));
        while let Some(class) = pending.pop() {
            let _ = writeln!(dot, "  subgraph cluster_{class} {{\n    style=dotted");
            for (position, node) in terms.class_nodes(class).iter().enumerate() {
                let (label, mark) = (
                    node_label(node, |name| symbol(name.0), |role| symbol(role.0), notation),
                    if position == 0 { MARKED } else { "" },
                );
                let _ = writeln!(dot, "    n{class}_{position} [label={label} {mark}]");
                for &child in node.children() {
                    let head = if child == class { String::new() } else { format!(" [lhead=cluster_{child}]") };
                    let _ = writeln!(edges, "  n{class}_{position} -> n{child}_0{head}");
                    pending.extend(seen.insert(child).then_some(child));
                }
            }
            dot.push_str("  }\n");
        }
        format!("{dot}{edges}}}\n")
    }
}

impl Theory {
    /// A substitution in shared form: each subterm once, and the variables marked.
    pub fn draw_unifier(&self, unifier: &Unifier, options: &Options, notation: Notation) -> Result<String> {
        let mut workspace = Workspace::new(self, options);
        let values = workspace.read(unifier)?;
        let (terms, signature) = (&workspace.theory.background.terms, &workspace.theory.background.signature);
        let role = |role: Role| signature.spell(Kind::Role, role.0, options.naming);
        let label =
            |term| node_label(terms.node(term), |name| signature.spell_name(name, options.naming), role, notation);
        let mut dot = format!("digraph unifier {{\n{STYLE}");
        for (&variable, value) in workspace.theory.variables.iter().zip(&values) {
            let _ = writeln!(
                dot,
                "  v{variable} [label={} {MARKED}]\n  v{variable} -> n{value} [style=dashed]",
                label(variable)
            );
        }
        for term in terms.subterms(values) {
            let _ = writeln!(dot, "  n{term} [label={}]", label(term));
            dot.extend(terms.children(term).iter().map(|child| format!("  n{term} -> n{child}\n")));
        }
        Ok(dot + "}\n")
    }

    /// The local unifiers, each under those that lie above it in every variable. The minimal ones are marked.
    pub fn draw_order(&self, options: &Options, notation: Notation) -> Result<String> {
        let options = options.clone().with_set(UnifierSet::Local).with_request(Request::First(MAX_DRAWN_UNIFIERS));
        let (mut problem, mut unifiers) = (self.problem()?, Vec::new());
        let mut evaluator = Evaluator::new(problem.terminology().cloned().unwrap_or_default().definitions);
        let answer = search(&mut problem, &Task::new(&options, &Counters::default()), |problem, bindings| {
            let label = spell(&self.background.signature, problem, bindings, &options)?.lines(notation).join("\n");
            evaluator.substitute(bindings.pairs());
            let values: Vec<TermId> =
                problem.variables.iter().map(|&name| evaluator.value(&mut problem.terms, name)).collect();
            unifiers.push((label, values));
            Ok(ControlFlow::Continue(()))
        })?;
        if !answer.complete {
            let too_many = || {
                Error::limit(format!("a picture shows at most {MAX_DRAWN_UNIFIERS} local unifiers, and there are more"))
            };
            return Err(answer.reason.map_or_else(too_many, Error::from));
        }
        unifiers.sort();
        let axioms = if problem.terminology().is_some() { Default::default() } else { problem.tbox };
        let (mut reasoner, terms) = (Reasoner::new(&problem.terms, &axioms), &mut problem.terms);
        // With free symbols there are no axioms, and only the store knows those symbols.
        Ok(hasse_diagram(&unifiers, |sub, sup| {
            if terms.has_free_symbols() { terms.is_below(sub, sup) } else { reasoner.entails(terms, sub, sup) }
        }))
    }
}

fn hasse_diagram(unifiers: &[(String, Vec<TermId>)], mut entails: impl FnMut(TermId, TermId) -> bool) -> String {
    let mut is_below = |one: usize, other: usize| {
        one != other && unifiers[one].1.iter().zip(&unifiers[other].1).all(|(&sub, &sup)| entails(sub, sup))
    };
    let above: Vec<BTreeSet<usize>> =
        (0..unifiers.len()).map(|one| (0..unifiers.len()).filter(|&other| is_below(one, other)).collect()).collect();
    let mut dot = format!("digraph order {{\n  rankdir=BT\n{STYLE}");
    for (number, (label, _)) in unifiers.iter().enumerate() {
        let _ = writeln!(
            dot,
            "  u{number} [label={} {}]",
            quoted(label),
            if above[number].is_empty() { MARKED } else { "" }
        );
        let covers =
            above[number].iter().filter(|upper| !above[number].iter().any(|&middle| above[middle].contains(upper)));
        dot.extend(covers.map(|upper| format!("  u{number} -> u{upper}\n")));
    }
    dot + "}\n"
}
