//! From the solver's log to the steps, claims and terms that the refutation uses.

use rustc_hash::FxHashSet;

use super::encoding::Statement;
use super::solver::{Entry, Lit};
use crate::check::{Certificate, Claim, Claims, Context, Literal, Rule, Scope, Step, StepId, Term};

/// The steps that `last` rests on, in their order and with new numbers.
pub(super) fn steps_for(last: StepId, mut log: Vec<Entry>, statements: &[Statement]) -> (Claims, Vec<Step>) {
    log.truncate(last.0 as usize + 1);
    let mut is_used = vec![false; log.len()];
    is_used[last.0 as usize] = true;
    for (position, entry) in log.iter().enumerate().rev() {
        match &entry.rule {
            // That a claim and its denial exclude each other goes without saying in a certificate.
            Rule::Learnt(antecedents) if antecedents.is_empty() => is_used[position] = false,
            Rule::Learnt(antecedents) if is_used[position] => {
                antecedents.iter().for_each(|id| is_used[id.0 as usize] = true)
            }
            _ => {}
        }
    }
    let mut numbering = Numbering { statements, literals: vec![None; statements.len()], claims: Claims::default() };
    let (mut ids, mut steps) = (vec![None; log.len()], Vec::new());
    for (position, Entry { rule, clause }) in log.into_iter().enumerate().filter(|own| is_used[own.0]) {
        let rule = match rule {
            Rule::Learnt(antecedents) => Rule::Learnt(antecedents.iter().filter_map(|id| ids[id.0 as usize]).collect()),
            rule => rule,
        };
        ids[position] = Some(StepId(steps.len() as u32));
        steps.push(Step { rule, clause: clause.iter().map(|&lit| numbering.literal(lit)).collect() });
    }
    (numbering.claims, steps)
}

/// Numbers the claims as the steps first use them.
struct Numbering<'a> {
    statements: &'a [Statement],
    /// By variable of the solver.
    literals: Vec<Option<Literal>>,
    claims: Claims,
}

impl Numbering<'_> {
    fn literal(&mut self, lit: Lit) -> Literal {
        let literal = self.literals[lit.var()].unwrap_or_else(|| match self.statements[lit.var()] {
            Statement::Holds(lower, upper) => self.claims.add(Claim::Below(lower, upper)),
            Statement::Fails(lower, upper) => !self.claims.add(Claim::Below(lower, upper)),
            Statement::Both(first, second) => {
                let claim = Claim::Both(self.literal(first), self.literal(second));
                self.claims.add(claim)
            }
        });
        self.literals[lit.var()] = Some(literal);
        if lit.is_positive() { literal } else { !literal }
    }
}

/// The terms that `certificate` speaks of, with their subterms, children first.
pub(super) fn terms_of(certificate: &Certificate, context: &Context) -> Vec<Term> {
    let mut pending: Vec<Term> = certificate.unifiers.iter().flatten().copied().collect();
    pending.extend(context.variables.iter().filter(|_| !certificate.unifiers.is_empty()));
    if let Scope::Module(bounds) = &certificate.scope {
        pending.extend(bounds.iter().flat_map(|&(lower, upper)| [lower, upper]));
    }
    for &claim in certificate.claims.all() {
        if let Claim::Below(lower, upper) = claim {
            pending.extend([lower, upper]);
        }
    }
    for step in &certificate.steps {
        match &step.rule {
            Rule::Satisfiable(term) => pending.push(*term),
            Rule::Ways(terms) | Rule::Cycle(terms) => pending.extend(terms),
            _ => {}
        }
    }
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            found.push(term);
            pending.extend(context.model.terms.children(term));
        }
    }
    found.sort_unstable();
    found
}
