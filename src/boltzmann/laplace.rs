//! A block's peak and the Gaussian that fits it there, which is exact where U is quadratic.

use super::Failure;
use crate::formula::{Graph, Id, Input};
use crate::model::Probe;
use crate::numerics::Spectrum;

pub struct Peak {
    coordinates: Vec<usize>,
    /// A whole position, in which only this block's coordinates matter.
    pub position: Vec<f64>,
    /// Among the block's coordinates, row by row.
    covariance: Vec<f64>,
    axes: Spectrum,
    /// Whether searches from other starts found no other peak.
    pub is_alone: bool,
}

/// The block's energy, its gradient and its Hessian.
type Probes = [Probe; 3];

fn product(matrix: &[f64], vector: &[f64]) -> Vec<f64> {
    matrix.chunks(vector.len()).map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
}

fn moved(position: &[f64], coordinates: &[usize], factor: f64, direction: &[f64]) -> Vec<f64> {
    let mut position = position.to_vec();
    coordinates.iter().zip(direction).for_each(|(&i, change)| position[i] += factor * change);
    position
}

/// Newton's method, with curvatures taken by size and steps halved until the energy falls.
fn descend([energy, gradient, hessian]: &Probes, coordinates: &[usize], start: Vec<f64>) -> Vec<f64> {
    let (mut level, mut position) = (energy.at(&start)[0], start);
    for _ in 0..(2e9 / (hessian.cost + 30.0 * libm::pow(coordinates.len() as f64, 3.0))).clamp(8.0, 100.0) as usize {
        let spectrum = Spectrum::of(hessian.at(&position));
        let [low, high] = spectrum.extremes();
        let floor = (1e-10 * high.max(-low)).max(1e-8);
        let step = product(&spectrum.matrix(&|curvature| 1.0 / curvature.abs().max(floor)), &gradient.at(&position));
        let tries = (0..40).map(|halvings| moved(&position, coordinates, -libm::exp2(-f64::from(halvings)), &step));
        let slack = 1e-13 * level.abs();
        match tries.map(|next| (energy.at(&next)[0], next)).find(|next| next.0 <= level + slack) {
            Some((lower, next)) if lower < level - slack => (level, position) = (lower, next),
            found => return found.map_or(position, |found| found.1),
        }
    }
    position
}

impl Peak {
    pub fn of_quadratic(
        probes: &Probes,
        coordinates: &[usize],
        dimension: usize,
        temperature: f64,
    ) -> Result<Self, Failure> {
        let origin = vec![0.0; dimension];
        let spectrum = Spectrum::of(probes[2].at(&origin));
        let [low, high] = spectrum.extremes();
        if !(low > 1e-14 * high && spectrum.values.iter().all(|value| value.is_finite())) {
            return Err(Failure::Improper);
        }
        let position = moved(
            &origin,
            coordinates,
            -1.0,
            &product(&spectrum.matrix(&|curvature| 1.0 / curvature), &probes[1].at(&origin)),
        );
        Ok(Self::new(coordinates, position, spectrum, &|curvature| temperature / curvature))
    }

    fn new(coordinates: &[usize], position: Vec<f64>, mut axes: Spectrum, variance: &dyn Fn(f64) -> f64) -> Self {
        axes.values.iter_mut().for_each(|value| *value = variance(*value));
        Self {
            coordinates: coordinates.to_vec(),
            position,
            covariance: axes.matrix(&|variance| variance),
            axes,
            is_alone: true,
        }
    }

    /// Looks for the peak from `start`. Refuses an energy that does not rise along its main axes.
    pub fn search(probes: &Probes, coordinates: &[usize], start: &[f64], temperature: f64) -> Result<Self, Failure> {
        if probes[0].at(start)[0].is_nan() {
            return Err(Failure::Undefined(start[coordinates[0]]));
        }
        let position = descend(probes, coordinates, start.to_vec());
        let (spectrum, level) = (Spectrum::of(probes[2].at(&position)), probes[0].at(&position)[0]);
        // A flat direction, such as that round a ring, is given the width of the peak's own offset.
        let reach = position.iter().map(|x| x * x).sum::<f64>().max(temperature) / 4.0;
        let flat = 1e-6 * spectrum.extremes()[1].max(1e-3);
        let mut peak = Self::new(coordinates, position, spectrum, &|curvature| {
            if curvature > flat { temperature / curvature } else { reach }
        });
        // At a flat peak the Hessian has no axes of its own, so those of a point nearby are tried too.
        let aside: Vec<f64> = (1..=coordinates.len()).map(|i| libm::sin(i as f64 * 2.3)).collect();
        let nearby = Spectrum::of(probes[2].at(&moved(&peak.position, coordinates, reach.sqrt(), &aside)));
        let distance = 1e6 * peak.axes.extremes()[1].sqrt();
        for (axes, axis) in
            [&peak.axes, &nearby].into_iter().flat_map(|axes| (0..coordinates.len()).map(move |axis| (axes, axis)))
        {
            let stays_low = |sign: f64| {
                probes[0].at(&moved(&peak.position, coordinates, sign * distance, axes.vector(axis)))[0]
                    < level + 14.0 * temperature
            };
            if !level.is_finite() || stays_low(1.0) || stays_low(-1.0) {
                return Err(Failure::Improper);
            }
        }
        if let [first, second] = *coordinates {
            let (x, y) = (peak.position[first], peak.position[second]);
            let others = [[-x, -y], [y, x], [-x, y], [x, -y], [3.0, -3.0], [-3.0, 3.0]];
            let is_rival = |other: Vec<f64>| {
                let apart = coordinates
                    .iter()
                    .any(|&i| (other[i] - peak.position[i]).abs() > 5.0 * peak.covariance(i, i).sqrt());
                apart && probes[0].at(&other)[0] < level + 25.0 * temperature
            };
            peak.is_alone = !others
                .iter()
                .map(|other| descend(probes, coordinates, moved(&vec![0.0; start.len()], coordinates, 1.0, other)))
                .any(is_rival);
        }
        Ok(peak)
    }

    /// Between two coordinates of the block.
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        let place = |wanted: usize| self.coordinates.iter().position(|&i| i == wanted).unwrap_or(0);
        self.covariance[place(i) * self.coordinates.len() + place(j)]
    }

    /// The Gaussian's energy for some of the block's coordinates alone.
    pub fn marginal_energy(&self, graph: &mut Graph, wanted: &[usize], temperature: f64) -> Id {
        let spectrum =
            Spectrum::of(wanted.iter().flat_map(|&i| wanted.iter().map(move |&j| self.covariance(i, j))).collect());
        let offset = |&i: &usize| {
            let (x, centre) = (graph.input(Input::Position(i)), graph.constant(self.position[i]));
            graph.sub(x, centre)
        };
        let offsets: Vec<Id> = wanted.iter().map(offset).collect();
        let square = |axis: usize| {
            let along =
                graph.sum(&spectrum.vector(axis).iter().copied().zip(offsets.iter().copied()).collect::<Vec<_>>());
            (temperature / (2.0 * spectrum.values[axis]), graph.mul(along, along))
        };
        let squares: Vec<_> = (0..wanted.len()).map(square).collect();
        graph.sum(&squares)
    }

    /// The peak, and points along a few of its axes at which the energy has risen by at most `rise`.
    pub fn surroundings(&self, energy: &Probe, rise: f64) -> Vec<Vec<f64>> {
        let ceiling = energy.at(&self.position)[0] + rise;
        let out_along = |(axis, sign): (usize, f64)| {
            let point = |widths: f64| {
                moved(
                    &self.position,
                    &self.coordinates,
                    sign * widths * self.axes.values[axis].sqrt(),
                    self.axes.vector(axis),
                )
            };
            [4.0, 2.0, 1.0].into_iter().map(point).find(|point| energy.at(point)[0] <= ceiling)
        };
        let axes = (0..self.coordinates.len().min(4)).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]);
        axes.filter_map(out_along).chain([self.position.clone()]).collect()
    }
}
