//! Reads a formula as a mathematician would.
//!
//! ```text
//! sum     = product (("+" | "-") product)*
//! product = signed (("*" | "/") signed | power)*     juxtaposition multiplies, left to right
//! signed  = ("+" | "-") signed | power               so -x^2 is −(x²)
//! power   = atom ("^" signed)?                       so 2^3^2 is 2⁹
//! ```

use super::expr::{Expr, Function};
use super::lex::{Kind, Token, tokenize};
use super::names::Scope;
use crate::error::{Error, Result};
use crate::limits;
use crate::simd::Unary;

pub fn parse(text: &str, scope: &Scope) -> Result<Expr> {
    let text: Vec<char> = text.chars().take(limits::FORMULA_LENGTH + 1).collect();
    if text.len() > limits::FORMULA_LENGTH {
        return Err(Error::new(format!("The limit for a formula is {} characters.", limits::FORMULA_LENGTH)));
    }
    let mut parser = Parser { tokens: tokenize(&text, scope)?, text: &text, next: 0, depth: 0, in_bars: false };
    if parser.peek() == &Kind::End {
        return Err(Error::new("This is empty."));
    }
    let expr = parser.sum()?;
    if parser.peek() == &Kind::End { Ok(expr) } else { Err(parser.stray()) }
}

struct Parser<'a> {
    text: &'a [char],
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
    /// Whether a `|` after an operand closes an absolute value.
    in_bars: bool,
}

fn gathered(mut parts: Vec<(bool, Expr)>, make: fn(Vec<(bool, Expr)>) -> Expr) -> Expr {
    if parts.len() == 1 { parts.remove(0).1 } else { make(parts) }
}

impl Parser<'_> {
    fn peek(&self) -> &Kind {
        &self.tokens[self.next].kind
    }

    fn eat(&mut self, symbol: char) -> bool {
        let found = self.peek() == &Kind::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    /// Whether `yes` or `no` comes next, taking it.
    fn eat_either(&mut self, yes: char, no: char) -> Option<bool> {
        if self.eat(yes) { Some(true) } else { self.eat(no).then_some(false) }
    }

    fn error_at(&self, index: usize, message: impl Into<String>) -> Error {
        Error::new(message).at(self.text, self.tokens[index].start, self.tokens[index].end)
    }

    /// The error for a token left over after a complete expression.
    fn stray(&self) -> Error {
        let start = self.tokens[self.next].start;
        let is_digit = |index: usize| self.text.get(index).is_some_and(char::is_ascii_digit);
        let message = match self.peek() {
            Kind::Symbol(',') if is_digit(start.wrapping_sub(1)) && is_digit(start + 1) => {
                "This looks like a decimal comma. Write decimals with a point, as in 0.5, and no thousands separator."
            }
            Kind::Symbol(',') => "A comma is not expected here.",
            Kind::Symbol(')') => "This bracket closes nothing.",
            _ => "An operator is missing before this.",
        };
        self.error_at(self.next, message)
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![(false, self.product()?)];
        while let Some(subtracted) = self.eat_either('-', '+') {
            terms.push((subtracted, self.product()?));
        }
        Ok(gathered(terms, Expr::Sum))
    }

    fn product(&mut self) -> Result<Expr> {
        let mut factors = vec![(false, self.signed()?)];
        loop {
            match self.eat_either('/', '*') {
                Some(divides) => factors.push((divides, self.signed()?)),
                None if self.operand_follows() => factors.push((false, self.signed()?)),
                None => return Ok(gathered(factors, Expr::Product)),
            }
        }
    }

    /// A number does not count: `x 2` is more likely a slip than a product.
    fn operand_follows(&self) -> bool {
        match self.peek() {
            Kind::Value(value) => !matches!(value, Expr::Number(_)),
            Kind::Function(_) | Kind::Symbol('(') => true,
            Kind::Symbol('|') => !self.in_bars,
            _ => false,
        }
    }

    /// Every recursion passes through here, so this is where depth is limited.
    fn signed(&mut self) -> Result<Expr> {
        if self.depth > limits::FORMULA_DEPTH {
            let message = format!("The limit for nesting in a formula is {} deep.", limits::FORMULA_DEPTH);
            return Err(self.error_at(self.next, message));
        }
        self.depth += 1;
        let expr = match self.eat_either('-', '+') {
            Some(true) => Expr::Negate(Box::new(self.signed()?)),
            Some(false) => self.signed()?,
            None => {
                let base = self.atom()?;
                if self.eat('^') { Expr::Power(Box::new(base), Box::new(self.signed()?)) } else { base }
            }
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn atom(&mut self) -> Result<Expr> {
        let at = self.next;
        let kind = self.peek().clone();
        if kind == Kind::End {
            return Err(self.error_at(at, "The formula ends where a number or a variable should follow."));
        }
        self.next += 1;
        match kind {
            Kind::Value(value) => Ok(value),
            Kind::Function(function) => self.call(function, at),
            Kind::Symbol('(') => Ok(self.enclosed(at, ')', 1)?.remove(0)),
            Kind::Symbol('|') => Ok(Expr::Call(Function::Unary(Unary::Abs), self.enclosed(at, '|', 1)?)),
            _ => Err(self.error_at(at, "A number or a variable is missing before this.")),
        }
    }

    /// Up to `most` expressions between commas, and then `close`.
    fn enclosed(&mut self, opened: usize, close: char, most: usize) -> Result<Vec<Expr>> {
        let outer = std::mem::replace(&mut self.in_bars, close == '|');
        let mut list = vec![self.sum()?];
        while list.len() < most && self.eat(',') {
            list.push(self.sum()?);
        }
        self.in_bars = outer;
        match self.peek() {
            Kind::End => Err(self.error_at(opened, format!("This is never closed: a `{close}` is missing."))),
            _ => {
                if self.eat(close) {
                    Ok(list)
                } else {
                    Err(self.stray())
                }
            }
        }
    }

    fn call(&mut self, function: Function, at: usize) -> Result<Expr> {
        // sin² x. A negative power there could mean the inverse, so only a plain number is taken.
        let mut power = None;
        if self.eat('^') {
            let Kind::Value(number @ Expr::Number(_)) = self.peek().clone() else {
                return Err(self.error_at(at, "Put this power after the function's argument."));
            };
            self.next += 1;
            power = Some(number);
        }
        let arguments = if self.eat('(') {
            self.enclosed(self.next - 1, ')', function.arity())?
        } else {
            // `sin 2x cos x` is sin(2x)·cos(x).
            let mut factors = vec![(false, self.signed()?)];
            while matches!(self.peek(), Kind::Value(_)) && self.operand_follows() {
                factors.push((false, self.signed()?));
            }
            vec![gathered(factors, Expr::Product)]
        };
        if arguments.len() != function.arity() {
            return Err(self.error_at(at, format!("`{}` takes two arguments, in brackets.", function.name())));
        }
        let call = Expr::Call(function, arguments);
        Ok(match power {
            Some(power) => Expr::Power(Box::new(call), Box::new(power)),
            None => call,
        })
    }
}
