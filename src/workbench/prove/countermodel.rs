//! The countermodel to a false inclusion: the graph of its left side.

use crate::syntax::Term;
use crate::term::TermId;
use crate::workbench::reduce::Scratch;

/// An interpretation in which element 0 is in one side of the problem and not in the other.
///
/// Its sets of elements are an SLmO: the meet is intersection, and an operator takes a set to its predecessors.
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
    /// `sub` must not be below `sup`.
    pub(super) fn new(scratch: &mut Scratch, sub: TermId, sup: TermId) -> Self {
        let atoms = scratch.terms.conjuncts(sup).to_vec();
        let atom = atoms.into_iter().find(|&atom| !scratch.terms.is_below(sub, atom)).unwrap_or(sup);
        let terms = &scratch.terms;
        let fillers = terms.subterms([sub]).into_iter().filter_map(|term| Some(terms.as_apply(term)?.1));
        let mut roots: Vec<TermId> = fillers.chain([sub]).collect();
        roots.sort_unstable_by(|one, other| other.cmp(one));
        roots.dedup();
        let element = |&root: &TermId| {
            let mut element = Element::default();
            for &conjunct in terms.conjuncts(root) {
                match terms.as_apply(conjunct) {
                    Some((role, filler)) => element
                        .edges
                        .push((scratch.symbol(role.0).to_string(), roots.partition_point(|&other| other > filler))),
                    None => element.names.push(scratch.spell(conjunct).to_string()),
                }
            }
            element
        };
        Self { satisfied: scratch.spell(sub), atom: scratch.spell(atom), elements: roots.iter().map(element).collect() }
    }
}
