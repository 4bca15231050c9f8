//! The first chain of each method, step by step, as a table. It is run again from its start.

use serde_json::{Value, json};

use super::Problem;
use crate::ensemble::{Ensemble, MethodSet, step_cost};
use crate::settings::Config;

const MOST_STEPS: f64 = 1e4;
/// Additions for one chain: little enough for the page's own thread.
const BUDGET: f64 = 2e7;

fn header(config: &Config) -> Vec<Value> {
    let numbered = |letter: char, i: usize| match config.dimension {
        1 => letter.to_string(),
        _ => format!("{letter}{}", i + 1),
    };
    let position = |i: usize| config.variables.get(i).cloned().unwrap_or(numbered('x', i));
    let mut header = vec![json!("method"), json!("step"), json!("time")];
    header.extend((0..config.dimension).map(|i| json!(position(i))));
    header.extend((0..config.dimension).map(|i| json!(numbered('v', i))));
    header
}

/// The header, and then a line for each method and step. An overdamped method's velocity is empty.
pub fn trajectory(Problem { config, model, .. }: &Problem) -> Vec<Vec<Value>> {
    let h = config.step_sizes[0];
    let affordable_steps = BUDGET / step_cost(&MethodSet::of(config, h), model);
    let time = (config.burn_in + config.time).min(h * MOST_STEPS.min(affordable_steps));
    let mut ensemble = Ensemble::new(config, model, h, 0..1, &[]);
    let mut lines = vec![header(config)];
    for step in 0..=config.step_count(time, h) {
        for (method, chains) in config.methods.iter().zip(&ensemble.methods) {
            let has_velocity = method.scheme.program.has_velocity();
            let of_unit_mass: Vec<f64> = chains.state.velocity.lane(0).collect();
            let velocity = config.mass.to_own_units(&of_unit_mass);
            let mut line = vec![json!(method.name()), json!(step), json!(step as f64 * h)];
            line.extend(chains.state.position.lane(0).map(Value::from));
            line.extend(velocity.iter().map(|v| json!(has_velocity.then_some(v))));
            lines.push(line);
        }
        ensemble.step();
    }
    lines
}
