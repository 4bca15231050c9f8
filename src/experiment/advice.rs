//! Which method and step size reach a given error with the least work, by the predictions.

use super::{Predictions, Problem};
use crate::poisson::Prediction;
use crate::text::{brief, listed, rounded};

/// The least work that reaches a tolerance.
pub struct CheapestRun {
    pub method: usize,
    pub h: f64,
    pub time: f64,
    pub gradients: f64,
}

/// The time T at which bias² + variance/T is `tolerance`². It is at least the `duration` of one iteration.
fn time_to_reach(tolerance: f64, duration: f64, found: &Prediction) -> f64 {
    (found.variance / (tolerance * tolerance - found.bias * found.bias)).max(duration)
}

impl Predictions {
    /// The cheapest way to a root-mean-square error of `tolerance`.
    pub fn cheapest(&self, problem: &Problem, tolerance: f64) -> Option<CheapestRun> {
        let runs_of = |method: usize| {
            let reaching = self.predictions(method).filter(move |(_, found)| {
                found.bias.abs() < tolerance && !self.cancels(method, found)
            });
            reaching.map(move |(h, found)| {
                let duration = problem.config.methods[method].scheme.duration(h);
                let time = time_to_reach(tolerance, duration, found);
                CheapestRun {
                    method,
                    h,
                    time,
                    gradients: time / duration * problem.cost_per_step(method),
                }
            })
        };
        let runs = (0..problem.config.methods.len()).flat_map(runs_of);
        runs.min_by(|a, b| a.gradients.total_cmp(&b.gradients))
    }

    pub fn advice(&self, problem: &Problem, tolerance: f64) -> String {
        let error = brief(tolerance);
        let Some(run) = self.cheapest(problem, tolerance) else {
            return format!("No method is predicted to reach an error of ±{error} at these steps.");
        };
        let methods = problem.config.methods.iter().enumerate();
        let unpredicted = methods.filter(|&(index, _)| self.predictions(index).next().is_none());
        let left_out = match listed(unpredicted.map(|(_, method)| method.label())) {
            names if names.is_empty() => names,
            names => format!(" This leaves out {names}, whose error is not predicted."),
        };
        format!(
            "The cheapest way to an error of ±{error} is {} at h = {}: time {}, or {} {}.{left_out}",
            problem.config.methods[run.method].label(),
            brief(run.h),
            rounded(run.time, 2),
            rounded(run.gradients, 2),
            problem.cost_unit()
        )
    }
}
