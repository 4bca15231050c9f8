//! The error without sampling, in one dimension.
//!
//! A scheme's stages, acting on a density over a periodic (x, v) grid, make its one-step operator
//! P. The fixed point of P gives the bias, and the discrete Poisson equation (I − P)q = (f − μ)ρ
//! gives the asymptotic variance. The grid is refined until the answer stops changing.
//!
//! `docs/derivations.md` derives the moves and both equations.

mod chain;
mod force_check;
mod grid;
mod moves;
mod pipeline;
mod prediction;
mod refine;
mod resolution;
mod solve;

pub use prediction::Prediction;
pub use refine::predict;
