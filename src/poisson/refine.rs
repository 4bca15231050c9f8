//! Chooses a grid, and refines it until two in a row agree.

use serde::{Deserialize, Serialize};

use super::chain::Chain;
use super::grid::{Axis, Grid};
use super::pipeline::transposed;
use super::solve::{Setting, Solution, boltzmann};
use crate::boltzmann::{Marginal, Target};
use crate::model::Model;
use crate::numerics::{Solver, extent};
use crate::scheme::{Dynamics, Method};
use crate::simd::{LANES, combine_rows, dot};

/// Additions for one method and step: a few seconds.
const BUDGET: f64 = 2.5e10;
const MOST_CELLS: usize = 40_000;
/// The first grid reaches this far up the energy, in kT, and carries waves down to this size.
const REACH: f64 = 23.0;
const SMALLEST_WAVE: f64 = 1e-8;

/// Mass at the grid's edges: below the first, none is leaving; below the second, chains blow up only very rarely.
const NO_LEAK: f64 = 3e-9;
const RARE_LEAK: f64 = 1e-6;
/// For such chains, a bias near 0 is given if it is known to this share of f's standard deviation, and the
/// variance to this share of itself.
const LEAKING_ACCURACY: f64 = 1e-3;
const LEAKING_VARIANCE_ACCURACY: f64 = 3e-2;

/// What becomes of a chain in the long run.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Unknown,
    Stays,
    LeaksRarely,
}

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

/// How much of a density sits in the highest wave along its lines, which have length `axis.count`.
fn roughness(density: &[f64], axis: Axis) -> f64 {
    let [cosine, sine] = axis.highest_wave();
    density
        .chunks(axis.count)
        .map(|line| libm::hypot(dot(line, &cosine), dot(line, &sine)))
        .sum()
}

fn first_grid(model: &Model, marginal: &Marginal, temperature: f64) -> Option<Grid> {
    let v = Axis {
        range: [-7.0, 7.0].map(|end| end * temperature.sqrt()),
        count: 32,
    };
    let grid = |count: usize| Grid {
        x: Axis {
            range: marginal.reach(REACH),
            count,
        },
        v,
    };
    let resolves = |grid: &Grid, wave: f64| {
        roughness(
            &transposed(&boltzmann(model, *grid, temperature), v.count),
            grid.x,
        ) < wave
    };
    let counts = || {
        [32, 40, 48, 56, 64, 80, 96, 128, 160, 192, 256, 384]
            .into_iter()
            .map(grid)
    };
    // A kink in U has waves at every scale, and is given a middling grid to start from.
    counts()
        .find(|grid| resolves(grid, SMALLEST_WAVE))
        .or_else(|| counts().skip(6).find(|grid| resolves(grid, 2e-2)))
}

/// A little more of everything, and much more of what the solution lacks most.
fn next_grid(solution: &Solution) -> Grid {
    let (Grid { x, v }, [left, right, fast]) = (solution.grid, solution.edges);
    let rough = [
        roughness(&transposed(&solution.density, v.count), x),
        roughness(&solution.density, v),
    ];
    // Ringing from a coarse grid reaches the edges too, so edges count for less when it is strong.
    let worst = extent([left, right, fast, rough[0] / 10.0, rough[1] / 10.0])[1].max(3e-9);
    let extra = |lack: f64| {
        if lack > worst / 30.0 {
            if lack > 1e-5 { 0.4 } else { 0.2 }
        } else {
            0.04
        }
    };
    let grown = |axis: Axis, margins: [f64; 2], rough: f64| {
        let range = [
            axis.range[0] - margins[0] * axis.length() / 2.0,
            axis.range[1] + margins[1] * axis.length() / 2.0,
        ];
        let count = (range[1] - range[0]) / axis.spacing() * (1.0 + extra(rough / 10.0));
        Axis {
            range,
            count: (count as usize).max(axis.count + 1).next_multiple_of(LANES),
        }
    };
    Grid {
        x: grown(x, [extra(left), extra(right)], rough[0]),
        v: grown(v, [extra(fast); 2], rough[1]),
    }
}

fn prediction(fine: &Solution, changes: [f64; 2], leaks: bool) -> Prediction {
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

/// Whether the scheme amplifies a swing out to an end of `range`, and one that goes much further.
fn throws_out(
    model: &Model,
    method: &Method,
    h: f64,
    dynamics: Dynamics,
    marginal: &Marginal,
    range: [f64; 2],
) -> bool {
    [range, marginal.far_out()]
        .iter()
        .all(|&ends| h >= method.scheme.stable_step(dynamics, model.pull(ends)) * (1.0 - 1e-9))
}

/// The prediction or why there is none, and the additions that were spent.
pub async fn predict(
    model: &Model,
    target: &Target,
    method: &Method,
    h: f64,
    dynamics: Dynamics,
) -> (Result<Prediction, String>, f64) {
    let mut solver = Solver::new(BUDGET);
    let result = refine(model, target, method, h, dynamics, &mut solver).await;
    (result.map_err(String::from), BUDGET - solver.budget)
}

async fn refine(
    model: &Model,
    target: &Target,
    method: &Method,
    h: f64,
    dynamics: Dynamics,
    solver: &mut Solver,
) -> Result<Prediction, &'static str> {
    const UNSTABLE: &str = "the chain is unstable, so it has no stationary law";
    const LEAKING: &str =
        "the chain blows up, though very rarely, and that keeps the solve from converging";
    let ([Some(marginal)], Dynamics { gamma, temperature }) = (&target.marginals[..], dynamics)
    else {
        return Err("the predictor works in one dimension only");
    };
    let stages = method.scheme.stages(h, dynamics)?;
    if model.gradient_cost() > 1e5 {
        return Err("the table has too many rows for the solve");
    }
    if gamma == 0.0 {
        return Err("without friction the chain has no stationary law");
    }
    if throws_out(model, method, h, dynamics, marginal, marginal.reach(8.0)) {
        return Err(UNSTABLE);
    }
    if target.barrier.is_some_and(|barrier| barrier.height > 16.0) {
        return Err("the barrier is crossed too rarely for the solve to resolve");
    }
    let mut grid = first_grid(model, marginal, temperature)
        .ok_or("the density has tails too heavy, or wells too narrow, for a grid")?;
    let setting = Setting {
        model,
        temperature,
        h,
        pace: h * gamma.max(target.curvature[1].max(0.0).sqrt() / 2.0),
    };
    let smooth = model.graph.is_smooth(model.observable) && model.potential_is_smooth();
    let (mut last, mut changes, mut best): (Option<Solution>, _, _) = (None, [0.0; 2], None);
    let mut fate = Fate::Unknown;
    for level in 0.. {
        let force = model
            .force(method, level)
            .ok_or("this gradient estimator has a memory, which the predictor cannot follow")?;
        let chain = Chain::new(grid, &*force, &stages).await;
        let Some(solution) = setting.solve(grid, &chain, last.as_ref(), solver).await else {
            break;
        };
        if let Some(last) = &last {
            let earlier = std::mem::replace(
                &mut changes,
                [
                    (solution.bias - last.bias).abs(),
                    (solution.variance - last.variance).abs(),
                ],
            );
            let within = |[bias, variance]: [f64; 2], share: f64| {
                bias <= share * (solution.bias.abs() + 3e-4 * solution.spread)
                    + solution.residual_error
                    + 1e-13
                    && variance <= 3.0 * share * solution.variance + 1e-20
            };
            // The chain's fate is settled once, and by its density alone, so that it is the same whatever f is.
            let [leak, earlier_leak] = [&solution, last].map(|solution| extent(solution.edges)[1]);
            // Mass that stays at the edges however far they move is on its way to infinity.
            let escapes = leak > earlier_leak / 10.0
                && throws_out(model, method, h, dynamics, marginal, grid.x.range);
            fate = match fate {
                Fate::Unknown if leak < NO_LEAK => Fate::Stays,
                Fate::Unknown if escapes && leak < RARE_LEAK => Fate::LeaksRarely,
                Fate::Unknown if escapes => return Err(UNSTABLE),
                known => known,
            };
            if smooth && within(changes, 3e-5) && leak < NO_LEAK {
                return Ok(prediction(&solution, changes, fate == Fate::LeaksRarely));
            }
            // Slow convergence can agree by chance, so then the last two changes both count.
            let cautious = [0, 1].map(|k| changes[k].max(earlier[k]));
            if fate == Fate::LeaksRarely {
                // A wider grid would only take in more of the mass that is leaving.
                let is_resolved = cautious[0] <= LEAKING_ACCURACY * solution.spread
                    && cautious[1] <= LEAKING_VARIANCE_ACCURACY * solution.variance;
                return (within(changes, 1e-2) || is_resolved)
                    .then(|| prediction(&solution, cautious, true))
                    .ok_or(LEAKING);
            }
            best = (level > 1 && leak < 1e-4 && within(cautious, 2e-2))
                .then(|| prediction(&solution, cautious, false));
            let could_leak = fate == Fate::Unknown
                && throws_out(model, method, h, dynamics, marginal, marginal.far_out());
            if !smooth && best.is_some() && within(cautious, 1e-3) && !could_leak {
                break;
            }
        }
        grid = next_grid(&solution);
        if grid.cells() > MOST_CELLS || grid.v.count > 160 || grid.x.count > 1024 {
            break;
        }
        last = Some(solution);
    }
    best.ok_or("the solve did not converge on the largest grid that it can afford")
}
