//! Reads a formula as a mathematician would.
//!
//! ```text
//! formula = sum (("<" | "<=" | "==" | …) sum)*       a chain holds if every link does
//! sum     = product (("+" | "-") product)*
//! product = signed (("*" | "/") signed | power)*     juxtaposition multiplies, left to right
//! signed  = ("+" | "-") signed | power               so -x^2 is −(x²)
//! power   = atom ("^" signed)?                       so 2^3^2 is 2⁹
//! ```

mod constructs;

use std::ops::Range;

use super::ambiguity::{Ambiguity, Join, OpenOperand, Power, Role};
use super::expr::{Expr, Function, Part};
use super::index::Mention;
use super::lex::{Construct, Kind, Token, Tokens, tokenize};
use super::names::Scope;
use crate::error::{Error, Result, excerpt};
use crate::limits;
use crate::simd::Unary;

/// A formula gets no more warnings about brackets than this, so that they do not bury its other notes.
const MOST_AMBIGUITIES: usize = 4;

/// A formula with its shorthand, as it was typed.
pub struct Written {
    pub expr: Expr,
    /// One sentence for each place that has another sensible reading.
    pub warnings: Vec<String>,
    pub mentions: Vec<Mention>,
}

pub fn written(text: &str, scope: &Scope) -> Result<Written> {
    let text: Vec<char> = text.chars().take(limits::FORMULA_LENGTH + 1).collect();
    if text.len() > limits::FORMULA_LENGTH {
        return Err(Error::new(format!(
            "The limit for a formula is {} characters.",
            limits::FORMULA_LENGTH
        )));
    }
    let Tokens {
        tokens,
        mut warnings,
        mentions,
    } = tokenize(&text, scope)?;
    let mut parser = Parser::new(&text, tokens);
    let expr = parser.formula()?;
    let described = parser
        .ambiguities
        .iter()
        .filter_map(|ambiguity| parser.describe(ambiguity));
    for warning in described.take(MOST_AMBIGUITIES) {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(Written {
        expr,
        warnings,
        mentions,
    })
}

struct Parser<'a> {
    text: &'a [char],
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
    /// Whether a `|` after an operand closes an absolute value.
    in_bars: bool,
    /// The latest operand that had no brackets.
    open_operand: Option<OpenOperand>,
    ambiguities: Vec<Ambiguity>,
}

/// One factor of a product, as tokens.
struct Factor {
    join: Join,
    tokens: Range<usize>,
    /// The operand without brackets that it ends in, if any.
    open_operand: Option<OpenOperand>,
}

fn single_or_list(mut parts: Vec<Part>, make: fn(Vec<Part>) -> Expr) -> Expr {
    if parts.len() == 1 {
        parts.remove(0).expr
    } else {
        make(parts)
    }
}

impl<'a> Parser<'a> {
    fn new(text: &'a [char], tokens: Vec<Token>) -> Self {
        Self {
            text,
            tokens,
            next: 0,
            depth: 0,
            in_bars: false,
            open_operand: None,
            ambiguities: Vec::new(),
        }
    }

    fn formula(&mut self) -> Result<Expr> {
        if self.peek() == &Kind::End {
            return Err(Error::new("This is empty."));
        }
        let expr = self.comparison()?;
        if self.peek() == &Kind::End {
            Ok(expr)
        } else {
            Err(self.leftover_error())
        }
    }

    /// What the tokens `whole` mean with brackets round the tokens `part`.
    fn with_brackets(&self, whole: &Range<usize>, part: &Range<usize>) -> Option<Expr> {
        let added = |kind: Kind| {
            [Token {
                kind,
                start: 0,
                end: 0,
            }]
        };
        let pieces = [
            &self.tokens[whole.start..part.start],
            &added(Kind::Symbol('(')),
            &self.tokens[part.clone()],
            &added(Kind::Symbol(')')),
            &self.tokens[part.end..whole.end],
            &added(Kind::End),
        ];
        Self::new(self.text, pieces.concat()).formula().ok()
    }

    /// A warning that gives both readings.
    fn describe(&self, ambiguity: &Ambiguity) -> Option<String> {
        let whole = &ambiguity.whole;
        let characters = self.tokens[whole.start].start..self.tokens[whole.end - 1].end;
        let typed: String = self.text[characters].iter().collect();
        let taken = self.with_brackets(whole, &ambiguity.taken)?;
        let alternative = self.with_brackets(whole, &ambiguity.alternative)?;
        Some(format!(
            "`{}` is read as `{taken}`, not as `{alternative}`. Brackets say which you mean.",
            excerpt(&typed)
        ))
    }

    fn peek(&self) -> &Kind {
        &self.tokens[self.next].kind
    }

    /// Whether `symbol` comes next, taking it.
    fn eat(&mut self, symbol: char) -> bool {
        let found = self.peek() == &Kind::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    /// The next token, if it is one of `symbols`, taking it.
    fn eat_any(&mut self, symbols: [char; 2]) -> Option<char> {
        symbols.into_iter().find(|&symbol| self.eat(symbol))
    }

    fn error_at(&self, index: usize, message: impl Into<String>) -> Error {
        Error::new(message).at(self.text, self.tokens[index].start, self.tokens[index].end)
    }

    /// The error for a token left over after a complete expression.
    fn leftover_error(&self) -> Error {
        let start = self.tokens[self.next].start;
        let is_digit = |index: usize| self.text.get(index).is_some_and(char::is_ascii_digit);
        let message = match self.peek() {
            Kind::Symbol(',') if is_digit(start.wrapping_sub(1)) && is_digit(start + 1) => {
                "This looks like a decimal comma. Write decimals with a point, as in 0.5, and no thousands separator."
            }
            Kind::Symbol(',') => "A comma is not expected here.",
            Kind::Symbol('=') => "To compare two numbers, write `==`.",
            Kind::Symbol('…') => "A range belongs in a sum, as in sum(i = 1..4, x[i]^2).",
            Kind::Symbol(')') => "This bracket closes nothing.",
            _ => "An operator is missing before this.",
        };
        self.error_at(self.next, message)
    }

    fn comparison(&mut self) -> Result<Expr> {
        let first = self.sum()?;
        let mut links = Vec::new();
        while let Kind::Relation(relation) = *self.peek() {
            self.next += 1;
            links.push((relation, self.sum()?));
        }
        Ok(if links.is_empty() {
            first
        } else {
            Expr::Comparison(Box::new(first), links)
        })
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![Part::direct(self.product()?)];
        while let Some(sign) = self.eat_any(['+', '-']) {
            terms.push(Part {
                is_inverse: sign == '-',
                expr: self.product()?,
            });
        }
        Ok(single_or_list(terms, Expr::Sum))
    }

    fn product(&mut self) -> Result<Expr> {
        let mut parts = Vec::new();
        let mut factors = Vec::new();
        let mut next_join = Some(Join::Times);
        while let Some(join) = next_join {
            parts.push(Part {
                is_inverse: join == Join::Divide,
                expr: self.factor(join, &mut factors)?,
            });
            next_join = match self.eat_any(['*', '/']) {
                Some('/') => Some(Join::Divide),
                Some(_) => Some(Join::Times),
                None => self.operand_follows().then(|| self.juxtaposition()),
            };
        }
        self.note_ambiguities(&factors);
        Ok(single_or_list(parts, Expr::Product))
    }

    /// Reads a factor, and adds its tokens to `factors`.
    fn factor(&mut self, join: Join, factors: &mut Vec<Factor>) -> Result<Expr> {
        let start = self.next;
        let expr = self.signed()?;
        let open_operand = self
            .open_operand
            .clone()
            .filter(|operand| operand.tokens.end == self.next);
        factors.push(Factor {
            join,
            tokens: start..self.next,
            open_operand,
        });
        Ok(expr)
    }

    fn juxtaposition(&self) -> Join {
        Join::Juxtaposed {
            is_spaced: self.tokens[self.next - 1].end < self.tokens[self.next].start,
        }
    }

    /// Finds the factors that may have been meant to belong to the factor before them.
    fn note_ambiguities(&mut self, factors: &[Factor]) {
        let is_juxtaposed = |factor: &&Factor| matches!(factor.join, Join::Juxtaposed { .. });
        for index in 1..factors.len() {
            let before = &factors[index - 1];
            let next = &factors[index];
            // The other reading would take in everything that is juxtaposed with `next` too.
            let juxtaposed = factors[index + 1..].iter().take_while(is_juxtaposed);
            let end = juxtaposed.last().unwrap_or(next).tokens.end;
            let first_token = &self.tokens[next.tokens.start].kind;
            // `sin x/2` or `e^2x`
            if let Some(operand) = &before.open_operand
                && operand.role.may_extend_over(next.join, first_token)
            {
                let whole = before.tokens.start..end;
                self.ambiguities.push(Ambiguity {
                    whole,
                    taken: before.tokens.clone(),
                    alternative: operand.tokens.start..end,
                });
            }
            // `1/2x`
            if before.join == Join::Divide && is_juxtaposed(&next) {
                let start = factors[0].tokens.start;
                let taken = start..before.tokens.end;
                self.ambiguities.push(Ambiguity {
                    whole: start..end,
                    taken,
                    alternative: before.tokens.start..end,
                });
            }
        }
    }

    /// A number does not count: `x 2` is more likely a slip than a product.
    fn operand_follows(&self) -> bool {
        match self.peek() {
            Kind::Value(value) => !matches!(value, Expr::Number(_)),
            Kind::Function(_) | Kind::Construct(_) | Kind::Symbol('(') => true,
            Kind::Symbol('|') => !self.in_bars,
            _ => false,
        }
    }

    /// Every recursion passes through here, so this is where depth is limited.
    fn signed(&mut self) -> Result<Expr> {
        if self.depth > limits::FORMULA_DEPTH {
            let message = format!(
                "The limit for nesting in a formula is {} deep.",
                limits::FORMULA_DEPTH
            );
            return Err(self.error_at(self.next, message));
        }
        self.depth += 1;
        let expr = match self.eat_any(['+', '-']) {
            Some('-') => Expr::Negate(Box::new(self.signed()?)),
            Some(_) => self.signed()?,
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.next;
        let base = self.atom()?;
        if !self.eat('^') {
            return Ok(base);
        }
        let first = self.next;
        let exponent = self.signed()?;
        let tokens = first..self.next;
        // A superscript's tokens all cover the same text, and it shows by itself where it ends.
        let is_superscript = self.tokens[first - 1].start == self.tokens[first].start;
        if !is_superscript && self.tokens[first].kind != Kind::Symbol('(') {
            // Matlab and Excel read a^b^c from the left.
            let second_caret = first + 1;
            if self.tokens[second_caret].kind == Kind::Symbol('^') && base != Expr::E {
                self.ambiguities.push(Ambiguity {
                    whole: start..self.next,
                    taken: tokens.clone(),
                    alternative: start..second_caret,
                });
            }
            self.open_operand = Some(OpenOperand {
                role: Role::Exponent(Power::new(&base, &exponent)),
                tokens,
            });
        }
        Ok(Expr::Power(Box::new(base), Box::new(exponent)))
    }

    fn atom(&mut self) -> Result<Expr> {
        let at = self.next;
        let kind = self.peek().clone();
        if kind == Kind::End {
            return Err(self.error_at(
                at,
                "The formula ends where a number or a variable should follow.",
            ));
        }
        self.next += 1;
        match kind {
            Kind::Value(value) => Ok(value),
            Kind::Function(function) => self.call(function, at),
            Kind::Construct(construct) => self.construct(construct, at),
            Kind::Symbol('(') => Ok(self.enclosed(at, ')', 1)?.remove(0)),
            Kind::Symbol('|') => Ok(Expr::Call(
                Function::Unary(Unary::Abs),
                self.enclosed(at, '|', 1)?,
            )),
            _ => Err(self.error_at(at, "A number or a variable is missing before this.")),
        }
    }

    /// Up to `most` expressions between commas, and then `close`.
    fn enclosed(&mut self, opened: usize, close: char, most: usize) -> Result<Vec<Expr>> {
        let outer = std::mem::replace(&mut self.in_bars, close == '|');
        let mut list = vec![self.comparison()?];
        while list.len() < most && self.eat(',') {
            list.push(self.comparison()?);
        }
        self.in_bars = outer;
        if self.eat(close) {
            Ok(list)
        } else if self.peek() == &Kind::End {
            Err(self.error_at(
                opened,
                format!("This is never closed: a `{close}` is missing."),
            ))
        } else {
            Err(self.leftover_error())
        }
    }

    fn call(&mut self, function: Function, at: usize) -> Result<Expr> {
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
