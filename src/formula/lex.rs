//! Splits a formula into tokens, accepting what people paste from Python, LaTeX or a PDF.

use super::expr::{Expr, Function};
use super::names::{Meaning, Scope};
use crate::error::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Value(Expr),
    Function(Function),
    /// One of `+ - * / ^ ( ) | ,`.
    Symbol(char),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

fn digit_in(alphabet: &str, c: char) -> Option<char> {
    alphabet.chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// The plain form of a character. Mathematical italics are what a PDF's letters paste as.
pub fn plain(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '·' | '×' | '⋅' | '∗' | '∙' | '•' => '*',
        '÷' | '∕' | '⁄' => '/',
        '[' | '{' => '(',
        ']' | '}' => ')',
        '∣' => '|',
        'ˆ' => '^',
        '𝜋' => 'π',
        'ℎ' => 'h',
        '\u{200b}' | '\u{feff}' | '\u{2061}' | '\u{2062}' | '\\' | '$' => ' ',
        '𝐴'..='𝑍' => char::from(b'a' + (c as u32 - '𝐴' as u32) as u8),
        '𝑎'..='𝑧' => char::from(b'a' + (c as u32 - '𝑎' as u32) as u8),
        _ => digit_in(SUBSCRIPTS, c).unwrap_or(c),
    }
}

pub fn is_name_part(c: char) -> bool {
    (c.is_alphabetic() && c != 'π') || ('\u{300}'..='\u{36f}').contains(&c) || c.is_ascii_digit() || c == '_'
}

/// Where the formula proper starts, after a label such as `U(x) =`.
fn after_label(text: &[char]) -> usize {
    let Some(equals) = text.iter().position(|&c| c == '=') else { return 0 };
    let label: String = text[..equals].iter().filter(|c| !c.is_whitespace()).collect();
    let (name, arguments) = label.split_once('(').unwrap_or((&label, ")"));
    let is_list = |list: &str| list.chars().all(|c| is_name_part(c) || c == ',');
    let is_label =
        !name.is_empty() && name.chars().all(is_name_part) && arguments.strip_suffix(')').is_some_and(is_list);
    if is_label { equals + 1 } else { 0 }
}

struct Lexer<'a> {
    typed: &'a [char],
    text: Vec<char>,
    scope: &'a Scope<'a>,
    tokens: Vec<Token>,
}

pub fn tokenize(typed: &[char], scope: &Scope) -> Result<Vec<Token>> {
    let mut lexer = Lexer { typed, text: typed.iter().map(|&c| plain(c)).collect(), scope, tokens: Vec::new() };
    let mut at = after_label(&lexer.text);
    while at < typed.len() {
        at = lexer.read(at)?;
    }
    lexer.push(Kind::End, at, at);
    Ok(lexer.tokens)
}

impl Lexer<'_> {
    fn push(&mut self, kind: Kind, start: usize, end: usize) -> usize {
        self.tokens.push(Token { kind, start, end });
        end
    }

    fn run_end(&self, start: usize, belongs: impl Fn(char) -> bool) -> usize {
        start + self.text[start..].iter().take_while(|&&c| belongs(c)).count()
    }

    /// Reads what starts at `at`, and returns where it ends.
    fn read(&mut self, at: usize) -> Result<usize> {
        let c = self.text[at];
        Ok(match c {
            '*' if self.text.get(at + 1) == Some(&'*') => self.push(Kind::Symbol('^'), at, at + 2),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '|' | ',' => self.push(Kind::Symbol(c), at, at + 1),
            'π' => self.push(Kind::Value(Expr::Pi), at, at + 1),
            '½' => self.push(Kind::Value(Expr::Number(0.5)), at, at + 1),
            '¼' => self.push(Kind::Value(Expr::Number(0.25)), at, at + 1),
            '√' => self.push(Kind::Function(Function::Unary(crate::simd::Unary::Sqrt)), at, at + 1),
            '"' | '`' | '\'' | '“' | '‘' => self.quoted(at)?,
            '0'..='9' | '.' => self.number(at)?,
            _ if c.is_whitespace() => at + 1,
            _ if SUPERSCRIPTS.contains(c) => self.superscript(at)?,
            _ if is_name_part(c) => self.name(at)?,
            _ => return Err(Error::new(format!("Unexpected character {c:?}.")).at(self.typed, at, at + 1)),
        })
    }

    fn push_number(&mut self, digits: &str, start: usize, end: usize) -> Result<usize> {
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(self.push(Kind::Value(Expr::Number(value)), start, end)),
            Ok(_) => Err(Error::new("This number is too large.").at(self.typed, start, end)),
            Err(_) => Err(Error::new("This is not a number.").at(self.typed, start, end)),
        }
    }

    fn number(&mut self, start: usize) -> Result<usize> {
        let mut end = self.run_end(start, |c| c.is_ascii_digit() || c == '.');
        if let Some('e' | 'E') = self.text.get(end) {
            let digits = end + 1 + usize::from(matches!(self.text.get(end + 1), Some('+' | '-')));
            if self.text.get(digits).is_some_and(char::is_ascii_digit) {
                end = self.run_end(digits, |c| c.is_ascii_digit());
            }
        }
        self.push_number(&self.text[start..end].iter().collect::<String>(), start, end)
    }

    fn superscript(&mut self, start: usize) -> Result<usize> {
        let end = self.run_end(start, |c| SUPERSCRIPTS.contains(c));
        let digits: String = self.text[start..end].iter().filter_map(|&c| digit_in(SUPERSCRIPTS, c)).collect();
        self.push(Kind::Symbol('^'), start, end);
        if digits.starts_with('-') {
            self.push(Kind::Symbol('-'), start, end);
        }
        self.push_number(digits.strip_prefix('-').unwrap_or(&digits), start, end)
    }

    fn quoted(&mut self, start: usize) -> Result<usize> {
        let close = self.run_end(start + 1, |c| c != self.text[start] && !"”’".contains(c));
        let name: String = self.typed[start + 1..close].iter().collect();
        match self.scope.column(&name) {
            Some(column) if close < self.text.len() => Ok(self.push(Kind::Value(column), start, close + 1)),
            _ => Err(Error::new("Quotes must enclose the name of one of the table’s columns, in a loss.").at(
                self.typed,
                start,
                close + 1,
            )),
        }
    }

    fn name(&mut self, start: usize) -> Result<usize> {
        let end = self.run_end(start, is_name_part);
        let name = self.text[start..end].iter().collect::<String>().to_ascii_lowercase();
        if self.text.get(end) == Some(&'.') && ["np", "numpy", "math", "jnp", "torch"].contains(&name.as_str()) {
            return Ok(end + 1);
        }
        let parts =
            self.split(&name).ok_or_else(|| Error::new(self.scope.explain(&name)).at(self.typed, start, end))?;
        for meaning in parts {
            let kind = match meaning {
                Meaning::Value(expr) => Kind::Value(expr),
                Meaning::Function(function) => Kind::Function(function),
            };
            self.push(kind, start, end);
        }
        Ok(end)
    }

    /// Reads `xy`, `pix` or `sinx` as several names. Letters that would make a typo look like a
    /// product (`e`, or a variable in front of a function, as in `xexp`) are left alone.
    fn split(&self, name: &str) -> Option<Vec<Meaning>> {
        if let Some(whole) = self.scope.meaning(name) {
            return Some(vec![whole]);
        }
        let mut parts = Vec::new();
        let mut rest = name;
        while !rest.is_empty() {
            let (length, meaning) = (1..=rest.len().min(9)).rev().find_map(|length| {
                let known = self.scope.meaning(rest.get(..length).filter(|&part| part != "e")?)?;
                (parts.is_empty() || matches!(known, Meaning::Value(_))).then_some((length, known))
            })?;
            parts.push(meaning);
            rest = &rest[length..];
        }
        Some(parts)
    }
}
