//! Gradient estimators: what a method uses where its scheme asks for ∇U.

use super::noise::NoiseSource;
use crate::formula::{Evaluator, Inputs};
use crate::model::Model;
use crate::scheme::{Gradient, Method};
use crate::simd::Rows;

pub enum Estimator {
    Full(Evaluator),
    /// The typed stochastic gradient.
    Formula(Evaluator),
}

pub fn cost(model: &Model, method: &Method) -> f64 {
    match method.gradient {
        Gradient::Full => model.gradient_cost(),
        Gradient::Stochastic => {
            model.tapes.stochastic_gradient.cost() + (4 * model.dimension * model.draws.len()) as f64
        }
    }
}

impl Estimator {
    pub fn new(model: &Model, method: &Method, noise: &mut NoiseSource) -> Self {
        let lanes = noise.chains.len();
        match method.gradient {
            Gradient::Full => Self::full(model, lanes),
            Gradient::Stochastic => {
                noise.reserve_draws(method.scheme.gradients_per_step() as usize);
                Self::Formula(Evaluator::new(&model.tapes.stochastic_gradient, lanes))
            }
        }
    }

    pub fn full(model: &Model, lanes: usize) -> Self {
        Self::Full(Evaluator::new(&model.tapes.gradient, lanes))
    }

    /// The latest estimate.
    #[inline]
    pub fn gradient(&self) -> &Rows {
        match self {
            Self::Full(evaluator) | Self::Formula(evaluator) => &evaluator.outputs,
        }
    }

    /// Makes the present step's estimate number `evaluation`.
    #[inline]
    pub fn evaluate(&mut self, position: &Rows, noise: &NoiseSource, evaluation: usize) {
        match self {
            Self::Full(evaluator) => evaluator.run(Inputs::at(position)),
            Self::Formula(evaluator) => {
                evaluator.run(Inputs { extra: noise.draws(evaluation), ..Inputs::at(position) })
            }
        };
    }

    /// Makes the estimate that a scheme which carries its gradient needs before its first step.
    pub fn prime(&mut self, position: &Rows, noise: &NoiseSource) {
        match self {
            Self::Full(evaluator) => evaluator.run(Inputs::at(position)),
            Self::Formula(evaluator) => {
                evaluator.run(Inputs { extra: noise.new_draws(u64::MAX).seek(0), ..Inputs::at(position) })
            }
        };
    }
}
