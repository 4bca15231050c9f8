//! The linear forms in a loss: sums of terms, each a function of the row times a function of the position.

use super::graph::{Graph, Id, Input, Node, PerNode};
use crate::simd::Binary;

/// A form of more terms than this is not taken apart. Shared nodes can make their number exponential
/// in the formula's length.
const MOST_TERMS: usize = 256;

/// What a node depends on.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Dependence {
    pub on_position: bool,
    pub on_row: bool,
}

/// Σ coefficient · feature, where each coefficient depends on the row alone and each feature on the
/// position alone. No feature comes twice.
#[derive(Clone, Default)]
pub struct LinearForm {
    pub coefficients: Vec<Id>,
    pub features: Vec<Id>,
}

impl LinearForm {
    fn single(coefficient: Id, feature: Id) -> Self {
        Self {
            coefficients: vec![coefficient],
            features: vec![feature],
        }
    }

    /// `self op other`, for a sum or a difference.
    fn joined(mut self, graph: &mut Graph, op: Binary, other: &Self) -> Self {
        for (&coefficient, &feature) in other.coefficients.iter().zip(&other.features) {
            let place = self
                .features
                .iter()
                .take_while(|&&known| known != feature)
                .count();
            if place == self.features.len() {
                self.features.push(feature);
                self.coefficients.push(graph.constant(0.0));
            }
            self.coefficients[place] = graph.binary(op, self.coefficients[place], coefficient);
        }
        self
    }
}

/// For each node of a loss, what it depends on, and the linear form that it is, if any.
pub struct LinearForms {
    dependence: PerNode<Dependence>,
    forms: PerNode<Option<LinearForm>>,
}

impl LinearForms {
    /// With `distributes`, a multiple of a sum is a form too. Without, it is left as a product, so
    /// that z and y·z do not become two forms.
    pub fn of(graph: &mut Graph, loss: Id, distributes: bool) -> Self {
        let mut found = Self {
            dependence: PerNode::new(graph, &[loss], Dependence::default()),
            forms: PerNode::new(graph, &[loss], None),
        };
        for id in found.forms.order.clone() {
            let node = graph.node(id);
            let operands = || node.operands().map(|operand| found.dependence[operand]);
            found.dependence[id] = Dependence {
                on_position: matches!(node, Node::Input(Input::Position(_)))
                    || operands().any(|operand| operand.on_position),
                on_row: matches!(node, Node::Input(Input::Extra(_)))
                    || operands().any(|operand| operand.on_row),
            };
            found.forms[id] = found
                .form_at(graph, id, distributes)
                .filter(|form| form.features.len() <= MOST_TERMS);
        }
        found
    }

    fn form_at(&self, graph: &mut Graph, id: Id, distributes: bool) -> Option<LinearForm> {
        let one = graph.constant(1.0);
        let (op, a, b) = match (self.dependence[id], graph.node(id)) {
            (
                Dependence {
                    on_position: false, ..
                },
                _,
            ) => return Some(LinearForm::single(id, one)),
            (Dependence { on_row: false, .. }, _) => {
                let (factor, feature) = graph.factored(id);
                return Some(LinearForm::single(graph.constant(factor), feature));
            }
            (_, Node::Binary(op, a, b)) => (op, a, b),
            _ => return None,
        };
        let (left, right) = (self.forms[a].as_ref()?, self.forms[b].as_ref()?);
        let (form, factor) = match op {
            Binary::Add | Binary::Sub => return Some(left.clone().joined(graph, op, right)),
            Binary::Mul if left.features.len() == 1 => (right, left),
            Binary::Mul | Binary::Div if right.features.len() == 1 => (left, right),
            _ => return None,
        };
        let mut apply =
            |ids: &[Id], factor: Id| ids.iter().map(|&id| graph.binary(op, id, factor)).collect();
        (distributes || form.features.len() == 1).then(|| LinearForm {
            coefficients: apply(&form.coefficients, factor.coefficients[0]),
            features: apply(&form.features, factor.features[0]),
        })
    }

    pub fn dependence(&self, id: Id) -> Dependence {
        self.dependence[id]
    }

    pub fn form(&self, id: Id) -> Option<&LinearForm> {
        self.forms[id].as_ref()
    }
}
