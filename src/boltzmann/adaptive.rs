//! Adaptive quadrature of e^(−E) and of f·e^(−E) along one axis.
//!
//! Each panel's Lobatto sum is checked against the sums of its halves. A rule with nodes at the
//! panel's ends cannot miss a kink or a jump that lies just inside one.

use std::sync::LazyLock;

use super::Failure;
use crate::numerics::{extent, lobatto, sorted_by};

const NODES: usize = 11;

/// The end nodes sit a hair inside, where a formula that is singular at a break still has a value.
static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    lobatto(NODES)
        .into_iter()
        .map(|(t, weight)| (t.clamp(1e-12, 1.0 - 1e-12), weight))
        .collect()
});

/// The integrand at one point, which may itself be an integral over further axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Value {
    /// −log of the weight.
    pub energy: f64,
    /// The mean of f, and of |f|.
    pub mean: f64,
    pub magnitude: f64,
    /// The estimated relative error of the weight, and the absolute error of the mean.
    pub weight_error: f64,
    pub mean_error: f64,
}

/// Gives the integrand at each of a list of points.
pub trait Integrand: AsyncFnMut(&[f64]) -> Result<Vec<Value>, Failure> {}
impl<F: AsyncFnMut(&[f64]) -> Result<Vec<Value>, Failure>> Integrand for F {}

/// A node of the finished quadrature.
#[derive(Clone, Copy)]
pub struct Node {
    pub x: f64,
    pub width: f64,
    pub energy: f64,
}

#[derive(Clone, Copy)]
pub struct Goal {
    pub tolerance: f64,
    /// How many panels may be split beyond the first ones.
    pub splits: usize,
}

struct Panel {
    ends: [f64; 2],
    /// Integrals of the weight times 1, mean, magnitude, weight error and mean error.
    sums: [f64; 5],
    nodes: [Node; NODES],
}

async fn evaluate(
    integrand: &mut impl Integrand,
    spans: &[[f64; 2]],
    floor: f64,
) -> Result<Vec<Panel>, Failure> {
    let xs: Vec<f64> = spans
        .iter()
        .flat_map(|&[a, b]| RULE.iter().map(move |node| a + (b - a) * node.0))
        .collect();
    let values = integrand(&xs).await?;
    let panel = |(index, &ends): (usize, &[f64; 2])| {
        let mut sums = [0.0; 5];
        let nodes = std::array::from_fn(|k| {
            let (value, width) = (values[index * NODES + k], RULE[k].1 * (ends[1] - ends[0]));
            let weight = libm::exp(floor - value.energy) * width;
            // A lone undefined end node stands for a set of no measure.
            if weight > 0.0 && (value.mean.is_finite() || (k != 0 && k != NODES - 1)) {
                let terms = [
                    1.0,
                    value.mean,
                    value.magnitude,
                    value.weight_error,
                    value.mean_error,
                ];
                sums.iter_mut()
                    .zip(terms)
                    .for_each(|(sum, term)| *sum += weight * term);
            }
            Node {
                x: xs[index * NODES + k],
                width,
                energy: value.energy,
            }
        });
        Panel { ends, sums, nodes }
    };
    Ok(spans.iter().enumerate().map(panel).collect())
}

fn total<'a>(panels: impl Iterator<Item = &'a Panel>) -> [f64; 5] {
    panels.fold([0.0; 5], |total, panel| {
        std::array::from_fn(|k| total[k] + panel.sums[k])
    })
}

/// Integrates from the first of `breaks` to the last. `floor` is about the least energy.
pub async fn integrate(
    integrand: &mut impl Integrand,
    breaks: &[f64],
    floor: f64,
    goal: Goal,
) -> Result<(Value, Vec<Node>), Failure> {
    // A large energy has few digits to spare.
    let tolerance = goal.tolerance.max(4.0 * f64::EPSILON * floor.abs());
    let mut open = evaluate(
        integrand,
        &breaks
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
            .collect::<Vec<_>>(),
        floor,
    )
    .await?;
    let (mut settled, mut errors): (Vec<Panel>, _) = (Vec::new(), [0.0; 2]);
    let mut splits_left = goal.splits + open.len();
    if goal.splits == 0 {
        settled.append(&mut open);
    }
    for round in 0.. {
        if open.is_empty() {
            break;
        }
        let halves = |&Panel { ends: [a, b], .. }: &Panel| [[a, (a + b) / 2.0], [(a + b) / 2.0, b]];
        let children = evaluate(
            integrand,
            &open.iter().flat_map(halves).collect::<Vec<_>>(),
            floor,
        )
        .await?;
        let scale = total(settled.iter().chain(&children));
        splits_left = splits_left.saturating_sub(open.len());
        let mut children = children.into_iter();
        for parent in std::mem::take(&mut open) {
            let pair: Vec<Panel> = children.by_ref().take(2).collect();
            let change = [0, 1].map(|k| (pair[0].sums[k] + pair[1].sums[k] - parent.sums[k]).abs());
            let unsettled = change[0] > tolerance * scale[0] || change[1] > tolerance * scale[2];
            if unsettled && open.len() < splits_left && round < 60 {
                open.extend(pair);
            } else {
                errors = [errors[0] + change[0], errors[1] + change[1]];
                settled.extend(pair);
            }
        }
    }
    let settled = sorted_by(settled, |panel| panel.ends[0]);
    let [mass, mean, magnitude, weight_error, mean_error] = total(settled.iter());
    let beyond = beyond_the_ends(&settled, floor);
    if mass == f64::INFINITY {
        // The nodes fell far below `floor`, into a well too narrow to be resolved.
        let energy = extent(
            settled
                .iter()
                .flat_map(|panel| panel.nodes)
                .map(|node| node.energy),
        )[0];
        return Ok((
            Value {
                energy,
                weight_error: 1e9,
                ..Value::default()
            },
            Vec::new(),
        ));
    }
    if splits_left == 0 {
        // A singular point takes few splits. This is rough all over: its integral is unknown, not infinite.
        errors = [errors[0].min(0.05 * mass), errors[1].min(0.05 * magnitude)];
    }
    let value = Value {
        energy: floor - libm::log(mass),
        mean: mean / mass,
        magnitude: magnitude / mass,
        weight_error: (weight_error + errors[0] + beyond[0]) / mass,
        mean_error: (mean_error + errors[1] + beyond[1]) / mass,
    };
    Ok((
        value,
        settled.iter().flat_map(|panel| panel.nodes).collect(),
    ))
}

/// A cautious guess at what lies outside the range, for the weight and for |f|: a large multiple of
/// the last panels that still have weight. It is nothing where the integral converges, and swamps
/// the result where it does not.
fn beyond_the_ends(panels: &[Panel], floor: f64) -> [f64; 2] {
    let in_tail = |panel: &&Panel| {
        panel.ends[0].abs().max(panel.ends[1].abs()) > super::support::FAR / 1e3
            || panel.nodes.iter().all(|node| node.energy > floor + 300.0)
    };
    let [mass, _, magnitude, ..] = total(panels.iter().filter(in_tail));
    [mass * 1e3, magnitude * 1e3]
}
