//! From each chain's sums to the statistical error, its standard error and the diagnostics.

use serde::{Deserialize, Serialize};

use super::Problem;
use crate::boltzmann::Target;
use crate::ensemble::Snapshot;
use crate::numerics::Moments;

/// R-hat above this means that the chains still disagree.
const MIXED: f64 = 1.05;
/// A chain this many widths of the density away from it has diverged, finite or not.
const LOST: f64 = 1e6;

/// Why a row cannot be taken at face value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Concern {
    Diverged,
    /// A barrier is too high to be crossed in the time given.
    Trapped,
    /// The observable does not vary within chains, or between them.
    Constant,
    /// R-hat is high.
    Unmixed,
}

impl Concern {
    /// Checkpoints store a concern as its place here, so a new one goes at the end.
    pub const ALL: [Self; 4] = [Self::Diverged, Self::Trapped, Self::Constant, Self::Unmixed];
}

/// A value and its standard error, if one can be given.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    pub error: Option<f64>,
}

/// One method at one step size, after some time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Statistics {
    pub steps: u64,
    pub diverged: usize,
    pub mean: Option<Estimate>,
    pub bias: Option<Estimate>,
    pub mse: Option<Estimate>,
    /// The variance of the time average across chains.
    pub variance: Option<f64>,
    pub ess: Option<f64>,
    pub r_hat: Option<f64>,
    pub concern: Option<Concern>,
}

/// The value that sums of f are taken about.
pub fn centre(target: &Target) -> f64 {
    target.exact().unwrap_or(0.0)
}

/// The times at which statistics are recorded: four to a doubling, and then the end. They do not
/// depend on where the end is, so a run that is extended passes the same ones.
pub fn milestone(problem: &Problem, index: usize) -> f64 {
    (4.0 * problem.config.largest_step() * libm::exp2(index as f64 / 4.0)).min(problem.config.time)
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

impl Statistics {
    /// The statistics of every method, from blocks that have all taken the same steps.
    pub fn of_blocks(problem: &Problem, target: &Target, h: f64, blocks: &[&Snapshot]) -> Vec<Self> {
        let config = &problem.config;
        let steps = blocks[0].steps.saturating_sub(config.steps_in(config.burn_in, h));
        let of_method = |method: usize| {
            let chains: Vec<&[f64]> = blocks.iter().flat_map(|block| block.chains(method)).collect();
            Self::new(problem, target, steps, steps as f64 * h, &chains)
        };
        (0..config.methods.len()).map(of_method).collect()
    }

    /// Each of `chains` starts with its two sums, its position and its velocity.
    fn new(problem: &Problem, target: &Target, steps: u64, time: f64, chains: &[&[f64]]) -> Self {
        let config = &problem.config;
        let near = |(i, x): (usize, &f64)| {
            let [low, high] = target.ranges[i];
            (x - low).abs() < LOST * (high - low + (config.x0[i] - low).abs() + config.v0[i].abs() * (1.0 + time))
        };
        let is_sound = |chain: &[f64]| {
            chain[..2 + 2 * config.dimension].iter().all(|value| value.is_finite())
                && chain[2..2 + config.dimension].iter().enumerate().all(near)
        };
        let diverged = chains.iter().filter(|chain| !is_sound(chain)).count();
        if diverged > 0 || steps == 0 {
            return Self { steps, diverged, concern: (diverged > 0).then_some(Concern::Diverged), ..Self::default() };
        }

        let n = steps as f64;
        let deviations = chains.iter().map(|chain| chain[0] / n);
        let (between, squares) = (Moments::of(deviations.clone()), Moments::of(deviations.map(|e| e * e)));
        let within = Moments::of(chains.iter().map(|chain| chain[1] / n - (chain[0] / n) * (chain[0] / n))).mean;
        let pooled = within + between.variance;
        let r_hat = finite((pooled / within * (n - 1.0) / n).sqrt());

        let trapped = target.barrier.is_some_and(|barrier| barrier.traps(config.dynamics, config.burn_in + time));
        let no_spread = |variance: f64, precision: f64| variance <= precision * squares.mean;
        let concern = if trapped {
            Some(Concern::Trapped)
        } else if steps > 1 && (no_spread(within, 1e-10) || no_spread(between.variance, 1e-20)) {
            Some(Concern::Constant)
        } else {
            r_hat.is_some_and(|r_hat| r_hat > MIXED).then_some(Concern::Unmixed)
        };
        // Chains that agree only because they cannot move would give a small error bar to a wrong answer.
        let trusted =
            |value: f64| finite(value).filter(|_| !matches!(concern, Some(Concern::Trapped | Concern::Constant)));
        let estimate = |moments: Moments, shift: f64| {
            finite(moments.mean + shift).map(|value| Estimate { value, error: trusted(moments.error()) })
        };
        Self {
            steps,
            diverged,
            mean: estimate(between, centre(target)),
            bias: target.exact().and(estimate(between, 0.0)),
            mse: target.exact().and(estimate(squares, 0.0)),
            variance: finite(between.variance),
            ess: trusted(between.count * pooled / between.variance),
            r_hat,
            concern,
        }
    }

    /// The bias, if it stands clear of the sampling noise and nothing casts doubt on it.
    pub fn resolved_bias(&self) -> Option<f64> {
        let bias = self.bias.filter(|_| self.concern.is_none())?;
        (bias.value.abs() > 5.0 * bias.error?).then_some(bias.value)
    }
}
