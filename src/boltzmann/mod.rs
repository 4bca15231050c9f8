//! The exact answer: the Boltzmann density ∝ e^(−(U + v²/2)/kT), and averages under it.

mod adaptive;
mod barrier;
mod blocks;
mod contours;
mod curvature;
mod expectation;
mod failure;
mod jump;
mod laplace;
mod lattice;
mod marginal;
mod nested;
mod newton;
mod pilot;
mod support;
mod target;
mod wells;

pub use barrier::Barrier;
pub use contours::CONTOURS;
use failure::Failure;
pub use jump::Jump;
pub use marginal::Marginal;
pub use target::Target;
pub use wells::Well;

#[cfg(test)]
mod tests;
