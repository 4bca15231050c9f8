//! What the controls and messages show of a run. The shapes are in `www/engine/types.ts`.

use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use super::{Session, to_json};
use crate::formula::Expr;
use crate::keys::Setting;
use crate::lab::Lab;
use crate::plot::Tone;
use crate::scheme::Method;
use crate::text::brief;
use crate::theory::promise;

#[wasm_bindgen]
impl Session {
    /// What does not change during the run, as JSON.
    pub fn facts(&self) -> String {
        let (
            Lab {
                target, display, ..
            },
            config,
        ) = (&self.lab, &self.lab.problem.config);
        let method = |method: &Method| {
            let colour = if let Tone::Series(index) = Tone::of(method) {
                index
            } else {
                0
            };
            let stable = method.scheme.stable_step(config.dynamics, target.curvature);
            json!({ "label": method.scheme.label(), "colour": colour, "stableStep": stable })
        };
        let reading = |(key, expr): (Setting, &Expr)| {
            let [text, mathml] = match key {
                Setting::Potential if config.loss.is_some() => {
                    [" + Σ loss", "<mo>+</mo><mo>∑</mo><mtext>loss</mtext>"]
                }
                _ => ["", ""],
            };
            json!({ "key": key, "text": expr.to_string() + text, "mathml": expr.mathml() + mathml })
        };
        let numbers = [
            ("step", config.step_sizes[0]),
            ("gamma", config.dynamics.gamma),
            ("speed", display.speed.min(f64::MAX)),
            ("budget", display.budget),
            ("horizon", display.horizon),
            ("tolerance", display.tolerance),
            ("moment", display.moment),
        ];
        to_json(&json!({
            "figures": self.lab.figures().iter().map(|entry| entry.name).collect::<Value>(),
            "readings": config.formulas().map(reading).collect::<Value>(),
            "shown": config.shown,
            "methods": config.methods.iter().map(method).collect::<Value>(),
            "numbers": numbers.into_iter().collect::<Value>(),
            "curvature": target.curvature[1],
            "dimension": config.dimension,
            "memory": target.memory(0, config.dynamics),
        }))
    }

    /// Progress and notes, as JSON.
    pub fn status(&self) -> String {
        let (lab, time) = (
            &self.lab,
            self.lab.record().map(|record| brief(record.time)),
        );
        to_json(
            &json!({ "progress": lab.progress(), "time": time, "notes": lab.notes(), "verdict": verdict(lab) }),
        )
    }
}

fn verdict(lab: &Lab) -> Option<Value> {
    let (assumptions, _) = lab.proof()?.bounds()?;
    let rate = |(index, method): (usize, &Method)| {
        let (theorem, promised, applies) = promise(assumptions, method);
        let found = lab
            .predictions
            .as_ref()
            .and_then(|forecast| forecast.power(index));
        json!({ "method": method.label(), "theorem": theorem, "applies": applies, "promised": promised, "found": found })
    };
    let rates: Value = lab
        .problem
        .config
        .methods
        .iter()
        .enumerate()
        .map(rate)
        .collect();
    Some(json!({ "assumptions": assumptions, "rates": rates }))
}
