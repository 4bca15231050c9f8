//! The page's side of a run: a [`Draft`] until the exact answer is known, and then a [`Session`].

use std::sync::Arc;

use serde_json::json;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use super::playback::Playback;
use super::{canvas, from_bytes, from_json, settings_from, to_bytes, to_json};
use crate::error::Error;
use crate::experiment::{Outcome, Problem, Task};
use crate::lab::{Lab, Study};
use crate::plot::{Figure, Tone};
use crate::settings::{Display, Role};

/// Settings that parse, before their potential has been surveyed.
#[wasm_bindgen]
pub struct Draft(Arc<Problem>);

#[wasm_bindgen]
impl Draft {
    /// `pairs` is a JSON list of keys and values.
    #[wasm_bindgen(constructor)]
    pub fn new(pairs: &str, sheet: Option<super::Sheet>) -> Result<Draft, JsValue> {
        let mut settings = settings_from(pairs)?;
        if let Some(sheet) = sheet {
            settings.attach(sheet.0);
        }
        let problem = Problem::new(&settings)?;
        Display::new(&settings)?;
        Ok(Self(problem))
    }

    /// What an [`super::Engine`] needs to run this draft's tasks.
    pub fn context(&self) -> Vec<u8> {
        to_bytes(&self.0.settings.slimmed(self.0.model.data.as_ref().map_or(&[], |data| &data.used)))
    }

    /// Equal for drafts that differ only in how the run is shown.
    #[wasm_bindgen(js_name = runKey)]
    pub fn run_key(&self) -> String {
        to_json(&self.0.settings.resolved(&[Role::Numbers, Role::Page]))
    }

    /// Equal for drafts that can share a survey.
    #[wasm_bindgen(js_name = surveyKey)]
    pub fn survey_key(&self) -> String {
        to_json(
            &["potential", "observable", "temperature", "x0", "exact", "data", "loss", "coordinates"]
                .map(|key| self.0.settings.text(key)),
        )
    }

    /// Whether the survey takes only a few milliseconds, and so needs no worker.
    #[wasm_bindgen(js_name = isQuick)]
    pub fn is_quick(&self) -> bool {
        let model = &self.0.model;
        let cost = model.gradient_cost() + model.tapes.observable.cost();
        model.dimension == 1
            && model.graph.inputs(model.observable).iter().all(|input| *input == crate::formula::Input::Position(0))
            && cost < 200.0
    }

    /// The task whose outcome [`Self::start`] needs.
    pub fn survey(&self) -> Vec<u8> {
        to_bytes(&Task::Survey)
    }

    /// The survey's outcome, worked out here and now.
    #[wasm_bindgen(js_name = surveyNow)]
    pub fn survey_now(&self) -> Vec<u8> {
        to_bytes(&Task::Survey.start(&self.0).finish())
    }

    /// Starts the run, or throws if the survey found no density to sample.
    pub fn start(&self, survey: &[u8], workers: usize) -> Result<Session, JsValue> {
        let Outcome::Surveyed(target) = from_bytes(survey)? else {
            return Err(Error::new("This is no survey.").into());
        };
        let mut lab = Lab::new(Arc::clone(&self.0), Arc::new(target?), workers)?;
        lab.start_predicting();
        Ok(Session { lab, playback: Playback::default() })
    }
}

/// A run under way.
#[wasm_bindgen]
pub struct Session {
    lab: Lab,
    playback: Playback,
}

#[wasm_bindgen]
impl Session {
    /// Takes over how `draft` would show the run.
    pub fn show(&mut self, draft: &Draft) -> Result<(), JsValue> {
        self.lab.display = Display::new(&draft.0.settings)?;
        self.lab.start_predicting();
        Ok(())
    }

    /// Work for the pool, if any can start now.
    #[wasm_bindgen(js_name = nextTask)]
    pub fn next_task(&mut self) -> Option<Vec<u8>> {
        self.lab.next_task().as_ref().map(to_bytes)
    }

    /// Takes back the outcome of a task.
    pub fn accept(&mut self, outcome: &[u8]) -> Result<(), JsValue> {
        self.lab.accept(from_bytes(outcome)?);
        Ok(())
    }

    /// Plays the sample view for `seconds`, in at most `milliseconds` of work. With no seconds it
    /// only finishes jumps. Returns whether the picture has changed.
    pub fn play(&mut self, seconds: f64, milliseconds: f64) -> bool {
        match &mut self.lab.study {
            Study::Watch(live) if !live.is_done() && (seconds > 0.0 || self.playback.is_jumping(live)) => {
                self.playback.pass(
                    live,
                    if seconds > 0.0 { seconds * self.lab.display.speed } else { 0.0 },
                    milliseconds,
                );
                true
            }
            _ => false,
        }
    }

    /// Asks for so many more steps in the sample view; or, with 0, for none that are still due.
    pub fn jump(&mut self, steps: u32) {
        match self.lab.live() {
            Some(live) if steps > 0 => self.playback.jump(live, steps.into()),
            _ => self.playback.cancel_jump(),
        }
    }

    /// Whether the run has reached its end.
    #[wasm_bindgen(js_name = isDone)]
    pub fn is_done(&self) -> bool {
        self.lab.is_done()
    }

    /// What does not change during the run, as JSON.
    pub fn facts(&self) -> String {
        let (Lab { target, display, .. }, config) = (&self.lab, &self.lab.problem.config);
        let method = |method: &crate::scheme::Method| {
            let colour = if let Tone::Series(index) = Tone::of(method) { index } else { 0 };
            json!({ "label": method.scheme.label(), "colour": colour, "stableStep": method.scheme.stable_step(config.dynamics, target.curvature) })
        };
        let formulas = [
            ("potential", &config.potential),
            ("observable", &config.observable),
            ("stochastic-gradient", &config.stochastic_gradient),
        ];
        let loss = config.loss.as_ref().map(|loss| ("loss", &loss.0));
        let reading = |(key, expr): (&str, &crate::formula::Expr)| json!({ "key": key, "text": expr.to_string(), "mathml": expr.mathml() });
        to_json(&json!({
            "figures": self.lab.figures().map(|entry| entry.name).collect::<Vec<_>>(),
            "readings": formulas.into_iter().chain(loss).map(reading).collect::<Vec<_>>(),
        "shown": config.shown,
            "methods": config.methods.iter().map(method).collect::<Vec<_>>(),
            "numbers": { "step": config.steps[0], "gamma": config.dynamics.gamma, "speed": display.speed.min(f64::MAX), "budget": display.budget, "horizon": display.horizon, "tolerance": display.tolerance, "moment": display.moment },
            "curvature": target.curvature[1],
        "dimension": config.dimension,
        "memory": target.memory(config.dynamics),
            "exact": target.exact(),
        }))
    }

    /// Progress and notes, as JSON.
    pub fn status(&self) -> String {
        let time = self.lab.record().map(|record| crate::text::brief(record.time));
        to_json(
            &json!({ "progress": self.lab.progress(), "time": time, "notes": self.lab.notes(), "verdict": self.verdict() }),
        )
    }

    /// The same text as the command line's `--format json`.
    pub fn result(&self) -> String {
        self.lab.report().to_json()
    }

    /// Draws a figure and returns its sentence. `theme` is JSON.
    pub fn draw(
        &self,
        name: &str,
        canvas: &HtmlCanvasElement,
        theme: &str,
        width: f64,
        scale: f64,
    ) -> Result<String, JsValue> {
        let figure = self.figure(name)?;
        canvas::draw(&figure, canvas, &from_json(theme)?, width, scale)?;
        Ok(figure.sentence)
    }
}

impl Session {
    fn verdict(&self) -> Option<serde_json::Value> {
        let (assumptions, _) = self.lab.proof()?.bounds()?;
        let rate = |(index, method): (usize, &crate::scheme::Method)| {
            let (theorem, promised, applies) = crate::theory::promise(assumptions, method);
            let found = self.lab.forecast.as_ref().and_then(|forecast| forecast.power(index));
            json!({ "method": method.label(), "theorem": theorem, "applies": applies, "promised": promised, "found": found })
        };
        let rates: Vec<_> = self.lab.problem.config.methods.iter().enumerate().map(rate).collect();
        Some(json!({ "assumptions": assumptions, "rates": rates }))
    }

    fn figure(&self, name: &str) -> Result<Figure, Error> {
        let phase = self.lab.live().map_or(1.0, |live| self.playback.phase(live));
        self.lab.figure(name, phase).ok_or_else(|| Error::about("plots", format!("This view has no figure `{name}`.")))
    }
}
