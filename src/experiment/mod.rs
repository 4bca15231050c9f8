//! Studies, and the tasks that they hand out.
//!
//! A study holds all state and does no heavy work. It hands out [`Task`]s, which are plain data and
//! can run on any thread or worker that has the same settings, and takes back their [`Outcome`]s.

mod histogram;
mod notes;
mod record;
mod sample;
mod statistics;
mod sweep;

use std::sync::Arc;

pub use histogram::Histogram;
pub use notes::{Note, general_notes, sampling_notes};
pub use record::Record;
pub use sample::{Live, Quantity};
use serde::{Deserialize, Serialize};
pub use statistics::{Concern, Estimate, Statistics};
pub use sweep::Sweep;

use crate::boltzmann::Target;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::Model;
use crate::numerics::Job;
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
        let numbers =
            config.chains as f64 * (config.steps.len() * config.methods.len() * (3 * config.dimension + 2)) as f64;
        if 8.0 * numbers > limits::MEMORY {
            let message = format!(
                "These chains, steps and methods need {:.0} MB of state; the limit is {:.0} MB.",
                8e-6 * numbers,
                1e-6 * limits::MEMORY
            );
            return Err(Error::about("chains", message));
        }
        Ok(Arc::new(Self { settings: settings.clone(), config, model }))
    }
}

#[derive(Serialize, Deserialize)]
pub enum Task {
    Survey,
    Advance(sweep::Leg),
}

#[derive(Serialize, Deserialize)]
pub enum Outcome {
    Surveyed(Result<Target>),
    Advanced(sweep::Leg),
}

impl Task {
    pub fn start(self, problem: &Arc<Problem>) -> Job<Outcome> {
        let problem = Arc::clone(problem);
        Job::new(async move {
            match self {
                Self::Survey => Outcome::Surveyed(Target::new(&problem.config, &problem.model)),
                Self::Advance(leg) => Outcome::Advanced(leg.run(&problem).await),
            }
        })
    }
}
