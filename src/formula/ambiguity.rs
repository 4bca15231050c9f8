//! Places where a formula has two sensible readings, because brackets were left out.
//!
//! The parser always takes the same one. These rules find where a writer may have meant the other.

use std::ops::Range;

use super::expr::Expr;
use super::lex::Kind;

/// Both readings of some tokens, each as a pair of brackets to add. All three are ranges of tokens.
pub struct Ambiguity {
    pub whole: Range<usize>,
    pub taken: Range<usize>,
    pub alternative: Range<usize>,
}

/// How a factor is joined to the one before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Join {
    Times,
    Divide,
    /// By standing next to it, with or without a space.
    Juxtaposed {
        is_spaced: bool,
    },
}

/// An operand without brackets, which a writer may think goes on past its end.
#[derive(Clone)]
pub struct OpenOperand {
    pub role: Role,
    pub tokens: Range<usize>,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// Of a function, as in `sin x`.
    Argument,
    Exponent(Power),
}

/// What matters about a power for where its exponent ends.
#[derive(Clone, Copy)]
pub struct Power {
    base_is_e: bool,
    base_is_constant: bool,
    exponent_is_constant: bool,
    exponent_is_one: bool,
}

impl Power {
    pub fn new(base: &Expr, exponent: &Expr) -> Self {
        let magnitude = if let Expr::Negate(inner) = exponent {
            inner
        } else {
            exponent
        };
        Self {
            base_is_e: *base == Expr::E,
            base_is_constant: base.is_constant(),
            exponent_is_constant: exponent.is_constant(),
            exponent_is_one: *magnitude == Expr::Number(1.0),
        }
    }

    fn may_extend_over(self, join: Join) -> bool {
        match join {
            // `e^-2*x`
            Join::Times => self.base_is_e && self.exponent_is_constant,
            // `e^-x^2/2` and `x^1/2`, but not `x^2/2`.
            Join::Divide => {
                (self.base_is_constant && !self.exponent_is_constant) || self.exponent_is_one
            }
            // `e^-2x` and `2^3x`, but not `x^2y` or `10^-3 x`.
            Join::Juxtaposed { is_spaced } => {
                self.base_is_e || (self.base_is_constant && !is_spaced)
            }
        }
    }
}

impl Role {
    /// Whether the next factor, which starts with `next`, may have been meant as part of the operand.
    pub fn may_extend_over(self, join: Join, next: &Kind) -> bool {
        match self {
            // `sin x cos x` and `e^x/cosh(x)` have one reading.
            _ if matches!(next, Kind::Function(_)) => false,
            Self::Argument => true,
            Self::Exponent(power) => power.may_extend_over(join),
        }
    }
}
