//! Settings as text, before they are checked: their defaults, and links.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::convert::{from_js, to_js};
use crate::error::Error;
use crate::keys::{Setting, View};
use crate::settings::{self, Settings};

/// Six digits are few enough to read out in a lecture.
const SEED_LIMIT: u32 = 1_000_000;

/// Settings with their values as typed. Of two values for one setting, the later applies.
#[derive(Serialize, Deserialize, Tsify)]
pub struct Pairs(pub(super) Vec<(Setting, String)>);

/// The value that applies to every setting, whether or not it is valid.
#[derive(Serialize, Tsify)]
pub struct ResolvedSettings {
    values: BTreeMap<Setting, String>,
    /// The view that `values` names, if it names one.
    view: Option<View>,
    /// Whether the problem is not the preset's.
    own: bool,
    /// What to notice in the preset, if it is shown as it is.
    notice: Option<&'static str>,
}

/// The fields of a link's query.
#[derive(Serialize, Tsify)]
pub struct ParsedQuery {
    pairs: Pairs,
    /// The keys that name no setting.
    unknown: Vec<String>,
}

pub fn settings_from(pairs: &Ts<Pairs>) -> Result<Settings, Error> {
    let mut settings = Settings::new();
    for (setting, value) in from_js(pairs)?.0 {
        settings.assign(setting, &value);
    }
    Ok(settings)
}

/// Fills in the settings that `pairs` leaves out, from the preset and the defaults.
#[wasm_bindgen]
pub fn resolve(pairs: &Ts<Pairs>) -> Result<Ts<ResolvedSettings>, JsValue> {
    let settings = settings_from(pairs)?;
    let mut values = BTreeMap::new();
    for &setting in Setting::ALL {
        values.insert(setting, settings.text(setting).to_string());
    }
    let view = View::ALL
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(settings.text(Setting::View)))
        .map(|&(_, view)| view);
    to_js(&ResolvedSettings {
        values,
        view,
        own: settings.is_own_problem(),
        notice: settings.notice(),
    })
}

/// Throws, with a suggestion, if `name` is no setting.
#[wasm_bindgen(js_name = checkKey)]
pub fn check_key(name: &str) -> Result<(), JsValue> {
    Settings::new().set(name, "")?;
    Ok(())
}

/// Whether a name that is no key looks like a misspelling of one.
#[wasm_bindgen(js_name = isNearlyKey)]
pub fn is_nearly_key(name: &str) -> bool {
    !settings::key_hint(name).is_empty()
}

/// Splits a link's query into fields. Their values are not checked.
#[wasm_bindgen(js_name = readQuery)]
pub fn read_query(query: &str) -> Result<Ts<ParsedQuery>, JsValue> {
    let mut pairs = Vec::new();
    let mut unknown = Vec::new();
    for (key, value) in settings::query_pairs(query)? {
        match Setting::named(&key) {
            Some(setting) => pairs.push((setting, value)),
            None => unknown.push(key),
        }
    }
    to_js(&ParsedQuery {
        pairs: Pairs(pairs),
        unknown,
    })
}

/// A link's query for `pairs`.
#[wasm_bindgen(js_name = writeQuery)]
pub fn write_query(pairs: &Ts<Pairs>) -> Result<String, JsValue> {
    Ok(settings_from(pairs)?.to_query())
}

/// A seed from the browser's own randomness.
#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Result<u32, JsValue> {
    let random = getrandom::u32().map_err(|error| {
        let message = format!("The browser gave no random number: {error}");
        Error::about(Setting::Seed, message)
    })?;
    Ok(random % SEED_LIMIT)
}
