//! The paper's Lyapunov function γx² + 2xv + v², averaged over chains: Lemma 2 at work, and failing.

use serde::{Deserialize, Serialize};

use super::Subject;
use crate::ensemble::Ensemble;
use crate::numerics::Pace;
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

/// Each scheme at half its stable step, and at one and a half times it. Where U is gentler far out
/// than in its well, a swing stops growing there; so the second step is unstable far out too.
pub async fn growth(Subject { config, model, target, marginal }: Subject<'_>) -> Vec<Growth> {
    let (mut found, mut pace) = (Vec::new(), Pace::default());
    for (index, method) in config.methods.iter().enumerate() {
        let limit = method.scheme.stable_step(config.dynamics, target.curvature);
        if config.methods[..index].iter().any(|other| other.scheme == method.scheme) || !limit.is_finite() {
            continue;
        }
        let outer = method.scheme.stable_step(config.dynamics, model.pull(marginal.far_out()));
        let steps = if limit > 0.0 {
            vec![0.5 * limit, (1.5 * limit).max(if outer.is_finite() { 1.1 * outer } else { 0.0 })]
        } else {
            vec![config.steps[0]]
        };
        for h in steps {
            let mut ensemble =
                Ensemble::new(&Config { methods: vec![method.clone()], ..config.clone() }, model, h, 0..CHAINS, 0.0);
            let mut curve = Vec::new();
            for step in 0..=STEPS {
                let chains = &ensemble.methods[0];
                let states = chains.position.row(0).values().zip(chains.velocity.row(0).values());
                let sum: f64 = states.map(|(x, v)| config.dynamics.gamma * x * x + 2.0 * x * v + v * v).sum();
                // A chain that has overflowed is off the top of any picture.
                curve.push([step as f64, if sum.is_finite() { sum / CHAINS as f64 } else { 1e300 }]);
                ensemble.step();
                pace.spend(CHAINS as f64 * model.gradient_cost()).await;
            }
            found.push(Growth { method: index, h, stable: h < limit, curve });
        }
    }
    found
}
