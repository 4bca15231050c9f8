//! The starts and step sizes that notes suggest.

use crate::boltzmann::Target;
use crate::keys::Setting;
use crate::note::Suggestion;
use crate::settings::Config;
use crate::text::{at_most, rounded_down, shortest, to_figures};

/// Significant figures of a suggested step size.
const STEP_FIGURES: usize = 6;

/// A start in the middle of the mass, as a setting.
pub fn central_start(target: &Target) -> String {
    let middle = |[low, high]: &[f64; 2]| {
        let unit = libm::exp10(libm::log10((high - low) / 10.0).floor());
        shortest(to_figures(((low + high) / 2.0 / unit).round() * unit, 12) + 0.0)
    };
    target
        .ranges
        .iter()
        .map(middle)
        .collect::<Vec<_>>()
        .join(",")
}

pub fn start_suggestion(target: &Target) -> Suggestion {
    Suggestion {
        label: "Start there".into(),
        ..Suggestion::new(Setting::X0, central_start(target))
    }
}

/// The run's step sizes, scaled so that the largest is just under `limit`.
pub fn step_suggestion(config: &Config, limit: f64) -> Option<Suggestion> {
    let shown = at_most(limit);
    let largest = rounded_down(limit);
    let scaled = |h: &f64| {
        shortest(to_figures(
            h / config.largest_step() * largest,
            STEP_FIGURES,
        ))
    };
    let steps: Vec<String> = config.step_sizes.iter().map(scaled).collect();
    (limit > 0.0 && limit.is_finite()).then(|| Suggestion {
        label: format!(
            "Use h = {shown}{}",
            if steps.len() > 1 { " and below" } else { "" }
        ),
        key: Setting::Step,
        value: steps.join(","),
    })
}
