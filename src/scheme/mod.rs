//! Integrators as data. A [`Scheme`] is a program in the step [`language`], and has these readers:
//!
//! | Reader | Makes |
//! | --- | --- |
//! | `plan/`, `merge.rs` | Instructions for the sampler, with noise of its own or from a shared path |
//! | `stages.rs` | Affine moves for the predictor, where the program is of that kind |
//! | `stability.rs` | The stable step, by linearisation |

mod flow;
mod instruction;
pub mod language;
mod merge;
mod method;
mod methods;
mod phi;
mod plan;
mod reference;
mod stability;
mod stages;
mod word;

use std::sync::Arc;

pub use flow::{Dynamics, Flow};
pub use instruction::{Instruction, Operand, Plan, Term};
use language::{Program, Step};
pub use merge::Merged;
pub use method::{Gradient, Method};
use methods::Definition;
pub use methods::{definitions, scheme_table};
pub use phi::{legendre_deviations, legendre_weights, phi1, phi2};
pub use plan::NoiseMode;
pub use stages::Stage;

use crate::error::{Error, Result, excerpt, suggestion};

#[derive(Clone, Debug, PartialEq)]
pub struct Scheme {
    pub name: String,
    /// As written in figures and sentences.
    pub label: String,
    /// `None` if it does not follow a Brownian path.
    pub strong_order: Option<f64>,
    pub program: Arc<Program>,
}

impl From<&Definition> for Scheme {
    fn from(definition: &Definition) -> Self {
        Self {
            label: definition.label.into(),
            ..Self::written(definition.name, definition.strong_order, definition.program)
        }
    }
}

impl Scheme {
    /// A registered scheme, or any consistent splitting word. `name` is in lower case.
    pub fn named(name: &str) -> Result<Self> {
        if let Some(definition) = definitions().find(|definition| definition.name == name) {
            return Ok(definition.into());
        }
        if word::is_word(name) {
            let program = Arc::new(word::program(name)?);
            return Ok(Self {
                name: name.into(),
                label: name.to_ascii_uppercase(),
                strong_order: Some(word::strong_order(name)),
                program,
            });
        }
        let names: Vec<&str> = definitions().map(|definition| definition.name).collect();
        Err(Error::new(format!(
            "Unknown method `{}`.{} The schemes are {}, and any splitting word in A, B, O and U.",
            excerpt(name),
            suggestion(name, names.iter().copied()),
            names.join(", "),
        )))
    }

    /// The scheme whose step `write` writes.
    pub fn written(name: &str, strong_order: Option<f64>, write: impl FnOnce(&Step)) -> Self {
        Self {
            name: name.into(),
            label: name.to_ascii_uppercase(),
            strong_order,
            program: Arc::new(Step::build(write)),
        }
    }

    pub fn gradients_per_step(&self) -> u64 {
        self.program.gradients_per_step()
    }

    /// Whether a step starts with the gradient that the step before it ended with.
    pub fn carries_gradient(&self) -> bool {
        self.program.carries_gradient()
    }

    /// The dynamics that it integrates. Overdamped ones move as the underdamped would with γ = 1 and no inertia.
    pub fn own_dynamics(&self, dynamics: Dynamics) -> Dynamics {
        if self.program.has_velocity() {
            dynamics
        } else {
            Dynamics {
                gamma: 1.0,
                ..dynamics
            }
        }
    }
}

#[cfg(test)]
mod tests;
