//! What is reported for one method at one step size.

use serde::{Deserialize, Serialize};

use super::grid::Axis;
use super::solve::Solution;
use crate::simd::combine_rows;

/// A marginal is interpolated to at most this many points, so that it draws as a smooth curve.
const CURVE_POINTS: usize = 256;

/// How far the answers on two grids are apart.
#[derive(Clone, Copy, Default)]
pub struct Change {
    pub bias: f64,
    pub variance: f64,
}

impl Change {
    pub fn between(fine: &Solution, coarse: &Solution) -> Self {
        Self {
            bias: (fine.bias - coarse.bias).abs(),
            variance: (fine.variance - coarse.variance).abs(),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            bias: self.bias.max(other.bias),
            variance: self.variance.max(other.variance),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prediction {
    pub bias: f64,
    /// The limit of T × Var(time average).
    pub variance: f64,
    /// The standard deviation of f itself.
    pub standard_deviation: f64,
    /// How much the last refinement changed each. The values come from the finer grid.
    pub bias_error: f64,
    pub variance_error: f64,
    /// Whether chains blow up now and then, so that this describes only those that have not.
    pub leaks: bool,
    /// The chain's own stationary densities of x and of v.
    pub marginals: [Vec<[f64; 2]>; 2],
}

impl Prediction {
    pub(super) fn new(solution: &Solution, change: Change, leaks: bool) -> Self {
        let grid = solution.grid;
        let [along_x, along_v] = grid.marginals(&solution.observed);
        Self {
            bias: solution.bias,
            variance: solution.variance.max(0.0),
            standard_deviation: solution.standard_deviation,
            bias_error: change.bias + solution.residual_error,
            variance_error: change.variance,
            leaks,
            marginals: [
                density_curve(grid.x, &along_x),
                density_curve(grid.v, &along_v),
            ],
        }
    }

    /// The statistical error after time `time`, when the start has been forgotten.
    pub fn mse(&self, time: f64) -> f64 {
        self.bias * self.bias + self.variance / time
    }
}

/// The density at points along `axis`, from the masses of its cells.
fn density_curve(axis: Axis, masses: &[f64]) -> Vec<[f64; 2]> {
    let fine = axis.subdivided((CURVE_POINTS / axis.count).max(1));
    let mut fine_masses = vec![0.0; fine.count];
    combine_rows(
        &mut fine_masses,
        masses,
        &axis.interpolation(fine),
        0,
        fine.count as isize,
    );
    let cells = fine.points().into_iter().zip(fine_masses);
    cells
        .map(|(point, mass)| [point, mass / fine.spacing()])
        .collect()
}
