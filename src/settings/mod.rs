//! Settings as the user typed them, and their one translation into checked types ([`Config`]).

mod compare;
mod config;
mod data;
mod defaults;
mod display;
mod formulas;
mod plus;
mod presets;
mod query;
mod source;
mod values;

use std::sync::Arc;

pub(crate) use config::{Config, View};
pub(crate) use display::{Against, Display};
pub(crate) use formulas::FORMULA_KEYS;
pub(crate) use presets::PRESETS;
pub(crate) use query::pairs as query_pairs;
use serde::{Deserialize, Serialize};

use crate::error::{Error, excerpt, suggestion};
pub use crate::keys::Key;
pub(crate) use crate::keys::{KEYS, Role};
use crate::table::Table;

/// The settings of a run. Anything not set comes from the preset, or else from the defaults.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Settings {
    /// One for each of [`KEYS`].
    typed: Vec<Option<String>>,
    table: Option<Arc<Table>>,
    #[serde(skip)]
    source_warnings: Vec<source::SourceWarning>,
}

/// Settings are equal whatever link or file they came from.
impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        self.typed == other.typed && self.table == other.table
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            typed: vec![None; KEYS.len()],
            table: None,
            source_warnings: Vec::new(),
        }
    }
}

impl Settings {
    /// The defaults: the paper's example.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every setting that there is.
    pub fn keys() -> &'static [Key] {
        KEYS
    }

    /// Sets `key`. The key is checked now, and the value when a run is made.
    pub fn set(&mut self, key: &str, value: &str) -> Result<&mut Self, Error> {
        let Some(index) = KEYS.iter().position(|known| known.name == key) else {
            return Err(Error::about(
                key,
                format!("There is no setting `{}`.{}", excerpt(key), key_hint(key)),
            ));
        };
        self.typed[index] = Some(value.trim().into());
        Ok(self)
    }

    /// The value that applies to `key`, or `None` if there is no such key.
    pub fn get(&self, key: &str) -> Option<&str> {
        let index = KEYS.iter().position(|known| known.name == key)?;
        Some(
            self.typed[index]
                .as_deref()
                .unwrap_or_else(|| self.fallback(&KEYS[index])),
        )
    }

    pub(crate) fn text(&self, key: &str) -> &str {
        self.get(key).unwrap_or_default()
    }

    /// Whether the user gave `key` a value that is not empty.
    fn is_set(&self, key: &str) -> bool {
        KEYS.iter().zip(&self.typed).any(|(known, typed)| {
            known.name == key && typed.as_ref().is_some_and(|text| !text.is_empty())
        })
    }

    fn fallback(&self, key: &Key) -> &'static str {
        if matches!(key.name, "preset" | "view") {
            return key.default;
        }
        let (preset, view) = (self.text("preset"), self.text("view").to_ascii_lowercase());
        let values = PRESETS
            .iter()
            .find(|known| known.name.eq_ignore_ascii_case(preset))
            .map_or(&[][..], |p| p.values);
        let find = |list: &[(&str, &'static str)], name: &str| {
            list.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
        };
        (find(values, &format!("{}@{view}", key.name)).or(find(values, key.name)))
            .or(find(key.view_defaults, &view))
            // The paper's potential is no prior for a model of the user's own.
            .or((key.name == "potential" && self.is_set("loss")).then_some("0"))
            .unwrap_or(key.default)
    }

    /// These settings, drawn as `other` would be.
    pub(crate) fn with_figures_of(mut self, other: &Self) -> Self {
        for index in (0..KEYS.len()).filter(|&index| KEYS[index].role == Role::Figure) {
            self.typed[index].clone_from(&other.typed[index]);
        }
        self
    }

    /// The keys of the given roles with the values that apply, in the order of [`KEYS`].
    pub(crate) fn resolved(&self, roles: &[Role]) -> Vec<(&'static str, &str)> {
        KEYS.iter()
            .filter(|key| roles.contains(&key.role))
            .map(|key| (key.name, self.text(key.name)))
            .collect()
    }
}

/// " Did you mean …?" for a name that is nearly a key, and otherwise nothing.
pub(crate) fn key_hint(name: &str) -> String {
    match name {
        "h" | "dt" => " Did you mean `step`?".into(),
        "U" => " Did you mean `potential`?".into(),
        "T" => " Did you mean `time` or `temperature`?".into(),
        "f" => " Did you mean `observable`?".into(),
        _ => suggestion(name, KEYS.iter().map(|known| known.name)),
    }
}

#[cfg(test)]
mod tests;
