//! Refines the grid until two in a row agree, or says why there is no prediction.

use super::chain::Chain;
use super::prediction::{Prediction, prediction};
use super::resolution::{first_grid, next_grid};
use super::solve::{Equations, Solution};
use crate::boltzmann::{Marginal, Target};
use crate::model::Model;
use crate::numerics::{Solver, extent};
use crate::scheme::{Dynamics, Method};

/// Additions for one method and step: a few seconds.
const BUDGET: f64 = 2.5e10;
const MOST_CELLS: usize = 40_000;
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
    let setting = Equations {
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
