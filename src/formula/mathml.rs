//! Shows how a formula was read, as MathML.

use super::expr::{Expr, Function, Variable};
use crate::simd::Unary;
use crate::text::shortest;

impl Expr {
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
