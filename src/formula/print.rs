//! Shows how a formula was read: as unambiguous text, and as MathML.

use std::fmt;

use super::expr::{Expr, Function, Variable};
use crate::simd::Unary;
use crate::text::shortest;

impl Expr {
    /// How tightly the expression holds together; a part looser than its place needs brackets.
    fn binding(&self) -> u8 {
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

    fn mathml_within(&self, binding: u8) -> String {
        // A leading minus sign must not look like a subtraction.
        let signed = binding > 1 && matches!(self, Self::Negate(_));
        if self.binding() < binding || signed {
            fenced('(', &self.mathml(), ')')
        } else {
            self.mathml()
        }
    }

    /// One MathML element. Names hold only letters, digits and `_`, so nothing needs escaping.
    pub fn mathml(&self) -> String {
        match self {
            Self::Number(value) => format!("<mn>{}</mn>", shortest(*value)),
            Self::Pi => "<mi>π</mi>".into(),
            Self::E => "<mi>e</mi>".into(),
            Self::Variable {
                name,
                meaning: Variable::Column(_),
            } => format!("<mi mathvariant=\"normal\">{name}</mi>"),
            Self::Variable { name, .. } => match name.split_at_checked(1) {
                Some((letter, index)) if index.parse::<u8>().is_ok() => {
                    format!("<msub><mi>{letter}</mi><mn>{index}</mn></msub>")
                }
                _ => format!("<mi>{name}</mi>"),
            },
            Self::Negate(inner) => format!("<mrow><mo>−</mo>{}</mrow>", inner.mathml_within(2)),
            Self::Sum(terms) => {
                let mut row = terms[0].1.mathml_within(1);
                for (subtracted, term) in &terms[1..] {
                    let binding = if matches!(term, Self::Negate(_)) {
                        2
                    } else {
                        1
                    };
                    row += &format!(
                        "<mo>{}</mo>{}",
                        if *subtracted { '−' } else { '+' },
                        term.mathml_within(binding)
                    );
                }
                format!("<mrow>{row}</mrow>")
            }
            Self::Product(factors) => product_mathml(factors),
            Self::Power(base, exponent) => format!(
                "<msup>{}{}</msup>",
                base.mathml_within(4),
                exponent.mathml()
            ),
            Self::Call(Function::Unary(Unary::Sqrt), inner) => {
                format!("<msqrt>{}</msqrt>", inner[0].mathml())
            }
            Self::Call(Function::Unary(Unary::Abs), inner) => fenced('|', &inner[0].mathml(), '|'),
            Self::Call(function, arguments) => {
                let list: Vec<String> = arguments.iter().map(Self::mathml).collect();
                format!(
                    "<mrow><mi>{}</mi>{}</mrow>",
                    function.name(),
                    fenced('(', &list.join("<mo>,</mo>"), ')')
                )
            }
        }
    }
}

fn fenced(open: char, inner: &str, close: char) -> String {
    // Stretched brackets get wide margins, which only a fraction is worth.
    let stretchy = inner.contains("<mfrac>");
    format!(
        "<mrow><mo stretchy=\"{stretchy}\">{open}</mo>{inner}<mo stretchy=\"{stretchy}\">{close}</mo></mrow>"
    )
}

/// Each run of divisors goes under everything to its left.
fn product_mathml(factors: &[(bool, Expr)]) -> String {
    let joined = |run: &[(bool, Expr)], leads: bool, alone: bool| -> String {
        let binding = |index: usize, factor: &Expr| match factor {
            _ if alone => 0,
            Expr::Negate(_) if leads && index == 0 => 1,
            _ => 2,
        };
        let parts: Vec<String> = run
            .iter()
            .enumerate()
            .map(|(i, f)| f.1.mathml_within(binding(i, &f.1)))
            .collect();
        parts.join("<mo>·</mo>")
    };
    let runs: Vec<_> = factors.chunk_by(|a, b| a.0 == b.0).collect();
    let fractions: Vec<String> = (runs.chunks(2).enumerate())
        .map(|(index, pair)| match pair {
            [above, below] => format!(
                "<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>",
                joined(above, true, above.len() == 1),
                joined(below, true, below.len() == 1)
            ),
            _ => joined(pair[0], index == 0, false),
        })
        .collect();
    format!("<mrow>{}</mrow>", fractions.join("<mo>·</mo>"))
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
