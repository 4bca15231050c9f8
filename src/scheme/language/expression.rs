//! Formulas in a step, and the arithmetic operators that write them.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::program::{ScalarRegister, VectorRegister};
use super::step::Step;
use crate::scheme::flow::Dynamics;
use crate::scheme::phi::{legendre_weights, phi1, phi2, residual_variance};
use crate::simd::Binary;

/// A node's place in its program's list.
pub type NodeId = usize;

/// One operation of a formula. Its operands come before it in the list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    Number(f64),
    StepSize,
    Friction,
    Temperature,
    Scalar(ScalarRegister),
    Vector(VectorRegister),
    /// A sum, difference, product or quotient, or the greater of two scalars. In a product with a vector, the scalar is first.
    Binary(Binary, NodeId, NodeId),
    Call(Function, NodeId),
}

/// The values that a program is read for.
#[derive(Clone, Copy)]
pub struct Parameters {
    pub h: f64,
    pub dynamics: Dynamics,
}

/// A function of a scalar. Those of a time t are accurate for every γt from 0 up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Sqrt,
    Exp,
    /// E(t) = e^(−γt)
    Decay,
    /// F(t) = (1 − E(t))/γ
    DecayIntegral,
    /// G(t) = (t − F(t))/γ
    DecayDoubleIntegral,
    /// The variance of free flight's noise in x given its noise in v, over ρ².
    ResidualVariance,
    /// c_H and c_K: the weights of H and of K in free flight's noise in x, over ρ.
    WeightOfH,
    WeightOfK,
}

impl Function {
    pub fn at(self, t: f64, gamma: f64) -> f64 {
        match self {
            Self::Sqrt => t.sqrt(),
            Self::Exp => libm::exp(t),
            Self::Decay => libm::exp(-gamma * t),
            Self::DecayIntegral => t * phi1(gamma * t),
            Self::DecayDoubleIntegral => t * t * phi2(gamma * t),
            Self::ResidualVariance if gamma * t == 0.0 => t * t * t / 12.0,
            Self::ResidualVariance => t * t * residual_variance(gamma * t) / (2.0 * gamma),
            Self::WeightOfH => t * legendre_weights(gamma * t)[0],
            Self::WeightOfK => t * legendre_weights(gamma * t)[1],
        }
    }
}

/// A formula with one value for each chain. Unless it reads a register, that is the same for all.
#[derive(Clone, Copy)]
pub struct Scalar<'s> {
    pub(super) step: &'s Step,
    pub(super) node: NodeId,
}

/// A linear combination of vector registers, with scalars for coefficients.
#[derive(Clone, Copy)]
pub struct Vector<'s> {
    pub(super) step: &'s Step,
    pub(super) node: NodeId,
}

impl Scalar<'_> {
    pub(super) fn call(self, function: Function) -> Self {
        self.step.scalar(Node::Call(function, self.node))
    }

    pub fn sqrt(self) -> Self {
        self.call(Function::Sqrt)
    }

    pub fn exp(self) -> Self {
        self.call(Function::Exp)
    }

    /// c_H and c_K: free flight's noise in x is about ρ (G(t) W/t + c_H H + c_K K). The time must be
    /// the same for every chain.
    pub fn legendre_weights(self) -> [Self; 2] {
        [Function::WeightOfH, Function::WeightOfK].map(|function| self.call(function))
    }
}

/// E(t) = e^(−γt): what friction leaves of a velocity after a time t.
pub fn decay(t: Scalar) -> Scalar {
    t.call(Function::Decay)
}

/// F(t) = (1 − E(t))/γ: how far a unit velocity carries in that time.
pub fn decay_integral(t: Scalar) -> Scalar {
    t.call(Function::DecayIntegral)
}

/// G(t) = (t − F(t))/γ: how far a unit force carries in that time.
pub fn decay_double_integral(t: Scalar) -> Scalar {
    t.call(Function::DecayDoubleIntegral)
}

/// Implements an operator between two formulas, and between a formula and a number on either side.
macro_rules! operator {
    ($trait:ident $method:ident: $left:ident, $right:ident => $output:ident) => {
        impl<'s> $trait<$right<'s>> for $left<'s> {
            type Output = $output<'s>;

            fn $method(self, right: $right<'s>) -> Self::Output {
                let node = self
                    .step
                    .add_node(Node::Binary(Binary::$trait, self.node, right.node));
                $output {
                    step: self.step,
                    node,
                }
            }
        }
    };
    ($trait:ident $method:ident: number, then $right:ident) => {
        impl<'s> $trait<$right<'s>> for f64 {
            type Output = $right<'s>;

            fn $method(self, right: $right<'s>) -> Self::Output {
                right.step.number(self).$method(right)
            }
        }
    };
    ($trait:ident $method:ident: $left:ident, then number) => {
        impl<'s> $trait<f64> for $left<'s> {
            type Output = Self;

            fn $method(self, right: f64) -> Self {
                self.$method(self.step.number(right))
            }
        }
    };
}

operator!(Add add: Scalar, Scalar => Scalar);
operator!(Sub sub: Scalar, Scalar => Scalar);
operator!(Mul mul: Scalar, Scalar => Scalar);
operator!(Div div: Scalar, Scalar => Scalar);
operator!(Add add: Vector, Vector => Vector);
operator!(Sub sub: Vector, Vector => Vector);
operator!(Mul mul: Scalar, Vector => Vector);
operator!(Div div: Vector, Scalar => Vector);

operator!(Add add: number, then Scalar);
operator!(Sub sub: number, then Scalar);
operator!(Mul mul: number, then Scalar);
operator!(Div div: number, then Scalar);
operator!(Mul mul: number, then Vector);

operator!(Add add: Scalar, then number);
operator!(Sub sub: Scalar, then number);
operator!(Mul mul: Scalar, then number);
operator!(Div div: Scalar, then number);
operator!(Div div: Vector, then number);

impl Neg for Scalar<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        -1.0 * self
    }
}

impl Neg for Vector<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        -1.0 * self
    }
}
