//! How the exact dynamics forget their start: the paper's Theorem 1 and Lemmas 5 and 6.

use serde::{Deserialize, Serialize};

use super::Subject;
use crate::ensemble::BrownianPath;
use crate::numerics::{slope, sorted_by};

/// Coupled pairs, and chains for the Wasserstein distance.
const PAIRS: usize = 128;
const CROWD: usize = 4096;
const RECORDS: usize = 120;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Decay {
    pub values: Vec<f64>,
    /// The fitted λ of e^(−λt).
    pub rate: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Forgetting {
    pub times: Vec<f64>,
    /// The positions of one pair.
    pub paths: [Vec<f64>; 2],
    /// Means of |x − x′| + |v − v′|, of |Q| + |P|, and of |Q − Q′| + |P − P′|.
    pub distance: Decay,
    pub tangent: Decay,
    pub tangent_difference: Decay,
    /// Between the law of x and the Boltzmann marginal.
    pub wasserstein: Decay,
}

impl Decay {
    /// The fit leaves out the first third of the fall, and everything from where it meets `floor`.
    fn new(times: &[f64], values: Vec<f64>, floor: f64) -> Self {
        let end = values
            .iter()
            .skip(1)
            .position(|&value| value < floor)
            .map_or(values.len(), |index| index + 1);
        let points: Vec<[f64; 2]> = (end / 3..end)
            .map(|index| [times[index], libm::log(values[index])])
            .collect();
        Self {
            rate: slope(&points).map(|slope| -slope),
            values,
        }
    }
}

/// One copy of the dynamics, with its tangent process from (Q, P) = (1, 0).
struct Twin {
    path: BrownianPath,
    tangents: Vec<[f64; 2]>,
}

pub async fn forgetting(
    Subject {
        config,
        model,
        target,
        marginal,
    }: Subject<'_>,
) -> Forgetting {
    let (gamma, span) = (
        config.dynamics.gamma,
        8.0 * target.memory(0, config.dynamics),
    );
    let substeps = (span / RECORDS as f64 / (target.time_scale(config.dynamics) / 16.0))
        .ceil()
        .min(200.0);
    let dt = span / RECORDS as f64 / substeps;
    let far = marginal.quantile(if config.x0[0] > marginal.quantile(0.8) {
        0.001
    } else {
        0.999
    });
    let path = |name: u64, x0: f64, chains: usize| {
        let path = BrownianPath::new(config, model, name, dt, 0..chains);
        path.exact.position.component(0).fill(x0);
        path
    };
    let mut copies = [config.x0[0], far].map(|x0| Twin {
        path: path(1, x0, PAIRS),
        tangents: vec![[1.0, 0.0]; PAIRS],
    });
    let (mut crowd, hessian) = (path(2, far, CROWD), model.potential_evaluator(2));
    let quantiles: Vec<f64> = (0..CROWD)
        .map(|rank| marginal.quantile((rank as f64 + 0.5) / CROWD as f64))
        .collect();
    let free = crate::scheme::Flow::U.linear(dt, gamma);

    let (mut paths, mut series) = ([Vec::new(), Vec::new()], [const { Vec::new() }; 4]);
    for _ in 0..=RECORDS {
        let [a, b] = &copies;
        let mean = |size: &dyn Fn(usize) -> f64| (0..PAIRS).map(size).sum::<f64>() / PAIRS as f64;
        series[0].push(mean(&|lane| {
            a.path
                .exact
                .lane(lane)
                .zip(b.path.exact.lane(lane))
                .map(|(a, b)| (a - b).abs())
                .sum()
        }));
        series[1].push(mean(&|lane| {
            a.tangents[lane].iter().map(|part| part.abs()).sum()
        }));
        series[2].push(mean(&|lane| {
            (0..2)
                .map(|k| (a.tangents[lane][k] - b.tangents[lane][k]).abs())
                .sum()
        }));
        let ranked = sorted_by(crowd.exact.position.component(0).values().collect(), |&x| x);
        series[3].push(
            ranked
                .iter()
                .zip(&quantiles)
                .map(|(x, exact)| (x - exact).abs())
                .sum::<f64>()
                / CROWD as f64,
        );

        crowd.cover(dt * substeps, &[]).await;
        for (Twin { path, tangents }, positions) in copies.iter_mut().zip(&mut paths) {
            positions.push(path.exact.position.component(0).get(0));
            // Q′ = P and P′ = −U″Q − γP, by half a kick on either side of the free flow.
            let half_kick = |path: &BrownianPath, tangents: &mut [[f64; 2]]| {
                let curvatures = hessian.along(
                    &path
                        .exact
                        .position
                        .component(0)
                        .values()
                        .collect::<Vec<_>>(),
                );
                tangents
                    .iter_mut()
                    .zip(curvatures)
                    .for_each(|([q, p], curvature)| *p -= dt / 2.0 * curvature * *q);
            };
            for _ in 0..substeps as usize {
                half_kick(path, tangents);
                path.cover(dt, &[]).await;
                tangents
                    .iter_mut()
                    .for_each(|tangent| *tangent = free.carry(*tangent));
                half_kick(path, tangents);
            }
        }
    }
    let times: Vec<f64> = (0..=RECORDS)
        .map(|index| index as f64 * dt * substeps)
        .collect();
    // A finite crowd is about this far from its own law.
    let sampling_noise =
        (marginal.quantile(0.95) - marginal.quantile(0.05)) / (CROWD as f64).sqrt();
    let [distance, tangent, tangent_difference, wasserstein] = series;
    Forgetting {
        paths,
        distance: Decay::new(&times, distance, 1e-12),
        tangent: Decay::new(&times, tangent, 1e-12),
        tangent_difference: Decay::new(&times, tangent_difference, 1e-12),
        wasserstein: Decay::new(&times, wasserstein, 2.0 * sampling_noise),
        times,
    }
}
