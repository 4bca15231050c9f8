//! Shows how a formula was read: as unambiguous text.

use std::fmt;

use super::expr::{Expr, Variable};
use crate::text::shortest;

impl Expr {
    /// How tightly the expression holds together; a part looser than its place needs brackets.
    pub(super) fn binding(&self) -> u8 {
        match self {
            Self::Sum(_) => 0,
            Self::Product(_) => 1,
            Self::Negate(_) => 2,
            Self::Power(..) => 3,
            _ => 4,
        }
    }

    fn text_within(&self, binding: u8) -> String {
        if self.binding() < binding {
            format!("({self})")
        } else {
            self.to_string()
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut list = |parts: &[(bool, Expr)], binding: u8, signs: [&str; 2]| {
            parts
                .iter()
                .enumerate()
                .try_for_each(|(index, (inverse, part))| {
                    let sign = if index == 0 {
                        ""
                    } else {
                        signs[usize::from(*inverse)]
                    };
                    write!(out, "{sign}{}", part.text_within(binding))
                })
        };
        match self {
            Self::Sum(terms) => list(terms, 1, [" + ", " - "]),
            Self::Product(factors) => list(factors, 2, ["*", "/"]),
            Self::Number(value) => out.write_str(&shortest(*value)),
            Self::Pi => out.write_str("pi"),
            Self::E => out.write_str("e"),
            Self::Variable {
                name,
                meaning: Variable::Column(_),
            } => out.write_str(&super::column_name(name)),
            Self::Variable { name, .. } => out.write_str(name),
            Self::Negate(inner) => write!(out, "-{}", inner.text_within(4)),
            Self::Power(base, exponent) => {
                write!(out, "{}^{}", base.text_within(4), exponent.text_within(4))
            }
            Self::Call(function, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Self::to_string).collect();
                write!(out, "{}({})", function.name(), arguments.join(", "))
            }
        }
    }
}
