//! The exact answer: the Boltzmann density ∝ e^(−(U + v²/2)/kT), and averages under it.
//!
//! `target` gathers the results. `blocks` splits U into independent blocks of coordinates, and
//! `expectation` splits f to match. A block is integrated by `nested` quadrature, on a `lattice`,
//! or as a Gaussian (`laplace`). Costs and budgets are counted in additions.

mod adaptive;
mod average;
mod barrier;
mod blocks;
mod chosen;
mod contours;
mod curvature;
mod expectation;
mod failure;
mod jump;
mod laplace;
mod lattice;
mod marginal;
mod mode;
mod nested;
mod newton;
mod pilot;
mod spikes;
mod support;
mod target;
mod unfolding;
mod wells;

pub use barrier::Barrier;
pub use chosen::Chosen;
pub use contours::CONTOURS;
use failure::Failure;
pub use jump::Jump;
pub use marginal::Marginal;
pub use target::{ExactMean, Target};
pub use wells::Well;

#[cfg(test)]
mod tests;
