//! The successors of one element that a product needs. Each of the others says no more than one of these.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::model::{Model, lowest, sorted};
use crate::reasoner::ContextId;
use crate::term::Role;

/// Some successors of one element by one role.
pub(super) struct Factor {
    /// Those that are paired with the successors of other elements.
    pub lowest: Vec<ContextId>,
    /// Those and the ones that lie above one of them, sorted.
    pub members: Rc<[ContextId]>,
}

/// The successors by a role that are also successors by the same roles below it.
pub(super) struct Group {
    pub subroles: Vec<Role>,
    members: Rc<[ContextId]>,
    factor: OnceCell<Rc<Factor>>,
}

impl Group {
    pub fn factor(&self, model: &mut Model) -> Rc<Factor> {
        let make = || {
            let lowest = lowest(self.members.iter().copied(), |lower, upper| model.is_below(lower, upper));
            Rc::new(Factor { lowest, members: self.members.clone() })
        };
        self.factor.get_or_init(make).clone()
    }
}

#[derive(Default)]
pub(super) struct Factors {
    groups: FxHashMap<(ContextId, Role), Rc<[Group]>>,
    first_steps: FxHashMap<(ContextId, Role), Rc<Factor>>,
}

impl Factors {
    /// All successors by `role`, in groups. Of two equivalent roles, the one with the lower number is the subrole.
    pub fn groups(&mut self, model: &mut Model, element: ContextId, role: Role) -> Rc<[Group]> {
        let make = || {
            let (roles, hierarchy) = (model.roles(element), model.reasoner.roles());
            let is_subrole =
                |&sub: &Role| hierarchy.is_below(sub, role) && (sub < role || !hierarchy.is_below(role, sub));
            let subroles = Vec::from_iter(roles.iter().copied().filter(is_subrole));
            let by_subrole = Vec::from_iter(subroles.into_iter().map(|sub| (sub, model.successors(element, sub))));
            let mut groups = BTreeMap::<Vec<Role>, Vec<ContextId>>::new();
            for next in model.successors(element, role).iter() {
                let own = by_subrole.iter().filter(|(_, ends)| ends.binary_search(next).is_ok()).map(|(sub, _)| *sub);
                groups.entry(own.collect()).or_default().push(*next);
            }
            let group =
                |(subroles, members): (_, Vec<_>)| Group { subroles, members: members.into(), factor: OnceCell::new() };
            groups.into_iter().map(group).collect()
        };
        self.groups.entry((element, role)).or_insert_with(make).clone()
    }

    /// The starts of the paths by a transitive `role`. Such steps lead to every successor, or to an element below it.
    ///
    /// Only a step with no way back stands in for another. On a cycle, each would be dropped for the next.
    pub fn first_steps(&mut self, model: &mut Model, element: ContextId, role: Role) -> Rc<Factor> {
        let make = || {
            let links = model.reasoner.links(element).filter(|&(own, _)| model.reasoner.roles().is_below(own, role));
            let mut steps = sorted(links.map(|(_, end)| end));
            if steps.len() > 1 {
                let reaches = |model: &mut Model, from, to| model.successors(from, role).binary_search(&to).is_ok();
                steps.sort_by_cached_key(|&step| Reverse(model.successors(step, role).len()));
                steps = lowest(steps, |one, other| reaches(model, one, other) && !reaches(model, one, element));
            }
            let members = sorted(steps.iter().copied()).into();
            let stands_in =
                |one, other| model.is_below(one, other) && model.successors(one, role).binary_search(&element).is_err();
            Rc::new(Factor { lowest: lowest(steps, stands_in), members })
        };
        self.first_steps.entry((element, role)).or_insert_with(make).clone()
    }
}
