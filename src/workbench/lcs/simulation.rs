//! Whether an element of the model satisfies all that a node of a product stands for, at every depth.
//!
//! This is the greatest simulation, found only as far as a question needs it. A claim stands until it is refuted. Each
//! edge of its node relies on one other claim, and moves on to the next candidate if that one falls.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::model::Model;
use super::product::{Edge, NodeId, Product};
use crate::error::{Error, Result};
use crate::reasoner::ContextId;

/// The edges of all claims together.
const MAX_DEMANDS: usize = 20_000_000;

#[derive(Clone, Copy)]
struct ClaimId(u32);

/// That an element simulates a node.
struct Claim {
    element: ContextId,
    is_refuted: bool,
    /// The demands that it meets.
    dependents: Vec<Demand>,
}

/// An edge that the element of a claim must match.
#[derive(Clone, Copy)]
struct Demand {
    owner: ClaimId,
    edge: Edge,
    /// The candidates before this one have failed.
    candidate: u32,
}

enum Standing {
    Proved,
    Refuted,
    Assumed(ClaimId),
}

/// It belongs to one product.
#[derive(Default)]
pub(super) struct Simulation {
    numbers: FxHashMap<(NodeId, ContextId), ClaimId>,
    claims: Vec<Claim>,
    unmet: VecDeque<Demand>,
    demands: usize,
}

impl Simulation {
    pub fn holds(
        &mut self,
        model: &mut Model,
        product: &mut Product,
        node: NodeId,
        element: ContextId,
    ) -> Result<bool> {
        let asked = match self.standing(model, product, node, element)? {
            Standing::Assumed(claim) => claim,
            Standing::Proved => return Ok(true),
            Standing::Refuted => return Ok(false),
        };
        while !self.claim(asked).is_refuted
            && let Some(demand) = self.unmet.pop_front()
        {
            model.check_limits()?;
            if !self.claim(demand.owner).is_refuted && !self.meet(model, product, demand)? {
                let owner = self.claim(demand.owner);
                owner.is_refuted = true;
                // A refutation goes first, as it may make other work needless.
                std::mem::take(&mut owner.dependents).into_iter().for_each(|next| self.unmet.push_front(next));
            }
        }
        Ok(!self.claim(asked).is_refuted)
    }

    fn claim(&mut self, claim: ClaimId) -> &mut Claim {
        &mut self.claims[claim.0 as usize]
    }

    /// Looks for a candidate that is not refuted. Returns whether there is one.
    fn meet(&mut self, model: &mut Model, product: &mut Product, demand: Demand) -> Result<bool> {
        let element = self.claim(demand.owner).element;
        let candidates = match demand.edge {
            Edge::Step(role, _) => model.successors(element, role),
            Edge::Include(_) => [element].into(),
        };
        for candidate in demand.candidate..candidates.len() as u32 {
            match self.standing(model, product, demand.edge.target(), candidates[candidate as usize])? {
                Standing::Refuted => continue,
                Standing::Assumed(claim) => self.claim(claim).dependents.push(Demand { candidate, ..demand }),
                Standing::Proved => {}
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn standing(
        &mut self,
        model: &mut Model,
        product: &mut Product,
        node: NodeId,
        element: ContextId,
    ) -> Result<Standing> {
        if let Some(&known) = self.numbers.get(&(node, element)) {
            return Ok(if self.claim(known).is_refuted { Standing::Refuted } else { Standing::Assumed(known) });
        }
        let content = product.content(model, node)?;
        if !model.satisfies(element, content.term) {
            return Ok(Standing::Refuted);
        }
        if content.edges.is_empty() {
            return Ok(Standing::Proved);
        }
        self.demands += content.edges.len();
        if self.demands > MAX_DEMANDS {
            return Err(Error::limit(format!(
                "whether a least common subsumer exists is not known after {MAX_DEMANDS} steps; give a bound on the depth"
            )));
        }
        let owner = ClaimId(self.claims.len() as u32);
        self.numbers.insert((node, element), owner);
        self.claims.push(Claim { element, is_refuted: false, dependents: Vec::new() });
        self.unmet.extend(content.edges.iter().map(|&edge| Demand { owner, edge, candidate: 0 }));
        Ok(Standing::Assumed(owner))
    }
}
