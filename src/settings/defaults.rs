//! Notes on what the settings leave unsaid: what comes from a preset or from the paper's example, and
//! which scheme a name stands for.

use super::{Config, Settings};
use crate::error::excerpt;
use crate::keys::Setting;
use crate::note::Note;
use crate::scheme::Gradient;

impl Settings {
    pub(super) fn default_notes(&self, config: &Config) -> Vec<Note> {
        let mut notes = Vec::new();
        let is_own_problem = self.is_set(Setting::Potential) || self.is_set(Setting::Loss);
        if self.is_set(Setting::Loss) && !self.is_set(Setting::Potential) {
            notes.push(match self.text(Setting::Potential) {
                "0" => Note::remark("No potential was given, so it is 0: the prior is flat, and U is the sum of the loss.".into()),
                potential => Note::warning(format!(
                    "No potential was given, so the preset’s `{}` is added to your loss as a prior. For a flat prior, set the potential to 0.",
                    excerpt(potential)
                )),
            });
        }
        let is_plainly_x = self.text(Setting::Observable) == "x" && config.dimension == 1;
        if is_own_problem && !self.is_set(Setting::Observable) && !is_plainly_x {
            notes.push(Note::remark(format!(
                "No observable was given, so the averages are of `{}`.",
                if self.text(Setting::Observable) == "x" {
                    config.variables.first().map_or("x1", String::as_str)
                } else {
                    self.text(Setting::Observable)
                }
            )));
        }
        if self.is_set(Setting::Leaps)
            && !config
                .methods
                .iter()
                .any(|method| method.scheme.has_leaps())
        {
            notes.push(Note::remark(
                "`leaps` has no effect here: only hmc, ghmc, uhmc and ughmc read it.".into(),
            ));
        }
        for alias in config
            .methods
            .iter()
            .filter_map(|method| method.alias.as_ref())
        {
            let note = Note::remark(format!(
                "`{}` is `{}`: {}.",
                alias.name,
                alias.meaning(),
                alias.origin
            ));
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        if let [first, _, ..] = &config.observables[..] {
            notes.push(Note::remark(format!(
                "Figures and advice are for the first observable, `{}`.",
                excerpt(&first.text)
            )));
        }
        let has_typed_noise = config.loss.is_none()
            && config
                .methods
                .iter()
                .any(|method| method.gradient == Gradient::Stochastic);
        if is_own_problem && has_typed_noise && !self.is_set(Setting::StochasticGradient) {
            notes.push(Note::remark(format!(
                "No stochastic gradient was given, so sg- methods add the noise of the paper’s example: `{}`.",
                self.text(Setting::StochasticGradient)
            )));
        }
        notes
    }
}
