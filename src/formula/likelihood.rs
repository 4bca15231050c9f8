//! Rewrites a loss so that the logarithms of its probabilities stay finite.
//!
//! Far from the fit, sigmoid(z) rounds to 1, so that log(1 − sigmoid(z)) is −∞; and a normal density
//! underflows before its logarithm is taken. Only a loss is rewritten, because rewriting changes the
//! rounding, and a run without a table must keep its bits from one release to the next.

use std::convert::Infallible;

use super::expr::{Expr, Function, Part};
use super::positivity::{is_positive, may_overflow};
use crate::simd::Unary;

const ONE: Expr = Expr::Number(1.0);
/// A rewritten expression may have this many nodes: enough for the longest formula to be repeated once.
const LARGEST_REWRITE: usize = 2 * crate::limits::FORMULA_LENGTH;
/// Or it may have this many more than before, which allows every rewrite that repeats nothing.
const SMALL_GROWTH: usize = 8;

fn call(op: Unary, argument: Expr) -> Expr {
    Expr::Call(Function::Unary(op), vec![argument])
}

fn negated(expr: &Expr) -> Expr {
    Expr::Negate(Box::new(expr.clone()))
}

/// 1 − a/(a + b + …) as (b + …)/(a + b + …).
fn other_share(numerator: &Expr, denominator: &Expr) -> Option<Expr> {
    let Expr::Sum(terms) = denominator else {
        return None;
    };
    let mut others = terms.clone();
    others.remove(terms.iter().position(|term| term.expr == *numerator)?);
    may_overflow(denominator).then(|| {
        Expr::Product(vec![
            Part::direct(Expr::Sum(others)),
            Part::inverse(denominator.clone()),
        ])
    })
}

/// 1 − `probability` without the subtraction, if its form allows.
fn complement(probability: &Expr) -> Option<Expr> {
    match probability {
        Expr::Call(Function::Unary(Unary::Sigmoid), z) => {
            Some(call(Unary::Sigmoid, negated(&z[0])))
        }
        Expr::Call(Function::Unary(Unary::Exp), z) => {
            Some(negated(&call(Unary::Expm1, z[0].clone())))
        }
        Expr::Power(base, exponent) if **exponent == negated(&ONE) => other_share(&ONE, base),
        Expr::Product(factors) => match &factors[..] {
            [numerator, denominator] if !numerator.is_inverse && denominator.is_inverse => {
                other_share(&numerator.expr, &denominator.expr)
            }
            _ => None,
        },
        _ => None,
    }
}

/// log(a·b) as log a + log b, where a has the exponentials and b the factors that may be negative.
fn split_logarithm(factors: &[Part]) -> Option<Expr> {
    let (positive, others): (Vec<_>, Vec<_>) = factors
        .iter()
        .cloned()
        .partition(|factor| is_positive(&factor.expr));
    let is_worth_it =
        positive.iter().any(|factor| may_overflow(&factor.expr)) && !others.is_empty();
    let logarithm = |factors: Vec<Part>| {
        // The leading 1 is for a first factor that divides.
        let product = Expr::Product([vec![Part::direct(ONE)], factors].concat());
        Part::direct(call(Unary::Log, product))
    };
    is_worth_it.then(|| Expr::Sum(vec![logarithm(positive), logarithm(others)]))
}

/// The p of `1 - p` or of `-p + 1`.
fn subtracted_from_one(terms: &[Part]) -> Option<&Expr> {
    let [first, second] = terms else {
        return None;
    };
    let one = Part::direct(ONE);
    match &first.expr {
        _ if *first == one && second.is_inverse => Some(&second.expr),
        Expr::Negate(probability) if !first.is_inverse && *second == one => Some(probability),
        _ => None,
    }
}

/// A stable form of `expr` itself, whatever its parts are, if one is known.
fn rewritten(expr: &Expr) -> Option<Expr> {
    match expr {
        Expr::Sum(terms) => complement(subtracted_from_one(terms)?),
        Expr::Call(Function::Unary(Unary::Log1p), argument) => match &argument[0] {
            Expr::Negate(probability) => Some(call(Unary::Log, complement(probability)?)),
            _ => None,
        },
        Expr::Call(Function::Unary(Unary::Log), argument) => match &argument[0] {
            Expr::Product(factors) => split_logarithm(factors),
            _ => None,
        },
        _ => None,
    }
}

impl Expr {
    /// The same function, with probabilities and densities in forms that keep their digits.
    pub fn with_stable_logarithms(&self) -> Self {
        let Ok(expr) =
            self.map_parts(&mut |part| Ok::<_, Infallible>(part.with_stable_logarithms()));
        // A complement repeats its denominator, so nested ones would double the formula at every level.
        rewritten(&expr)
            .filter(|rewritten| rewritten.size() <= LARGEST_REWRITE.max(expr.size() + SMALL_GROWTH))
            .unwrap_or(expr)
    }

    fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }
}
