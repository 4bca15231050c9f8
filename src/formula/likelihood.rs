//! Rewrites a loss so that the logarithms of its probabilities stay finite.
//!
//! Far from the fit, sigmoid(z) rounds to 1, so that log(1 − sigmoid(z)) is −∞; and a normal density
//! underflows before its logarithm is taken. Only a loss is rewritten, because rewriting changes the
//! rounding, and a run without a table must keep its bits from one release to the next.

use super::expr::{Expr, Function};
use super::lower::{is_positive, may_overflow};
use crate::simd::Unary;

const ONE: Expr = Expr::Number(1.0);
/// A rewritten part may have this many parts of its own, or a few more than it had before.
const LARGEST_REWRITE: usize = 2 * crate::limits::FORMULA_LENGTH;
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
    others.remove(terms.iter().position(|term| term.1 == *numerator)?);
    may_overflow(denominator).then(|| {
        Expr::Product(vec![
            (false, Expr::Sum(others)),
            (true, denominator.clone()),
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
            [(false, numerator), (true, denominator)] => other_share(numerator, denominator),
            _ => None,
        },
        _ => None,
    }
}

/// log(a·b) as log a + log b, where a has the exponentials and b the factors that may be negative.
fn split_logarithm(factors: &[(bool, Expr)]) -> Option<Expr> {
    let (positive, others): (Vec<_>, Vec<_>) = factors
        .iter()
        .cloned()
        .partition(|factor| is_positive(&factor.1));
    let is_worth_it = positive.iter().any(|factor| may_overflow(&factor.1)) && !others.is_empty();
    let logarithm = |factors: Vec<(bool, Expr)>| {
        (
            false,
            call(
                Unary::Log,
                Expr::Product([vec![(false, ONE)], factors].concat()),
            ),
        )
    };
    is_worth_it.then(|| Expr::Sum(vec![logarithm(positive), logarithm(others)]))
}

fn rewritten(expr: &Expr) -> Option<Expr> {
    match expr {
        Expr::Sum(terms) => match &terms[..] {
            [(false, one), (true, probability)] if *one == ONE => complement(probability),
            [(false, Expr::Negate(probability)), (false, one)] if *one == ONE => {
                complement(probability)
            }
            _ => None,
        },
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
        let each = |parts: &[(bool, Self)]| {
            parts
                .iter()
                .map(|(inverse, part)| (*inverse, part.with_stable_logarithms()))
                .collect()
        };
        let boxed = |part: &Self| Box::new(part.with_stable_logarithms());
        let expr = match self {
            Self::Negate(inner) => Self::Negate(boxed(inner)),
            Self::Sum(terms) => Self::Sum(each(terms)),
            Self::Product(factors) => Self::Product(each(factors)),
            Self::Power(base, exponent) => Self::Power(boxed(base), boxed(exponent)),
            Self::Call(function, arguments) => Self::Call(
                *function,
                arguments.iter().map(Self::with_stable_logarithms).collect(),
            ),
            Self::Number(_) | Self::Pi | Self::E | Self::Variable { .. } => self.clone(),
        };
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
