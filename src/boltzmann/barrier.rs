//! Energy barriers in a marginal density, and the time that chains need to cross them.

use serde::{Deserialize, Serialize};

use super::Marginal;
use crate::scheme::Dynamics;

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
