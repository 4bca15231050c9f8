//! What the reader must know of how a run's chains have behaved.

use super::notes::place;
use super::stability_notes::stability_note;
use super::suggestions::{central_start, start_suggestion};
use super::{Problem, Record, Statistics};
use crate::boltzmann::{Barrier, Target};
use crate::diagnostics::{MIXED, RowWarning};
use crate::keys::Setting;
use crate::note::{Note, Suggestion};
use crate::numerics::sorted_by;
use crate::scheme::Dynamics;
use crate::settings::Config;
use crate::text::{at_least, brief, listed, rounded, shortest};

/// A run of this many steps can always be split in two, if it has its marks.
const LONG_ENOUGH_TO_SPLIT: u64 = 8;
/// Wells past this many are not named.
const MOST_WELLS_NAMED: usize = 3;
/// Crossing times past this are not worth a number.
const LONGEST_CROSSING: f64 = 1e100;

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
