//! A refutation in words: the steps that it takes from the theory, in the order in which the search came to them.

use super::input::{Names, Speller};
use super::search::Proof;
use crate::check::{Claim, Claims, Context, Inclusion, Literal, Rule, Scope, Shape, Step, Term};
use crate::ontology::Naming;
use crate::syntax::{Notation, Relation};

/// A longer refutation is cut in the middle, and so is a longer list within a sentence.
const MAX_SENTENCES: usize = 24;
const MAX_ITEMS: usize = 8;
/// A term with more symbols is shown by its top alone.
const MAX_TERM_SIZE: usize = 60;

struct Explainer<'a> {
    context: Context,
    claims: &'a Claims,
    speller: Speller<'a>,
    notation: Notation,
}

pub(super) fn explain(
    Proof { certificate, context }: Proof,
    names: &Names,
    naming: Naming,
    notation: Notation,
) -> Vec<String> {
    let speller = names.speller(&context.model.terms, naming);
    let mut explainer = Explainer { context, claims: &certificate.claims, speller, notation };
    let mut steps: Vec<&Step> = certificate.steps.iter().filter(|step| explainer.is_worth_saying(step)).collect();
    // The search settles a claim as soon as it meets it. A reader first wants to know where the claim comes from.
    steps.sort_by_key(|step| matches!(step.rule, Rule::Entailed | Rule::NotEntailed));
    let mut sentences =
        shortened(&steps, MAX_SENTENCES, |more| format!("({more} more steps)"), |step| explainer.sentence(step));
    sentences.dedup();
    if let Scope::Module(bounds) = &certificate.scope
        && !bounds.is_empty()
        && steps.iter().any(|step| matches!(step.rule, Rule::Ways(_) | Rule::NotEntailed | Rule::Witness))
    {
        let bounds = listed(bounds, "and", |&bound| explainer.inclusion(bound, Relation::Below));
        sentences.insert(
            0,
            format!("Since the goals ask for {bounds}, a value has only names that the axioms put above theirs."),
        );
    }
    sentences
}

/// The first and last of `items` in words, with a note on the number of the others.
fn shortened<T>(
    items: &[T],
    most: usize,
    note: impl Fn(usize) -> String,
    mut say: impl FnMut(&T) -> String,
) -> Vec<String> {
    if items.len() <= most + 1 {
        return items.iter().map(say).collect();
    }
    let (first, last) = (&items[..most / 2], &items[items.len() - most / 2..]);
    let mut said: Vec<String> = first.iter().chain(last).map(&mut say).collect();
    said.insert(most / 2, note(items.len() - most));
    said
}

/// `a, b and c`
fn listed<T>(items: &[T], conjunction: &str, say: impl FnMut(&T) -> String) -> String {
    match &shortened(items, MAX_ITEMS, |more| format!("{more} more"), say)[..] {
        [first @ .., last] if !first.is_empty() => format!("{} {conjunction} {last}", first.join(", ")),
        few => few.concat(),
    }
}

impl Explainer<'_> {
    /// A reader draws the propositional steps unaided, and knows that a term is below itself.
    fn is_worth_saying(&self, step: &Step) -> bool {
        match step.rule {
            Rule::Learnt(_) | Rule::Both => false,
            Rule::Entailed => matches!(self.sides(step.clause[0]), (lower, upper) if lower != upper),
            _ => true,
        }
    }

    fn sentence(&mut self, Step { rule, clause }: &Step) -> String {
        let (first, rest) = (clause[0], &clause[1..]);
        let denied =
            |literals: &[Literal]| Vec::from_iter(literals.iter().filter(|own| !own.is_positive()).map(|&own| !own));
        match rule {
            Rule::Goal => format!("A goal asks for {}.", self.list(clause, "or")),
            Rule::Entailed => format!("{} always holds.", self.literal(first)),
            Rule::Consequence => format!("{} follows from the positive goals.", self.literal(first)),
            Rule::Satisfiable(_) => format!("{} must stay satisfiable.", self.term(self.sides(first).0)),
            Rule::NotEntailed => self.no_counterpart(self.sides(first)),
            Rule::Ways(others) if others.is_empty() && self.without_nothing(rest).is_empty() => {
                self.no_counterpart(self.sides(first))
            }
            Rule::Ways(_) if rest.is_empty() => format!("{} could only follow from itself.", self.literal(!first)),
            Rule::Ways(_) => format!("{} needs {}.", self.literal(!first), self.list(rest, "or")),
            Rule::Witness => {
                let ((lower, variable), mut atoms) = (self.sides(first), Vec::new());
                atoms.extend(rest.iter().map(|&way| self.sides(way).1).filter(|&atom| atom != variable));
                let candidates = listed(&atoms, "or", |&atom| self.term(atom));
                let candidates = if atoms.is_empty() {
                    "there can be none".to_owned()
                } else {
                    format!("it can only be {candidates}")
                };
                let (lower, variable) = (self.term(lower), self.term(variable));
                format!(
                    "{} needs an atom that {variable} has and {lower} lacks, and {candidates}.",
                    self.literal(!first)
                )
            }
            Rule::Transitivity | Rule::Meet | Rule::Monotonicity(_) if rest.is_empty() => {
                format!("{} always holds.", self.literal(first))
            }
            Rule::Transitivity | Rule::Meet | Rule::Monotonicity(_) => {
                format!("If {}, then {}.", self.list(&denied(rest), "and"), self.literal(first))
            }
            Rule::Cycle(path) => self.cycle(path, clause),
            Rule::Occurs => format!(
                "Only the variables on the left can solve {}. But each of them is also inside a right side, so none can be the deepest.",
                self.list(&denied(clause), "and")
            ),
            Rule::Both | Rule::NotBelow(_) | Rule::Learnt(_) => format!("So {}.", self.list(clause, "or")),
        }
    }

    /// The ways that are more than the left side being unsatisfiable.
    fn without_nothing(&self, ways: &[Literal]) -> Vec<Literal> {
        ways.iter().copied().filter(|&way| !matches!(self.claims.of(way), Claim::Below(_, Term::NOTHING))).collect()
    }

    /// Names the atom of the right side that nothing on the left can be below.
    fn no_counterpart(&mut self, (lower, upper): Inclusion) -> String {
        let model = &mut self.context.model;
        let missing = model.terms.atoms(upper).into_iter().find(|&atom| model.refutes(lower, atom)).unwrap_or(upper);
        if missing == Term::NOTHING {
            return format!("Nothing can make {} unsatisfiable.", self.term(lower));
        }
        let sentence = format!("{} has no counterpart on the left, in {}.", self.term(missing), self.term(lower));
        let terms = &self.context.model.terms;
        let Shape::Some(role, wanted) = terms.shape(missing) else { return sentence };
        let filler =
            |atom| matches!(terms.shape(atom), Shape::Some(own, _) if own == role).then(|| terms.children(atom)[0]);
        match Vec::from_iter(terms.atoms(lower).into_iter().filter_map(filler))[..] {
            [only] if self.context.model.refutes(only, wanted) => {
                format!("{sentence} It would take {}.", self.inclusion((only, wanted), Relation::Below))
            }
            _ => sentence,
        }
    }

    fn cycle(&mut self, path: &[Term], clause: &[Literal]) -> String {
        let claims: Vec<Literal> = clause.iter().filter(|own| !own.is_positive()).map(|&own| !own).collect();
        let is_operator = |term: &&Term| matches!(self.context.model.terms.shape(**term), Shape::Some(..));
        let (start, inside) = (path[0], *path.iter().rfind(is_operator).unwrap_or(&path[0]));
        let (claims, start, inside) = (self.list(&claims, "and"), self.term(start), self.term(inside));
        format!("There is a cycle in {claims}: {start} would have to be deeper than itself, through {inside}.")
    }

    fn sides(&self, literal: Literal) -> Inclusion {
        match self.claims.of(literal) {
            Claim::Below(lower, upper) => (lower, upper),
            Claim::Both(first, _) => self.sides(first),
        }
    }

    fn list(&mut self, literals: &[Literal], conjunction: &str) -> String {
        listed(literals, conjunction, |&literal| self.literal(literal))
    }

    fn literal(&mut self, literal: Literal) -> String {
        match self.claims.of(literal) {
            Claim::Below(lower, upper) if literal.is_positive() => self.inclusion((lower, upper), Relation::Below),
            Claim::Below(lower, upper) => self.inclusion((lower, upper), Relation::NotBelow),
            Claim::Both(first, second) => format!("{} with {}", self.literal(first), self.literal(second)),
        }
    }

    fn inclusion(&mut self, (lower, upper): Inclusion, relation: Relation) -> String {
        format!("{} {} {}", self.term(lower), self.notation.relation(relation), self.term(upper))
    }

    fn term(&mut self, term: Term) -> String {
        match self.speller.term(term) {
            large if large.size() > MAX_TERM_SIZE => self.context.model.terms.describe(term),
            small => small.display(self.notation).to_string(),
        }
    }
}
