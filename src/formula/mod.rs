//! Formulas: text → [`Expr`] → [`Graph`] (simplified, with exact derivatives) → [`Tape`], which an
//! [`Evaluator`] runs over a block of chains at a time.

mod ambiguity;
mod characters;
mod definitions;
mod derivative;
mod evaluator;
mod expand;
mod expr;
mod functions;
mod graph;
mod index;
mod index_factors;
mod lex;
mod likelihood;
mod linear_forms;
mod lower;
mod mathml;
mod names;
mod parse;
mod positivity;
mod print;
mod spelling;
mod structure;
mod substitute;
mod tape;

pub use definitions::{Definition, definitions, statements, variables};
pub use evaluator::{Evaluator, Inputs};
#[cfg(any(fuzzing, test))]
pub use expand::Reading;
pub use expand::{parse, read};
pub use expr::{Expr, Relation, Variable};
pub use graph::{Graph, Id, Input, Node};
pub use index::{Mention, Notation, Origins};
pub use index_factors::indices_as_factors;
pub use linear_forms::{LinearForm, LinearForms};
pub use lower::Lowering;
pub use names::{Scope, column_name};
pub use parse::written;
pub use spelling::fold;
pub use tape::Tape;

use crate::error::{Error, Result};

impl Expr {
    /// Its value, if it has no variables.
    pub fn value(&self) -> Option<f64> {
        let mut graph = Graph::default();
        let id = Lowering::new(&mut graph).lower(self);
        graph.value(id).filter(|_| self.is_constant())
    }
}

/// The value of a formula without variables, such as `2^-6`.
pub fn constant(text: &str) -> Result<f64> {
    let value = parse(text, &Scope::default())?.value();
    value
        .filter(|value| value.is_finite())
        .ok_or_else(|| Error::new("This is not a finite number."))
}

#[cfg(test)]
mod tests;
