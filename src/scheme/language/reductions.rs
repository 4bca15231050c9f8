//! The statements that make a scalar from the coordinates of a vector.

use super::expression::{Node, Scalar, Vector};
use super::program::{Operation, Reduction};
use super::step::Step;

impl Step {
    fn reduce(&self, reduction: Reduction, name: &'static str, vector: Vector) -> Scalar<'_> {
        let of = self.in_register("y", vector);
        let target = self.new_scalar(name);
        self.push(Operation::Reduce {
            reduction,
            of,
            target,
        });
        self.scalar(Node::Scalar(target))
    }

    /// The sum of the squares of a vector's coordinates.
    pub fn squared_norm(&self, name: &'static str, vector: Vector) -> Scalar<'_> {
        self.reduce(Reduction::SquaredNorm, name, vector)
    }

    /// The mean of those squares.
    pub fn mean_square(&self, name: &'static str, vector: Vector) -> Scalar<'_> {
        self.reduce(Reduction::MeanSquare, name, vector)
    }

    /// The mean of a vector's coordinates.
    pub fn mean(&self, name: &'static str, vector: Vector) -> Scalar<'_> {
        self.reduce(Reduction::Mean, name, vector)
    }
}
