//! Settings parsed into types. Nothing invalid gets past here to the numerics.

use std::sync::Arc;

use super::formulas::{Formulas, shadowing_note, vector_warnings};
use super::values::{ANY, NOT_NEGATIVE, POSITIVE, comma_hint};
use super::{PRESETS, Settings};
use crate::error::{Error, Result};
use crate::formula::Expr;
use crate::keys::{Setting, Syntax, View};
use crate::limits;
use crate::note::Note;
use crate::scheme::{Dynamics, Method};
use crate::table::Dataset;
use crate::text::brief;

/// The settings that decide the numbers.
#[derive(Clone, Debug)]
pub struct Config {
    pub view: View,
    /// What the user should be told of how the settings were read.
    pub notes: Vec<Note>,
    pub potential: Expr,
    pub observable: Expr,
    pub stochastic_gradient: Expr,
    /// The loss for one row, and the rows.
    pub loss: Option<(Expr, Arc<Dataset>)>,
    /// π(f), if the user gave it.
    pub exact: Option<f64>,
    pub dimension: usize,
    /// The two coordinates that are drawn, counting from 0.
    pub shown: [usize; 2],
    pub methods: Vec<Method>,
    pub step_sizes: Vec<f64>,
    pub dynamics: Dynamics,
    pub x0: Vec<f64>,
    pub v0: Vec<f64>,
    pub time: f64,
    pub burn_in: f64,
    pub chains: usize,
    pub seed: u64,
}

impl Config {
    pub fn new(settings: &Settings) -> Result<Self> {
        settings.choice(
            Setting::Preset,
            &PRESETS
                .iter()
                .map(|preset| (preset.name, ()))
                .collect::<Vec<_>>(),
        )?;
        let view = settings.choice(Setting::View, View::ALL)?;
        let mut notes: Vec<Note> = settings.source_notes().collect();
        let table = settings.table_for_loss()?;
        let Formulas {
            potential,
            loss,
            observable,
            stochastic_gradient,
        } = settings.formulas(table.as_deref(), &mut notes)?;
        let loss = match loss.zip(table) {
            Some((loss, table)) => {
                let data = table.select(&loss.columns())?;
                notes.extend(shadowing_note(&loss, [&potential, &observable])?);
                Some((loss, Arc::new(data)))
            }
            None => None,
        };
        let dimension = potential
            .dimension()
            .max(loss.as_ref().map_or(0, |loss| loss.0.dimension()))
            .max(1);
        for (key, formula) in [
            (Setting::Observable, &observable),
            (Setting::StochasticGradient, &stochastic_gradient),
        ] {
            if formula.dimension() > dimension {
                let used = formula.dimension();
                return Err(Error::about(
                    key,
                    format!("This uses coordinate {used}, but the potential has only {dimension}."),
                ));
            }
        }
        for setting in
            Setting::all_that(|key| matches!(key.syntax, Syntax::Numbers | Syntax::LargeNumbers))
        {
            notes.extend(settings.number_warnings(setting));
        }
        for setting in Setting::all_that(|key| key.syntax == Syntax::LargeNumbers) {
            notes.extend(settings.thousands_warning(setting));
        }
        let mut config = Self {
            view,
            notes,
            potential,
            observable,
            stochastic_gradient,
            dimension,
            methods: settings.methods(loss.as_ref().map(|loss| loss.1.rows))?,
            loss,
            exact: (!settings.text(Setting::Exact).is_empty())
                .then(|| settings.number(Setting::Exact, ANY))
                .transpose()?,
            shown: shown(settings, dimension)?,
            step_sizes: settings.distinct(Setting::Step, limits::STEP_SIZES, |item| {
                settings.list_number(Setting::Step, item, POSITIVE)
            })?,
            dynamics: Dynamics {
                gamma: settings.number(Setting::Gamma, NOT_NEGATIVE)?,
                temperature: settings.number(Setting::Temperature, POSITIVE)?,
            },
            x0: point(settings, Setting::X0, dimension)?,
            v0: point(settings, Setting::V0, dimension)?,
            time: settings.number(Setting::Time, POSITIVE)?,
            burn_in: settings.number(Setting::BurnIn, NOT_NEGATIVE)?,
            chains: settings.whole(Setting::Chains, 1, limits::CHAINS)? as usize,
            seed: settings.whole(Setting::Seed, 0, u64::MAX)?,
        };
        config.check_step_counts()?;
        config.notes.extend(vector_warnings(&config));
        config.notes.extend(settings.default_notes(&config));
        if view != View::Error && view != View::Order && config.methods.len() > limits::METHODS {
            let message = format!(
                "This view draws each method at each batch size, and its limit is {} in all.",
                limits::METHODS
            );
            return Err(Error::about(Setting::Batch, message));
        }
        Ok(config)
    }

    fn check_step_counts(&self) -> Result<()> {
        for &h in &self.step_sizes {
            if self.step_count(self.time, h) == 0 {
                let message = format!(
                    "A time of {} holds no step of size {}.",
                    brief(self.time),
                    brief(h)
                );
                return Err(Error::about(Setting::Time, message));
            }
            let is_run = |method: &Method| match self.view {
                View::Order => method.scheme.strong_order.is_some(),
                View::Theory => method.scheme.is_in_theory(),
                View::Sample | View::Error => true,
            };
            let step_count = self.step_count(self.time, h);
            let has_no_iteration =
                |method: &&Method| is_run(method) && method.scheme.iterations(step_count) == 0;
            if let Some(method) = self.methods.iter().find(has_no_iteration) {
                let message = format!(
                    "A time of {} holds no iteration of {}, which takes {} leaps of size {}.",
                    brief(self.time),
                    method.label(),
                    method.scheme.program.leaps,
                    brief(h)
                );
                return Err(Error::about(Setting::Time, message));
            }
            if (self.time + self.burn_in) / h > limits::STEP_COUNT {
                let key = if self.burn_in > self.time {
                    Setting::BurnIn
                } else {
                    Setting::Time
                };
                return Err(Error::about(
                    key,
                    format!("At step {} this is past the limit of 2⁵³ steps.", brief(h)),
                ));
            }
        }
        Ok(())
    }

    /// Each formula that there is, with its key.
    pub fn formulas(&self) -> impl Iterator<Item = (Setting, &Expr)> {
        let always = [
            (Setting::Potential, &self.potential),
            (Setting::Observable, &self.observable),
            (Setting::StochasticGradient, &self.stochastic_gradient),
        ];
        always
            .into_iter()
            .chain(self.loss.as_ref().map(|(loss, _)| (Setting::Loss, loss)))
    }

    pub fn step_count(&self, time: f64, h: f64) -> u64 {
        (time / h).round() as u64
    }

    pub fn largest_step(&self) -> f64 {
        self.step_sizes.iter().copied().fold(0.0, f64::max)
    }
}

fn shown(settings: &Settings, dimension: usize) -> Result<[usize; 2]> {
    let coordinate =
        |item: &str| super::values::whole(item.trim_start_matches('x'), 1, dimension.max(2) as u64);
    match settings.distinct(Setting::Coordinates, 2, coordinate)?[..] {
        _ if dimension == 1 => Ok([0, 0]),
        [first, second] => Ok([first as usize - 1, second as usize - 1]),
        _ => Err(Error::about(Setting::Coordinates, "Give two, as in 1,2.")),
    }
}

fn point(settings: &Settings, key: Setting, dimension: usize) -> Result<Vec<f64>> {
    match settings.list(key, limits::DIMENSIONS, |item| {
        settings.list_number(key, item, ANY)
    })? {
        values if values.len() == dimension => Ok(values),
        values if values.len() == 1 => Ok(vec![values[0]; dimension]),
        values => {
            let hint = comma_hint(settings.text(key));
            Err(Error::about(
                key,
                format!(
                    "There are {} values, but the dimension is {dimension}.{hint}",
                    values.len()
                ),
            ))
        }
    }
}
