//! Shows a saved result. Sampled numbers are drawn from its rows, since they may have taken hours;
//! predictions and the theory view are quick, and are worked out again.

use std::sync::Arc;

use super::{Lab, Study};
use crate::boltzmann::Target;
use crate::error::{Error, Result};
use crate::experiment::{Checklist, Problem};
use crate::report::{Report, Row, statistics_in, strong_errors_in};
use crate::settings::View;

impl Lab {
    /// `problem` must have the settings of `saved`.
    pub fn reopen(problem: Arc<Problem>, target: Arc<Target>, saved: Report) -> Result<Self> {
        let mut lab = match problem.config.view {
            _ if saved.is_predicted() => Self::predicting(problem, target)?,
            View::Error | View::Order => Self::of(study_in(&saved, &problem)?, problem, target)?,
            _ => Self::new(problem, target, 1)?,
        };
        lab.saved = Some(saved);
        Ok(lab)
    }
}

fn study_in(saved: &Report, Problem { config, .. }: &Problem) -> Result<Study> {
    let rows = saved.rows();
    // The sample view saves only its first step size, and an unfinished order view its first methods.
    let levels = if config.view == View::Order { config.steps.len() } else { rows.len() / config.methods.len() };
    let fits = |(index, row): (usize, &Row)| {
        config.methods.get(index / levels).is_some_and(|method| row.text("method") == Some(&method.name()))
            && row.number("h") == config.steps.get(index % levels).copied()
    };
    if levels == 0 || rows.is_empty() || !rows.len().is_multiple_of(levels) || !rows.iter().enumerate().all(fits) {
        return Err(Error::new("The rows of this result are not those that its settings call for."));
    }
    Ok(match config.view {
        View::Order => Study::Orders(Checklist::answered(
            rows.chunks(levels).map(|rows| rows.iter().map(strong_errors_in).collect()).collect(),
        )),
        _ => Study::Saved {
            time: statistics_in(&rows[0]).steps as f64 * config.steps[0],
            levels: (0..levels)
                .map(|level| rows[level..].iter().step_by(levels).map(statistics_in).collect())
                .collect(),
        },
    })
}
