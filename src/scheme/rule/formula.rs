//! A formula of a program as text.

use crate::scheme::language::{Function, Node, NodeId, Program, VectorRegister};
use crate::simd::Binary;
use crate::text::rounded;

/// Significant figures of a number that a method computes, such as a Gauss point.
const FIGURES: usize = 4;

/// How tightly a formula holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Quotient,
    Product,
    Atom,
}

impl Program {
    pub(super) fn name_of(&self, register: VectorRegister) -> &'static str {
        match register {
            VectorRegister::Position => "x",
            VectorRegister::Velocity => "v",
            VectorRegister::Gradient => "g",
            VectorRegister::Named(index) => self.vector_names[index],
        }
    }

    pub(super) fn text(&self, node: NodeId) -> String {
        self.written(node).0
    }

    /// The same, in brackets unless it can stand as a factor.
    pub(super) fn factor(&self, node: NodeId) -> String {
        self.within(node, Precedence::Product)
    }

    fn within(&self, node: NodeId, required: Precedence) -> String {
        match self.written(node) {
            (text, precedence) if precedence < required => format!("({text})"),
            (text, _) => text,
        }
    }

    fn written(&self, node: NodeId) -> (String, Precedence) {
        let atom = |text: &str| (text.into(), Precedence::Atom);
        let (op, a, b) = match self.nodes[node] {
            Node::Number(number) => return atom(&rounded(number, FIGURES)),
            Node::StepSize => return atom("h"),
            Node::Friction => return atom("γ"),
            Node::Temperature => return atom("kT"),
            Node::Scalar(register) if self.scalar_names[register.0] == "U" => return atom("U(x)"),
            Node::Scalar(register) => return atom(self.scalar_names[register.0]),
            Node::Vector(register) => return atom(self.name_of(register)),
            Node::Call(function, argument) => {
                return atom(&format!(
                    "{}({})",
                    function_name(function),
                    self.text(argument)
                ));
            }
            Node::Binary(op, a, b) => (op, a, b),
        };
        match (op, self.nodes[a], self.nodes[b]) {
            (Binary::Add, _, Node::Number(0.0)) => self.written(a),
            (Binary::Div, _, Node::Number(1.0)) => self.written(a),
            (Binary::Mul, Node::Number(1.0), _) => self.written(b),
            (Binary::Mul, Node::Number(-1.0), _) => {
                (format!("−{}", self.factor(b)), Precedence::Sum)
            }
            (Binary::Add, ..) => (
                format!("{} + {}", self.text(a), self.text(b)),
                Precedence::Sum,
            ),
            (Binary::Sub, ..) => (
                format!(
                    "{} − {}",
                    self.text(a),
                    self.within(b, Precedence::Quotient)
                ),
                Precedence::Sum,
            ),
            (Binary::Mul, _, Node::Number(_)) => (
                format!("{} {}", self.text(b), self.factor(a)),
                Precedence::Product,
            ),
            (Binary::Mul, ..) => (
                format!("{} {}", self.factor(a), self.factor(b)),
                Precedence::Product,
            ),
            (Binary::Div, ..) => (
                format!("{}/{}", self.factor(a), self.within(b, Precedence::Atom)),
                Precedence::Quotient,
            ),
            _ => atom(&format!("max({}, {})", self.text(a), self.text(b))),
        }
    }
}

fn function_name(function: Function) -> &'static str {
    match function {
        Function::Sqrt => "√",
        Function::Exp => "exp",
        Function::Decay => "E",
        Function::DecayIntegral => "F",
        Function::DecayDoubleIntegral => "G",
        Function::ResidualVariance => "R",
        Function::WeightOfH => "c₁",
        Function::WeightOfK => "c₂",
    }
}
