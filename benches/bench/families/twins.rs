//! Two versions of one tree of definitions, by Ann and by Bob. Each leaves some leaves undefined.

use super::{Draft, Expected};

/// Each class of the deep hierarchy has a superclass in the level before its own.
const HIERARCHY_DEPTH: usize = 50;
/// So many axioms have the very same premise.
const AXIOMS_PER_PREMISE: usize = 20;

/// What both authors say of one node.
struct Node {
    number: usize,
    kind: usize,
    /// Each with the name of its operator.
    children: Vec<(String, usize)>,
}

#[derive(Clone, Copy)]
struct Shape {
    roles: usize,
    has_clash: bool,
    /// The atoms that only Bob states. It adds the axioms by which they follow.
    implied: fn(&mut Draft, &Node, usize) -> Vec<String>,
}

const PLAIN: Shape = Shape { roles: 4, has_clash: false, implied: |_, _, _| Vec::new() };

fn two_trees(draft: &mut Draft, size: usize, shape: Shape) {
    let mut edges = vec![Vec::new(); size];
    (1..size).for_each(|child| edges[draft.random.below(child)].push((draft.random.below(shape.roles), child)));
    for (number, edges) in edges.iter().enumerate() {
        let named = |&(role, child): &(usize, usize)| {
            (if shape.has_clash { format!("r{role}_{}", child % 64) } else { format!("r{role}") }, child)
        };
        let node = Node { number, kind: draft.random.below(size), children: edges.iter().map(named).collect() };
        let is_clash = shape.has_clash && number == size - 1;
        let open = Some(draft.random.below(4)).filter(|_| edges.is_empty() && !is_clash);
        // The private operator keeps any variable from making up for the clash.
        let extras =
            [Vec::from_iter(is_clash.then(|| "private(Extra)".to_owned())), (shape.implied)(draft, &node, size)];
        for (side, (author, extras)) in ["Ann", "Bob"].into_iter().zip(extras).enumerate() {
            if open == Some(side) || (side == 0 && number == size - 2 && edges.is_empty() && open != Some(1)) {
                draft.variables.push(format!("{author}{number}"));
                continue;
            }
            let parts = node.children.iter().map(|(role, child)| format!("{role}({author}{child})"));
            let body = draft.meet(parts.chain([format!("Kind{}", node.kind)]).chain(extras));
            draft.lines.push(format!("define {author}{number} = {body}"));
        }
    }
}

fn twins(draft: &mut Draft, size: usize, shape: Shape) -> Expected {
    two_trees(draft, size, shape);
    draft.variables("Unused", 1);
    draft.lines.push("Ann0 = Bob0".to_owned());
    if shape.has_clash { Expected::NotUnifiable } else { Expected::Unifiable }
}

pub(super) fn plain(draft: &mut Draft, size: usize) -> Expected {
    twins(draft, size, PLAIN)
}

/// No operator tells one child from another.
pub(super) fn with_one_role(draft: &mut Draft, size: usize) -> Expected {
    twins(draft, size, Shape { roles: 1, ..PLAIN })
}

/// They differ in one defined leaf.
pub(super) fn clashing(draft: &mut Draft, size: usize) -> Expected {
    twins(draft, size, Shape { has_clash: true, ..PLAIN })
}

/// A name that follows from the node's kind, and from its first operator if it has one.
fn implied_name(draft: &mut Draft, node: &Node, _: usize) -> Vec<String> {
    let link = node.children.first().map(|(role, _)| format!("{role}(1)"));
    let premise = draft.meet(link.into_iter().chain([format!("Kind{}", node.kind)]));
    draft.lines.push(format!("axiom {premise} <= Implied{}", node.number));
    vec![format!("Implied{}", node.number)]
}

pub(super) fn under_axioms(draft: &mut Draft, size: usize) -> Expected {
    twins(draft, size, Shape { implied: implied_name, ..PLAIN })
}

pub(super) fn clashing_under_axioms(draft: &mut Draft, size: usize) -> Expected {
    twins(draft, size, Shape { implied: implied_name, has_clash: true, ..PLAIN })
}

/// Bob also links each node to a child by a transitive role above all others.
pub(super) fn under_role_axioms(draft: &mut Draft, size: usize) -> Expected {
    draft.lines.extend((0..PLAIN.roles).map(|role| format!("role r{role} <= part")).chain(["transitive part".into()]));
    let implied = |_: &mut Draft, node: &Node, _| {
        node.children.last().map(|(_, child)| format!("part(Bob{child})")).into_iter().collect()
    };
    twins(draft, size, Shape { implied, ..PLAIN })
}

/// No variable may be empty, nor below a name that nothing else has.
pub(super) fn with_negative_goals(draft: &mut Draft, size: usize) -> Expected {
    two_trees(draft, size, PLAIN);
    let denials = draft.variables.iter().flat_map(|name| [format!("{name} != 1"), format!("{name} !<= Stranger")]);
    draft.lines.extend(denials.chain(["Ann0 = Bob0".to_owned()]));
    draft.variables("Unused", 1);
    Expected::Unifiable
}

pub(super) fn hybrid(draft: &mut Draft, size: usize) -> Expected {
    draft.lines.push("setting hybrid".to_owned());
    plain(draft, size)
}

pub(super) fn without_top(draft: &mut Draft, size: usize) -> Expected {
    draft.lines.push("setting without-top".to_owned());
    plain(draft, size)
}

/// Each variable must have an atom that a ground term lacks.
pub(super) fn dismatching(draft: &mut Draft, size: usize) -> Expected {
    let expected = plain(draft, size);
    draft.lines.extend(draft.variables.iter().map(|name| format!("Stranger & r0(Stranger) !<= {name}")));
    expected
}

/// The kinds are told subclasses of each other. Bob states an ancestor of the kind, and what that implies.
pub(super) fn in_a_deep_hierarchy(draft: &mut Draft, size: usize) -> Expected {
    let width = size.div_ceil(HIERARCHY_DEPTH);
    draft.lines.extend((width..size).map(|kind| format!("define Kind{kind} <= Kind{}", kind - width)));
    let implied = |draft: &mut Draft, node: &Node, size: usize| {
        let width = size.div_ceil(HIERARCHY_DEPTH);
        let kind = node.kind - width * draft.random.below(node.kind / width + 1);
        let ancestor = Node { kind, children: node.children.clone(), ..*node };
        [implied_name(draft, &ancestor, size), vec![format!("Kind{kind}")]].concat()
    };
    twins(draft, size, Shape { implied, ..PLAIN })
}

/// Every premise has one name that every node has too, and each premise stands in many axioms.
pub(super) fn with_shared_premises(draft: &mut Draft, size: usize) -> Expected {
    let group = |kind| format!("axiom Kind{kind} <= Common & Group{}", kind / AXIOMS_PER_PREMISE);
    draft.lines.extend((0..size).map(group));
    let implied = |draft: &mut Draft, node: &Node, _| {
        draft.lines.push(format!("axiom Common & Group{} <= Implied{}", node.kind / AXIOMS_PER_PREMISE, node.number));
        vec![format!("Implied{}", node.number)]
    };
    twins(draft, size, Shape { implied, ..PLAIN })
}

/// A 3-SAT core that shares a variable with large twins.
pub(super) fn buried_core(draft: &mut Draft, size: usize) -> Expected {
    two_trees(draft, size, PLAIN);
    let bridge = draft.variables.first().cloned().unwrap_or("1".to_owned());
    draft.clauses(size.min(150), true, "True");
    draft.lines.extend(["Ann0 = Bob0".to_owned(), format!("Yes0 & No0 & {bridge} <= False")]);
    Expected::Unifiable
}
