//! The exact density of one coordinate, and what it says about range and barriers.

use serde::{Deserialize, Serialize};

use super::adaptive::Node;
use crate::numerics::{extent, interpolate};
use crate::scheme::Dynamics;

/// A density tabulated at ascending points, closest where it changes most.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marginal {
    pub x: Vec<f64>,
    /// −log of the density.
    pub energy: Vec<f64>,
    /// The mass to the left of each point.
    pub cumulative: Vec<f64>,
    /// The mass that each point stands for.
    mass: Vec<f64>,
}

/// The slowest crossing between wells.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Barrier {
    pub coordinate: usize,
    pub position: f64,
    /// Above the higher of the two wells, in units of kT.
    pub height: f64,
    /// p(1 − p)/ρ at the top, for the mass p on one side and the density ρ.
    ballistic: f64,
    /// p(1 − p) ∫ dx/ρ between the wells.
    diffusive: f64,
}

impl Barrier {
    /// The time that the two sides need to even out: the transition-state estimate, which is a
    /// lower bound, or Kramers' estimate for strong friction where that is longer.
    pub fn crossing_time(&self, Dynamics { gamma, temperature }: Dynamics) -> f64 {
        (self.ballistic * (std::f64::consts::TAU / temperature).sqrt())
            .max(self.diffusive * gamma / temperature)
    }

    /// Whether chains of this length would hardly cross. Once they do, R-hat sees the rest.
    pub fn traps(&self, dynamics: Dynamics, time: f64) -> bool {
        self.height > 3.0 && time < 2.0 * self.crossing_time(dynamics)
    }
}

impl Marginal {
    pub fn new(nodes: &[Node]) -> Self {
        let mass: Vec<f64> = nodes
            .iter()
            .map(|node| (libm::exp(-node.energy) * node.width).max(0.0))
            .collect();
        let mut before = 0.0;
        let centred = |mass: &f64| {
            before += mass;
            before - mass / 2.0
        };
        Self {
            x: nodes.iter().map(|node| node.x).collect(),
            energy: nodes.iter().map(|node| node.energy.min(1e4)).collect(),
            cumulative: mass.iter().map(centred).collect(),
            mass,
        }
    }

    pub fn density(&self, x: f64) -> f64 {
        libm::exp(-interpolate(&self.x, &self.energy, x))
    }

    pub fn quantile(&self, share: f64) -> f64 {
        interpolate(&self.cumulative, &self.x, share)
    }

    /// The range worth drawing: nearly all the mass, but not the far end of a heavy tail.
    pub fn range(&self) -> [f64; 2] {
        let [low, inner_low, inner_high, high] =
            [0.001, 0.05, 0.95, 0.999].map(|share| self.quantile(share));
        let reach = 1.2 * (inner_high - inner_low);
        let [low, high] = [low.max(inner_low - reach), high.min(inner_high + reach)];
        [low - 0.15 * (high - low), high + 0.15 * (high - low)]
    }

    /// The points whose energy is within `rise` of the least.
    pub fn bulk(&self, rise: f64) -> impl Iterator<Item = f64> + '_ {
        let ceiling = self.energy.iter().copied().fold(f64::INFINITY, f64::min) + rise;
        self.x
            .iter()
            .zip(&self.energy)
            .filter(move |pair| *pair.1 <= ceiling)
            .map(|pair| *pair.0)
    }

    /// Where the energy has risen by `rise` on its way out to either side.
    pub fn reach(&self, rise: f64) -> [f64; 2] {
        let ceiling = extent(self.energy.iter().copied())[0] + rise;
        let inside = |energy: &f64| *energy <= ceiling;
        let crossing = |inner: usize, outer: usize| match self.energy.get(outer) {
            Some(&above) => interpolate(
                &[self.energy[inner], above],
                &[self.x[inner], self.x[outer]],
                ceiling,
            ),
            None => self.x[inner],
        };
        let [first, last] = [
            self.energy.iter().position(inside),
            self.energy.iter().rposition(inside),
        ]
        .map(Option::unwrap_or_default);
        [
            crossing(first, first.wrapping_sub(1)),
            crossing(last, last + 1),
        ]
    }

    /// Two points on either side, a hundred times further out than the mass.
    pub fn far_out(&self) -> [f64; 2] {
        let [low, high] = self.range();
        [low - 50.0 * (high - low), high + 50.0 * (high - low)]
    }

    /// The slowest barrier that matters to chains from `start`: one with mass beyond it.
    pub fn barrier(&self, coordinate: usize, start: f64) -> Option<Barrier> {
        let count = self.x.len();
        let deepest = |best: &mut usize, index: usize| {
            *best = if self.energy[index] < self.energy[*best] {
                index
            } else {
                *best
            };
            Some(*best)
        };
        let left: Vec<usize> = (0..count).scan(0, deepest).collect();
        let right: Vec<usize> = (0..count).rev().scan(count - 1, deepest).collect();
        let wells = |top: usize| [left[top], right[count - 1 - top]];
        let height = |top: usize| {
            self.energy[top]
                - wells(top)
                    .map(|well| self.energy[well])
                    .into_iter()
                    .fold(f64::MIN, f64::max)
        };
        let beyond = |top: usize| {
            if start < self.x[top] {
                1.0 - self.cumulative[top]
            } else {
                self.cumulative[top]
            }
        };
        let top = (0..count)
            .filter(|&top| height(top) > 1.0 && beyond(top) > 1e-3)
            .max_by(|&a, &b| height(a).total_cmp(&height(b)))?;

        let shares = self.mass[..top].iter().sum::<f64>() * self.mass[top..].iter().sum::<f64>();
        let resistance = |index: usize| libm::exp(self.energy[index].min(600.0));
        let [from, to] = wells(top);
        let integral: f64 = (from..to)
            .map(|i| (self.x[i + 1] - self.x[i]) * (resistance(i) + resistance(i + 1)) / 2.0)
            .sum();
        Some(Barrier {
            coordinate,
            position: self.x[top],
            height: height(top),
            ballistic: shares * resistance(top),
            diffusive: shares * integral,
        })
    }
}
