//! Warnings about how the link or the file that settings came from was read.

use super::Settings;
use crate::keys::Setting;
use crate::note::Note;

/// It holds while its key keeps the value.
#[derive(Clone, Debug)]
pub(super) struct SourceWarning {
    pub key: Setting,
    pub value: String,
    pub text: String,
}

impl Settings {
    /// Adds a warning about the present value of `key`.
    pub(crate) fn add_source_warning(&mut self, key: Setting, text: String) {
        self.source_warnings.push(SourceWarning {
            key,
            value: self.text(key).into(),
            text,
        });
    }

    /// The warnings about values that are still as their source gave them.
    pub(crate) fn source_notes(&self) -> impl Iterator<Item = Note> {
        let holding = self
            .source_warnings
            .iter()
            .filter(|warning| self.text(warning.key) == warning.value);
        holding.map(|SourceWarning { key, text, .. }| Note::warning(format!("{key}: {text}")))
    }
}
