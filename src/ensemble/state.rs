//! Positions and velocities of a block.

use crate::simd::LaneVector;

#[derive(Clone)]
pub struct State {
    pub position: LaneVector,
    pub velocity: LaneVector,
}

impl State {
    /// Every chain at one point.
    pub fn at(position: &[f64], velocity: &[f64], lanes: usize) -> Self {
        Self {
            position: LaneVector::filled(position, lanes),
            velocity: LaneVector::filled(velocity, lanes),
        }
    }

    /// One chain's position, and then its velocity.
    pub fn lane(&self, lane: usize) -> impl Iterator<Item = f64> + '_ {
        self.position.lane(lane).chain(self.velocity.lane(lane))
    }

    pub fn copy_from(&self, other: &Self) {
        self.position.copy_from(&other.position);
        self.velocity.copy_from(&other.velocity);
    }
}
