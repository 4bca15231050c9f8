//! The page's side of a run under way: driving it, and drawing it.

use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use super::playback::Playback;
use super::{CompiledSettings, canvas, from_bytes, from_json, to_bytes, to_json};
use crate::error::Error;
use crate::keys::Setting;
use crate::lab::{Lab, Study};
use crate::plot::Figure;
use crate::text::shortest;

/// A run under way.
#[wasm_bindgen]
pub struct Session {
    pub(super) lab: Lab,
    playback: Playback,
}

#[wasm_bindgen]
impl Session {
    /// Takes over how `compiled` would show the run.
    pub fn show(&mut self, compiled: &CompiledSettings) -> Result<(), JsValue> {
        Ok(self.lab.show(&compiled.0.settings)?)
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
            Study::Live(live)
                if !live.is_done() && (seconds > 0.0 || self.playback.is_jumping(live)) =>
            {
                self.playback.pass(
                    live,
                    if seconds > 0.0 {
                        seconds * self.lab.display.speed
                    } else {
                        0.0
                    },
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

    /// The settings, as JSON pairs, that start the chains at a pixel of a figure `width` wide.
    #[wasm_bindgen(js_name = startAt)]
    pub fn start_at(
        &self,
        name: &str,
        width: f64,
        x: f64,
        y: f64,
    ) -> Result<Option<String>, JsValue> {
        let config = &self.lab.problem.config;
        let pairs = |[across, up]: [f64; 2]| {
            if config.dimension == 1 {
                return vec![("x0", shortest(across)), ("v0", shortest(up))];
            }
            let mut x0 = config.x0.clone();
            (x0[config.shown[0]], x0[config.shown[1]]) = (across, up);
            vec![(
                "x0",
                x0.into_iter().map(shortest).collect::<Vec<_>>().join(","),
            )]
        };
        Ok(self
            .figure(name)?
            .values_at(width, [x, y])
            .map(|point| to_json(&pairs(point))))
    }
}

impl Session {
    pub(super) fn of(mut lab: Lab) -> Self {
        lab.start_predicting();
        Self {
            lab,
            playback: Playback::default(),
        }
    }

    pub(super) fn figure(&self, name: &str) -> Result<Figure, Error> {
        let phase = self
            .lab
            .live()
            .map_or(1.0, |live| self.playback.phase(live));
        self.lab.figure(name, phase).ok_or_else(|| {
            Error::about(Setting::Plots, format!("This view has no figure `{name}`."))
        })
    }
}
