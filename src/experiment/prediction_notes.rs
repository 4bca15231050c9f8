//! What the reader must know of the predictions: why some are missing, and where they need care.

use super::{Predictions, Problem};
use crate::note::Note;
use crate::scheme::Method;
use crate::text::{brief, listed};

impl Predictions {
    pub fn notes(&self, problem: &Problem) -> Vec<Note> {
        let methods = &problem.config.methods;
        let missing = self
            .reasons()
            .into_iter()
            .map(|reason| self.missing_note(methods, reason));
        missing
            .chain(self.blow_up_note(methods))
            .chain(self.cancelling_note(methods))
            .collect()
    }

    /// Each reason that a prediction is missing, once.
    fn reasons(&self) -> Vec<&String> {
        let mut reasons = Vec::new();
        for answer in self.list.answers.iter().flatten() {
            if let Err(reason) = answer
                && !reasons.contains(&reason)
            {
                reasons.push(reason);
            }
        }
        reasons
    }

    fn missing_note(&self, methods: &[Method], reason: &String) -> Note {
        let case = |(index, method): (usize, &Method)| {
            let missing = self
                .answers(index)
                .filter(|(_, answer)| answer.as_ref().err() == Some(reason));
            let steps: Vec<String> = missing.map(|(h, _)| brief(h)).collect();
            match steps.len() {
                0 => None,
                count if count == self.steps.len() => Some(method.label()),
                _ => Some(format!("{} at h = {}", method.label(), steps.join(", "))),
            }
        };
        let cases = listed(methods.iter().enumerate().filter_map(case));
        Note::remark(format!("No prediction for {cases}: {reason}."))
    }

    fn blow_up_note(&self, methods: &[Method]) -> Option<Note> {
        let case = |(index, method): (usize, &Method)| {
            let steps = self
                .predictions(index)
                .filter(|(_, found)| found.leaks)
                .map(|(h, _)| h);
            Some(format!(
                "{} from h = {}",
                method.label(),
                brief(steps.reduce(f64::min)?)
            ))
        };
        let cases = listed(methods.iter().enumerate().filter_map(case));
        let text = format!(
            "Chains blow up, though very rarely, for {cases}. The prediction is for those that do not."
        );
        (!cases.is_empty()).then(|| Note::remark(text))
    }

    fn cancelling_note(&self, methods: &[Method]) -> Option<Note> {
        let cancels = |method: usize| {
            self.predictions(method)
                .any(|(_, found)| self.cancels(method, found))
        };
        let text = "The asymptotic variance is nearly zero for some methods, since this observable cancels along a chain. \
                    Their predicted error leaves out a larger term in 1/T², so sample it.";
        (0..methods.len())
            .any(cancels)
            .then(|| Note::warning(text.into()))
    }
}
