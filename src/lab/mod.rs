//! One run from settings to results, as both the page and the command line drive it.

mod figures;
mod long_runs;
mod reopen;
mod results;
mod tasks;

use std::sync::Arc;

pub use figures::{FIGURES, FigureName};

use crate::boltzmann::Target;
use crate::error::Result;
use crate::experiment::{
    self, LiveRun, Orders, Predictions, Problem, Proof, Record, Shard, Statistics, Sweep,
};
use crate::keys::View;
use crate::note::Note;
use crate::report::Report;
use crate::settings::{Display, Settings};

/// What a run is mainly for. Its end is the run's end, and its table is the run's result.
pub enum Study {
    Live(Box<LiveRun>),
    Sweep(Sweep),
    Orders(Orders),
    Proof(Proof),
    /// Nothing but the predictions.
    Predict,
    /// A sweep that was read from files: for each step size, the statistics of each method.
    Saved {
        time: f64,
        levels: Vec<Vec<Statistics>>,
    },
}

pub struct Lab {
    pub problem: Arc<Problem>,
    pub target: Arc<Target>,
    pub display: Display,
    pub study: Study,
    pub predictions: Option<Predictions>,
    /// The figures that were asked for by name.
    plots: Vec<FigureName>,
    /// The file that is being shown, if it is one.
    saved: Option<Report>,
    spent_predicting: f64,
    general_notes: Vec<Note>,
}

impl Lab {
    /// The run that the settings' view shows.
    pub fn new(problem: Arc<Problem>, target: Arc<Target>, workers: usize) -> Result<Self> {
        let study = match problem.config.view {
            View::Sample => Study::Live(Box::new(LiveRun::new(&problem, &target))),
            View::Error => Study::Sweep(Sweep::new(&problem, &target, workers, Shard::WHOLE)),
            View::Order => Study::Orders(experiment::orders(&problem, &target)),
            View::Theory => Study::Proof(Proof::of(&problem, &target)?),
        };
        Self::of(study, problem, target)
    }

    /// A run that only predicts.
    pub fn predicting(problem: Arc<Problem>, target: Arc<Target>) -> Result<Self> {
        let predictions = Some(Predictions::new(
            &problem,
            &target,
            &problem.config.step_sizes,
        ));
        let mut lab = Self {
            predictions,
            ..Self::of(Study::Predict, problem, target)?
        };
        (lab.display.horizon, lab.display.predict) = (lab.problem.config.time, true);
        Ok(lab)
    }

    fn of(study: Study, problem: Arc<Problem>, target: Arc<Target>) -> Result<Self> {
        let display = Display::new(&problem.settings)?;
        let general_notes = [
            problem.config.notes.clone(),
            experiment::general_notes(&problem, &target),
        ]
        .concat();
        let plots = figures::chosen(&problem.settings)?;
        Ok(Self {
            problem,
            target,
            display,
            study,
            predictions: None,
            plots,
            saved: None,
            spent_predicting: 0.0,
            general_notes,
        })
    }

    /// Shows the same run as `settings` would.
    pub fn show(&mut self, settings: &Settings) -> Result<()> {
        (self.display, self.plots) = (Display::new(settings)?, figures::chosen(settings)?);
        self.start_predicting();
        Ok(())
    }

    pub fn live(&self) -> Option<&LiveRun> {
        if let Study::Live(live) = &self.study {
            Some(live)
        } else {
            None
        }
    }

    pub fn proof(&self) -> Option<&Proof> {
        if let Study::Proof(proof) = &self.study {
            Some(proof)
        } else {
            None
        }
    }

    pub fn record(&self) -> Option<Record<'_>> {
        match &self.study {
            Study::Live(live) => Some(live.record_so_far()),
            Study::Sweep(sweep) => Some(sweep.record_so_far()),
            Study::Saved { time, levels } => Some(Record {
                time: *time,
                chains: self.problem.config.chains,
                levels: levels
                    .iter()
                    .map(|methods| vec![methods.as_slice()])
                    .collect(),
            }),
            _ => None,
        }
    }
}
