//! What a graph's shape says about a formula: its terms, its factors and the inputs that it uses.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, Id, Input, Node};
use crate::simd::{Binary, Unary};

/// A coefficient times a node that is neither a sum nor a constant.
pub type Term = (f64, Id);

impl Graph {
    pub fn inputs(&self, root: Id) -> BTreeSet<Input> {
        let input = |id: Id| match self.node(id) {
            Node::Input(input) => Some(input),
            _ => None,
        };
        self.reachable(&[root]).into_iter().filter_map(input).collect()
    }

    /// Whether `root` is free of the operations that make kinks and jumps.
    pub fn is_smooth(&self, root: Id) -> bool {
        let kinked = |id: &Id| {
            matches!(
                self.node(*id),
                Node::Unary(Unary::Abs | Unary::Sign, _) | Node::Binary(Binary::Min | Binary::Max, ..)
            )
        };
        !self.reachable(&[root]).iter().any(kinked)
    }

    /// `root` as a constant plus a sum of terms.
    pub fn terms(&self, root: Id) -> (f64, Vec<Term>) {
        let (mut constant, mut terms) = (0.0, Vec::new());
        let mut pending = BTreeMap::from([(root, 1.0)]);
        while let Some((id, weight)) = pending.pop_last() {
            let mut open = |id: Id, weight: f64| *pending.entry(id).or_insert(0.0) += weight;
            match (self.node(id), self.factored(id)) {
                (Node::Constant(bits), _) => constant += weight * f64::from_bits(bits),
                (Node::Binary(op @ (Binary::Add | Binary::Sub), a, b), _) => {
                    open(a, weight);
                    open(b, op.scalar(0.0, weight));
                }
                (_, (factor, rest)) if rest != id => open(rest, weight * factor),
                _ if weight != 0.0 => terms.push((weight, id)),
                _ => {}
            }
        }
        terms.reverse();
        (constant, terms)
    }

    /// Where some part of `root` that is linear in `input` is zero, as `x − 500` is at 500. A formula
    /// puts its narrow features at such points, which a scan could step over.
    pub fn landmarks(&self, root: Id, input: Input) -> Vec<f64> {
        let mut lines: BTreeMap<Id, [f64; 2]> = BTreeMap::new();
        for id in self.reachable(&[root]) {
            let line = match self.node(id) {
                Node::Constant(bits) => Some([0.0, f64::from_bits(bits)]),
                Node::Input(found) => (found == input).then_some([1.0, 0.0]),
                Node::Binary(op, a, b) => lines.get(&a).zip(lines.get(&b)).and_then(|(a, b)| match op {
                    Binary::Add | Binary::Sub => Some([0, 1].map(|k| op.scalar(a[k], b[k]))),
                    Binary::Mul if a[0] == 0.0 => Some(b.map(|part| a[1] * part)),
                    _ => None,
                }),
                Node::Unary(..) => None,
            };
            lines.extend(line.map(|line| (id, line)));
        }
        lines.values().map(|[slope, intercept]| -intercept / slope).filter(|zero| zero.is_finite()).collect()
    }

    pub fn sum(&mut self, terms: &[Term]) -> Id {
        let zero = self.constant(0.0);
        terms.iter().fold(zero, |total, &(weight, id)| {
            let term = self.scale(weight, id);
            self.add(total, term)
        })
    }
}
