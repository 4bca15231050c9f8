//! Averages over a plane whose energy sums over a table, where each point is dear.
//!
//! A posterior from many rows has one smooth peak. The trapezoid rule on a lattice sheared to fit
//! it then converges exponentially, with a hundredth of the points that adaptive quadrature takes.

use super::Failure;
use super::adaptive::Node;
use super::laplace::Peak;
use super::nested::Average;
use crate::formula::Input;
use crate::model::PointEvaluator;
use crate::numerics::{extent, linspace};

/// Additions for one lattice: some seconds.
const BUDGET: f64 = 3e10;
/// The energy on the border must be this far above the least, in kT.
const SPENT: f64 = 28.0;

pub async fn average(
    energy: &PointEvaluator,
    observable: &PointEvaluator,
    peak: &Peak,
    [i, j]: [usize; 2],
    temperature: f64,
) -> Result<Average, Failure> {
    if !peak.is_alone {
        return Err(Failure::Rough);
    }
    let slope = peak.covariance(i, j) / peak.covariance(i, i);
    let widths = [
        peak.covariance(i, i),
        peak.covariance(j, j) - slope * peak.covariance(i, j),
    ]
    .map(f64::sqrt);
    let (mut reach, mut intervals) = (8.0, 32);
    loop {
        let count = intervals + 1;
        if (energy.cost + 100.0) * (count * count) as f64 > BUDGET || intervals > 1024 {
            return Err(if intervals > 256 {
                Failure::Rough
            } else {
                Failure::Costly
            });
        }
        let offsets = linspace([-reach, reach], count);
        let point = |s: f64, t: f64| {
            (
                peak.position[i] + s * widths[0],
                peak.position[j] + slope * s * widths[0] + t * widths[1],
            )
        };
        let (xs, ys): (Vec<f64>, Vec<f64>) = offsets
            .iter()
            .flat_map(|&s| offsets.iter().map(move |&t| point(s, t)))
            .unzip();
        let lists = [(Input::Position(i), &xs[..]), (Input::Position(j), &ys[..])];
        let (energies, values) = (
            energy.over_in_slices(&lists).await,
            observable.over_in_slices(&lists).await,
        );
        let least = extent(energies.iter().copied())[0];
        let weights: Vec<f64> = energies
            .iter()
            .map(|energy| libm::exp((least - energy) / temperature))
            .collect();
        let on_border = |index: &usize| {
            [index / count, index % count]
                .iter()
                .any(|place| place % intervals == 0)
        };
        if (0..weights.len())
            .filter(on_border)
            .any(|index| weights[index] > libm::exp(-SPENT))
        {
            (reach, intervals) = (1.5 * reach, intervals / 4 * 6);
            continue;
        }
        // Every other point, in both directions, makes the lattice to compare with.
        let sums = |stride: usize| {
            let kept = (0..weights.len()).filter(|index| {
                (index / count).is_multiple_of(stride) && (index % count).is_multiple_of(stride)
            });
            let terms = kept.map(|index| {
                [1.0, values[index], values[index].abs()].map(|term| term * weights[index])
            });
            terms.fold([0.0; 3], |sums, terms| {
                std::array::from_fn(|k| sums[k] + terms[k] * (stride * stride) as f64)
            })
        };
        let ([mass, total, magnitude], coarse) = (sums(1), sums(2));
        if !(mass + magnitude).is_finite() {
            let undefined = weights.iter().position(|weight| !weight.is_finite());
            return Err(undefined.map_or(Failure::NoMean, |index| Failure::Undefined(xs[index])));
        }
        if (coarse[0] - mass).abs() < 1e-6 * mass && (coarse[1] - total).abs() <= 1e-6 * magnitude {
            let width = 2.0 * reach * widths[0] / intervals as f64;
            let energies: Vec<f64> = weights
                .chunks(count)
                .map(|row| -libm::log(row.iter().sum::<f64>() / (mass * width)))
                .collect();
            return Ok(Average {
                mean: Ok(total / mass),
                nodes: smoothed(&energies, xs[0], width),
            });
        }
        intervals *= 2;
    }
}

/// Four nodes to each interval, by cubic interpolation of the energy: the lattice is fine enough to
/// integrate on, but too coarse to draw.
fn smoothed(energies: &[f64], first: f64, width: f64) -> Vec<Node> {
    let node = |index: usize| {
        let (e, t) = (&energies[index / 4..][..4], (index % 4) as f64 / 4.0);
        let [left, right] = [e[0] - 2.0 * e[1] + e[2], e[1] - 2.0 * e[2] + e[3]];
        let energy =
            e[1] + t * (e[2] - e[1]) - t * (1.0 - t) * ((2.0 - t) * left + (1.0 + t) * right) / 6.0;
        // Far out, the weights underflow and their energies are infinite.
        let energy = if energy.is_finite() {
            energy
        } else {
            f64::INFINITY
        };
        Node {
            x: first + (1.0 + index as f64 / 4.0) * width,
            width: width / 4.0,
            energy,
        }
    };
    (0..4 * (energies.len() - 3)).map(node).collect()
}
