//! Graph algorithms on nodes numbered from 0. None of them recurses.

/// Numbers the strongly connected components (Tarjan). An edge never leads to a higher number.
pub(crate) fn strong_components<'a, I>(size: usize, successors: impl Fn(usize) -> I + 'a) -> Vec<usize>
where
    I: Iterator<Item = usize> + 'a,
{
    const UNSET: usize = usize::MAX;
    let (mut order, mut low, mut component) = (vec![UNSET; size], vec![0; size], vec![UNSET; size]);
    let (mut open, mut path) = (Vec::new(), Vec::<(usize, I)>::new());
    let (mut visited, mut components) = (0, 0);
    for root in 0..size {
        let mut entering = (order[root] == UNSET).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                (order[node], low[node]) = (visited, visited);
                visited += 1;
                open.push(node);
                path.push((node, successors(node)));
            }
            let Some((node, edges)) = path.last_mut() else { break };
            let node = *node;
            match edges.next() {
                Some(next) if order[next] == UNSET => entering = Some(next),
                Some(next) if component[next] == UNSET => low[node] = low[node].min(order[next]),
                Some(_) => {}
                None => {
                    path.pop();
                    if let Some(&(parent, _)) = path.last() {
                        low[parent] = low[parent].min(low[node]);
                    }
                    if low[node] == order[node] {
                        while let Some(member) = open.pop_if(|member| order[*member] >= order[node]) {
                            component[member] = components;
                        }
                        components += 1;
                    }
                }
            }
        }
    }
    component
}

/// Whether each item can have one of its `candidates` to itself. Those are numbers below `size`.
pub(crate) fn has_full_matching(candidates: &[Vec<usize>], size: usize) -> bool {
    let (mut owners, mut chosen) = (vec![None; size], vec![None; candidates.len()]);
    (0..candidates.len()).all(|start| {
        // A breadth-first search for a free candidate, through the items that could give up theirs.
        let (mut reached_from, mut queue) = (vec![None; size], std::collections::VecDeque::from([start]));
        let mut free = None;
        while let Some(item) = queue.pop_front().filter(|_| free.is_none()) {
            for &candidate in &candidates[item] {
                if reached_from[candidate].is_none() {
                    reached_from[candidate] = Some(item);
                    queue.extend(owners[candidate]);
                    free = free.or(owners[candidate].is_none().then_some(candidate));
                }
            }
        }
        let is_found = free.is_some();
        while let Some((candidate, item)) = free.and_then(|candidate| Some((candidate, reached_from[candidate]?))) {
            owners[candidate] = Some(item);
            free = chosen[item].replace(candidate);
        }
        is_found
    })
}

/// Disjoint sets. The least member of a set stands for it.
pub(crate) struct UnionFind(Vec<usize>);

impl UnionFind {
    pub fn new(size: usize) -> Self {
        Self((0..size).collect())
    }

    pub fn find(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    pub fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one.max(other)] = one.min(other);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_gives_up_its_candidate_if_it_has_another() {
        assert!(has_full_matching(&[vec![0, 1], vec![1, 2], vec![0]], 3));
        assert!(!has_full_matching(&[vec![0, 1], vec![1], vec![0]], 3));
    }

    #[test]
    fn components_follow_cycles_and_come_sinks_first() {
        let edges = [vec![1], vec![2], vec![1, 3], vec![]];
        assert_eq!(strong_components(4, |node| edges[node].iter().copied()), [2, 1, 1, 0]);
    }
}
