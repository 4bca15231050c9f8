//! Quadrature over the random draws of a typed stochastic gradient.

use crate::numerics::{gauss_normal, gauss_uniform};
use crate::simd::{LaneVector, Law, Stream, StreamKey};

/// More draws than this are integrated by sampling.
const MOST_FOR_A_GRID: usize = 4;

/// Weights, and for each of `laws` the draw that goes with each weight. A higher level is finer.
pub fn draw_rule(laws: &[Law], level: usize) -> (Vec<f64>, Vec<Vec<f64>>) {
    if laws.len() > MOST_FOR_A_GRID {
        let sampled = |(call, &law): (usize, &Law)| {
            let (mut stream, rows) = (
                Stream::new(
                    StreamKey::new(level as u64).with(call as u64),
                    law,
                    0,
                    256,
                    1,
                ),
                LaneVector::new(1, 256),
            );
            stream.seek(0);
            stream.component(0).copy_to(rows.component(0));
            rows.component(0)
                .values()
                .flat_map(|draw| [draw, f64::from(law == Law::Uniform) - draw])
                .collect()
        };
        return (
            vec![1.0 / 512.0; 512],
            laws.iter().enumerate().map(sampled).collect(),
        );
    }
    // A uniform law has sharp ends, and needs about twice the nodes of a normal one.
    let base = [
        1,
        8 + 3 * level.min(8),
        4 + level.min(6),
        4 + level.min(2),
        3 + level.min(2),
    ][laws.len()];
    let rule = |law: &Law| {
        if *law == Law::Normal {
            gauss_normal(base)
        } else {
            gauss_uniform(if laws.len() > 2 { base + 1 } else { 2 * base })
        }
    };
    let (mut weights, mut draws): (Vec<f64>, Vec<Vec<f64>>) = (vec![1.0], Vec::new());
    for rule in laws.iter().map(rule) {
        draws
            .iter_mut()
            .for_each(|draw| *draw = draw.repeat(rule.len()));
        draws.push(
            rule.iter()
                .flat_map(|node| vec![node.0; weights.len()])
                .collect(),
        );
        weights = rule
            .iter()
            .flat_map(|node| weights.iter().map(|weight| weight * node.1))
            .collect();
    }
    (weights, draws)
}
