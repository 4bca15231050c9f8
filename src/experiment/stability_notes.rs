//! The note on a method whose chains have diverged, or may.

use super::Problem;
use super::suggestions::{central_start, start_suggestion, step_suggestion};
use crate::boltzmann::Target;
use crate::ensemble::energy_at_start;
use crate::note::Note;
use crate::scheme::Method;
use crate::text::{at_most, brief, listed};

fn limit_sentence(stable_step: f64) -> String {
    match stable_step {
        0.0 => "It is unstable at every step here.".into(),
        _ => format!(
            "Its largest stable step here is about {}; try h = {}.",
            at_most(stable_step),
            at_most(stable_step / 2.0)
        ),
    }
}

/// `rows` has each step size with its count of diverged chains.
pub fn stability_note(
    problem: &Problem,
    target: &Target,
    method: &Method,
    chains: usize,
    rows: Vec<(f64, usize)>,
) -> Option<Note> {
    let Problem { config, model, .. } = problem;
    let label = method.label();
    let [stable, stable_at_start] = [target.curvature, target.curvature_at_start]
        .map(|curvature| method.scheme.stable_step(config.dynamics, curvature));
    let lost: Vec<(f64, usize)> = rows.iter().copied().filter(|row| row.1 > 0).collect();
    if lost.is_empty() {
        let past = listed(
            rows.iter()
                .map(|row| row.0)
                .filter(|&h| target.is_unstable(method, h, config.dynamics))
                .map(brief),
        );
        let text = format!(
            "{label} is unstable at h = {past} where U curves most, so its chains may blow up. {}",
            limit_sentence(stable)
        );
        return (!past.is_empty())
            .then(|| Note::warning(text).suggesting(step_suggestion(config, stable / 2.0)));
    }
    let smallest = lost.iter().map(|row| row.0).fold(f64::INFINITY, f64::min);
    let counts = listed(
        lost.iter()
            .map(|(h, count)| format!("{count} of {chains} chains at h = {}", brief(*h))),
    );
    let (text, suggestion) = if !energy_at_start(config, model).is_finite() {
        let text = format!(
            "{label}: {counts} diverged. U has no value at the start; try x0 = {}.",
            central_start(target)
        );
        (text, Some(start_suggestion(target)))
    } else if smallest >= stable / 2.0 {
        let text = format!(
            "{label} is unstable: {counts} diverged. {}",
            limit_sentence(stable)
        );
        (text, step_suggestion(config, stable / 2.0))
    } else if smallest >= stable_at_start / 2.0 {
        let text = format!(
            "{label} is unstable at the start, where U curves more than where the mass is: {counts} diverged. Try x0 = {}.",
            central_start(target)
        );
        (text, Some(start_suggestion(target)))
    } else {
        let stable = match stable.is_finite() {
            true => format!(
                ", though for most of the mass its stable step is about {}",
                at_most(stable)
            ),
            false => String::new(),
        };
        let text = format!(
            "{label}: {counts} diverged{stable}. They reached a point where a formula has no value, or were thrown far up the energy by a steeper wall, the neck of a funnel or large gradient noise. Try h = {}.",
            at_most(smallest / 4.0)
        );
        (text, step_suggestion(config, smallest / 4.0))
    };
    Some(Note::warning(text).suggesting(suggestion))
}
