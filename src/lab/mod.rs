//! One run from settings to results, as both the page and the command line drive it.

mod figures;
mod long_runs;
mod reopen;

use std::sync::Arc;

pub use figures::FIGURES;

use crate::boltzmann::Target;
use crate::error::Result;
use crate::experiment::{
    self, LiveRun, Orders, Outcome, Predictions, Problem, Proof, Record, Shard, Statistics, Sweep,
    Task,
};
use crate::keys::View;
use crate::note::Note;
use crate::report::{self, Report};
use crate::settings::{Against, Display, Settings};

/// A sweep gets this many additions first, so that its figure appears at once. Predictions then
/// get a head start, and after it the two take turns.
const FIRST_LOOK: f64 = 5e7;
const HEAD_START: f64 = 3e10;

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
    plots: Vec<&'static str>,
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

    /// Adds predictions to what is sampled, if the figures are to show them and there can be any.
    pub fn start_predicting(&mut self) {
        let h = self.problem.config.step_sizes[0];
        let steps = match self.study {
            Study::Live(_) => &[h][..],
            Study::Sweep(_) | Study::Saved { .. } => &self.problem.config.step_sizes,
            // Small enough to show the leading power of h.
            Study::Proof(_) => &[h / 8.0, h / 16.0],
            _ => return,
        };
        if self.display.predict && self.predictions.is_none() && self.problem.config.dimension == 1
        {
            self.predictions = Some(Predictions::new(&self.problem, &self.target, steps));
        }
    }

    /// The next piece of work, if any can start before more outcomes are in.
    pub fn next_task(&mut self) -> Option<Task> {
        let mut predict = || self.predictions.as_mut()?.list.next_task();
        match &mut self.study {
            Study::Sweep(sweep)
                if sweep.spent() < FIRST_LOOK
                    || self.spent_predicting > HEAD_START + 4.0 * sweep.spent() =>
            {
                sweep.next_task().or_else(predict)
            }
            Study::Sweep(sweep) => predict().or_else(|| sweep.next_task()),
            Study::Orders(orders) => orders.next_task(),
            Study::Proof(proof) => proof.next_task().or_else(predict),
            Study::Live(_) | Study::Predict | Study::Saved { .. } => predict(),
        }
    }

    pub fn accept(&mut self, outcome: Outcome) {
        match (outcome, &mut self.study, &mut self.predictions) {
            (Outcome::Advanced(segment), Study::Sweep(sweep), _) => sweep.accept(segment),
            (Outcome::Measured(answer), Study::Orders(orders), _) => orders.accept(answer),
            (Outcome::Proved(finding), Study::Proof(proof), _) => proof.accept(finding),
            (Outcome::Predicted((answer, spent)), _, Some(predictions)) => {
                predictions.list.accept(answer);
                self.spent_predicting += spent;
            }
            _ => {}
        }
    }

    pub fn is_done(&self) -> bool {
        match &self.study {
            Study::Live(live) => live.is_done(),
            Study::Sweep(sweep) => sweep.is_done(),
            _ => self.progress() == 1.0,
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        match &self.study {
            Study::Live(live) => live.steps() as f64 / live.total_steps() as f64,
            Study::Sweep(sweep) => sweep.progress(),
            Study::Orders(_) if self.saved.is_some() => 1.0,
            Study::Orders(orders) => orders.progress(),
            Study::Proof(proof) => proof.progress(),
            Study::Predict => self
                .predictions
                .as_ref()
                .map_or(1.0, |predictions| predictions.list.progress()),
            Study::Saved { .. } => 1.0,
        }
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

    /// The notes that belong with the result.
    fn result_notes(&self) -> Vec<Note> {
        let (problem, target) = (&self.problem, &self.target);
        let own = match (&self.study, self.record(), &self.predictions) {
            // A saved result's rows do not hold all that its notes were made from.
            (Study::Saved { .. }, ..) if self.saved.is_some() => {
                let saved = self
                    .saved
                    .iter()
                    .flat_map(Report::notes)
                    .map(|(warning, text)| Note {
                        warning,
                        text: text.into(),
                    });
                saved
                    .filter(|note| !self.general_notes.contains(note))
                    .collect()
            }
            (_, Some(record), _) => {
                experiment::sampling_notes(problem, target, &record, self.is_done())
            }
            (Study::Orders(orders), ..) => experiment::order_notes(problem, target, orders),
            (Study::Predict, _, Some(predictions)) => [
                predictions.notes(problem),
                vec![Note::remark(
                    predictions.advice(problem, self.display.tolerance),
                )],
            ]
            .concat(),
            _ => Vec::new(),
        };
        [self.general_notes.clone(), own].concat()
    }

    /// The notes that belong with the figures.
    pub fn notes(&self) -> Vec<Note> {
        let curves = self.live().is_some()
            || matches!(
                self.display.against,
                Against::Step | Against::Cost | Against::Batch
            );
        let drawn = self
            .predictions
            .iter()
            .filter(|_| self.display.predict && curves && self.record().is_some());
        let mut notes = self.result_notes();
        notes.extend(drawn.flat_map(|predictions| predictions.notes(&self.problem)));
        notes.extend(self.unused_plots());
        notes.extend(self.saved.iter().map(|saved| {
            let part = if saved.is_complete() {
                ""
            } else {
                ", from before its run had ended"
            };
            Note::remark(format!(
                "This is a saved result{part}. Reset runs it afresh."
            ))
        }));
        notes
    }

    pub fn report(&self) -> Report {
        if let Some(saved) = &self.saved {
            return saved.clone();
        }
        let (problem, target) = (&self.problem, &self.target);
        let (command, rows) = match (&self.study, self.record()) {
            (_, Some(record)) => ("error", report::sampled_rows(problem, target, &record)),
            (Study::Orders(orders), _) => ("order", report::order_rows(problem, orders)),
            (Study::Proof(proof), _) => ("theory", report::term_rows(problem, proof)),
            _ => (
                "predict",
                self.predictions
                    .iter()
                    .flat_map(|predictions| report::predicted_rows(problem, target, predictions))
                    .collect(),
            ),
        };
        Report::new(command, problem, self.is_done(), rows, self.result_notes())
    }
}
