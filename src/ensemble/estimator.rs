//! Gradient estimators: what a method uses where its scheme asks for ∇U.

use super::finite_sum::FiniteSum;
use super::noise::NoiseSource;
use crate::formula::{Evaluator, Inputs};
use crate::model::Model;
use crate::scheme::{Gradient, Method};
use crate::simd::LaneVector;

pub struct Estimator {
    /// The gradient of the potential's own formula, or the typed stochastic gradient. Its outputs
    /// hold the whole estimate.
    formula: Evaluator,
    reads_draws: bool,
    pub sum: Option<FiniteSum>,
    per_step: u64,
    /// 1 if an estimate is made before the first step.
    primed: u64,
}

fn reads_draws(model: &Model, method: &Method) -> bool {
    method.gradient == Gradient::Stochastic && model.data.is_none()
}

/// What one estimate costs for one chain on average, in additions.
pub fn cost(model: &Model, method: &Method) -> f64 {
    if reads_draws(model, method) {
        return model.tapes.stochastic_gradient.cost()
            + (4 * model.dimension * model.draws.len()) as f64;
    }
    let choosing = method
        .batch
        .map_or(0.0, |batch| 100.0 + 40.0 * batch as f64);
    model.tapes.gradient.cost()
        + choosing
        + method.rows_per_evaluation(model.rows()) * model.row_cost()
}

impl Estimator {
    pub fn new(model: &Model, method: &Method, noise: &mut NoiseSource) -> Self {
        let (reads_draws, per_step) = (
            reads_draws(model, method),
            method.scheme.gradients_per_step(),
        );
        if reads_draws {
            noise.reserve_draws(per_step as usize);
        }
        let tape = if reads_draws {
            &model.tapes.stochastic_gradient
        } else {
            &model.tapes.gradient
        };
        let sum = model
            .data
            .as_ref()
            .map(|data| FiniteSum::new(model, data, method, noise));
        Self {
            formula: Evaluator::new(tape, noise.chains.len()),
            reads_draws,
            sum,
            per_step,
            primed: method.scheme.carries_gradient().into(),
        }
    }

    /// The latest estimate.
    #[inline(always)]
    pub fn gradient(&self) -> &LaneVector {
        &self.formula.outputs
    }

    /// Makes the present step's estimate number `evaluation`.
    #[inline(always)]
    pub fn evaluate(&mut self, position: &LaneVector, noise: &NoiseSource, evaluation: usize) {
        let extra = if self.reads_draws {
            noise.draws(evaluation)
        } else {
            position
        };
        self.estimate(
            Inputs {
                extra,
                ..Inputs::at(position)
            },
            self.primed + noise.step * self.per_step + evaluation as u64,
        );
    }

    /// Makes the estimate that a scheme which carries its gradient needs before its first step.
    pub fn prime(&mut self, position: &LaneVector, noise: &NoiseSource) {
        if self.primed == 1 {
            self.estimate(
                Inputs {
                    extra: noise.new_draws(u64::MAX).seek(0),
                    ..Inputs::at(position)
                },
                0,
            );
        }
    }

    #[inline(always)]
    fn estimate(&mut self, inputs: Inputs, count: u64) {
        let total = self.formula.run(inputs);
        if let Some(sum) = &mut self.sum {
            sum.add_estimate(inputs.position, count, total);
        }
    }
}
