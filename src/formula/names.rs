//! What each name in a formula means.

use super::expr::{Expr, Function, Variable};
use super::lex::{is_name_part, plain};
use super::spelling::fold;
use crate::error::{excerpt, suggestion};
use crate::limits;
use crate::simd::{Binary, Law, Unary};

/// A function's first name is the one that is printed.
const FUNCTIONS: &[(&str, Function)] = &[
    ("sin", Function::Unary(Unary::Sin)),
    ("cos", Function::Unary(Unary::Cos)),
    ("tan", Function::Unary(Unary::Tan)),
    ("exp", Function::Unary(Unary::Exp)),
    ("log", Function::Unary(Unary::Log)),
    ("ln", Function::Unary(Unary::Log)),
    ("log10", Function::LogBase(10)),
    ("log2", Function::LogBase(2)),
    ("log1p", Function::Unary(Unary::Log1p)),
    ("expm1", Function::Unary(Unary::Expm1)),
    ("sqrt", Function::Unary(Unary::Sqrt)),
    ("abs", Function::Unary(Unary::Abs)),
    ("sign", Function::Unary(Unary::Sign)),
    ("sgn", Function::Unary(Unary::Sign)),
    ("sinh", Function::Unary(Unary::Sinh)),
    ("cosh", Function::Unary(Unary::Cosh)),
    ("tanh", Function::Unary(Unary::Tanh)),
    ("asin", Function::Unary(Unary::Asin)),
    ("arcsin", Function::Unary(Unary::Asin)),
    ("acos", Function::Unary(Unary::Acos)),
    ("arccos", Function::Unary(Unary::Acos)),
    ("atan", Function::Unary(Unary::Atan)),
    ("arctan", Function::Unary(Unary::Atan)),
    ("erf", Function::Unary(Unary::Erf)),
    ("sigmoid", Function::Unary(Unary::Sigmoid)),
    ("softplus", Function::Unary(Unary::Softplus)),
    ("min", Function::Binary(Binary::Min)),
    ("max", Function::Binary(Binary::Max)),
    ("pow", Function::Binary(Binary::Pow)),
    ("logaddexp", Function::Binary(Binary::LogAddExp)),
    ("uniform", Function::Draw(Law::Uniform)),
    ("normal", Function::Draw(Law::Normal)),
];

impl Function {
    pub fn name(self) -> &'static str {
        FUNCTIONS.iter().find(|entry| entry.1 == self).map_or("?", |entry| entry.0)
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Unary(_) | Self::LogBase(_) => 1,
            Self::Binary(_) | Self::Draw(_) => 2,
        }
    }
}

/// Which variables a formula may use. The default allows none.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    /// The folded names of a table's columns.
    columns: &'a [String],
    positions: bool,
    velocities: bool,
    gradient: bool,
}

pub(super) enum Meaning {
    Value(Expr),
    Function(Function),
}

/// How a formula must spell the column with this folded name: in quotes, if bare it would be a
/// number, a coordinate or a function.
pub fn column_name(key: &str) -> String {
    let is_function = FUNCTIONS.iter().any(|entry| entry.0 == key);
    let is_bare = key.starts_with(char::is_alphabetic)
        && key.chars().all(|c| is_name_part(c) && plain(c) == c)
        && !is_numbered(key)
        && !is_function;
    if is_bare { key.into() } else { format!("\"{key}\"") }
}

fn is_numbered(name: &str) -> bool {
    name.len() > 1 && name.starts_with('x') && name[1..].bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Scope<'a> {
    pub const POTENTIAL: Self = Self { columns: &[], positions: true, velocities: false, gradient: false };
    pub const OBSERVABLE: Self = Self { velocities: true, ..Self::POTENTIAL };
    pub const STOCHASTIC_GRADIENT: Self = Self { gradient: true, ..Self::POTENTIAL };

    pub fn with_columns(columns: &'a [String]) -> Self {
        Self { columns, ..Self::POTENTIAL }
    }

    /// The column that a name in quotes means.
    pub(super) fn column(&self, name: &str) -> Option<Expr> {
        let key = fold(name);
        let index = self.columns.iter().position(|column| *column == key && !key.is_empty())?;
        Some(Expr::Variable { name: key, meaning: Variable::Column(index) })
    }

    fn variable(&self, name: &str) -> Option<Variable> {
        let index = |letter: char| {
            let digits = name.strip_prefix(letter)?.trim_start_matches('_');
            let index: usize = if name.len() == 1 { 1 } else { digits.parse().ok()? };
            (1..=limits::DIMENSIONS).contains(&index).then(|| index - 1)
        };
        match name {
            "x" if self.gradient => Some(Variable::Own),
            "grad" if self.gradient => Some(Variable::Grad),
            "y" if self.positions => Some(Variable::Position(1)),
            _ => (index('x').filter(|_| self.positions).map(Variable::Position))
                .or(index('v').filter(|_| self.velocities).map(Variable::Velocity)),
        }
    }

    /// The meaning of a lower-case name.
    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        // A column may be called x, y or e. But x1 is always a coordinate, and sin a function.
        if let Some(column) = self.column(name).filter(|_| !column_name(&fold(name)).starts_with('"')) {
            return Some(Meaning::Value(column));
        }
        if let Some(meaning) = self.variable(name) {
            return Some(Meaning::Value(Expr::Variable { name: name.replace('_', ""), meaning }));
        }
        match name {
            "pi" => Some(Meaning::Value(Expr::Pi)),
            "e" => Some(Meaning::Value(Expr::E)),
            _ => (FUNCTIONS.iter())
                .find(|entry| entry.0 == name && (self.gradient || !matches!(entry.1, Function::Draw(_))))
                .map(|entry| Meaning::Function(entry.1)),
        }
    }

    /// Why `name` means nothing here.
    pub(super) fn explain(&self, name: &str) -> String {
        let quoted = excerpt(name);

        if !self.positions {
            format!("Expected a number, such as 0.5 or 2^-6, but found `{quoted}`.")
        } else if !self.columns.is_empty() && !is_numbered(name) {
            let known = self.columns.iter().map(String::as_str);
            let hint = suggestion(name, known.clone().chain(FUNCTIONS.iter().map(|entry| entry.0)));
            format!(
                "Unknown name `{quoted}`.{hint} The table’s columns are {}.",
                known.take(30).map(excerpt).collect::<Vec<_>>().join(", ")
            )
        } else if Self::OBSERVABLE.meaning(name).is_some() {
            format!("The velocity `{quoted}` can be used only in the observable.")
        } else if Self::STOCHASTIC_GRADIENT.meaning(name).is_some() {
            format!("`{quoted}` can be used only in the stochastic gradient.")
        } else if is_numbered(name) {
            format!("Coordinates are numbered from 1, up to the limit of {} dimensions.", limits::DIMENSIONS)
        } else {
            let known = FUNCTIONS.iter().map(|entry| entry.0).chain(["pi"]).chain(self.gradient.then_some("grad"));
            let hint = suggestion(name, known);
            format!(
                "Unknown name `{quoted}`.{}",
                if hint.is_empty() { " The position is x, or x1, x2, …" } else { &hint }
            )
        }
    }
}
