//! Exact derivatives, by reverse accumulation: a whole gradient costs a few times the function.

use super::graph::{Graph, Id, Input, Node, PerNode};
use crate::simd::{Binary, Unary};

impl Graph {
    /// The derivatives of `root` with respect to each of `inputs`.
    pub fn derivatives(&mut self, root: Id, inputs: &[Input]) -> Vec<Id> {
        let zero = self.constant(0.0);
        let mut adjoints = PerNode::new(self, &[root], zero);
        adjoints[root] = self.constant(1.0);
        for id in adjoints.order.clone().into_iter().rev() {
            // A square's two equal contributions are taken as one.
            let squares = matches!(self.node(id), Node::Binary(Binary::Mul, a, b) if a == b);
            for (side, operand) in self
                .node(id)
                .operands()
                .enumerate()
                .skip(usize::from(squares))
            {
                if self.value(operand).is_none() && adjoints[id] != zero {
                    let term = self.chain(id, side == 0, adjoints[id]);
                    let term = if squares { self.scale(2.0, term) } else { term };
                    adjoints[operand] = self.add(adjoints[operand], term);
                }
            }
        }
        inputs
            .iter()
            .map(|&input| adjoints.get(self.input(input)).copied().unwrap_or(zero))
            .collect()
    }

    pub fn gradient(&mut self, root: Id, dimension: usize) -> Vec<Id> {
        self.derivatives(
            root,
            &(0..dimension).map(Input::Position).collect::<Vec<_>>(),
        )
    }

    /// `adjoint` times the derivative of node `id` with respect to its first or second operand.
    fn chain(&mut self, id: Id, first: bool, adjoint: Id) -> Id {
        let slope = match self.node(id) {
            Node::Unary(Unary::Log, a) => return self.div(adjoint, a),
            Node::Binary(Binary::Div, _, b) if first => return self.div(adjoint, b),
            Node::Unary(op, a) => self.unary_slope(op, a, id),
            Node::Binary(op, a, b) => self.binary_slope(op, (a, b), id, first),
            Node::Constant(_) | Node::Input(_) => self.constant(0.0),
        };
        self.mul(adjoint, slope)
    }

    fn unary_slope(&mut self, op: Unary, a: Id, result: Id) -> Id {
        let one = self.constant(1.0);
        let mut one_plus = |factor: f64, x: Id| {
            let square = self.mul(x, x);
            let scaled = self.scale(factor, square);
            self.add(one, scaled)
        };
        let (factor, slope, inverted) = match op {
            Unary::Tan => (1.0, one_plus(1.0, result), false),
            Unary::Tanh => (1.0, one_plus(-1.0, result), false),
            Unary::Atan => (1.0, one_plus(1.0, a), true),
            Unary::Asin | Unary::Acos => {
                let inside = one_plus(-1.0, a);
                (
                    if op == Unary::Asin { 1.0 } else { -1.0 },
                    self.unary(Unary::Sqrt, inside),
                    true,
                )
            }
            Unary::Sign => (0.0, one, false),
            Unary::Abs => (1.0, self.unary(Unary::Sign, a), false),
            Unary::Sqrt => (0.5, result, true),
            Unary::Sin => (1.0, self.unary(Unary::Cos, a), false),
            Unary::Cos => (-1.0, self.unary(Unary::Sin, a), false),
            Unary::Exp => (1.0, result, false),
            Unary::Expm1 => (1.0, self.unary(Unary::Exp, a), false),
            Unary::Log => (1.0, a, true),
            Unary::Log1p => (1.0, self.add(one, a), true),
            Unary::Sinh => (1.0, self.unary(Unary::Cosh, a), false),
            Unary::Cosh => (1.0, self.unary(Unary::Sinh, a), false),
            Unary::LogCosh => (1.0, self.unary(Unary::Tanh, a), false),
            Unary::Softplus => (1.0, self.unary(Unary::Sigmoid, a), false),
            Unary::Sigmoid => {
                let complement = self.sub(one, result);
                (1.0, self.mul(result, complement), false)
            }
            Unary::Erf => {
                let square = self.mul(a, a);
                let exponent = self.scale(-1.0, square);
                (
                    std::f64::consts::FRAC_2_SQRT_PI,
                    self.unary(Unary::Exp, exponent),
                    false,
                )
            }
        };
        let factor = self.constant(factor);
        if inverted {
            self.div(factor, slope)
        } else {
            self.mul(factor, slope)
        }
    }

    fn binary_slope(&mut self, op: Binary, (a, b): (Id, Id), result: Id, first: bool) -> Id {
        let one = self.constant(1.0);
        let (own, other) = if first { (a, b) } else { (b, a) };
        match op {
            Binary::Add => one,
            Binary::Sub => self.constant(if first { 1.0 } else { -1.0 }),
            Binary::Mul => other,
            Binary::Div => {
                let quotient = self.div(result, b);
                self.scale(-1.0, quotient)
            }
            Binary::Min | Binary::Max => {
                let lead = if op == Binary::Max {
                    self.sub(own, other)
                } else {
                    self.sub(other, own)
                };
                let sign = self.unary(Unary::Sign, lead);
                let doubled = self.add(one, sign);
                self.scale(0.5, doubled)
            }
            Binary::LogAddExp => {
                let lead = self.sub(own, other);
                self.unary(Unary::Sigmoid, lead)
            }
            Binary::Pow if first => {
                let lowered = self.sub(b, one);
                let power = self.binary(Binary::Pow, a, lowered);
                self.mul(b, power)
            }
            Binary::Pow => {
                let log = self.unary(Unary::Log, a);
                self.mul(result, log)
            }
        }
    }
}
