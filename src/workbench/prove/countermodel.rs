//! The countermodel to a false inclusion: the graph of its left side.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::graph::strong_components;
use crate::ontology::Literal;
use crate::syntax::{Form, Term};
use crate::term::{Node, TermId};
use crate::workbench::reduce::Scratch;

/// An interpretation in which element 0 is in one side of the problem and not in the other.
///
/// Its sets of elements are an SLmO: the meet is intersection, and an operator takes a set to its predecessors.
/// An individual or a literal is one element, and `r Self` is an edge from an element to itself. An element with a
/// literal or a datatype is in the datatypes above that too.
///
/// An edge by an operator with several arguments leads to a tuple, whose edges `#1`, `#2`, … lead to its members. A free
/// symbol has no edges. Its atoms are among the names, and it takes any set that none of them speaks of to the empty one.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Countermodel {
    /// The side that has element 0, reduced.
    pub satisfied: Term,
    /// An atom of the other side that has no counterpart there.
    pub atom: Term,
    /// The elements, by number.
    pub elements: Vec<Element>,
}

/// An element of a [`Countermodel`].
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Element {
    /// The names that it is in.
    pub names: Vec<String>,
    /// Its edges, each with its operator and the number of its target.
    pub edges: Vec<(String, usize)>,
}

impl Countermodel {
    /// `sub` must not be below `atom`.
    pub(super) fn new(scratch: &Scratch, sub: TermId, atom: TermId) -> Result<Self> {
        let terms = &scratch.terms;
        // With an element for each filler of both sides, the arguments of different free atoms are different sets.
        let sides = std::iter::once(sub).chain(terms.has_free_symbols().then_some(atom));
        let fillers = terms.subterms(sides).into_iter().filter_map(|term| Some(terms.as_apply(term)?.1));
        let mut roots: Vec<TermId> = fillers.chain([sub]).collect();
        let place = |&term: &TermId| (term != sub, Reverse(term));
        roots.sort_unstable_by_key(place);
        roots.dedup();
        let numbers = element_numbers(scratch, &roots)?;
        let mut elements = vec![Element::default(); numbers.iter().max().map_or(0, |last| last + 1)];
        for (&root, &number) in roots.iter().zip(&numbers) {
            let Element { names, edges } = &mut elements[number];
            for &conjunct in terms.conjuncts(root) {
                match *terms.node(conjunct) {
                    Node::Apply(role, filler) if !terms.is_free(role) => {
                        let target = numbers[roots.partition_point(|other| place(other) < place(&filler))];
                        edges.push((scratch.symbol(role.0).to_string(), target));
                    }
                    Node::Name(name) if scratch.symbol(name.0).form == Form::Loop => {
                        edges.push((scratch.symbol(name.0).inner().to_string(), number));
                    }
                    Node::Name(_) | Node::Apply(..) | Node::Meet(_) => names.push(scratch.spell(conjunct).to_string()),
                }
            }
        }
        for Element { names, edges } in &mut elements {
            drop_repeats(names);
            drop_repeats(edges);
        }
        Ok(Self { satisfied: scratch.spell(sub), atom: scratch.spell(atom), elements })
    }
}

fn drop_repeats<T: Clone + Eq + Hash>(items: &mut Vec<T>) {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
}

/// The element of each of `roots`. Those that share an individual or a literal are one.
fn element_numbers(scratch: &Scratch, roots: &[TermId]) -> Result<Vec<usize>> {
    let (terms, mut first_uses) = (&scratch.terms, FxHashMap::default());
    let mut twins = vec![Vec::new(); roots.len()];
    for (position, &root) in roots.iter().enumerate() {
        for name in terms.conjuncts(root).iter().filter_map(|&atom| terms.as_name(atom)) {
            let symbol = scratch.symbol(name.0);
            let identity = match symbol.form {
                Form::Individual => symbol.to_string(),
                Form::Literal => Literal::parse(&symbol.text).canonical(),
                Form::Word | Form::Label | Form::Iri | Form::Loop | Form::Argument => continue,
            };
            let first = *first_uses.entry(identity).or_insert(position);
            // The reasoner does not carry what a meet says of a literal to its other uses.
            if symbol.form == Form::Literal
                && first != position
                && !(terms.is_atom(root) && terms.is_atom(roots[first]))
            {
                return Err(Error::invalid(format!(
                    "the claim cannot be decided, because {symbol} stands in a meet and in another place too"
                )));
            }
            twins[first].push(position);
            twins[position].push(first);
        }
    }
    let mut numbers = FxHashMap::default();
    let components = strong_components(roots.len(), |position| twins[position].iter().copied());
    let number = |component| {
        let next = numbers.len();
        *numbers.entry(component).or_insert(next)
    };
    Ok(components.into_iter().map(number).collect())
}
