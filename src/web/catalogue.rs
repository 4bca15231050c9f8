//! What the shell needs to know of settings before there is a run.

use serde_json::json;
use wasm_bindgen::prelude::*;

use super::{CompiledSettings, settings_from, to_json};
use crate::error::Error;
use crate::keys::{KEYS, Setting, View};
use crate::lab::FIGURES;
use crate::settings::{self, PRESETS};

/// The most work in a short run, in additions: a few seconds on one core.
const SHORT_RUN_COST: f64 = 3e9;
/// What a step costs beside its gradient, in additions for each coordinate.
const STEP_COST: f64 = 20.0;

#[wasm_bindgen]
impl CompiledSettings {
    /// Whether the run ends by itself in a few seconds. One that is played for the reader never counts.
    #[wasm_bindgen(js_name = isShort)]
    pub fn is_short(&self) -> bool {
        let config = &self.0.config;
        let steps_per_chain: f64 = config
            .step_sizes
            .iter()
            .map(|h| (config.burn_in + config.time) / h)
            .sum();
        let chains = config.chains as f64 * config.methods.len() as f64;
        let step_cost = self.0.model.gradient_cost() + STEP_COST * config.dimension as f64;
        config.view != View::Sample && steps_per_chain * chains * step_cost <= SHORT_RUN_COST
    }
}

/// The keys, presets and figures that exist.
#[wasm_bindgen]
pub fn catalogue() -> String {
    let figures: Vec<_> = FIGURES
        .iter()
        .map(|f| json!({ "name": f.name, "title": f.title, "animated": f.animated }))
        .collect();
    to_json(&json!({ "keys": KEYS, "presets": PRESETS, "figures": figures }))
}

/// The value that applies to every key, whether or not the values are valid.
#[wasm_bindgen]
pub fn resolve(pairs: &str) -> Result<String, JsValue> {
    let settings = settings_from(pairs)?;
    Ok(to_json(&settings.resolved(|_| true)))
}

/// Whether a name that is no key looks like a slip for one.
#[wasm_bindgen(js_name = isNearlyKey)]
pub fn is_nearly_key(name: &str) -> bool {
    !settings::key_hint(name).is_empty()
}

/// The key–value pairs of a link, unchecked.
#[wasm_bindgen(js_name = readQuery)]
pub fn read_query(query: &str) -> Result<String, JsValue> {
    Ok(to_json(&settings::query_pairs(query)?))
}

/// A link's query for key–value pairs.
#[wasm_bindgen(js_name = writeQuery)]
pub fn write_query(pairs: &str) -> Result<String, JsValue> {
    Ok(settings_from(pairs)?.to_query())
}

/// A seed from the browser's own randomness, short enough to read out in a lecture.
#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Result<u32, JsValue> {
    Ok(getrandom::u32().map_err(|error| {
        Error::about(
            Setting::Seed,
            format!("The browser gave no random number: {error}"),
        )
    })? % 1_000_000)
}
