//! Figures. Each is first built as plain data (a [`Figure`]) by a file of its own, and then drawn
//! by one renderer on any plotters backend: a canvas in the page, SVG for export.

mod axis;
mod caution;
mod clip;
mod figure;
mod layout;
mod paint;
mod render;
mod theme;

pub mod batch;
pub mod cost;
pub mod error_curve;
pub mod forecast;
pub mod marginals;
pub mod order;
pub mod particles;
pub mod running;
pub mod theory;

pub use figure::Figure;
pub use paint::Image;
pub use render::{render, svg};
pub use theme::{Theme, Tone};

use crate::boltzmann::Target;
use crate::experiment::{Predictions, Problem};
use crate::settings::Display;

/// What every figure is drawn from, beside its own study.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub target: &'a Target,
    pub display: &'a Display,
    /// The predictions so far, if they are to be drawn.
    pub predictions: Option<&'a Predictions>,
}

#[cfg(test)]
mod tests;
