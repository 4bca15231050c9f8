//! What the reader must know before trusting a run's numbers.

use super::{Concern, Orders, Problem, Record};
use crate::boltzmann::Target;
use crate::note::Note;
use crate::scheme::{Gradient, Method};
use crate::settings::View;
use crate::text::{at_most, brief, listed, rounded, subscript};

/// Every run starts unmixed. Before this much simulated time, an unfinished one is not blamed for it.
const GRACE: f64 = 200.0;

/// Notes that follow from the settings alone.
pub fn general_notes(problem: &Problem, target: &Target) -> Vec<Note> {
    let config = &problem.config;
    let mut notes = config.notes.clone();
    notes.extend(problem.model.data.iter().flat_map(|data| data.notes.clone()));
    if config.dynamics.gamma == 0.0 {
        notes.push(Note::warning(
            "With γ = 0 there is no friction and no noise. The motion is Hamiltonian, keeps its energy and does not sample π.".into(),
        ));
    }
    if let Err(reason) = &target.mean {
        notes.push(Note::warning(format!(
            "The exact mean is unknown, so bias and error are left empty: {reason}. If you know it, give it as `exact`."
        )));
    }
    if let Some((given, computed)) = config.exact.zip(target.computed)
        && (given - computed).abs() > 1e-3 * computed.abs() + 1e-9
    {
        notes.push(Note::warning(format!(
            "`exact` is {}, but quadrature gives {}. Sampled errors use the first, and predictions the second.",
            rounded(given, 6),
            rounded(computed, 6)
        )));
    }
    if config.view != View::Order && target.marginals.iter().any(Option::is_none) {
        notes.push(Note::remark(
            "Barriers could not be looked for. If U has several wells, chains that start together can agree and still be wrong: compare runs from different x0.".into(),
        ));
    }
    let typed =
        problem.model.data.is_none() && config.methods.iter().any(|method| method.gradient == Gradient::Stochastic);
    if let Some([x, miss]) = typed.then(|| problem.model.typed_bias(&target.ranges)).flatten() {
        notes.push(Note::warning(format!(
            "The stochastic gradient is biased: at x = {} its mean misses the gradient by {}. The error of sg- methods will not vanish with h.",
            rounded(x, 2),
            rounded(miss, 2)
        )));
    }
    if matches!(config.view, View::Sample | View::Theory) && config.steps.len() > 1 {
        notes.push(Note::remark(format!("This view shows one step size: the first, h = {}.", brief(config.steps[0]))));
    }
    notes
}

fn at_steps(steps: &[f64]) -> String {
    format!("h = {}", listed(steps.iter().map(|&h| brief(h))))
}

/// `rows` has each step size with its count of diverged chains.
fn stability_note(
    problem: &Problem,
    target: &Target,
    method: &Method,
    chains: usize,
    rows: Vec<(f64, usize)>,
) -> Option<Note> {
    let config = &problem.config;
    let stable = method.scheme.stable_step(config.dynamics, target.curvature);
    let past: Vec<f64> = rows.iter().map(|row| row.0).filter(|&h| h >= stable * (1.0 - 1e-9)).collect();
    let lost: Vec<(f64, usize)> = rows.into_iter().filter(|row| row.1 > 0).collect();
    let limit = match stable {
        0.0 => "It is unstable at every step here.".into(),
        _ => format!("Its largest stable step here is about {}; try h = {}.", at_most(stable), at_most(stable / 2.0)),
    };
    let label = method.label();
    let smallest = lost.iter().map(|row| row.0).fold(f64::INFINITY, f64::min);
    let counts = listed(lost.iter().map(|(h, count)| format!("{count} of {} chains at h = {}", chains, brief(*h))));
    if lost.is_empty() {
        (!past.is_empty()).then(|| {
            Note::warning(format!(
                "{label} is unstable at {} where U curves most, so its chains may blow up. {limit}",
                at_steps(&past)
            ))
        })
    } else if smallest >= stable / 2.0 {
        Some(Note::warning(format!("{label} is unstable: {counts} diverged. {limit}")))
    } else {
        let stable = if stable.is_finite() {
            format!(", though its stable step for the well is about {}", at_most(stable))
        } else {
            String::new()
        };
        Some(Note::warning(format!(
            "{label}: {counts} diverged{stable}. They may have met a steeper wall, large gradient noise or a point where a formula has no value. Try h = {}.",
            at_most(smallest / 4.0)
        )))
    }
}

/// Notes on how the chains have behaved.
pub fn sampling_notes(problem: &Problem, target: &Target, record: &Record, done: bool) -> Vec<Note> {
    let config = &problem.config;
    let methods = || config.methods.iter().enumerate();
    let losses = |index: usize| record.latest(index, &config.steps).map(|(h, row)| (h, row.diverged)).collect();
    let mut notes: Vec<Note> = methods()
        .filter_map(|(index, method)| stability_note(problem, target, method, record.chains, losses(index)))
        .collect();
    let with = |concern: Concern| {
        let has = |index: &usize| record.latest(*index, &config.steps).any(|row| row.1.concern == Some(concern));
        (0..config.methods.len()).filter(has).collect::<Vec<usize>>()
    };
    let names = |indices: &[usize]| listed(indices.iter().map(|&index| config.methods[index].label()));
    let settled = done || record.time >= GRACE;

    let time = config.burn_in + if settled { record.time } else { config.time };
    if let Some(barrier) = target.barrier.filter(|barrier| barrier.traps(config.dynamics, time)) {
        let position =
            (barrier.position / (target.ranges[barrier.coordinate][1] - target.ranges[barrier.coordinate][0]) * 1e3)
                .round();
        notes.push(Note::warning(format!(
            "The chains have not mixed: a barrier of {} kT near x{} = {} takes a time of {} to cross. Averages describe the wells that the chains are in, not π, so they get no error bars.",
            rounded(barrier.height, 2),
            if config.dimension > 1 { subscript(barrier.coordinate + 1) } else { String::new() },
            if position == 0.0 { "0".into() } else { brief(barrier.position) },
            match barrier.crossing_time(config.dynamics) {
                time if time < 1e100 => format!("about {}", rounded(time, 1)),
                _ => "over 10¹⁰⁰".into(),
            },
        )));
    }
    let (constant, unmixed) = (with(Concern::Constant), with(Concern::Unmixed));
    if settled && !constant.is_empty() {
        let text = "chains have not mixed: the observable is constant along them, or the same in all of them";
        notes.push(Note::warning(format!("The {} {text}.", names(&constant))));
    }
    if settled && !unmixed.is_empty() {
        let rows = unmixed.iter().flat_map(|&index| record.latest(index, &config.steps));
        let worst = rows.filter_map(|row| row.1.r_hat).fold(1.0, f64::max);
        notes.push(Note::warning(format!(
            "The {} chains have not mixed: R-hat is up to {}, so they still disagree with one another. Run for longer.",
            names(&unmixed),
            brief(worst)
        )));
    }
    notes
}

/// Notes on chains that were lost while their strong error was measured.
pub fn order_notes(problem: &Problem, target: &Target, orders: &Orders) -> Vec<Note> {
    let config = &problem.config;
    let note = |(method, errors): (&Method, &Option<Vec<super::StrongErrors>>)| {
        let rows: Vec<(f64, usize)> =
            config.steps.iter().zip(errors.as_ref()?).map(|(&h, errors)| (h, errors.diverged)).collect();
        // A short run can be far along its way to blowing up without having got there.
        let width: f64 = target.ranges.iter().map(|[low, high]| high - low).sum();
        let astray = |errors: &super::StrongErrors| {
            errors.diverged > 0 || errors.global.is_some_and(|error| error.value > width)
        };
        errors.iter().flatten().any(astray).then(|| stability_note(problem, target, method, config.chains, rows))?
    };
    config.methods.iter().zip(&orders.answers).filter_map(note).collect()
}
