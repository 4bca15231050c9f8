//! The form in which serde writes [`super::Settings`].
//!
//! Format 1 has one optional value for each of its keys, by position. That list stays as it
//! is, so that any serde format can still read it. A newer setting follows it as `name=value`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::keys::Setting;
use crate::table::Table;

/// The keys of format 1, in its order. This list must never change.
const POSITIONAL: [Setting; 32] = [
    Setting::Preset,
    Setting::View,
    Setting::Potential,
    Setting::Observable,
    Setting::StochasticGradient,
    Setting::Methods,
    Setting::Step,
    Setting::Gamma,
    Setting::Temperature,
    Setting::X0,
    Setting::V0,
    Setting::Time,
    Setting::BurnIn,
    Setting::Chains,
    Setting::Seed,
    Setting::Exact,
    Setting::Data,
    Setting::Loss,
    Setting::Batch,
    Setting::Coordinates,
    Setting::Against,
    Setting::Budget,
    Setting::Tolerance,
    Setting::Predict,
    Setting::Horizon,
    Setting::Moment,
    Setting::Speed,
    Setting::Plots,
    Setting::Controls,
    Setting::Compact,
    Setting::Autoplay,
    Setting::Theme,
];

#[derive(Serialize, Deserialize)]
pub struct Settings {
    typed: Vec<Option<String>>,
    table: Option<Arc<Table>>,
}

impl From<super::Settings> for Settings {
    fn from(mut settings: super::Settings) -> Self {
        let mut typed = POSITIONAL
            .map(|setting| settings.typed.remove(&setting))
            .to_vec();
        typed.extend(
            settings
                .typed
                .iter()
                .map(|(setting, value)| Some(format!("{setting}={value}"))),
        );
        Self {
            typed,
            table: settings.table,
        }
    }
}

impl TryFrom<Settings> for super::Settings {
    type Error = Error;

    fn try_from(stored: Settings) -> Result<Self, Error> {
        let mut settings = Self {
            table: stored.table,
            ..Self::default()
        };
        for (position, value) in stored.typed.iter().enumerate() {
            match (POSITIONAL.get(position), value) {
                (_, None) => continue,
                (Some(&setting), Some(value)) => settings.assign(setting, value),
                (None, Some(pair)) => {
                    let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
                    settings.set(name, value)?
                }
            };
        }
        Ok(settings)
    }
}
