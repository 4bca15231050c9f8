//! Splits a formula into tokens, accepting what people paste from Python, LaTeX or a PDF.

mod latex;
mod sums;
mod words;

use super::characters::{SUPERSCRIPTS, digit_in, is_name_part, plain};
use super::expr::{Expr, Function, Relation, Shorthand, Variable};
use super::index::{Index, Mention, Notation, index_at, subscript_at};
use super::names::{Meaning, Scope, later_function, mention_in};
use crate::error::{Error, Result, excerpt};
use crate::simd::Unary;

/// Python modules whose prefix is dropped, so that `np.exp` is `exp`.
const MODULE_PREFIXES: [&str; 5] = ["np", "numpy", "math", "jnp", "torch"];
/// The longest part, in bytes, that a run of letters is split into. It is the length of `logaddexp`.
const LONGEST_PART: usize = 9;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Value(Expr),
    Function(Function),
    /// One of `+ - * / ^ ( ) | , =`, or `…` for the `..` of a range.
    Symbol(char),
    Relation(Relation),
    Construct(Construct),
    End,
}

/// The start of something with a syntax of its own.
#[derive(Clone, Debug, PartialEq)]
pub enum Construct {
    /// The letter of `x[i + 1]`.
    Coordinate(char),
    /// `sum(i =` and `\sum_{i=`, with the index.
    Sum(String),
    LatexSum(String),
    /// `\frac`
    Fraction,
    /// The `\sqrt` of `\sqrt[3]{x}`.
    Root,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// Where the formula proper starts, after a label such as `U(x) =`.
fn after_label(text: &[char]) -> usize {
    let Some(equals) = text.iter().position(|&c| c == '=') else {
        return 0;
    };
    if text.get(equals + 1) == Some(&'=') {
        return 0;
    }
    let label: String = text[..equals]
        .iter()
        .filter(|c| !c.is_whitespace())
        .collect();
    // Desmos writes `f\left(x\right)=`.
    let label = label.replace("left(", "(").replace("right)", ")");
    let (name, arguments) = label.split_once('(').unwrap_or((&label, ")"));
    let is_list = |list: &str| list.chars().all(|c| is_name_part(c) || c == ',');
    let is_label = !name.is_empty()
        && name.chars().all(is_name_part)
        && arguments.strip_suffix(')').is_some_and(is_list);
    if is_label { equals + 1 } else { 0 }
}

struct Lexer<'a> {
    /// The formula as it was typed, and with each character in its plain form.
    typed: &'a [char],
    text: Vec<char>,
    scope: &'a Scope<'a>,
    /// The indices of the sums so far.
    indices: Vec<String>,
    found: Tokens,
}

#[derive(Default)]
pub struct Tokens {
    pub tokens: Vec<Token>,
    /// One sentence for each name or index that has another sensible reading.
    pub warnings: Vec<String>,
    pub mentions: Vec<Mention>,
}

pub fn tokenize(typed: &[char], scope: &Scope) -> Result<Tokens> {
    let mut lexer = Lexer {
        typed,
        text: typed.iter().map(|&c| plain(c)).collect(),
        scope,
        indices: Vec::new(),
        found: Tokens::default(),
    };
    let mut at = after_label(&lexer.text);
    while at < typed.len() {
        at = lexer.read(at)?;
    }
    lexer.push(Kind::End, at, at);
    Ok(lexer.found)
}

impl Lexer<'_> {
    /// Adds a token, and returns where it ends.
    fn push(&mut self, kind: Kind, start: usize, end: usize) -> usize {
        self.found.tokens.push(Token { kind, start, end });
        end
    }

    fn warn(&mut self, warning: String) {
        if !self.found.warnings.contains(&warning) {
            self.found.warnings.push(warning);
        }
    }

    fn quote(&self, start: usize, end: usize) -> String {
        excerpt(&self.typed[start..end].iter().collect::<String>())
    }

    fn error(&self, message: impl Into<String>, start: usize, end: usize) -> Error {
        Error::new(message).at(self.typed, start, end)
    }

    /// Where the characters from `start` on stop satisfying `belongs`.
    fn run_end(&self, start: usize, belongs: impl Fn(char) -> bool) -> usize {
        let run = self.text[start..].iter().take_while(|&&c| belongs(c));
        start + run.count()
    }

    /// Reads what starts at `at`, and returns where it ends.
    fn read(&mut self, at: usize) -> Result<usize> {
        let c = self.text[at];
        if let Some(end) = self.latex_command(at)? {
            return Ok(end);
        }
        if let Some((relation, end)) = self.relation_at(at) {
            return Ok(self.push(Kind::Relation(relation), at, end));
        }
        Ok(match c {
            '*' if self.text.get(at + 1) == Some(&'*') => self.push(Kind::Symbol('^'), at, at + 2),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '|' | ',' | '=' => {
                self.push(Kind::Symbol(c), at, at + 1)
            }
            'π' => self.push(Kind::Value(Expr::Pi), at, at + 1),
            '½' => self.push(Kind::Value(Expr::Number(0.5)), at, at + 1),
            '¼' => self.push(Kind::Value(Expr::Number(0.25)), at, at + 1),
            '√' => self.push(Kind::Function(Function::Unary(Unary::Sqrt)), at, at + 1),
            '"' | '`' | '\'' | '“' | '‘' => self.quoted(at)?,
            '.' if self.text.get(at + 1) == Some(&'.') => self.push(Kind::Symbol('…'), at, at + 2),
            // Matlab's and Julia's elementwise operators.
            '.' if matches!(self.text.get(at + 1), Some('^' | '*' | '/')) => at + 1,
            '0'..='9' | '.' => self.number(at)?,
            _ if c.is_whitespace() => at + 1,
            _ if SUPERSCRIPTS.contains(c) => self.superscript(at)?,
            _ if is_name_part(c) => self.name(at)?,
            _ => return Err(self.error(format!("Unexpected character {c:?}."), at, at + 1)),
        })
    }

    /// The sign of comparison that starts at `at`, if one does, and where it ends.
    fn relation_at(&self, at: usize) -> Option<(Relation, usize)> {
        let (relation, length) = match self.text.get(at..)? {
            ['<', '=', ..] => (Relation::AtMost, 2),
            ['>', '=', ..] => (Relation::AtLeast, 2),
            ['=', '=', ..] => (Relation::Equal, 2),
            ['!' | '~', '=', ..] => (Relation::Unequal, 2),
            ['<', ..] => (Relation::Less, 1),
            ['>', ..] => (Relation::Greater, 1),
            ['≤' | '⩽', ..] => (Relation::AtMost, 1),
            ['≥' | '⩾', ..] => (Relation::AtLeast, 1),
            ['≠', ..] => (Relation::Unequal, 1),
            _ => return None,
        };
        Some((relation, at + length))
    }

    fn after_spaces(&self, at: usize) -> usize {
        self.run_end(at.min(self.text.len()), char::is_whitespace)
    }

    /// The run of letters and digits from `start` on, in lower case, and where it ends.
    fn word_at(&self, start: usize) -> (String, usize) {
        let end = self.run_end(start, is_name_part);
        let word: String = self.text[start..end].iter().collect();
        (word.to_ascii_lowercase(), end)
    }

    fn push_number(&mut self, digits: &str, start: usize, end: usize) -> Result<usize> {
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => {
                Ok(self.push(Kind::Value(Expr::Number(value)), start, end))
            }
            Ok(_) => Err(self.error("This number is too large.", start, end)),
            Err(_) => Err(self.error("This is not a number.", start, end)),
        }
    }

    fn number(&mut self, start: usize) -> Result<usize> {
        let mut end = self.run_end(start, |c| c.is_ascii_digit() || c == '.');
        // In `1..4` the points belong to the range.
        if let Some(points) = self.text[start..end]
            .windows(2)
            .position(|pair| pair == ['.', '.'])
        {
            end = start + points;
        }
        if let Some('e' | 'E') = self.text.get(end) {
            let has_sign = matches!(self.text.get(end + 1), Some('+' | '-'));
            let digits = end + 1 + usize::from(has_sign);
            if self.text.get(digits).is_some_and(char::is_ascii_digit) {
                end = self.run_end(digits, |c| c.is_ascii_digit());
            }
        }
        let digits: String = self.text[start..end].iter().collect();
        self.push_number(&digits, start, end)
    }

    fn superscript(&mut self, start: usize) -> Result<usize> {
        let end = self.run_end(start, |c| SUPERSCRIPTS.contains(c));
        let digits: String = self.text[start..end]
            .iter()
            .filter_map(|&c| digit_in(SUPERSCRIPTS, c))
            .collect();
        self.push(Kind::Symbol('^'), start, end);
        if digits.starts_with('-') {
            self.push(Kind::Symbol('-'), start, end);
        }
        self.push_number(digits.strip_prefix('-').unwrap_or(&digits), start, end)
    }

    fn quoted(&mut self, start: usize) -> Result<usize> {
        let close = self.run_end(start + 1, |c| c != self.text[start] && !"”’".contains(c));
        let name: String = self.typed[start + 1..close].iter().collect();
        let column = self.scope.column(&name);
        match column.or_else(|| self.scope.placeholder_column(&name)) {
            Some(column) if close < self.text.len() => {
                if let Some(end) = self.text_test(&column, start, close + 1)? {
                    return Ok(end);
                }
                self.push(Kind::Value(column), start, close + 1);
                self.check_no_index(start, close + 1)
            }
            _ => Err(Error::new(
                "Quotes must enclose the name of one of the table’s columns, in a loss.",
            )
            .at(self.typed, start, close + 1)),
        }
    }

    fn name(&mut self, start: usize) -> Result<usize> {
        let (name, end) = self.subscripted_word_at(start);
        if self.text.get(end) == Some(&'.') && MODULE_PREFIXES.contains(&name.as_str()) {
            return Ok(end + 1);
        }
        if let Some((letter, notation, index)) = self.index_after(&name, end) {
            return self.indexed(letter, notation, index, start);
        }
        if let Some(end) = self.part_of_a_sum(&name, start, end)? {
            return Ok(end);
        }
        let parts = self.split(&name);
        let has_column = parts
            .iter()
            .flatten()
            .any(|(_, meaning)| matches!(meaning.as_variable(), Some(Variable::Column(_))));
        if let Some(function) = later_function(&name).filter(|_| !has_column) {
            return Ok(self.push(Kind::Function(function), start, end));
        }
        let parts = parts.ok_or_else(|| self.unknown_name(&name, start, end))?;
        for (_, meaning) in &parts {
            if let Meaning::Value(value) = meaning
                && let Some(end) =
                    self.text_test(value, start, if parts.len() == 1 { end } else { start })?
            {
                return Ok(end);
            }
        }
        self.check_name(&name, &parts, start, end)?;
        for (spelling, meaning) in parts {
            // A column may be called x, and a stochastic gradient's x is no one coordinate.
            if !matches!(
                meaning.as_variable(),
                Some(Variable::Column(_) | Variable::Own)
            ) {
                self.found.mentions.extend(mention_in(spelling));
            }
            let kind = match meaning {
                Meaning::Value(expr) => Kind::Value(expr),
                Meaning::Function(function) => Kind::Function(function),
            };
            self.push(kind, start, end);
        }
        self.check_no_index(start, end)
    }

    fn unknown_name(&self, name: &str, start: usize, end: usize) -> Error {
        let error = self.error(self.scope.explain(name), start, end);
        // In `ax^2` the constant is a.
        let constant = name
            .strip_suffix(['x', 'y'])
            .filter(|rest| rest.chars().count() == 1)
            .unwrap_or(name);
        let is_call = name.chars().count() > 2 && self.text.get(end) == Some(&'(');
        let could_be_constant =
            constant.starts_with(char::is_alphabetic) && self.scope.could_define(constant);
        if could_be_constant && !is_call {
            error.with_unknown_name(constant)
        } else {
            error
        }
    }

    /// The vector's letter and its index, if `name` starts an indexed coordinate.
    fn index_after(&self, name: &str, end: usize) -> Option<(char, Notation, Index)> {
        let (letter, index) = match name {
            "x" | "v" | "x_" | "v_" => (name.chars().next()?, index_at(self.typed, end)?),
            "subscript" => subscript_at(self.typed, end)?,
            _ => return None,
        };
        let notation = match name {
            "x" | "v" => Notation::Bracket,
            _ => Notation::Suffix,
        };
        // `x(0.5)` is a product, and so is `x(2)` where x is a column.
        let is_product =
            index.is_round && (index.number.is_none() || self.scope.column(name).is_some());
        (self.scope.has_vector(letter) && !is_product).then_some((letter, notation, index))
    }

    fn indexed(
        &mut self,
        letter: char,
        notation: Notation,
        index: Index,
        start: usize,
    ) -> Result<usize> {
        let refusal = |message: String| self.error(message, start, index.end);
        let number = index.number.ok_or_else(|| {
            refusal(format!(
                "An index must be one whole number without a sign, as in {letter}[2]."
            ))
        })?;
        let mention = Mention { notation, number };
        let coordinate = self
            .scope
            .coordinate(letter, mention)
            .ok_or_else(|| refusal(self.scope.numbering(notation)))?;
        if index.is_round && notation == Notation::Bracket {
            self.warn(format!(
                "A whole number in round brackets after {letter} is read as an index, as in Matlab: `{letter}(2)` is `{letter}[2]`, not `{letter}*(2)`. Write either of those to say which you mean."
            ));
        }
        self.found.mentions.push(mention);
        self.push(Kind::Value(coordinate), start, index.end);
        self.check_no_index(start, index.end)
    }

    /// Refuses an index after any variable but `x` and `v`, which would otherwise multiply it.
    fn check_no_index(&mut self, start: usize, end: usize) -> Result<usize> {
        let is_variable = |token: &Token| matches!(token.kind, Kind::Value(Expr::Variable { .. }));
        let follows_variable = self.found.tokens.last().is_some_and(is_variable);
        let Some(index) = index_at(self.typed, end).filter(|_| follows_variable) else {
            return Ok(end);
        };
        if !index.is_round {
            let message = "Only x and v take an index, and only one. For a product, write a `*` before the bracket.";
            return Err(self.error(message, start, index.end));
        }
        if let Some(number) = index.number {
            self.warn(format!(
                "`{}` is read as the product `{}*{number}`, not as an index. The coordinates are x[1], x[2], …",
                self.quote(start, index.end),
                self.quote(start, end)
            ));
        }
        Ok(end)
    }

    /// Warns of a name that could mean something else, or refuses it where neither meaning is the common one.
    fn check_name(
        &mut self,
        name: &str,
        parts: &[(&str, Meaning)],
        start: usize,
        end: usize,
    ) -> Result<()> {
        let is_also_column = self.scope.column(name).is_some();
        let is_column =
            |meaning: &Meaning| matches!(meaning.as_variable(), Some(Variable::Column(_)));
        let has_bracket = self.text[end..].iter().find(|c| !c.is_whitespace()) == Some(&'(');
        match parts {
            // The settings say where such a name hides a column.
            [_] if self.scope.is_own(name) => {}
            [(_, Meaning::Function(_))] if is_also_column && !has_bracket => {
                let message = format!(
                    "`{name}` is both a function and a column. Write `\"{name}\"`, in quotes, for the column, or `{name}(…)` for the function."
                );
                return Err(self.error(message, start, end));
            }
            [(_, meaning)] if is_column(meaning) && matches!(name, "e" | "pi") => self.warn(format!(
                "`{name}` is read as the table’s column, not as the constant. Write `\"{name}\"`, in quotes, for the column, or `{}` for the constant.",
                if name == "e" { "exp(1)" } else { "π" }
            )),
            [(_, meaning @ Meaning::Value(_))] if is_also_column && !is_column(meaning) => self.warn(format!(
                "`{name}` is read as the coordinate, not as the table’s column of that name. Write `\"{name}\"`, in quotes, for the column, or `x[{}]` for the coordinate.",
                &name[1..]
            )),
            [(function, Meaning::Function(Function::LogBase(base))), _, ..] => {
                let argument = &name[function.len()..];
                self.warn(format!(
                    "`{name}` is read as `{function}({argument})`, not as `log({base}*{argument})`. Brackets say which you mean."
                ));
            }
            [_, _, ..] if parts.iter().any(|(_, meaning)| is_column(meaning)) => {
                let spellings: Vec<&str> = parts.iter().map(|&(spelling, _)| spelling).collect();
                self.warn(format!(
                    "The table has no column `{}`, so that is read as `{}`. Write spaces or `*` between names.",
                    excerpt(name),
                    excerpt(&spellings.join(" "))
                ));
            }
            [_, _, ..] if parts.iter().any(|(part, _)| part.chars().count() > 1 && self.scope.is_own(part)) => {
                let spellings: Vec<&str> = parts.iter().map(|&(spelling, _)| spelling).collect();
                self.warn(format!(
                    "There is no name `{}`, so that is read as `{}`. Write spaces or `*` between names.",
                    excerpt(name),
                    excerpt(&spellings.join(" "))
                ));
            }
            _ => {}
        }
        Ok(())
    }

    /// Reads `xy`, `pix` or `sinx` as several names. Letters that would make a typo look like a
    /// product (`e`, or a variable in front of a function, as in `xexp`) are left alone.
    fn split<'n>(&self, name: &'n str) -> Option<Vec<(&'n str, Meaning)>> {
        if let Some(whole) = self.scope.meaning(name) {
            return Some(vec![(name, whole)]);
        }
        let mut parts = Vec::new();
        let mut rest = name;
        while !rest.is_empty() {
            let known_start = |length: usize| {
                let spelling = rest.get(..length).filter(|&part| part != "e")?;
                let meaning = self.scope.meaning(spelling)?;
                let is_allowed = parts.is_empty() || matches!(meaning, Meaning::Value(_));
                is_allowed.then_some((length, meaning))
            };
            let longest = rest.len().min(LONGEST_PART);
            let (length, meaning) = (1..=longest).rev().find_map(known_start)?;
            parts.push((&rest[..length], meaning));
            rest = &rest[length..];
        }
        Some(parts)
    }
}
