//! A run as text for files, and a saved result's way back in.

use serde_json::Value;
use wasm_bindgen::prelude::*;

use super::{Session, from_json, to_json};
use crate::experiment::trajectory;
use crate::keys::Setting;
use crate::plot::{Theme, svg};
use crate::report::{Report, csv};

#[wasm_bindgen]
impl Session {
    /// The same text as the command line's `--format json`.
    pub fn result(&self) -> String {
        self.lab.report().to_json()
    }

    /// The same text as the command line's CSV.
    #[wasm_bindgen(js_name = resultCsv)]
    pub fn result_csv(&self) -> String {
        self.lab.report().to_csv()
    }

    /// An unfinished sweep's state, if its chains have no more than `most` numbers.
    pub fn checkpoint(&self, most: usize) -> Option<String> {
        self.lab
            .sweep()
            .ok()
            .filter(|sweep| !sweep.is_done() && sweep.size() <= most)?;
        self.lab.checkpoint().ok()
    }

    /// Carries on from a checkpoint. No task may have been handed out yet.
    pub fn resume(&mut self, checkpoint: &str) -> Result<(), JsValue> {
        Ok(self
            .lab
            .resume(checkpoint)
            .map_err(|error| error.within("The earlier sweep cannot be resumed"))?)
    }

    /// The first chain of each method, step by step.
    #[wasm_bindgen(js_name = trajectoryCsv)]
    pub fn trajectory_csv(&self) -> String {
        csv(trajectory(&self.lab.problem).into_iter())
    }

    /// A figure's numbers as a JSON list of lines, the header first.
    #[wasm_bindgen(js_name = figureLines)]
    pub fn figure_lines(&self, name: &str) -> Result<String, JsValue> {
        Ok(to_json(&Value::from(self.figure(name)?.table())))
    }

    /// A figure's numbers as CSV.
    #[wasm_bindgen(js_name = figureCsv)]
    pub fn figure_csv(&self, name: &str) -> Result<String, JsValue> {
        Ok(csv(self.figure(name)?.table().into_iter()))
    }

    /// A figure as an SVG document, in the colours of `theme`. The host's font may exist nowhere else.
    #[wasm_bindgen(js_name = figureSvg)]
    pub fn figure_svg(&self, name: &str, theme: &str, width: f64) -> Result<String, JsValue> {
        Ok(svg(
            &self.figure(name)?,
            &Theme {
                font: Theme::default().font,
                ..from_json(theme)?
            },
            width,
        ))
    }
}

/// The settings of a saved result, as a link's query.
#[wasm_bindgen(js_name = savedQuery)]
pub fn saved_query(text: &str) -> Result<String, JsValue> {
    let saved = Report::from_json(text)?;
    let mut settings = saved.settings()?;
    if saved.is_predicted() {
        let time = settings.text(Setting::Time).to_string();
        settings.assign(Setting::Horizon, &time);
    }
    Ok(settings.to_query())
}
