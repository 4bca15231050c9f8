//! What a run has found: its report, and the notes that go with its result and its figures.

use super::{Lab, Study};
use crate::experiment;
use crate::note::Note;
use crate::report::{self, Report};
use crate::settings::Against;

impl Lab {
    /// The notes that belong with the result.
    fn result_notes(&self) -> Vec<Note> {
        [
            self.general_notes.clone(),
            self.study_notes(),
            self.advice().into_iter().collect(),
        ]
        .concat()
    }

    /// The notes on how the study went.
    fn study_notes(&self) -> Vec<Note> {
        let (problem, target) = (&self.problem, &self.target);
        // A saved result's rows do not hold all that its notes were made from.
        if let (Study::Saved { .. } | Study::SavedBias(_), Some(saved)) = (&self.study, &self.saved)
        {
            let notes = saved
                .notes()
                .map(|(warning, text)| Note::new(warning, text.into()));
            return notes
                .filter(|note| !self.general_notes.contains(note))
                .collect();
        }
        if let Some(record) = self.record() {
            return experiment::sampling_notes(problem, target, &record, self.is_done());
        }
        match (&self.study, &self.predictions) {
            (Study::Bias(sweep), _) => sweep.measured().notes(problem, target, self.is_done()),
            (Study::Orders(orders), _) => experiment::order_notes(problem, target, orders),
            (Study::Predict, Some(predictions)) => predictions.notes(problem),
            _ => Vec::new(),
        }
    }

    /// The cheapest method and step, for a result that is made of long-run errors.
    fn advice(&self) -> Option<Note> {
        let measured = self.measured();
        let outlook = self.context(measured.as_ref()).outlook();
        matches!(self.study, Study::Predict | Study::Bias(_))
            .then(|| Note::remark(outlook.advice(self.display.tolerance)))
    }

    fn draws_predictions(&self) -> bool {
        let has_curves = self.live().is_some()
            || matches!(
                self.display.against,
                Against::Step | Against::Cost | Against::Batch
            );
        self.display.predict && has_curves && self.record().is_some()
    }

    /// The notes that belong with the figures.
    pub fn notes(&self) -> Vec<Note> {
        let mut notes = self.result_notes();
        if let Some(predictions) = &self.predictions
            && self.draws_predictions()
        {
            notes.extend(predictions.notes(&self.problem));
        }
        notes.extend(self.measurement_notes());
        notes.extend(self.unused_plots());
        if let Some(saved) = &self.saved {
            let when = if saved.is_complete() {
                ""
            } else {
                ", from before its run had ended"
            };
            notes.push(Note::remark(format!(
                "This is a saved result{when}. Reset runs it afresh."
            )));
        }
        notes
    }

    pub fn report(&self) -> Report {
        if let Some(saved) = &self.saved {
            return saved.clone();
        }
        let (problem, target) = (&self.problem, &self.target);
        let (command, rows) = match (&self.study, self.record()) {
            (_, Some(record)) => ("error", report::sampled_rows(problem, target, &record)),
            (Study::Bias(sweep), _) => ("bias", report::bias_rows(problem, &sweep.measured())),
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
