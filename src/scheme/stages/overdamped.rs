//! An overdamped step as moves of (x, v), where v only holds the step's noise.
//!
//! "Overdamped methods" in `docs/derivations.md` derives the moves.

use super::{Form, Reader, Stage, Variable};
use crate::scheme::flow::Linear;
use crate::scheme::language::{Operation, VectorRegister};

/// The size of the noise in `form`.
fn noise_in(form: &Form) -> f64 {
    let squares = form.iter().map(|(variable, weight)| match variable {
        Variable::Normal(_) => weight * weight,
        Variable::State(_) => 0.0,
    });
    squares.sum::<f64>().sqrt()
}

fn drift(time: f64) -> Stage {
    Stage::Move(
        Linear {
            drift: time,
            ..Linear::IDENTITY
        },
        None,
    )
}

impl Reader<'_> {
    /// The stages of x′ = x + p·g + c·n₋ + n, for a step's one normal n and the n₋ that the step before
    /// has carried over, if it carries any. `None` for a step of another kind.
    pub(super) fn overdamped_stages(mut self) -> Option<Vec<Stage>> {
        use VectorRegister::{Gradient, Position, Velocity};
        let program = self.program;
        let carried = program.carried_vectors.first().copied();
        if program.carried_vectors.len() > 1
            || program.carries_gradient()
            || program.gradients_per_step() != 1
        {
            return None;
        }
        let carried_in = Form::from([(Variable::State(Velocity), 1.0)]);
        self.forms
            .extend(carried.map(|register| (register, carried_in)));

        let mut update = None;
        for &operation in &program.step {
            match operation {
                Operation::Set {
                    target: Position,
                    value,
                } if update.is_none() => update = Some(self.form(value)?),
                Operation::Set {
                    target: Position, ..
                } => return None,
                _ => self.read(operation)?,
            }
        }
        let update = update?;
        let weight = |variable: Variable| update.get(&variable).copied().unwrap_or(0.0);
        if weight(Variable::State(Position)) != 1.0 {
            return None;
        }

        // v has variance kT, like a velocity, so that the usual grid suits it.
        let deviation = self.parameters.dynamics.temperature.sqrt();
        let fresh = noise_in(&update) / deviation;
        let (before, after) = match carried {
            // The noise may as well have been drawn a step earlier.
            None => (fresh, 0.0),
            Some(register) => {
                let carried_out = Vec::from_iter(self.forms.get(&register)?);
                let [(&normal @ Variable::Normal(_), &size)] = carried_out[..] else {
                    return None;
                };
                if weight(normal).abs() != noise_in(&update) {
                    return None;
                }
                (
                    weight(Variable::State(Velocity)) * size / deviation,
                    weight(normal) / deviation,
                )
            }
        };
        let kick = Linear {
            kick: weight(Variable::State(Gradient)) / before,
            ..Linear::IDENTITY
        };
        let renewal = Linear {
            decay: 0.0,
            ..Linear::IDENTITY
        };
        Some(vec![
            Stage::Gradient,
            Stage::Move(kick, None),
            drift(before),
            Stage::Move(renewal, Some([[0.0, deviation], [0.0; 2]])),
            drift(after),
        ])
    }
}
