//! A method: a scheme, and the way that its gradient is estimated.

use super::Scheme;
use crate::error::{Error, Result};

/// So many estimates that what the first ones cost is lost in rounding.
const LONG_RUN: u64 = 1 << 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gradient {
    Full,
    /// The typed stochastic gradient or, with a table, a fresh mini-batch.
    Stochastic,
    /// A mini-batch's change since an anchor, where the full sum is taken once in each pass
    /// (Johnson and Zhang 2013).
    Svrg,
    /// A mini-batch's change since each of its rows was last read (Defazio, Bach and
    /// Lacoste-Julien 2014).
    Saga,
    /// Symmetric mini-batch splitting (arXiv 2410.19780): a shuffled pass, forward and then backward.
    Sms,
}

impl Gradient {
    const ALL: &[Self] = &[
        Self::Full,
        Self::Stochastic,
        Self::Svrg,
        Self::Saga,
        Self::Sms,
    ];

    pub fn prefix(self) -> &'static str {
        ["", "sg-", "svrg-", "saga-", "sms-"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub scheme: Scheme,
    pub gradient: Gradient,
    /// Rows in a mini-batch, if it reads any.
    pub batch: Option<usize>,
    /// Whether the run has other batch sizes, so that labels must name this one.
    pub names_batch: bool,
}

impl From<Scheme> for Method {
    fn from(scheme: Scheme) -> Self {
        Self {
            scheme,
            gradient: Gradient::Full,
            batch: None,
            names_batch: false,
        }
    }
}

impl Method {
    pub fn named(name: &str, leaps: Option<u64>) -> Result<Self> {
        let name = name
            .trim()
            .to_ascii_lowercase()
            .replace(['_', '–', '‑'], "-");
        let prefixed = Gradient::ALL
            .iter()
            .rfind(|gradient| name.starts_with(gradient.prefix()));
        let gradient = prefixed.copied().unwrap_or(Gradient::Full);
        let scheme = Scheme::named(&name[gradient.prefix().len()..], leaps)?;
        if gradient != Gradient::Full && scheme.program.is_adjusted() {
            let reason = match scheme.gradients_per_step() {
                0 => "it uses no gradient",
                _ => {
                    "its Metropolis test needs the whole of U, so an estimated gradient would save nothing"
                }
            };
            return Err(Error::new(format!(
                "`{}` takes no prefix: {reason}.",
                scheme.name
            )));
        }
        Ok(Self {
            gradient,
            ..scheme.into()
        })
    }

    pub fn with_full_gradient(&self) -> Self {
        self.scheme.clone().into()
    }

    /// A batch that is the whole table is the full gradient, whatever the estimator.
    pub fn effective_gradient(&self, rows: usize) -> Gradient {
        if self.batch == Some(rows) {
            Gradient::Full
        } else {
            self.gradient
        }
    }

    /// As typed in settings and printed in results.
    pub fn name(&self) -> String {
        format!("{}{}", self.gradient.prefix(), self.scheme.name)
    }

    /// As written in figures and sentences.
    pub fn label(&self) -> String {
        let batch = self
            .batch
            .filter(|_| self.names_batch)
            .map(|batch| format!(" (batch {batch})"));
        self.gradient.prefix().to_ascii_uppercase()
            + &self.scheme.label
            + &batch.unwrap_or_default()
    }

    /// Gradient estimates that one chain makes in so many iterations.
    pub fn evaluations(&self, iterations: u64) -> u64 {
        iterations * self.scheme.gradients_per_step() + u64::from(self.scheme.carries_gradient())
    }

    /// Evaluations of U itself that one chain makes in so many iterations, with the one at its start.
    pub fn energy_evaluations(&self, iterations: u64) -> u64 {
        let program = &self.scheme.program;
        iterations * program.energies_per_step() + u64::from(program.is_adjusted())
    }

    /// Gradients of single rows that one chain's first `evaluations` estimates take.
    pub fn rows_touched(&self, rows: usize, evaluations: u64) -> f64 {
        let n = rows as f64;
        let batch = self.batch.unwrap_or(rows) as f64;
        let count = evaluations as f64;
        let per_pass = (n / batch).ceil();
        let finished_passes = (count / per_pass).floor();
        let started_passes = (count / per_pass).ceil();
        match self.effective_gradient(rows) {
            Gradient::Full | Gradient::Stochastic => batch * count,
            // A pass starts with the whole table, and each later batch is read at two points.
            Gradient::Svrg => n * started_passes + 2.0 * batch * (count - started_passes),
            Gradient::Saga => n + batch * (count - 1.0),
            Gradient::Sms => {
                let in_last_pass = batch * (count - finished_passes * per_pass);
                // A backward pass begins with the short batch.
                let is_going_backward =
                    (started_passes - finished_passes) * (finished_passes % 2.0);
                n * finished_passes + in_last_pass - is_going_backward * (batch * per_pass - n)
            }
        }
    }

    /// The same for one estimate, in the long run.
    pub fn rows_per_evaluation(&self, rows: usize) -> f64 {
        if rows == 0 {
            0.0
        } else {
            self.rows_touched(rows, LONG_RUN) / LONG_RUN as f64
        }
    }
}
