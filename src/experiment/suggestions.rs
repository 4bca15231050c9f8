//! The starts and step sizes that notes suggest.

use crate::boltzmann::Target;
use crate::keys::Setting;
use crate::note::Suggestion;
use crate::settings::Config;
use crate::text::{at_most, rounded_down, shortest, to_figures};

/// Significant figures of a suggested step size.
const STEP_FIGURES: usize = 6;

/// A suggested start is rounded to a power of ten, of which its range holds at least this many.
const UNITS_IN_A_RANGE: f64 = 10.0;
/// Fewer figures than an `f64` has, so that the product with that unit shows no rounding.
const START_FIGURES: usize = 12;

/// A start in the middle of the mass, as a setting.
pub fn central_start(target: &Target) -> String {
    let middle = |[low, high]: &[f64; 2]| {
        let unit = libm::exp10(libm::log10((high - low) / UNITS_IN_A_RANGE).floor());
        let middle = ((low + high) / 2.0 / unit).round() * unit;
        // Adding zero turns −0 into 0.
        shortest(to_figures(middle, START_FIGURES) + 0.0)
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
