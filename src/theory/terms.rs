//! The error along simulated chains, split as in the proofs of the paper's Theorems 2 to 4:
//!
//! e = (φ(Z₀) − φ(Z_N))/(Nh) + (1/N) Σ (Sₙ + Tₙ + Rₙ).
//!
//! From each Zₙ, three things take one step on the same noise: the exact dynamics, the scheme with
//! the full gradient, and the method itself.

use serde::{Deserialize, Serialize};

use super::{Kolmogorov, Subject};
use crate::ensemble::{BrownianPath, CoupledChain, State, reference_step};
use crate::formula::{Evaluator, Inputs};
use crate::numerics::{Moments, spend};
use crate::scheme::{Gradient, Method};

/// The order of every array of five here.
pub const TERMS: [&str; 5] = ["error", "boundary", "s", "t", "r"];
/// The picture needs no more than these, whatever the settings ask of the other views.
const MOST_CHAINS: usize = 1024;
const MOST_STEPS: u64 = 4096;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Terms {
    pub steps: u64,
    pub chains: usize,
    /// Times, with the root mean square of each term over chains.
    pub history: Vec<(f64, [f64; 5])>,
    /// At the end: each term's mean over chains, and its standard error.
    pub means: [[f64; 2]; 5],
    /// The correlation of Tₙ with Tₙ₊₁.
    pub autocorrelation: f64,
}

pub async fn terms(
    Subject {
        config,
        model,
        target,
        ..
    }: Subject<'_>,
    solution: &Kolmogorov,
    method: &Method,
    h: f64,
) -> Terms {
    let (chains, steps) = (
        config.chains.min(MOST_CHAINS),
        config.step_count(config.time, h).min(MOST_STEPS),
    );
    let mut path = BrownianPath::new(
        config,
        model,
        3,
        2.0 * reference_step(h, target.time_scale(config.dynamics)),
        0..chains,
    );
    let [mut chain, mut full] = [method, &method.with_full_gradient()]
        .map(|method| CoupledChain::new(config, model, method, h, 0..chains));
    let observable = Evaluator::new(&model.tapes.observable, chains);
    let phi = |state: &State| -> Vec<f64> {
        state
            .position
            .component(0)
            .values()
            .zip(state.velocity.component(0).values())
            .take(chains)
            .map(|(x, v)| solution.phi_at(x, v))
            .collect()
    };

    let (mut sums, mut last_t, mut products) =
        (vec![[0.0; 5]; chains], vec![0.0; chains], [0.0; 2]);
    let (mut history, mut now) = (Vec::new(), phi(&chain.state));
    let mut next_record = 1.0;
    for step in 1..=steps {
        let State { position, velocity } = &chain.state;
        let f: Vec<f64> = observable
            .value(Inputs {
                velocity,
                ..Inputs::at(position)
            })
            .values()
            .collect();
        path.exact.copy_from(&chain.state);
        full.move_to(&chain.state);
        while chain.steps() < step {
            path.advance(&mut [&mut chain, &mut full]).await;
        }
        let (exact, next) = (phi(&path.exact), phi(&chain.state));
        let scheme = if method.gradient == Gradient::Full {
            next.clone()
        } else {
            phi(&full.state)
        };
        for (lane, sums) in sums.iter_mut().enumerate() {
            let error = f[lane] - solution.mean;
            let t = (exact[lane] - now[lane]) / h + error;
            let terms = [
                error,
                (now[lane] - next[lane]) / h,
                (scheme[lane] - exact[lane]) / h,
                t,
                (next[lane] - scheme[lane]) / h,
            ];
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term);
            products = [products[0] + t * last_t[lane], products[1] + t * t];
            last_t[lane] = t;
        }
        now = next;
        if step as f64 >= next_record || step == steps {
            let size = |term: usize| {
                (sums.iter().map(|sums| sums[term] * sums[term]).sum::<f64>() / chains as f64)
                    .sqrt()
                    / step as f64
            };
            history.push((step as f64 * h, std::array::from_fn(size)));
            next_record = step as f64 * 1.2;
        }
        spend(6e3 * chains as f64).await;
    }
    let moments = |term: usize| Moments::of(sums.iter().map(|sums| sums[term] / steps as f64));
    let means = std::array::from_fn(|term| [moments(term).mean, moments(term).error()]);
    Terms {
        steps,
        chains,
        history,
        means,
        autocorrelation: products[0] / products[1],
    }
}
