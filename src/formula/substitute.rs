//! Replaces some nodes of a graph, and rebuilds what depends on them.

use super::graph::{Graph, Id, Node, PerNode};

impl Graph {
    /// `root`, with each node that `replacement` gives another for replaced by that. It is asked from the root down.
    pub fn substituted(
        &mut self,
        root: Id,
        replacement: &mut dyn FnMut(&mut Self, Id) -> Option<Id>,
    ) -> Id {
        let mut is_needed = PerNode::new(self, &[root], false);
        let mut copies = PerNode::new(self, &[root], None);
        let order = copies.order.clone();
        is_needed[root] = true;
        for &id in order.iter().rev() {
            if is_needed[id] {
                copies[id] = replacement(self, id);
                for operand in self.node(id).operands().filter(|_| copies[id].is_none()) {
                    is_needed[operand] = true;
                }
            }
        }
        for id in order.into_iter().filter(|&id| is_needed[id]) {
            let copy = |id: Id| copies[id].unwrap_or(id);
            copies[id] = Some(match (copies[id], self.node(id)) {
                (Some(replaced), _) => replaced,
                (None, Node::Unary(op, a)) => self.unary(op, copy(a)),
                (None, Node::Binary(op, a, b)) => self.binary(op, copy(a), copy(b)),
                (None, _) => id,
            });
        }
        copies[root].unwrap_or(root)
    }
}
