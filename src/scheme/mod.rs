//! Integrators as data. A [`Scheme`] is a list of [`Flow`]s; for a given step it becomes a list of
//! [`Stage`]s, which the sampler, the predictor and the stability analysis all read.

mod flow;
mod method;
mod plan;
mod registry;
mod stability;

pub use flow::{Dynamics, Flow, Linear, Noise};
pub use method::{Gradient, Method};
pub use plan::{Merged, Operation, Plan, free_map};
pub use registry::REGISTRY;

use crate::error::{Error, Result, excerpt, suggestion};

/// Letters in one splitting word.
const LONGEST_WORD: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct Scheme {
    pub name: String,
    pub strong_order: u8,
    flows: Vec<Flow>,
}

#[derive(Clone, Copy, Debug)]
pub enum Stage {
    /// Evaluate the gradient at the present position.
    Gradient,
    Move(Linear, Option<Noise>),
}

impl Stage {
    pub fn noise(&self) -> Option<Noise> {
        if let Self::Move(_, noise) = self {
            *noise
        } else {
            None
        }
    }
}

impl Scheme {
    /// A registered scheme, or any consistent splitting word. `name` is in lower case.
    pub fn named(name: &str) -> Result<Self> {
        if let Some(entry) = REGISTRY.iter().find(|entry| entry.name == name) {
            return Ok(Self {
                name: name.into(),
                strong_order: entry.strong_order,
                flows: entry.flows.to_vec(),
            });
        }
        let flows: Option<Vec<Flow>> = name.chars().map(Flow::from_letter).collect();
        let Some(flows) = flows.filter(|flows| !flows.is_empty()) else {
            let names: Vec<&str> = REGISTRY.iter().map(|entry| entry.name).collect();
            return Err(Error::new(format!(
                "Unknown method `{}`.{} The schemes are {}, and any splitting word in A, B, O and U.",
                excerpt(name),
                suggestion(name, names.iter().copied()),
                names.join(", "),
            )));
        };
        if let Some(reason) = inconsistency(&flows) {
            return Err(Error::new(format!(
                "`{}` is not a consistent integrator: {reason}.",
                excerpt(name)
            )));
        }
        if flows.len() > LONGEST_WORD {
            return Err(Error::new(format!(
                "The limit for a splitting word is {LONGEST_WORD} letters."
            )));
        }
        Ok(Self {
            name: name.into(),
            strong_order: splitting_order(&flows),
            flows,
        })
    }

    pub fn label(&self) -> String {
        if self.name.contains('-') {
            self.name.clone()
        } else {
            self.name.to_ascii_uppercase()
        }
    }

    /// Whether a step starts with the gradient that the step before it ended with.
    pub fn carries_gradient(&self) -> bool {
        let decisive = |flow: &&Flow| flow.uses_gradient() || flow.moves_position();
        self.flows
            .iter()
            .find(decisive)
            .is_some_and(|flow| flow.uses_gradient())
            && self
                .flows
                .iter()
                .rfind(decisive)
                .is_some_and(|flow| !flow.moves_position())
    }

    /// One step of size `h`. A flow's occurrences share `h` equally, and the gradient is evaluated
    /// only where the position has moved since it was last known.
    pub fn stages(&self, h: f64, dynamics: Dynamics) -> Vec<Stage> {
        let mut stages = Vec::new();
        let mut known = self.carries_gradient();
        for flow in &self.flows {
            if flow.uses_gradient() && !known {
                stages.push(Stage::Gradient);
                known = true;
            }
            known &= !flow.moves_position();
            let duration = h / self.flows.iter().filter(|other| *other == flow).count() as f64;
            stages.push(Stage::Move(
                flow.linear(duration, dynamics.gamma),
                flow.noise(duration, dynamics),
            ));
        }
        stages
    }

    pub fn gradients_per_step(&self) -> u64 {
        let stages = self.stages(
            1.0,
            Dynamics {
                gamma: 1.0,
                temperature: 1.0,
            },
        );
        stages
            .iter()
            .filter(|stage| matches!(stage, Stage::Gradient))
            .count() as u64
    }
}

/// Drift, force and friction must each act for a total time h.
fn inconsistency(flows: &[Flow]) -> Option<&'static str> {
    let has = |flow| flows.contains(&flow);
    match (has(Flow::A), has(Flow::B), has(Flow::O), has(Flow::U)) {
        (_, false, ..) => Some("it has no B, so the force never acts"),
        (true, _, _, true) => Some("U already contains A, so the position would drift twice over"),
        (_, _, true, true) => {
            Some("U already contains O, so friction and noise would act twice over")
        }
        (false, _, _, false) => Some("it has neither A nor U, so the position never moves"),
        (_, _, false, false) => {
            Some("it has neither O nor U, so there is no friction and no noise")
        }
        _ => None,
    }
}

/// O gives the position none of the step's noise, which limits a word to strong order 1. A word in
/// U and B has order 2 when its kicks fall, on average, at the middle of the step.
fn splitting_order(flows: &[Flow]) -> u8 {
    let free_before = |index: usize| {
        flows[..index]
            .iter()
            .filter(|&&flow| flow == Flow::U)
            .count()
    };
    let kicks: Vec<usize> = (0..flows.len())
        .filter(|&index| flows[index] == Flow::B)
        .map(free_before)
        .collect();
    let total = free_before(flows.len());
    if total > 0 && 2 * kicks.iter().sum::<usize>() == kicks.len() * total {
        2
    } else {
        1
    }
}

#[cfg(test)]
mod tests;
