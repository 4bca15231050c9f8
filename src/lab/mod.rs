//! One run from settings to results, as both the page and the command line drive it.

mod figures;

use std::sync::Arc;

pub use figures::FIGURES;

use crate::boltzmann::Target;
use crate::error::Result;
use crate::experiment::{
    self, Live, Note, Orders, Outcome, Problem, Record, Sweep, Task, general_notes, order_notes, sampling_notes,
};
use crate::report::{Report, order_rows, sampled_rows};
use crate::settings::{Display, Settings, View};

/// The studies that a view needs.
#[derive(Default)]
pub struct Studies {
    pub live: Option<Live>,
    pub sweep: Option<Sweep>,
    pub orders: Option<Orders>,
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
            View::Order => studies.orders = Some(experiment::orders(&problem, &target)),
        }
        Ok(Self { display: Display::new(&problem.settings)?, problem, target, studies })
    }

    /// The next piece of work, if any can start before more outcomes are in.
    pub fn next_task(&mut self) -> Option<Task> {
        let Studies { sweep, orders, .. } = &mut self.studies;
        sweep.as_mut().and_then(Sweep::next_task).or_else(|| orders.as_mut()?.next_task())
    }

    pub fn accept(&mut self, outcome: Outcome) {
        match (outcome, &mut self.studies) {
            (Outcome::Advanced(leg), Studies { sweep: Some(sweep), .. }) => sweep.accept(leg),
            (Outcome::Measured(answer), Studies { orders: Some(orders), .. }) => orders.accept(answer),
            _ => {}
        }
    }

    pub fn is_done(&self) -> bool {
        let Studies { live, sweep, orders } = &self.studies;
        live.as_ref().is_none_or(Live::is_done)
            && sweep.as_ref().is_none_or(Sweep::is_done)
            && orders.as_ref().is_none_or(Orders::is_done)
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let Studies { live, sweep, orders } = &self.studies;
        let live = live.as_ref().map(|live| live.steps() as f64 / live.total_steps() as f64);
        live.or(sweep.as_ref().map(Sweep::progress)).or(orders.as_ref().map(Orders::progress)).unwrap_or(0.0)
    }

    pub fn record(&self) -> Option<Record<'_>> {
        let Studies { live, sweep, .. } = &self.studies;
        live.as_ref().map(Live::record_so_far).or(sweep.as_ref().map(Sweep::record_so_far))
    }

    pub fn notes(&self) -> Vec<Note> {
        let (problem, target) = (&self.problem, &self.target);
        let mut notes = general_notes(problem, target);
        notes.extend(self.record().iter().flat_map(|record| sampling_notes(problem, target, record, self.is_done())));
        notes.extend(self.studies.orders.iter().flat_map(|orders| order_notes(problem, target, orders)));
        notes
    }

    pub fn report(&self) -> Report {
        let (command, rows) = match (self.record(), &self.studies.orders) {
            (Some(record), _) => ("error", sampled_rows(&self.problem, &self.target, &record)),
            (None, orders) => ("order", orders.iter().flat_map(|orders| order_rows(&self.problem, orders)).collect()),
        };
        Report::new(command, self.settings(), self.is_done(), rows, self.notes())
    }

    pub fn settings(&self) -> &Settings {
        &self.problem.settings
    }
}
