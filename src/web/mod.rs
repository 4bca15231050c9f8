//! The wasm-bindgen surface: the only part of the crate that knows of a browser. It serves the
//! shell in `www/` and is no public API. Data crosses as JSON, and tasks as opaque bytes.

mod canvas;
mod catalogue;
mod compiled;
mod export;
mod playback;
mod session;
mod status;
mod subpixel;
mod table;
mod tasks;

pub use compiled::CompiledSettings;
use js_sys::{JSON, Reflect};
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use session::Session;
pub use table::DataTable;
pub use tasks::{RunningTask, TaskContext};
use wasm_bindgen::prelude::*;

use crate::error::Error;
use crate::settings::Settings;

#[wasm_bindgen(start)]
fn report_panics() {
    console_error_panic_hook::set_once();
}

/// Bad input is thrown as a plain object, which tells it apart from a crash.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        JSON::parse(&to_json(&error)).unwrap_or_else(|failure| failure)
    }
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    serde_json::from_str(text)
        .map_err(|error| Error::new(format!("The page sent unreadable data: {error}")))
}

fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).unwrap_or_default()
}

fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    postcard::from_bytes(bytes)
        .map_err(|error| Error::new(format!("A worker sent unreadable data: {error}")))
}

/// Settings from a JSON list of key–value pairs.
fn settings_from(pairs: &str) -> Result<Settings, Error> {
    let mut settings = Settings::new();
    for (key, value) in from_json::<Vec<(String, String)>>(pairs)? {
        settings.set(&key, &value)?;
    }
    Ok(settings)
}

/// A test of whether `milliseconds` have yet to pass from now, in a window or in a worker.
fn countdown(milliseconds: f64) -> impl Fn() -> bool {
    let clock: web_sys::Performance = Reflect::get(&js_sys::global(), &"performance".into())
        .unwrap_or_default()
        .unchecked_into();
    let deadline = clock.now() + milliseconds;
    move || clock.now() < deadline
}
