//! What a run has found: its report, and the notes that go with its result and its figures.

use super::{Lab, Study};
use crate::experiment;
use crate::note::Note;
use crate::report::{self, Report};
use crate::settings::Against;

impl Lab {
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
