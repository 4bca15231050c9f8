//! Notes on what the settings leave unsaid: what comes from a preset or from the paper's example, and
//! which scheme a name stands for.

use super::{Config, Settings};
use crate::error::excerpt;
use crate::keys::Setting;
use crate::note::Note;
use crate::scheme::{Gradient, Method, definitions};
use crate::text::listed;

impl Settings {
    pub(super) fn default_notes(&self, config: &Config) -> Vec<Note> {
        let mut notes = Vec::new();
        notes.extend(self.prior_note());
        notes.extend(self.observable_note(config));
        notes.extend(self.leaps_note(config));
        notes.extend(alias_notes(config));
        notes.extend(first_observable_note(config));
        notes.extend(self.gradient_noise_note(config));
        notes
    }

    fn has_typed_problem(&self) -> bool {
        self.is_set(Setting::Potential) || self.is_set(Setting::Loss)
    }

    fn prior_note(&self) -> Option<Note> {
        if !self.is_set(Setting::Loss) || self.is_set(Setting::Potential) {
            return None;
        }
        Some(match self.text(Setting::Potential) {
   "0" => Note::remark("No potential was given, so it is 0: the prior is flat, and U is the sum of the loss.".into()),
   potential => Note::warning(format!("No potential was given, so the preset’s `{}` is added to your loss as a prior. For a flat prior, set the potential to 0.", excerpt(potential))),
 })
    }

    fn observable_note(&self, config: &Config) -> Option<Note> {
        if !self.has_typed_problem() || self.is_set(Setting::Observable) {
            return None;
        }
        let name = match self.text(Setting::Observable) {
            "x" if config.dimension == 1 => return None,
            "x" => config.variables.first().map_or("x1", String::as_str),
            observable => observable,
        };
        Some(Note::remark(format!(
            "No observable was given, so the averages are of `{name}`."
        )))
    }

    fn leaps_note(&self, config: &Config) -> Option<Note> {
        let is_read = config
            .methods
            .iter()
            .any(|method| method.scheme.has_leaps());
        if !self.is_set(Setting::Leaps) || is_read {
            return None;
        }
        let readers = definitions().filter(|definition| definition.default_leaps.is_some());
        let names = listed(readers.map(|definition| definition.name.into()));
        Some(Note::remark(format!(
            "`leaps` has no effect here: only {names} read it."
        )))
    }

    fn gradient_noise_note(&self, config: &Config) -> Option<Note> {
        let is_stochastic = |method: &Method| method.gradient == Gradient::Stochastic;
        let has_typed_noise = config.loss.is_none() && config.methods.iter().any(is_stochastic);
        if !self.has_typed_problem() || !has_typed_noise || self.is_set(Setting::StochasticGradient)
        {
            return None;
        }
        Some(Note::remark(format!(
            "No stochastic gradient was given, so sg- methods add the noise of the paper’s example: `{}`.",
            self.text(Setting::StochasticGradient)
        )))
    }
}

/// An alias that has several batch sizes is named once.
fn alias_notes(config: &Config) -> Vec<Note> {
    let mut notes = Vec::new();
    for alias in config.methods.iter().flat_map(|method| &method.alias) {
        let text = format!(
            "`{}` is `{}`: {}.",
            alias.name,
            alias.meaning(),
            alias.origin
        );
        let note = Note::remark(text);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes
}

fn first_observable_note(config: &Config) -> Option<Note> {
    let [first, _, ..] = &config.observables[..] else {
        return None;
    };
    Some(Note::remark(format!(
        "Figures and advice are for the first observable, `{}`.",
        excerpt(&first.text)
    )))
}
