//! What the form of an expression shows about its sign, and whether it may overflow.

use super::expr::{Expr, Function, Part};
use crate::simd::Unary;

#[derive(Clone, Copy, PartialEq)]
enum Positivity {
    Unknown,
    Positive,
    /// Positive, and with an exponential in it that may overflow or underflow.
    Exponential,
}

fn positivity(expr: &Expr) -> Positivity {
    match expr {
        Expr::Number(value) if *value > 0.0 => Positivity::Positive,
        Expr::Pi | Expr::E => Positivity::Positive,
        Expr::Call(Function::Unary(Unary::Exp | Unary::Cosh | Unary::Sigmoid), _) => {
            Positivity::Exponential
        }
        Expr::Call(Function::Unary(Unary::Sqrt), inner) => positivity(&inner[0]),
        Expr::Sum(terms) if terms.iter().all(|term| !term.is_inverse) => joint_positivity(terms),
        Expr::Product(factors) => joint_positivity(factors),
        Expr::Power(base, exponent) => {
            let is_exponential = **base == Expr::E || !matches!(**exponent, Expr::Number(_));
            match positivity(base) {
                Positivity::Positive if is_exponential => Positivity::Exponential,
                of_base => of_base,
            }
        }
        _ => Positivity::Unknown,
    }
}

fn joint_positivity(parts: &[Part]) -> Positivity {
    let mut joint = Positivity::Positive;
    for part in parts {
        match positivity(&part.expr) {
            Positivity::Unknown => return Positivity::Unknown,
            Positivity::Exponential => joint = Positivity::Exponential,
            Positivity::Positive => {}
        }
    }
    joint
}

pub(super) fn is_positive(expr: &Expr) -> bool {
    positivity(expr) != Positivity::Unknown
}

pub(super) fn may_overflow(expr: &Expr) -> bool {
    positivity(expr) == Positivity::Exponential
}
