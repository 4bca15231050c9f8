//! The page's side of a run until its exact answer is known.

use std::sync::Arc;

use wasm_bindgen::prelude::*;

use super::{RunningTask, Session, from_bytes, settings_from, to_bytes, to_json};
use crate::error::Error;
use crate::experiment::{Outcome, Problem, Task};
use crate::keys::Role;
use crate::lab::Lab;
use crate::report::Report;
use crate::settings::{Display, Settings};

fn run_key(settings: &Settings) -> String {
    to_json(&settings.resolved(|key| matches!(key.role, Role::Numbers | Role::Page)))
}

/// Settings that parse, before their potential has been surveyed.
#[wasm_bindgen]
pub struct CompiledSettings(pub(super) Arc<Problem>);

#[wasm_bindgen]
impl CompiledSettings {
    /// `pairs` is a JSON list of keys and values, and `link` the query that some of them came from.
    #[wasm_bindgen(constructor)]
    pub fn new(
        pairs: &str,
        table: Option<super::DataTable>,
        link: &str,
    ) -> Result<CompiledSettings, JsValue> {
        let mut settings = settings_from(pairs)?;
        settings.set_link(link);
        if let Some(table) = table {
            settings.attach(table.0);
        }
        let problem = Problem::new(&settings)?;
        Display::new(&settings)?;
        Ok(Self(problem))
    }

    /// What an [`super::TaskContext`] needs to run this compiled's tasks.
    pub fn context(&self) -> Vec<u8> {
        to_bytes(&self.0.slim_settings())
    }

    /// Equal for drafts that differ only in how the run is shown.
    #[wasm_bindgen(js_name = runKey)]
    pub fn run_key(&self) -> String {
        run_key(&self.0.settings)
    }

    /// Equal for drafts that can share a survey.
    #[wasm_bindgen(js_name = targetKey)]
    pub fn target_key(&self) -> String {
        to_json(&self.0.settings.resolved(|key| key.changes_target))
    }

    /// Whether the survey is likely to take only a few milliseconds, and so to need no worker.
    #[wasm_bindgen(js_name = isTargetQuick)]
    pub fn is_target_quick(&self) -> bool {
        let model = &self.0.model;
        let cost = model.gradient_cost() + model.tapes.observable.cost();
        model.dimension == 1
            && model
                .graph
                .inputs(model.observable)
                .iter()
                .all(|input| *input == crate::formula::Input::Position(0))
            && cost < 200.0
    }

    /// The task whose outcome [`Self::start`] needs.
    pub fn survey(&self) -> Vec<u8> {
        to_bytes(&Task::FindTarget)
    }

    /// The survey's outcome, if it can be worked out here in `milliseconds`.
    #[wasm_bindgen(js_name = findTargetWithin)]
    pub fn find_target_within(&self, milliseconds: f64) -> Option<Vec<u8>> {
        RunningTask(Task::FindTarget.start(&self.0)).advance(milliseconds)
    }

    /// Starts the run, or throws if the survey found no density to sample. If `saved` is the JSON
    /// of this very run's result, that is shown instead.
    pub fn start(
        &self,
        survey: &[u8],
        workers: usize,
        saved: Option<String>,
    ) -> Result<Session, JsValue> {
        let Outcome::Target(target) = from_bytes(survey)? else {
            return Err(Error::new("This is no survey.").into());
        };
        let (problem, target) = (Arc::clone(&self.0), Arc::new(target?));
        Ok(Session::of(
            match saved.map(|text| Report::from_json(&text)).transpose()? {
                Some(saved) if run_key(&saved.settings()?) == self.run_key() => {
                    Lab::reopen(problem, target, saved)?
                }
                _ => Lab::new(problem, target, workers)?,
            },
        ))
    }
}
