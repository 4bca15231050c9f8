//! Calls of functions, with brackets or without.

use super::{Parser, single_or_list};
use crate::error::Result;
use crate::formula::ambiguity::{Ambiguity, Join, OpenOperand, Role};
use crate::formula::expr::{Expr, Function, Part};
use crate::formula::lex::{Construct, Kind};
use crate::simd::Unary;

impl Parser<'_> {
    pub(super) fn call(&mut self, function: Function, at: usize) -> Result<Expr> {
        // sin² x. A negative power there could mean the inverse, so only a plain number is taken.
        let mut power = None;
        if self.eat('^') {
            let is_in_brackets = self.eat('(');
            let number = self.peek().clone();
            self.next += usize::from(number != Kind::End);
            match number {
                Kind::Value(number @ Expr::Number(_)) if !is_in_brackets || self.eat(')') => {
                    power = Some(number)
                }
                _ => return Err(self.error_at(at, "Put this power after the function's argument.")),
            }
        }
        let arguments = if self.eat('(') {
            self.enclosed(self.next - 1, ')', function.arity())?
        } else {
            vec![self.argument_without_brackets(function, at)?]
        };
        if arguments.len() != function.arity() {
            return Err(self.error_at(
                at,
                format!(
                    "`{}` takes {} arguments, in brackets.",
                    function.name(),
                    if function == Function::If {
                        "three"
                    } else {
                        "two"
                    }
                ),
            ));
        }
        let call = Expr::Call(function, arguments);
        Ok(match power {
            Some(power) => Expr::Power(Box::new(call), Box::new(power)),
            None => call,
        })
    }

    /// It takes in the variables and constants that follow, so `sin 2x cos x` is sin(2x)·cos(x).
    fn argument_without_brackets(&mut self, function: Function, at: usize) -> Result<Expr> {
        let start = self.next;
        let mut factors = Vec::new();
        let mut parts = vec![Part::direct(self.factor(Join::Times, &mut factors)?)];
        // Where a writer may think that it ends sooner: in `√2x`, and in `sin x y`.
        let mut early_end = None;
        while matches!(
            self.peek(),
            Kind::Value(_) | Kind::Construct(Construct::Coordinate(_))
        ) && self.operand_follows()
        {
            let join = self.juxtaposition();
            let has_variable = parts.iter().any(|part| !part.expr.is_constant());
            if function == Function::Unary(Unary::Sqrt)
                || (has_variable && join == Join::Juxtaposed { is_spaced: true })
            {
                early_end.get_or_insert(self.next);
            }
            parts.push(Part::direct(self.factor(join, &mut factors)?));
        }
        self.note_ambiguities(&factors);
        let tokens = start..self.next;
        if let Some(end) = early_end {
            self.ambiguities.push(Ambiguity {
                whole: at..self.next,
                taken: tokens.clone(),
                alternative: at..end,
            });
        }
        self.open_operand = Some(OpenOperand {
            role: Role::Argument,
            tokens,
        });
        Ok(single_or_list(parts, Expr::Product))
    }
}
