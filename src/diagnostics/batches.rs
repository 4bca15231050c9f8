//! The asymptotic variance by batch means, with the run cut at its marks.

use super::{Chains, Earlier};
use crate::ensemble::Sums;
use crate::numerics::Moments;

/// A batch is worth at least this many independent draws. Its variance is then too small by about 1%.
const DRAWS_IN_A_BATCH: f64 = 50.0;

/// The variance across chains of the mean between `from` and `to`, times the iterations between.
fn scaled_variance(from: &[Sums], to: &[Sums]) -> f64 {
    let means = to.iter().zip(from).map(|(to, from)| to.since(*from).mean());
    Moments::of(means).variance * (to[0].count - from[0].count)
}

/// The limit of n × Var(mean over n iterations).
pub fn asymptotic_variance(chains: &Chains) -> f64 {
    let end: Vec<Sums> = chains.sums().collect();
    let mut from = vec![
        Sums {
            count: 0.0,
            sum: 0.0,
            squares: 0.0
        };
        end.len()
    ];
    let within = Moments::of(chains.sums().map(Sums::variance)).mean;
    let shortest = DRAWS_IN_A_BATCH * (scaled_variance(&from, &end) / within).max(1.0);
    let mut estimates = Vec::new();
    for mark @ Earlier { averaged, .. } in &chains.earlier {
        let length = *averaged as f64 - from[0].count;
        if length.min((chains.averaged - averaged) as f64) >= shortest {
            let to: Vec<Sums> = mark.sums().collect();
            estimates.push(scaled_variance(&from, &to));
            from = to;
        }
    }
    estimates.push(scaled_variance(&from, &end));
    estimates.iter().sum::<f64>() / estimates.len() as f64
}
