//! What is reported for one method at one step size.

use serde::{Deserialize, Serialize};

use super::grid::Axis;
use super::solve::Solution;
use crate::simd::combine_rows;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prediction {
    pub bias: f64,
    /// The limit of T × Var(time average).
    pub variance: f64,
    /// The standard deviation of f itself.
    pub spread: f64,
    /// How much the last refinement changed each. The values come from the finer grid.
    pub bias_error: f64,
    pub variance_error: f64,
    /// Whether chains blow up now and then, so that this describes only those that have not.
    pub leaks: bool,
    /// The chain's own stationary densities of x and of v.
    pub marginals: [Vec<[f64; 2]>; 2],
}

impl Prediction {
    /// The statistical error after time `time`, when the start has been forgotten.
    pub fn mse(&self, time: f64) -> f64 {
        self.bias * self.bias + self.variance / time
    }
}

pub fn prediction(fine: &Solution, changes: [f64; 2], leaks: bool) -> Prediction {
    let masses = fine.grid.marginals(&fine.observed);
    let curve = |axis: Axis, masses: &[f64]| {
        let smooth = axis.subdivided((256 / axis.count).max(1));
        let mut values = vec![0.0; smooth.count];
        combine_rows(
            &mut values,
            masses,
            &axis.interpolation(smooth),
            0,
            smooth.count as isize,
        );
        smooth
            .points()
            .into_iter()
            .zip(values)
            .map(|(point, mass)| [point, mass / smooth.spacing()])
            .collect()
    };
    Prediction {
        bias: fine.bias,
        variance: fine.variance,
        spread: fine.spread,
        bias_error: changes[0] + fine.residual_error,
        variance_error: changes[1],
        leaks,
        marginals: [
            curve(fine.grid.x, &masses[0]),
            curve(fine.grid.v, &masses[1]),
        ],
    }
}
