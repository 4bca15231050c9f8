//! What the reader must know of the strong errors and their fitted orders.

use super::stability_notes::stability_note;
use super::suggestions::step_suggestion;
use super::{Kind, Orders, Problem, StrongErrors};
use crate::boltzmann::Target;
use crate::note::Note;
use crate::numerics::extent;
use crate::scheme::Method;
use crate::text::{at_most, listed};

/// Orders show once γh is below about this. Chosen by trial.
const RESOLVED_FRICTION: f64 = 0.5;

/// Notes on chains that were lost while their strong error was measured.
pub fn order_notes(problem: &Problem, target: &Target, orders: &Orders) -> Vec<Note> {
    let config = &problem.config;
    let note = |(method, errors): (&Method, &Option<Vec<StrongErrors>>)| {
        let rows: Vec<(f64, usize)> = config
            .step_sizes
            .iter()
            .zip(errors.as_ref()?)
            .map(|(&h, errors)| (h, errors.diverged))
            .collect();
        // A short run can be far along its way to blowing up without having got there.
        let width: f64 = (0..config.dimension).map(|i| target.width(i)).sum();
        let astray = |errors: &StrongErrors| {
            errors.diverged > 0 || errors.global.is_some_and(|error| error.value > width)
        };
        errors
            .iter()
            .flatten()
            .any(astray)
            .then(|| stability_note(problem, target, method, config.chains, rows))?
    };
    let mut notes: Vec<Note> = config
        .methods
        .iter()
        .zip(&orders.answers)
        .filter_map(note)
        .collect();
    let [smallest_step, _] = extent(config.step_sizes.iter().copied());
    let has_friction = |method: &Method| {
        method.scheme.strong_order.is_some() && method.scheme.program.reads_friction()
    };
    if config.dynamics.gamma * smallest_step > RESOLVED_FRICTION
        && config.methods.iter().any(has_friction)
    {
        notes.push(Note::warning(format!(
            "These steps are long beside the friction’s time 1/γ, so the fitted orders need not be those of small steps. Try steps below {}.",
            at_most(RESOLVED_FRICTION / config.dynamics.gamma)
        )).suggesting(step_suggestion(config, RESOLVED_FRICTION / config.dynamics.gamma)));
    }
    let is_rounding = |errors: &StrongErrors| {
        errors
            .global
            .is_some_and(|error| Kind::Global.is_rounding(error))
    };
    let answers = config.methods.iter().zip(&orders.answers);
    let rounded = answers.filter(|(_, errors)| errors.iter().flatten().any(is_rounding));
    let rounded = listed(rounded.map(|(method, _)| method.label()));
    if !rounded.is_empty() {
        notes.push(Note::remark(format!(
            "At some steps the error of {rounded} is as small as rounding. Those steps are left out of the fitted order."
        )));
    }
    let without_order = config
        .methods
        .iter()
        .filter(|method| method.scheme.strong_order.is_none());
    let without_order = listed(without_order.map(Method::label));
    if !without_order.is_empty() {
        notes.push(Note::remark(format!(
            "There is no strong error for {without_order}. Such a method does not follow the Langevin dynamics along a Brownian path."
        )));
    }
    notes
}
