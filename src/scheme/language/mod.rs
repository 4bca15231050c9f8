//! The language in which a method's step is written.
//!
//! A step is a short program over named registers. A vector register has one number for each
//! coordinate of each chain, and a scalar register one for each chain. [`Step`] builds the program, from
//! named moves or from a paper's own formulas:
//!
//! ```text
//! let h = step.h();
//! step.free_flight(h / 2.0);
//! step.kick(h);
//! step.free_flight(h / 2.0);
//! ```
//!
//! Statements run in order, and a formula reads each register as it is when the statement runs. The
//! program is symbolic in h, γ and kT, so it is built once and read for any of their values.

mod bridge;
mod expression;
mod moves;
mod noise;
mod program;
mod reductions;
mod step;

pub use expression::{
    Function, Node, NodeId, Parameters, decay, decay_double_integral, decay_integral,
};
pub use moves::OnReject;
pub use program::{Operation, Program, Reduction, ScalarRegister, VectorRegister};
pub use step::Step;
