//! Shows a saved result. Sampled numbers are drawn from its rows, since they may have taken hours;
//! predictions and the theory view are quick, and are worked out again.

use std::sync::Arc;

use super::{Lab, Purpose, Study};
use crate::boltzmann::Target;
use crate::error::{Error, Result};
use crate::experiment::{Measured, Problem, TaskList};
use crate::keys::View;
use crate::report::{Report, Row, statistics_in, strong_errors_in};
use crate::scheme::Method;

impl Lab {
    /// `problem` must have the settings of `saved`.
    pub fn reopen(problem: Arc<Problem>, target: Arc<Target>, saved: Report) -> Result<Self> {
        let mut lab = match (problem.config.vary.clone(), problem.config.view) {
            (Some(vary), _) => {
                let values = vary.values.clone();
                Self::varied(problem, target, vary, &|index, problem, target| {
                    Self::reopen(problem, target, saved.at_varied(values[index]))
                })?
            }
            _ if saved.is_predicted() => Self::new(Purpose::Predict, problem, target, 1)?,
            (_, View::Error | View::Order) => {
                Self::of(study_in(&saved, &problem)?, problem, target)?
            }
            _ => Self::new(Purpose::View, problem, target, 1)?,
        };
        lab.general_notes.extend(saved.settings()?.source_notes());
        lab.saved = Some(saved);
        Ok(lab)
    }
}

fn study_in(saved: &Report, Problem { config, .. }: &Problem) -> Result<Study> {
    let mut rest = saved.rows();
    // A strong error is of no observable.
    let per_level = if config.view == View::Order {
        1
    } else {
        config.observables.len()
    };
    // The sample view saves only its first step size.
    let levels = if config.view == View::Order {
        config.step_sizes.len()
    } else {
        rest.len() / config.series_count()
    };
    let rows_of = |method: &Method| {
        let fits = |(row, &h): (&Row, &f64)| {
            (row.text("method"), row.number("h"), row.number("batch"))
                == (
                    Some(&method.name()),
                    Some(h),
                    method.batch.map(|batch| batch as f64),
                )
        };
        rest.get(..levels * per_level)
            .filter(|rows| {
                rows.iter()
                    .step_by(per_level)
                    .zip(&config.step_sizes)
                    .all(fits)
            })
            .and_then(|_| rest.split_off(..levels * per_level))
    };
    let methods: Vec<Option<&[Row]>> = config.methods.iter().map(rows_of).collect();
    // An unfinished order view lacks some methods.
    let lacking = config.view != View::Order && methods.contains(&None);
    if !(1..=config.step_sizes.len()).contains(&levels) || !rest.is_empty() || lacking {
        return Err(Error::new(
            "The rows of this result are not those that its settings call for.",
        ));
    }
    let level = |level: usize| {
        let of_observable = |observable: usize| {
            methods
                .iter()
                .flatten()
                .map(move |rows| statistics_in(&rows[level * per_level + observable]))
        };
        (0..per_level).flat_map(of_observable).collect()
    };
    Ok(match config.view {
        View::Order => Study::Orders(TaskList::closed(
            methods
                .iter()
                .map(|rows| rows.map(|rows| rows.iter().map(strong_errors_in).collect()))
                .collect(),
        )),
        _ if saved.is_of_bias() => Study::SavedBias(Measured {
            time: config.time,
            chains: config.chains,
            levels: (0..levels).map(level).collect::<Result<_>>()?,
        }),
        _ => Study::Saved {
            time: statistics_in(&saved.rows()[0])?.steps as f64
                * config.methods[0].scheme.duration(config.step_sizes[0]),
            levels: (0..levels).map(level).collect::<Result<_>>()?,
        },
    })
}
