//! A method: a scheme, and the way that its gradient is estimated.

use super::Scheme;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gradient {
    Full,
    /// The typed stochastic gradient or, with a table, a fresh mini-batch.
    Stochastic,
    /// A mini-batch's change since an anchor, where the full sum is taken once in each pass.
    Svrg,
    /// A mini-batch's change since each of its rows was last read.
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

impl Method {
    pub fn named(name: &str) -> Result<Self> {
        let name = name
            .trim()
            .to_ascii_lowercase()
            .replace(['_', '–', '‑'], "-");
        let prefixed = Gradient::ALL
            .iter()
            .rfind(|gradient| name.starts_with(gradient.prefix()));
        let gradient = prefixed.copied().unwrap_or(Gradient::Full);
        Ok(Self {
            scheme: Scheme::named(&name[gradient.prefix().len()..])?,
            gradient,
            batch: None,
            names_batch: false,
        })
    }

    pub fn with_full_gradient(&self) -> Self {
        Self {
            scheme: self.scheme.clone(),
            gradient: Gradient::Full,
            batch: None,
            names_batch: false,
        }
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
            + &self.scheme.label()
            + &batch.unwrap_or_default()
    }

    /// Gradient estimates that one chain makes in `steps` steps.
    pub fn evaluations(&self, steps: u64) -> u64 {
        steps * self.scheme.gradients_per_step() + u64::from(self.scheme.carries_gradient())
    }

    /// Gradients of single rows that one chain's first `evaluations` estimates take.
    pub fn rows_touched(&self, rows: usize, evaluations: u64) -> f64 {
        let (n, b, count) = (
            rows as f64,
            self.batch.unwrap_or(rows) as f64,
            evaluations as f64,
        );
        let per_pass = (n / b).ceil();
        let (passes, started) = ((count / per_pass).floor(), (count / per_pass).ceil());
        match self.effective_gradient(rows) {
            Gradient::Full | Gradient::Stochastic => b * count,
            Gradient::Svrg => n * started + 2.0 * b * (count - started),
            Gradient::Saga => n + b * (count - 1.0),
            // A backward pass begins with the short batch.
            Gradient::Sms => {
                n * passes + b * (count - passes * per_pass)
                    - (started - passes) * (passes % 2.0) * (b * per_pass - n)
            }
        }
    }

    /// The same for one estimate, in the long run.
    pub fn rows_per_evaluation(&self, rows: usize) -> f64 {
        if rows == 0 {
            0.0
        } else {
            self.rows_touched(rows, 1 << 50) / (1u64 << 50) as f64
        }
    }
}
