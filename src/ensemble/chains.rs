//! The chains of one method in one block. State is stored by coordinate, with chains as lanes.

use super::estimator::Estimator;
use super::monitor::Monitor;
use super::noise::NoiseSource;
use crate::formula::{Evaluator, Inputs};
use crate::model::Model;
use crate::scheme::{Method, Operation, Plan};
use crate::settings::Config;
use crate::simd::{LaneVector, Lanes, accumulate, apply_affine};

pub struct Chains {
    pub position: LaneVector,
    pub velocity: LaneVector,
    /// Σ (f − centre) and Σ (f − centre)².
    pub(super) sums: LaneVector,
    pub(super) monitor: Monitor,
    plan: Plan,
    estimator: Estimator,
    observable: Evaluator,
}

impl Chains {
    pub(super) fn new(
        config: &Config,
        model: &Model,
        method: &Method,
        h: f64,
        noise: &mut NoiseSource,
    ) -> Self {
        let lanes = noise.chains.len();
        let plan = Plan::new(&method.scheme, h, config.dynamics);
        noise.reserve_normals(plan.normals);
        let position = LaneVector::filled(&config.x0, lanes);
        let mut estimator = Estimator::new(model, method, noise);
        estimator.prime(&position, noise);
        let observable = Evaluator::new(&model.tapes.observable, lanes);
        Self {
            position,
            velocity: LaneVector::filled(&config.v0, lanes),
            sums: LaneVector::new(2, lanes),
            monitor: Monitor::new(&config.x0, lanes),
            plan,
            estimator,
            observable,
        }
    }

    #[inline]
    pub(super) fn observe(&self, centre: f64) {
        let value = self.observable.value(Inputs {
            velocity: &self.velocity,
            ..Inputs::at(&self.position)
        });
        accumulate(
            value,
            centre,
            self.sums.component(0),
            self.sums.component(1),
        );
    }

    #[inline]
    pub(super) fn step(&mut self, noise: &NoiseSource) {
        for operation in &self.plan.operations {
            match operation {
                Operation::Gradient(evaluation) => {
                    self.estimator.evaluate(&self.position, noise, *evaluation)
                }
                Operation::Map { map, shared, own } => {
                    let (shared, own) = (noise.normals(*shared), noise.normals(*own));
                    apply_affine(
                        map,
                        &self.position,
                        &self.velocity,
                        self.estimator.gradient(),
                        shared,
                        own,
                    );
                }
            }
        }
    }

    /// All that a chain remembers: its two sums, its position, its velocity, its gradient, and
    /// what its estimator keeps.
    pub fn rows(&self) -> impl Iterator<Item = Lanes<'_>> {
        let kept = self
            .estimator
            .sum
            .iter()
            .flat_map(|sum| [&sum.anchor, &sum.known_sum]);
        [
            &self.sums,
            &self.position,
            &self.velocity,
            self.estimator.gradient(),
        ]
        .into_iter()
        .chain(kept)
        .flat_map(LaneVector::iter)
    }

    pub(super) fn memory(&mut self) -> Option<&mut Vec<f64>> {
        self.estimator.sum.as_mut().map(|sum| &mut sum.memory)
    }

    pub fn lane(&self, lane: usize) -> impl Iterator<Item = f64> + '_ {
        self.rows().map(move |row| row.get(lane))
    }
}
