//! The first chain of each method, step by step, as a table. It is run again from its start.

use serde_json::{Value, json};

use super::Problem;
use crate::ensemble::{Ensemble, MethodSet, step_cost};

const MOST_STEPS: f64 = 1e4;
/// Additions for one chain: little enough for the page's own thread.
const BUDGET: f64 = 2e7;

/// The header, and then a line for each method and step.
pub fn trajectory(Problem { config, model, .. }: &Problem) -> Vec<Vec<Value>> {
    let h = config.step_sizes[0];
    let dimension = config.dimension;
    let name = |letter: char, i: usize| {
        if let ('x', Some(own)) = (letter, config.variables.get(i - 1)) {
            json!(own)
        } else if dimension == 1 {
            json!(letter)
        } else {
            json!(format!("{letter}{i}"))
        }
    };
    let mut header = vec![json!("method"), json!("step"), json!("time")];
    header.extend(
        "xv".chars()
            .flat_map(|letter| (1..=dimension).map(move |i| name(letter, i))),
    );

    let steps = config.step_count(
        (config.burn_in + config.time)
            .min(h * MOST_STEPS.min(BUDGET / step_cost(&MethodSet::of(config, h), model))),
        h,
    );
    let mut ensemble = Ensemble::new(config, model, h, 0..1, &[]);
    let mut lines = vec![header];
    for step in 0..=steps {
        for (method, chains) in config.methods.iter().zip(&ensemble.methods) {
            let has_velocity = method.scheme.program.has_velocity();
            let position = chains.state.position.lane(0).map(Value::from);
            let velocity = config
                .mass
                .to_own_units(&chains.state.velocity.lane(0).collect::<Vec<f64>>());
            let velocity = velocity
                .into_iter()
                .map(|v| json!(has_velocity.then_some(v)));
            let state = position.chain(velocity);
            lines.push(
                [json!(method.name()), json!(step), json!(step as f64 * h)]
                    .into_iter()
                    .chain(state)
                    .collect(),
            );
        }
        ensemble.step();
    }
    lines
}
