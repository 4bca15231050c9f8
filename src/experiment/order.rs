//! Strong error: how far a method's path is from the exact one under the same noise.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Estimate, Problem};
use crate::boltzmann::Target;
use crate::ensemble::{BrownianPath, CoupledChain, block_width, reference_step};
use crate::numerics::{slope, sorted_by};
use crate::scheme::{Gradient, Method};

/// One method at one step size. Each is a root mean square over chains, in (x, v).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StrongErrors {
    pub diverged: usize,
    /// At the final time, with the full gradient: the order in the paper's sense.
    pub global: Option<Estimate>,
    /// At the final time, with the method's gradient noise.
    pub pathwise: Option<Estimate>,
    /// After one step: M and N of the paper's Definition 1, and what gradient noise adds.
    pub mean_zero: Option<Estimate>,
    pub remainder: Option<Estimate>,
    pub gradient_noise: Option<Estimate>,
}

/// Picks one kind of error.
pub type Kind = fn(&StrongErrors) -> Option<Estimate>;

/// The slope on log axes through the smaller two thirds of the steps, where the leading term rules.
pub fn fitted_order(steps: &[f64], errors: &[StrongErrors], kind: Kind) -> Option<f64> {
    // An error at the level of rounding has no order.
    let point = |(h, errors): (&f64, &StrongErrors)| {
        kind(errors)
            .filter(|e| e.value > 1e-14)
            .map(|e| [libm::log(*h), libm::log(e.value)])
    };
    let points = sorted_by(
        steps.iter().zip(errors).filter_map(point).collect(),
        |point| point[0],
    );
    slope(&points[..(2 * points.len()).div_ceil(3).max(3).min(points.len())])
}

/// Sums of squared errors, added chain by chain so that the blocks' width does not matter.
#[derive(Clone, Copy, Default)]
struct Squares {
    count: f64,
    sum: f64,
    sum_of_squares: f64,
}

impl Squares {
    fn add(&mut self, error: impl Iterator<Item = f64>) {
        let square: f64 = error.map(|part| part * part).sum();
        *self = Self {
            count: self.count + 1.0,
            sum: self.sum + square,
            sum_of_squares: self.sum_of_squares + square * square,
        };
    }

    fn root_mean(self) -> Option<Estimate> {
        let mean = self.sum / self.count;
        let error =
            ((self.sum_of_squares / self.count - mean * mean).max(0.0) / (self.count - 1.0) / mean)
                .sqrt()
                / 2.0;
        mean.is_finite().then(|| Estimate {
            value: mean.sqrt(),
            error: error.is_finite().then_some(error),
        })
    }
}

/// One method at every step size.
#[derive(Serialize, Deserialize)]
pub struct Measurement {
    method: usize,
    /// The shortest time over which the exact dynamics change much.
    time_scale: f64,
    /// An error larger than this means that a chain has blown up.
    lost: f64,
}

/// For each step size, for each variant, for each chain: the error in each coordinate.
type Errors = Vec<Vec<Vec<Vec<f64>>>>;

impl Measurement {
    pub fn new(problem: &Problem, target: &Target, method: usize) -> Self {
        let config = &problem.config;
        let time_scale = target.time_scale(config.dynamics);
        let size = target
            .ranges
            .iter()
            .map(|[low, high]| high - low)
            .chain(config.x0.iter().chain(&config.v0).map(|z| z.abs()))
            .sum::<f64>();
        Self {
            method,
            time_scale,
            lost: 1e6 * (size + config.dynamics.temperature.sqrt()),
        }
    }

    fn path(
        &self,
        problem: &Problem,
        name: u64,
        smallest: f64,
        chains: &Range<usize>,
    ) -> BrownianPath {
        BrownianPath::new(
            &problem.config,
            &problem.model,
            name,
            reference_step(smallest, self.time_scale),
            chains.clone(),
        )
    }

    pub(super) async fn run(self, problem: &Problem) -> (usize, Vec<StrongErrors>) {
        let Problem { config, model, .. } = problem;
        let method = &config.methods[self.method];
        let mut variants = vec![method.with_full_gradient()];
        variants.extend((method.gradient != Gradient::Full).then(|| method.clone()));
        let finals: Vec<(f64, u64)> = config
            .step_sizes
            .iter()
            .map(|&h| (h, config.step_count(config.time, h)))
            .collect();
        let smallest = config
            .step_sizes
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);

        let (mut sums, mut diverged) = (
            vec![[Squares::default(); 5]; finals.len()],
            vec![0; finals.len()],
        );
        let width = block_width(config, model);
        for chains in (0..config.chains)
            .step_by(width)
            .map(|first| first..config.chains.min(first + width))
        {
            let global = race(
                problem,
                self.path(problem, 0, smallest, &chains),
                &variants,
                &finals,
                &chains,
            )
            .await;
            for (level, &h) in config.step_sizes.iter().enumerate() {
                // The part of the one-step error that changes sign with the path has mean zero.
                let (path, mut mirror) = (
                    self.path(problem, h.to_bits(), h, &chains),
                    self.path(problem, h.to_bits(), h, &chains),
                );
                mirror.sign = -1.0;
                let plain = race(problem, path, &variants, &[(h, 1)], &chains)
                    .await
                    .remove(0);
                let mirrored = race(problem, mirror, &variants[..1], &[(h, 1)], &chains)
                    .await
                    .remove(0);
                for lane in 0..chains.len() {
                    let [full, pathwise, mean_zero, remainder, gradient_noise] = &mut sums[level];
                    let pairs = || plain[0][lane].iter().zip(&mirrored[0][lane]);
                    full.add(global[level][0][lane].iter().copied());
                    mean_zero.add(pairs().map(|(a, b)| (a - b) / 2.0));
                    remainder.add(pairs().map(|(a, b)| (a + b) / 2.0));
                    if variants.len() > 1 {
                        pathwise.add(global[level][1][lane].iter().copied());
                        gradient_noise.add(
                            plain[1][lane]
                                .iter()
                                .zip(&plain[0][lane])
                                .map(|(a, b)| a - b),
                        );
                    }
                    let sound = global[level]
                        .iter()
                        .flat_map(|variant| &variant[lane])
                        .all(|error| error.abs() < self.lost);
                    diverged[level] += usize::from(!sound);
                }
            }
        }
        let summary = |(sums, diverged): ([Squares; 5], usize)| {
            let [global, pathwise, mean_zero, remainder, gradient_noise] =
                sums.map(|sums| sums.root_mean().filter(|_| diverged == 0));
            StrongErrors {
                diverged,
                global,
                pathwise,
                mean_zero,
                remainder,
                gradient_noise,
            }
        };
        (
            self.method,
            sums.into_iter().zip(diverged).map(summary).collect(),
        )
    }
}

/// Takes each variant through each (step size, count) of `finals` along `path`.
async fn race(
    problem: &Problem,
    mut path: BrownianPath,
    variants: &[Method],
    finals: &[(f64, u64)],
    chains: &Range<usize>,
) -> Errors {
    let rider = |variant: &Method, h: f64| {
        CoupledChain::new(&problem.config, &problem.model, variant, h, chains.clone())
    };
    let mut riders: Vec<Vec<CoupledChain>> = finals
        .iter()
        .map(|&(h, _)| variants.iter().map(|variant| rider(variant, h)).collect())
        .collect();
    let mut errors: Errors = vec![Vec::new(); finals.len()];
    while errors.iter().any(Vec::is_empty) {
        path.advance(&mut riders.iter_mut().flatten().collect::<Vec<_>>())
            .await;
        for ((riders, errors), &(_, count)) in riders.iter_mut().zip(&mut errors).zip(finals) {
            if riders.first().is_some_and(|rider| rider.steps == count) {
                let miss = |rider: &CoupledChain, lane: usize| {
                    rider
                        .state
                        .lane(lane)
                        .zip(path.exact.lane(lane))
                        .map(|(a, b)| a - b)
                        .collect()
                };
                *errors = riders
                    .drain(..)
                    .map(|rider| (0..chains.len()).map(|lane| miss(&rider, lane)).collect())
                    .collect();
            }
        }
    }
    errors
}
