//! What the reader must know of how a run's chains have behaved.

use super::notes::place;
use super::{Kind, Orders, Problem, Record, Statistics, StrongErrors};
use crate::boltzmann::{Barrier, Target};
use crate::diagnostics::{MIXED, RowWarning};
use crate::ensemble::energy_at_start;
use crate::keys::Setting;
use crate::note::{Note, Suggestion};
use crate::numerics::{extent, sorted_by};
use crate::scheme::{Dynamics, Method};
use crate::settings::Config;
use crate::text::{at_least, at_most, brief, listed, rounded, rounded_down, shortest, to_figures};

/// A run of this many steps can always be split in two, if it has its marks.
const LONG_ENOUGH_TO_SPLIT: u64 = 8;
/// Wells past this many are not named.
const MOST_WELLS_NAMED: usize = 3;
/// Orders show once γh is below about this. Chosen by trial.
const RESOLVED_FRICTION: f64 = 0.5;
/// Significant figures of a suggested step size.
const STEP_FIGURES: usize = 6;
/// Crossing times past this are not worth a number.
const LONGEST_CROSSING: f64 = 1e100;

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

/// A start in the middle of the mass, as a setting.
fn central_start(target: &Target) -> String {
    let middle = |[low, high]: &[f64; 2]| {
        let unit = libm::exp10(libm::log10((high - low) / 10.0).floor());
        shortest(to_figures(((low + high) / 2.0 / unit).round() * unit, 12) + 0.0)
    };
    target
        .ranges
        .iter()
        .map(middle)
        .collect::<Vec<_>>()
        .join(",")
}

fn start_suggestion(target: &Target) -> Suggestion {
    Suggestion {
        label: "Start there".into(),
        ..Suggestion::new(Setting::X0, central_start(target))
    }
}

/// The run's step sizes, scaled so that the largest is just under `limit`.
fn step_suggestion(config: &Config, limit: f64) -> Option<Suggestion> {
    let shown = at_most(limit);
    let largest = rounded_down(limit);
    let scaled = |h: &f64| {
        shortest(to_figures(
            h / config.largest_step() * largest,
            STEP_FIGURES,
        ))
    };
    let steps: Vec<String> = config.step_sizes.iter().map(scaled).collect();
    (limit > 0.0 && limit.is_finite()).then(|| Suggestion {
        label: format!(
            "Use h = {shown}{}",
            if steps.len() > 1 { " and below" } else { "" }
        ),
        key: Setting::Step,
        value: steps.join(","),
    })
}

/// `rows` has each step size with its count of diverged chains.
fn stability_note(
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

fn barrier_text(config: &Config, dynamics: Dynamics, target: &Target, barrier: Barrier) -> String {
    let crossing_time = match barrier.crossing_time(dynamics) {
        time if time < LONGEST_CROSSING => format!("about {}", rounded(time, 1)),
        _ => format!("over {}", rounded(LONGEST_CROSSING, 1)),
    };
    format!(
        "The chains have not mixed: a barrier of {} kT near {} takes a time of {crossing_time} to cross. Averages describe the wells that the chains are in, not π, so they get no error bars.",
        rounded(barrier.height, 2),
        place(config, target, barrier.coordinate, barrier.position),
    )
}

fn wells_text(config: &Config, target: &Target) -> String {
    let wells = sorted_by(target.wells.iter().collect(), |well| -well.share);
    let described = wells.iter().take(MOST_WELLS_NAMED).map(|well| {
        let place = well
            .bottom
            .iter()
            .map(|&(i, x)| place(config, target, i, x))
            .collect::<Vec<_>>()
            .join(", ");
        format!("about {}% near ({place})", rounded(100.0 * well.share, 2))
    });
    format!(
        "U has {} wells or more, with {}",
        wells.len(),
        listed(described)
    )
}

/// The sentence for the `rows` that have `warning`. `names` are their methods.
fn warning_text(
    warning: RowWarning,
    names: &str,
    rows: &[&Statistics],
    config: &Config,
    target: &Target,
) -> Option<String> {
    let largest = |quantity: fn(&Statistics) -> Option<f64>| {
        rows.iter().filter_map(|row| quantity(row)).reduce(f64::max)
    };
    Some(match warning {
        RowWarning::Trapped if !target.wells.is_empty() => format!(
            "The {names} chains have not mixed: {}, and they have not been to all. Averages describe the wells that they are in, not π, so they get no error bars.",
            wells_text(config, target)
        ),
        RowWarning::Rejecting => {
            let rates = rows.iter().filter_map(|row| row.acceptance);
            format!(
                "Some {names} chains reject nearly every proposal and stand still, so their averages get no error bars. The acceptance rate is as low as {}%. Try a smaller step, or a start nearer the mass such as x0 = {}.",
                rounded(100.0 * rates.reduce(f64::min)?, 2),
                central_start(target)
            )
        }
        RowWarning::Constant => {
            format!(
                "The {names} chains have not mixed: the observable is constant along them, or the same in all of them."
            )
        }
        RowWarning::Drifting => format!(
            "The {names} chains are still drifting from their common start, so their averages are off by more than their error bars. Try a burn-in of {}.",
            shortest(at_least(largest(|row| row.better_burn_in)?))
        ),
        RowWarning::Outlier => format!(
            "For {names}, a few extreme values in one chain make much of the spread, so the averages and their error bars are unreliable. The observable may have heavy tails, or the step may be too large somewhere."
        ),
        RowWarning::HeavyTailed => format!(
            "The {names} chains have seen under a tenth of the observable’s exact variance, which is infinite or comes from rare values. Their averages can be off by far more than their error bars."
        ),
        RowWarning::Unmixed => {
            let evidence = match largest(|row| row.r_hat).filter(|&r_hat| r_hat > MIXED) {
                Some(r_hat) => format!(
                    "R-hat is up to {}, so they still disagree with one another",
                    brief(r_hat)
                ),
                None => {
                    "they still disagree in a coordinate on which the observable depends".into()
                }
            };
            format!("The {names} chains have not mixed: {evidence}. Run for longer.")
        }
        // These have notes of their own, which follow from the settings or from the count of diverged chains.
        _ => return None,
    })
}

/// The value that the sentence for `warning` suggests, if it does.
fn warning_suggestion(
    warning: RowWarning,
    rows: &[&Statistics],
    target: &Target,
) -> Option<Suggestion> {
    match warning {
        RowWarning::Rejecting => Some(start_suggestion(target)),
        RowWarning::Drifting => {
            let burn_in = rows
                .iter()
                .filter_map(|row| row.better_burn_in)
                .reduce(f64::max)?;
            Some(Suggestion::new(
                Setting::BurnIn,
                shortest(at_least(burn_in)),
            ))
        }
        _ => None,
    }
}

/// Notes on how the chains have behaved.
pub fn sampling_notes(
    problem: &Problem,
    target: &Target,
    record: &Record,
    done: bool,
) -> Vec<Note> {
    let config = &problem.config;
    let methods = || config.methods.iter().enumerate();
    let rows_of = |index: usize| {
        let of_observable =
            move |observable| record.latest(config.series(index, observable), &config.step_sizes);
        (0..config.observables.len()).flat_map(of_observable)
    };
    let losses = |index: usize| {
        record
            .latest(index, &config.step_sizes)
            .map(|(h, row)| (h, row.diverged))
            .collect()
    };
    let mut notes: Vec<Note> = methods()
        .filter_map(|(index, method)| {
            stability_note(problem, target, method, record.chains, losses(index))
        })
        .collect();
    let outside = listed(
        methods()
            .filter(|&(index, _)| rows_of(index).any(|row| row.1.left_domain))
            .map(|(_, method)| method.label()),
    );
    if !outside.is_empty() {
        notes.push(Note::warning(format!(
            "Some {outside} chains have been where U has no value, and so count as diverged. A `domain` such as x > 0 keeps them inside."
        )));
    }

    let settled = record.is_past_its_start(done);
    let time = config.burn_in + if settled { record.time } else { config.time };
    let barrier = target.barrier.and_then(|barrier| {
        let is_flagged =
            |index: usize| rows_of(index).any(|(_, row)| row.warning == Some(RowWarning::Trapped));
        let mut all_dynamics = methods()
            .filter(|&(index, method)| {
                !method.scheme.program.can_jump_barriers() || (settled && is_flagged(index))
            })
            .flat_map(|(_, method)| {
                let at_step = |&h: &f64| method.scheme.own_dynamics(config.dynamics, h);
                config.step_sizes.iter().map(at_step)
            });
        let trapped = all_dynamics.find(|&dynamics| barrier.traps(dynamics, time))?;
        Some(barrier_text(config, trapped, target, barrier))
    });
    notes.extend(barrier.clone().map(Note::warning));

    let all_rows = || {
        methods()
            .flat_map(|(index, _)| rows_of(index))
            .map(|(_, row)| row)
    };
    for warning in RowWarning::ALL
        .into_iter()
        .filter(|&warning| settled && !(warning == RowWarning::Trapped && barrier.is_some()))
    {
        let rows: Vec<&Statistics> = all_rows()
            .filter(|row| row.warning == Some(warning))
            .collect();
        let affected = methods()
            .filter(|&(index, _)| rows_of(index).any(|(_, row)| row.warning == Some(warning)));
        let names = listed(affected.map(|(_, method)| method.label()));
        notes.extend(
            warning_text(warning, &names, &rows, config, target)
                .filter(|_| !rows.is_empty())
                .map(|text| {
                    Note::warning(text).suggesting(warning_suggestion(warning, &rows, target))
                }),
        );
    }
    let mixes_poorly = |row: &Statistics| {
        matches!(
            row.warning,
            Some(RowWarning::Unmixed | RowWarning::Drifting | RowWarning::Constant)
        )
    };
    let may_resonate = methods().filter(|&(index, method)| {
        method.scheme.program.leaps > 1 && rows_of(index).any(|(_, row)| mixes_poorly(row))
    });
    let may_resonate = listed(may_resonate.map(|(_, method)| method.label()));
    if settled && !may_resonate.is_empty() {
        notes.push(Note::remark(format!(
            "A proposal of {may_resonate} always lasts leaps × h. If that is near a period of the motion or half of one, it ends where it began or at the mirror image: try another number of leaps."
        )));
    }
    if all_rows()
        .any(|row| row.diverged == 0 && row.steps >= LONG_ENOUGH_TO_SPLIT && row.is_unsplit)
    {
        notes.push(Note::remark(
            "This run comes from a file of format 1, which keeps nothing of its course. So R-hat is not split, and drift was not looked for.".into(),
        ));
    }
    notes
}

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
