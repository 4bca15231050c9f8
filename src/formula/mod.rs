//! Formulas: text → [`Expr`] → [`Graph`] (simplified, with exact derivatives) → [`Tape`], which an
//! [`Evaluator`] runs over a block of chains at a time.

mod ambiguity;
mod characters;
mod derivative;
mod evaluator;
mod expr;
mod graph;
mod index;
mod index_factors;
mod lex;
mod likelihood;
mod lower;
mod mathml;
mod names;
mod parse;
mod print;
mod spelling;
mod structure;
mod tape;

pub use evaluator::{Evaluator, Inputs};
pub use expr::{Expr, Variable};
pub use graph::{Graph, Id, Input};
pub use index::{Mention, Notation, Origins};
pub use index_factors::indices_as_factors;
pub use lower::Lowering;
pub use names::{Scope, column_name};
pub use parse::{parse, read};
pub use spelling::fold;
pub use tape::Tape;

use crate::error::{Error, Result};

/// The value of a formula without variables, such as `2^-6`.
pub fn constant(text: &str) -> Result<f64> {
    let expr = parse(text, &Scope::default())?;
    let mut graph = Graph::default();
    let id = Lowering::new(&mut graph).lower(&expr);
    graph
        .value(id)
        .filter(|value| value.is_finite())
        .ok_or_else(|| Error::new("This is not a finite number."))
}

#[cfg(test)]
mod tests;
