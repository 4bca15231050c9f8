//! Studies, and the tasks that they hand out.
//!
//! A study holds all state and does no heavy work. It hands out [`Task`]s, which are plain data and
//! can run on any thread or worker that has the same settings, and takes back their [`Outcome`]s.

mod chain_notes;
mod histogram;
mod notes;
mod order;
mod predictions;
mod proof;
mod record;
mod sample;
mod shard;
mod statistics;
mod sweep;
mod task_list;
mod trajectory;

use std::sync::Arc;

pub use chain_notes::{order_notes, sampling_notes};
pub use histogram::Histogram;
pub use notes::general_notes;
pub use order::{Kind, StrongErrors, fitted_order};
pub use predictions::Predictions;
pub use proof::Proof;
pub use record::Record;
pub use sample::{LiveRun, Quantity};
use serde::{Deserialize, Serialize};
pub use shard::Shard;
pub use statistics::{Estimate, Statistics};
pub use sweep::{Block, Level, Sweep};
pub use task_list::TaskList;
pub use trajectory::trajectory;

use crate::boltzmann::Target;
use crate::ensemble::state_size;
use crate::error::{Error, Result};
use crate::keys::{Setting, View};
use crate::limits;
use crate::model::Model;
use crate::numerics::Job;
use crate::scheme::{Gradient, Method};
use crate::settings::{Config, Settings};

/// Settings, checked and compiled.
pub struct Problem {
    pub settings: Settings,
    pub config: Config,
    pub model: Model,
}

impl Problem {
    pub fn new(settings: &Settings) -> Result<Arc<Self>> {
        let config = Config::new(settings)?;
        let model = Model::new(&config)?;
        // A shuffled pass keeps an order of the rows, in half-size numbers.
        let order = |method: &Method| {
            if method.gradient == Gradient::Sms {
                model.rows() / 2
            } else {
                0
            }
        };
        let per_chain: f64 = config
            .methods
            .iter()
            .map(|method| (state_size(&model, method).iter().sum::<usize>() + order(method)) as f64)
            .sum();
        let levels = if config.view == View::Sample {
            1
        } else {
            config.step_sizes.len()
        };
        let numbers = per_chain * config.chains as f64 * levels as f64;
        if 8.0 * numbers > limits::MEMORY {
            let message = format!(
                "These chains, steps and methods need {:.0} MB of state; the limit is {:.0} MB.",
                8e-6 * numbers,
                1e-6 * limits::MEMORY
            );
            return Err(Error::about(Setting::Chains, message));
        }
        Ok(Arc::new(Self {
            settings: settings.clone(),
            config,
            model,
        }))
    }

    /// Its settings, holding no more of their table than the loss uses.
    pub fn slim_settings(&self) -> Settings {
        self.settings
            .slimmed(self.model.data.as_ref().map_or(&[], |data| &data.used))
    }

    /// The unit of [`Self::cost_per_step`], in words.
    pub fn cost_unit(&self) -> &'static str {
        if self.model.data.is_some() {
            "passes over the rows"
        } else {
            "gradient evaluations"
        }
    }

    /// What one step of a method costs, in evaluations of the full gradient: with a table, in
    /// passes over its rows.
    pub fn cost_per_step(&self, method: usize) -> f64 {
        let (method, rows) = (&self.config.methods[method], self.model.rows());
        method.scheme.gradients_per_step() as f64
            * if rows > 0 {
                method.rows_per_evaluation(rows) / rows as f64
            } else {
                1.0
            }
    }
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    FindTarget,
    Advance(sweep::Segment),
    Measure(order::Measurement),
    Predict(predictions::Question),
    Prove(proof::Part),
}

#[derive(Serialize, Deserialize)]
pub enum Outcome {
    Target(Result<Target>),
    Advanced(sweep::Segment),
    Proved((usize, proof::Finding)),
    /// With the additions that it took.
    Predicted(((usize, predictions::Answer), f64)),
    Measured((usize, Vec<StrongErrors>)),
}

impl Task {
    pub fn start(self, problem: &Arc<Problem>) -> Job<Outcome> {
        let problem = Arc::clone(problem);
        Job::new(async move {
            match self {
                Self::FindTarget => {
                    Outcome::Target(Target::new_in_slices(&problem.config, &problem.model).await)
                }
                Self::Predict(question) => Outcome::Predicted(question.run(&problem).await),
                Self::Prove(part) => Outcome::Proved(part.run(&problem).await),
                Self::Advance(leg) => Outcome::Advanced(leg.run(&problem).await),
                Self::Measure(measurement) => Outcome::Measured(measurement.run(&problem).await),
            }
        })
    }
}

/// For each method, its strong errors at each step size.
pub type Orders = TaskList<Vec<StrongErrors>>;

pub fn orders(problem: &Problem, target: &Target) -> Orders {
    TaskList::new(
        (0..problem.config.methods.len())
            .map(|method| Task::Measure(order::Measurement::new(problem, target, method))),
    )
}

#[cfg(test)]
mod tests;
