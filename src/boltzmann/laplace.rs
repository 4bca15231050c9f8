//! A block's peak and the Gaussian that fits it there, which is exact where U is quadratic.

use super::Failure;
use super::newton::{Probes, descend, energy_at, moved, product, spectrum_at};
use super::pilot::typical_points;
use crate::formula::{Graph, Id, Input};
use crate::model::PointEvaluator;
use crate::numerics::{Moments, Spectrum};

pub struct Peak {
    coordinates: Vec<usize>,
    /// A whole position, in which only this block's coordinates matter.
    pub position: Vec<f64>,
    /// Among the block's coordinates, row by row.
    covariance: Vec<f64>,
    axes: Spectrum,
    /// Whether searches from other starts found no other peak.
    pub is_alone: bool,
    /// If the mass is not at the highest density: points where it is, to which the Gaussian is fitted instead.
    pub typical_points: Vec<Vec<f64>>,
}

impl Peak {
    pub async fn of_quadratic(
        probes: &Probes,
        coordinates: &[usize],
        dimension: usize,
        temperature: f64,
    ) -> Result<Self, Failure> {
        let origin = vec![0.0; dimension];
        let spectrum = spectrum_at(&probes[2], &origin).await;
        let [low, high] = spectrum.extremes();
        if energy_at(&probes[0], &origin).await.is_nan() {
            return Err(Failure::Undefined(0.0));
        }
        if !(low > 1e-14 * high && spectrum.values.iter().all(|value| value.is_finite())) {
            return Err(Failure::Improper);
        }
        let position = moved(
            &origin,
            coordinates,
            -1.0,
            &product(
                &spectrum.matrix(&|curvature| 1.0 / curvature),
                &probes[1].at_in_slices(&origin).await,
            ),
        );
        Ok(Self::new(coordinates, position, spectrum, &|curvature| {
            temperature / curvature
        }))
    }

    fn new(
        coordinates: &[usize],
        position: Vec<f64>,
        mut axes: Spectrum,
        variance: &dyn Fn(f64) -> f64,
    ) -> Self {
        axes.values
            .iter_mut()
            .for_each(|value| *value = variance(*value));
        Self {
            coordinates: coordinates.to_vec(),
            position,
            covariance: axes.matrix(&|variance| variance),
            axes,
            is_alone: true,
            typical_points: Vec::new(),
        }
    }

    /// The Gaussian with the mean and the variances of `points`.
    fn fitted_to(points: Vec<Vec<f64>>, coordinates: &[usize]) -> Self {
        let moments: Vec<Moments> = (0..points[0].len())
            .map(|i| Moments::of(points.iter().map(|point| point[i])))
            .collect();
        let entry = |i: usize, j: usize| if i == j { moments[i].variance } else { 0.0 };
        let covariance = coordinates
            .iter()
            .flat_map(|&i| coordinates.iter().map(move |&j| entry(i, j)))
            .collect();
        let mean = moments.iter().map(|moments| moments.mean).collect();
        Self {
            typical_points: points,
            ..Self::new(coordinates, mean, Spectrum::of(covariance), &|variance| {
                variance
            })
        }
    }

    /// Looks for the peak from `start`. Refuses an energy that does not rise along its main axes.
    pub async fn search(
        probes: &Probes,
        coordinates: &[usize],
        start: &[f64],
        temperature: f64,
    ) -> Result<Self, Failure> {
        if energy_at(&probes[0], start).await.is_nan() {
            return Err(Failure::Undefined(start[coordinates[0]]));
        }
        let position = descend(probes, coordinates, start.to_vec()).await;
        let (spectrum, level) = (
            spectrum_at(&probes[2], &position).await,
            energy_at(&probes[0], &position).await,
        );
        // A flat direction, such as that round a ring, is given the width of the peak's own offset.
        let reach = position.iter().map(|x| x * x).sum::<f64>().max(temperature) / 4.0;
        let flat = 1e-6 * spectrum.extremes()[1].max(1e-3);
        let mut peak = Self::new(coordinates, position, spectrum, &|curvature| {
            if curvature > flat {
                temperature / curvature
            } else {
                reach
            }
        });
        // At a flat peak the Hessian has no axes of its own, so those of a point nearby are tried too.
        let aside: Vec<f64> = (1..=coordinates.len())
            .map(|i| libm::sin(i as f64 * 2.3))
            .collect();
        let nearby = spectrum_at(
            &probes[2],
            &moved(&peak.position, coordinates, reach.sqrt(), &aside),
        )
        .await;
        let distance = 1e6 * peak.axes.extremes()[1].sqrt();
        for (axes, axis) in [&peak.axes, &nearby]
            .into_iter()
            .flat_map(|axes| (0..coordinates.len()).map(move |axis| (axes, axis)))
        {
            for sign in [1.0, -1.0] {
                let far_out = moved(
                    &peak.position,
                    coordinates,
                    sign * distance,
                    axes.vector(axis),
                );
                if !level.is_finite()
                    || energy_at(&probes[0], &far_out).await < level + 14.0 * temperature
                {
                    return Err(Failure::Improper);
                }
            }
        }
        if let [first, second] = *coordinates {
            let (x, y) = (peak.position[first], peak.position[second]);
            let others = [[-x, -y], [y, x], [-x, y], [x, -y], [3.0, -3.0], [-3.0, 3.0]];
            for other in others {
                let other = descend(
                    probes,
                    coordinates,
                    moved(&vec![0.0; start.len()], coordinates, 1.0, &other),
                )
                .await;
                let is_apart = |&i: &usize| {
                    (other[i] - peak.position[i]).abs() > 5.0 * peak.covariance(i, i).sqrt()
                };
                if coordinates.iter().any(is_apart)
                    && energy_at(&probes[0], &other).await < level + 25.0 * temperature
                {
                    peak.is_alone = false;
                    break;
                }
            }
        } else if let Some(points) =
            typical_points(probes, coordinates, [start, &peak.position], temperature).await
        {
            return Ok(Self::fitted_to(points, coordinates));
        }
        Ok(peak)
    }

    /// Between two coordinates of the block.
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        let place = |wanted: usize| {
            self.coordinates
                .iter()
                .position(|&i| i == wanted)
                .unwrap_or(0)
        };
        self.covariance[place(i) * self.coordinates.len() + place(j)]
    }

    /// The Gaussian's energy for some of the block's coordinates alone.
    pub fn marginal_energy(&self, graph: &mut Graph, wanted: &[usize], temperature: f64) -> Id {
        let spectrum = Spectrum::of(
            wanted
                .iter()
                .flat_map(|&i| wanted.iter().map(move |&j| self.covariance(i, j)))
                .collect(),
        );
        let offset = |&i: &usize| {
            let (x, centre) = (
                graph.input(Input::Position(i)),
                graph.constant(self.position[i]),
            );
            graph.sub(x, centre)
        };
        let offsets: Vec<Id> = wanted.iter().map(offset).collect();
        let square = |axis: usize| {
            let along = graph.sum(
                &spectrum
                    .vector(axis)
                    .iter()
                    .copied()
                    .zip(offsets.iter().copied())
                    .collect::<Vec<_>>(),
            );
            (
                temperature / (2.0 * spectrum.values[axis]),
                graph.mul(along, along),
            )
        };
        let squares: Vec<_> = (0..wanted.len()).map(square).collect();
        graph.sum(&squares)
    }

    /// The peak, and points along a few of its axes at which the energy has risen by at most `rise`.
    pub async fn surroundings(&self, energy: &PointEvaluator, rise: f64) -> Vec<Vec<f64>> {
        let ceiling = energy_at(energy, &self.position).await + rise;
        let mut points = Vec::new();
        for (axis, sign) in
            (0..self.coordinates.len().min(4)).flat_map(|axis| [(axis, 1.0), (axis, -1.0)])
        {
            for widths in [4.0, 2.0, 1.0] {
                let distance = sign * widths * self.axes.values[axis].sqrt();
                let point = moved(
                    &self.position,
                    &self.coordinates,
                    distance,
                    self.axes.vector(axis),
                );
                if energy_at(energy, &point).await <= ceiling {
                    points.push(point);
                    break;
                }
            }
        }
        points.push(self.position.clone());
        points
    }
}
