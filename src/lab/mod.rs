//! One run from settings to results, as both the page and the command line drive it.

mod figures;

use std::sync::Arc;

pub use figures::FIGURES;

use crate::boltzmann::Target;
use crate::error::Result;
use crate::experiment::{Live, Note, Outcome, Problem, Record, Sweep, Task, general_notes, sampling_notes};
use crate::report::{Report, sampled_rows};
use crate::settings::{Display, Settings, View};

/// The studies that a view needs.
#[derive(Default)]
pub struct Studies {
    pub live: Option<Live>,
    pub sweep: Option<Sweep>,
}

pub struct Lab {
    pub problem: Arc<Problem>,
    pub target: Arc<Target>,
    pub display: Display,
    pub studies: Studies,
}

impl Lab {
    pub fn new(problem: Arc<Problem>, target: Arc<Target>, workers: usize) -> Result<Self> {
        let mut studies = Studies::default();
        match problem.config.view {
            View::Sample => studies.live = Some(Live::new(&problem, &target)),
            View::Error => studies.sweep = Some(Sweep::new(&problem, &target, workers)),
        }
        Ok(Self { display: Display::new(&problem.settings)?, problem, target, studies })
    }

    /// The next piece of work, if any can start before more outcomes are in.
    pub fn next_task(&mut self) -> Option<Task> {
        self.studies.sweep.as_mut()?.next_task()
    }

    pub fn accept(&mut self, outcome: Outcome) {
        if let (Outcome::Advanced(leg), Some(sweep)) = (outcome, &mut self.studies.sweep) {
            sweep.accept(leg);
        }
    }

    pub fn is_done(&self) -> bool {
        let Studies { live, sweep } = &self.studies;
        live.as_ref().is_none_or(Live::is_done) && sweep.as_ref().is_none_or(Sweep::is_done)
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let Studies { live, sweep } = &self.studies;
        let live = live.as_ref().map(|live| live.steps() as f64 / live.total_steps() as f64);
        live.or(sweep.as_ref().map(Sweep::progress)).unwrap_or(0.0)
    }

    pub fn record(&self) -> Option<Record<'_>> {
        let Studies { live, sweep } = &self.studies;
        live.as_ref().map(Live::record_so_far).or(sweep.as_ref().map(Sweep::record_so_far))
    }

    pub fn notes(&self) -> Vec<Note> {
        let mut notes = general_notes(&self.problem, &self.target);
        if let Some(record) = self.record() {
            notes.extend(sampling_notes(&self.problem, &self.target, &record, self.is_done()));
        }
        notes
    }

    pub fn report(&self) -> Report {
        let rows = self.record().map(|record| sampled_rows(&self.problem, &self.target, &record)).unwrap_or_default();
        Report::new("error", self.settings(), self.is_done(), rows, self.notes())
    }

    pub fn settings(&self) -> &Settings {
        &self.problem.settings
    }
}
