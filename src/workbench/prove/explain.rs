//! Proofs from an e-graph's explanations.
//!
//! Both terms are reduced bottom-up, and each use of an axiom is one union. Congruence then joins the steps.

use egg::{EGraph, FlatTerm, Id, SymbolLang};
use rustc_hash::FxHashMap;

use super::checker::bag;
use super::{Law, ProofStep};
use crate::syntax::{Expr, Symbol, Term};
use crate::term::TermId;
use crate::workbench::reduce::Scratch;

/// A proof has at most this many lines times symbols in a line, and its terms this depth.
const MAX_PROOF_SIZE: usize = 2_000_000;
const MAX_PROOF_DEPTH: u32 = 100;

const UNIT: &str = "1";
const MEET: &str = "&";

/// Names and operators are nodes named by their position in `symbols`.
struct Prover<'a> {
    scratch: &'a mut Scratch,
    egraph: EGraph<SymbolLang, ()>,
    symbols: Vec<Symbol>,
    /// The reduced form of a node, and the number of steps to it.
    reduced: FxHashMap<Id, (Id, usize)>,
    max_steps: usize,
}

/// `None` if the proof is too long. The terms must be equivalent.
pub(super) fn proof(scratch: &mut Scratch, start: &Expr, end: &Expr) -> Option<Vec<ProofStep>> {
    let (size, term) = (start.size() + end.size(), scratch.add(&Term::of(start)));
    if size * size > MAX_PROOF_SIZE || scratch.terms.depth(term) > MAX_PROOF_DEPTH {
        return None;
    }
    let egraph = EGraph::default().with_explanations_enabled();
    let mut prover = Prover {
        scratch,
        egraph,
        symbols: Vec::new(),
        reduced: FxHashMap::default(),
        max_steps: MAX_PROOF_SIZE / size,
    };
    let ends = [start, end].map(|term| prover.add(term));
    if prover.reduce(ends[0]).1.saturating_add(prover.reduce(ends[1]).1) > prover.max_steps {
        return None;
    }
    prover.egraph.rebuild();
    let mut steps = vec![(start.clone(), None)];
    for line in prover.egraph.explain_id_equivalence(ends[0], ends[1]).make_flat_explanation() {
        let term = prover.expr_of_line(line);
        // A detour that comes back to an earlier line is cut, and so is a mere rearrangement.
        let (size, conjuncts) = (term.size(), bag(&term));
        match steps.iter().position(|(own, _)| own.size() == size && bag(own) == conjuncts) {
            Some(earlier) => steps.truncate(earlier + 1),
            None => steps.push((term, law_of_line(line))),
        }
    }
    match &mut steps[..] {
        [_, .., (last, _)] => *last = end.clone(),
        _ if start == end => {}
        _ => steps.push((end.clone(), Some(Law::Rearrangement))),
    }
    Some(steps.into_iter().map(|(term, law)| ProofStep { term: Term::of(&term), law }).collect())
}

fn law_of_line(line: &FlatTerm<SymbolLang>) -> Option<Law> {
    let own = line.forward_rule.or(line.backward_rule);
    own.and_then(|name| Law::ALL.into_iter().find(|law| law.to_string() == name.as_str()))
        .or_else(|| line.children.iter().find_map(law_of_line))
}

impl Prover<'_> {
    fn add(&mut self, term: &Expr) -> Id {
        let (symbol, children) = match term {
            Expr::Top => return self.egraph.add_uncanonical(SymbolLang::leaf(UNIT)),
            Expr::Meet(parts) => {
                let parts: Vec<Id> = parts.iter().map(|part| self.add(part)).collect();
                return self.meet(&parts);
            }
            Expr::Name(name) => (name, Vec::new()),
            Expr::Apply(role, filler) => (role, filler.as_arguments().into_iter().map(|own| self.add(own)).collect()),
        };
        let is_same = |known: &Symbol| known == symbol && known.is_free == symbol.is_free;
        let position = self.symbols.iter().position(is_same).unwrap_or(self.symbols.len());
        self.symbols.extend((position == self.symbols.len()).then(|| symbol.clone()));
        self.egraph.add_uncanonical(SymbolLang::new(format!("#{position}"), children))
    }

    fn meet(&mut self, parts: &[Id]) -> Id {
        if let [only] = parts { *only } else { self.egraph.add_uncanonical(SymbolLang::new(MEET, parts.to_vec())) }
    }

    fn conjuncts(&self, term: Id) -> Vec<Id> {
        let node = self.egraph.id_to_node(term);
        if node.op.as_str() == MEET { node.children.clone() } else { vec![term] }
    }

    fn expr(&self, operator: &str, children: Vec<Expr>) -> Expr {
        match operator.strip_prefix('#').and_then(|position| self.symbols.get(position.parse::<usize>().ok()?)) {
            Some(symbol) => Expr::apply_to(symbol.clone(), children),
            None => Expr::meet(
                children
                    .into_iter()
                    .flat_map(|child| if let Expr::Meet(parts) = child { parts } else { vec![child] })
                    .collect(),
            ),
        }
    }

    fn expr_of_line(&self, line: &FlatTerm<SymbolLang>) -> Expr {
        self.expr(line.node.op.as_str(), line.children.iter().map(|child| self.expr_of_line(child)).collect())
    }

    fn expr_of_node(&self, term: Id) -> Expr {
        let node = self.egraph.id_to_node(term);
        self.expr(node.op.as_str(), node.children.iter().map(|&child| self.expr_of_node(child)).collect())
    }

    fn step(&mut self, from: &[Id], to: &[Id], law: Law) {
        let (from, to) = (self.meet(from), self.meet(to));
        self.egraph.union_trusted(from, to, law.to_string());
    }

    fn reduce(&mut self, term: Id) -> (Id, usize) {
        if let Some(&known) = self.reduced.get(&term) {
            return known;
        }
        let (mut node, mut steps) = (self.egraph.id_to_node(term).clone(), 0usize);
        for child in &mut node.children {
            let (reduced, cost) = self.reduce(*child);
            (*child, steps) = (reduced, steps.saturating_add(cost));
        }
        let reduced = if node.op.as_str() == MEET {
            self.reduce_meet(&node.children, &mut steps)
        } else {
            self.egraph.add_uncanonical(node)
        };
        self.reduced.insert(term, (reduced, steps));
        (reduced, steps)
    }

    /// Drops units, repeats and absorbed atoms from reduced parts, one at a time.
    fn reduce_meet(&mut self, parts: &[Id], steps: &mut usize) -> Id {
        let mut atoms: Vec<Id> = parts.iter().flat_map(|&part| self.conjuncts(part)).collect();
        atoms.sort_unstable();
        self.step(parts, &atoms, Law::Rearrangement);
        let mut meanings = Vec::new();
        for &atom in &atoms {
            let atom = self.expr_of_node(atom);
            meanings.push(self.scratch.add(&Term::of(&atom)));
        }
        for position in (0..atoms.len()).rev() {
            let Some(lower) = self.cover(&meanings, position).filter(|_| *steps <= self.max_steps) else { continue };
            let mut before = atoms.clone();
            let law = if self.egraph.id_to_node(atoms[position]).op.as_str() == UNIT {
                Law::Unit
            } else if atoms[lower] == atoms[position] {
                Law::Idempotence
            } else {
                before[lower] = self.widened(atoms[lower], atoms[position], steps);
                Law::Monotonicity
            };
            let mut after = before.clone();
            after.remove(position);
            self.step(&before, &after, law);
            self.meet(&atoms);
            atoms.remove(position);
            meanings.remove(position);
            *steps = steps.saturating_add(1);
        }
        self.meet(&atoms)
    }

    /// Another atom that lies below the one at `position`, an equal one if there is one.
    fn cover(&mut self, meanings: &[TermId], position: usize) -> Option<usize> {
        let others = || (0..meanings.len()).filter(|&other| other != position);
        let equal = others().find(|&other| meanings[other] == meanings[position]);
        equal.or_else(|| others().find(|&other| self.scratch.terms.is_below(meanings[other], meanings[position])))
    }

    /// For `f(x) ⊑ f(y)`, a term that is provably `f(x)` and has the form `f(z & y)` that monotonicity needs.
    fn widened(&mut self, lower: Id, upper: Id, steps: &mut usize) -> Id {
        let (mut node, upper) = (self.egraph.id_to_node(lower).clone(), self.egraph.id_to_node(upper).clone());
        for (argument, wanted) in node.children.iter_mut().zip(upper.children) {
            let mut atoms = self.conjuncts(*argument);
            let missing: Vec<Id> = self.conjuncts(wanted).into_iter().filter(|atom| !atoms.contains(atom)).collect();
            atoms.extend(missing);
            *argument = self.meet(&atoms);
            *steps = steps.saturating_add(self.reduce(*argument).1.saturating_mul(2));
        }
        self.egraph.add_uncanonical(node)
    }
}
