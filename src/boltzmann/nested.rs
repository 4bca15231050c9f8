//! Boltzmann averages over a few variables, one axis inside another.

use super::Failure;
use super::adaptive::{Goal, Node, Value, integrate};
use super::support::{self, Effort, FAR};
use crate::formula::Input;
use crate::model::PointEvaluator;
use crate::numerics::spend;

/// Additions that all of a problem's averages may spend: some seconds.
const BUDGET: f64 = 1.5e10;
/// What the quadrature itself spends on a point, in additions.
const OVERHEAD: f64 = 60.0;
/// f is singular if its mean is this uncertain though few panels were split: all the trouble is at a point.
const SINGULAR_ERROR: f64 = 1e-4;
const FEW_NODES: usize = 20_000;
/// Panels for a standard normal, out to where its weight underflows.
const NORMAL_BREAKS: [f64; 13] = [
    -38.0, -25.0, -14.0, -8.0, -5.0, -2.5, 0.0, 2.5, 5.0, 8.0, 14.0, 25.0, 38.0,
];

pub struct Nested<'a> {
    pub energy: &'a PointEvaluator,
    pub observable: &'a PointEvaluator,
    pub temperature: f64,
    /// Outermost first, with positions before velocities, each with the potential's landmarks.
    pub axes: &'a [(Input, Vec<f64>)],
    /// Additions spent so far.
    pub spent: &'a mut f64,
}

pub struct Average {
    /// The mean of the observable, unless it has none or its quadrature did not converge.
    pub mean: Result<f64, Failure>,
    /// The outermost axis, with energies shifted so that e^(−energy) is its marginal density.
    pub nodes: Vec<Node>,
}

impl Nested<'_> {
    pub async fn average(mut self) -> Result<Average, Failure> {
        let (value, mut nodes) = self.axis(0, true).await?;
        if !(value.weight_error < 0.1 && value.energy.is_finite()) {
            return Err(Failure::Improper);
        }
        nodes
            .iter_mut()
            .for_each(|node| node.energy -= value.energy);
        let mean = match value
            .weight_error
            .max(value.mean_error / value.magnitude.max(f64::MIN_POSITIVE))
        {
            error if error > 0.1 || !value.mean.is_finite() => Err(Failure::NoMean),
            error
                if error > SINGULAR_ERROR
                    && value.weight_error < 1e-7
                    && nodes.len() < FEW_NODES =>
            {
                Err(Failure::Singular)
            }
            error if error > 1e-7 => Err(Failure::Rough),
            // What is left of a symmetric integrand is rounding.
            _ if value.mean.abs() < 1e-14 * value.magnitude => Ok(0.0),
            _ => Ok(value.mean),
        };
        Ok(Average { mean, nodes })
    }

    async fn spend(&mut self, probe: &PointEvaluator, points: usize) -> Result<(), Failure> {
        spend(OVERHEAD * points as f64).await;
        *self.spent += (probe.cost + OVERHEAD) * points.max(32) as f64;
        if *self.spent > BUDGET {
            Err(Failure::Costly)
        } else {
            Ok(())
        }
    }

    fn is_position(&self, level: usize) -> bool {
        matches!(self.axes.get(level), Some((Input::Position(_), _)))
    }

    /// The integral over the axes from `level` inwards. Unless `precise`, only a rough energy.
    async fn axis(&mut self, level: usize, precise: bool) -> Result<(Value, Vec<Node>), Failure> {
        let alone = level == 0 && !self.is_position(1);
        let (breaks, floor) = if self.is_position(level) {
            let effort = match alone && self.energy.cost < 2e3 {
                true => Effort {
                    ratio: 1.005,
                    even_points: 8192,
                },
                false => Effort {
                    ratio: 2.0,
                    even_points: 66,
                },
            };
            let landmarks = &self.axes[level].1;
            let mut energies = async |xs: &[f64]| {
                Ok(self
                    .values(level, xs, false)
                    .await?
                    .iter()
                    .map(|value| value.energy)
                    .collect())
            };
            match support::find(&mut energies, landmarks, effort).await {
                Ok(support) => (support.breaks, support.lowest),
                // Whether it matters is for the outer axis to judge.
                Err(Failure::Undefined(_)) if level > 0 => (Vec::new(), f64::NAN),
                Err(failure) => return Err(failure),
            }
        } else {
            (
                NORMAL_BREAKS
                    .iter()
                    .map(|t| t * self.temperature.sqrt())
                    .collect(),
                0.0,
            )
        };
        if breaks.len() < 2 {
            return Ok((
                Value {
                    energy: floor - libm::log(FAR),
                    weight_error: 1e9,
                    ..Value::default()
                },
                Vec::new(),
            ));
        }
        let splits = if !precise {
            0
        } else if level == 0 {
            6000
        } else {
            300
        };
        let mut integrand = async |xs: &[f64]| self.values(level, xs, precise).await;
        integrate(
            &mut integrand,
            &breaks,
            floor,
            Goal {
                tolerance: 1e-12,
                splits,
            },
        )
        .await
    }

    async fn values(
        &mut self,
        level: usize,
        xs: &[f64],
        precise: bool,
    ) -> Result<Vec<Value>, Failure> {
        let input = self.axes[level].0;
        let mut values = vec![Value::default(); xs.len()];
        if self.is_position(level + 1) || (precise && level + 1 < self.axes.len()) {
            for (value, &x) in values.iter_mut().zip(xs) {
                self.energy.set(input, x);
                self.observable.set(input, x);
                *value = Box::pin(self.axis(level + 1, precise)).await?.0;
            }
        } else if precise {
            self.spend(self.observable, xs.len()).await?;
            for (value, f) in values
                .iter_mut()
                .zip(self.observable.over_in_slices(&[(input, xs)]).await)
            {
                (value.mean, value.magnitude) = (f, f.abs());
            }
        }
        if !self.is_position(level + 1) {
            let energies = if self.is_position(level) {
                self.spend(self.energy, xs.len()).await?;
                self.energy.over_in_slices(&[(input, xs)]).await
            } else {
                xs.iter().map(|v| v * v / 2.0).collect()
            };
            values
                .iter_mut()
                .zip(energies)
                .for_each(|(value, energy)| value.energy = energy / self.temperature);
        }
        Ok(values)
    }
}
