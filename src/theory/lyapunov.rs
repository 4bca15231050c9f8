//! The paper's Lyapunov function γx² + 2xv + v², averaged over chains: Lemma 2 at work, and failing.

use serde::{Deserialize, Serialize};

use super::Subject;
use crate::ensemble::Ensemble;
use crate::model::Model;
use crate::numerics::spend;
use crate::settings::Config;

const CHAINS: usize = 256;
const STEPS: usize = 80;

/// One method at one step size.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Growth {
    pub method: usize,
    pub h: f64,
    pub stable: bool,
    /// Step number and mean.
    pub curve: Vec<[f64; 2]>,
}

/// Each scheme at half its stable step, and at a step above it. Just above, a blow-up needs a rare
/// excursion, or cannot happen where U is gentler far out; so that step grows until one shows.
pub async fn growth(
    Subject {
        config,
        model,
        target,
        ..
    }: Subject<'_>,
) -> Vec<Growth> {
    let mut found = Vec::new();
    for (index, method) in config.methods.iter().enumerate() {
        let limit = method.scheme.stable_step(config.dynamics, target.curvature);
        if config.methods[..index]
            .iter()
            .any(|other| other.scheme == method.scheme)
            || !limit.is_finite()
        {
            continue;
        }
        let alone = Config {
            methods: vec![method.clone()],
            ..config.clone()
        };
        let h = if limit > 0.0 {
            0.5 * limit
        } else {
            config.step_sizes[0]
        };
        let below = Growth {
            method: index,
            h,
            stable: h < limit,
            curve: means(&alone, model, h).await,
        };
        let level = below.curve[STEPS][1];
        found.push(below);
        for factor in [1.5, 2.25, 3.5, 5.0, 8.0]
            .into_iter()
            .filter(|_| limit > 0.0)
        {
            let curve = means(&alone, model, factor * limit).await;
            if curve[STEPS][1] > 1e6 * level || factor == 8.0 {
                found.push(Growth {
                    method: index,
                    h: factor * limit,
                    stable: false,
                    curve,
                });
                break;
            }
        }
    }
    found
}

async fn means(config: &Config, model: &Model, h: f64) -> Vec<[f64; 2]> {
    let (mut ensemble, mut curve) = (Ensemble::new(config, model, h, 0..CHAINS, 0.0), Vec::new());
    for step in 0..=STEPS {
        let chains = &ensemble.methods[0].state;
        let states = chains
            .position
            .component(0)
            .values()
            .zip(chains.velocity.component(0).values());
        let sum: f64 = states
            .map(|(x, v)| config.dynamics.gamma * x * x + 2.0 * x * v + v * v)
            .sum();
        // A chain that has overflowed is off the top of any picture.
        curve.push([
            step as f64,
            if sum.is_finite() {
                sum / CHAINS as f64
            } else {
                1e300
            },
        ]);
        ensemble.step();
        spend(CHAINS as f64 * model.gradient_cost()).await;
    }
    curve
}
