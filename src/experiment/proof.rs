//! The study behind the theory view: each part of the proof as one task.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Problem, Task, TaskList};
use crate::boltzmann::Target;
use crate::error::{Error, Result};
use crate::keys::Setting;
use crate::theory::{self, Assumption, Forgetting, Growth, Kolmogorov, Subject, Terms};

#[derive(Serialize, Deserialize)]
pub struct Part {
    index: usize,
    target: Arc<Target>,
}

/// The Kolmogorov solution, and each method's terms.
pub type Split = std::result::Result<(Kolmogorov, Vec<Terms>), String>;

#[derive(Serialize, Deserialize)]
pub enum Finding {
    Split(Split),
    Forgetting(Box<Forgetting>),
    Bounds(Vec<Assumption>, Vec<Growth>),
}

impl Part {
    pub(super) async fn run(self, Problem { config, model, .. }: &Problem) -> (usize, Finding) {
        let Some(marginal) = &self.target.marginals[0] else {
            return (
                self.index,
                Finding::Split(Err("the density is not known".into())),
            );
        };
        let (subject, h) = (
            Subject {
                config,
                model,
                target: &self.target,
                marginal,
            },
            config.step_sizes[0],
        );
        let split = async {
            let (solution, mut terms) = (theory::kolmogorov(subject, h).await?, Vec::new());
            for method in &config.methods {
                terms.push(theory::terms(subject, &solution, method, h).await);
            }
            Ok((solution, terms))
        };
        let finding = match self.index {
            0 => Finding::Bounds(theory::assumptions(subject), theory::growth(subject).await),
            1 => Finding::Forgetting(Box::new(theory::forgetting(subject).await)),
            _ => Finding::Split(split.await),
        };
        (self.index, finding)
    }
}

pub type Proof = TaskList<Finding>;

impl Proof {
    pub fn of(problem: &Problem, target: &Arc<Target>) -> Result<Self> {
        if problem.config.dimension > 1 || target.marginals[0].is_none() {
            return Err(Error::about(
                Setting::View,
                "The theory view needs a one-dimensional potential whose density is known.",
            ));
        }
        if problem.model.gradient_cost() > 2e4 {
            return Err(Error::about(
                Setting::View,
                "The theory view would take too long with a table of this many rows.",
            ));
        }
        Ok(Self::new((0..3).map(|index| {
            Task::Prove(Part {
                index,
                target: Arc::clone(target),
            })
        })))
    }

    pub fn bounds(&self) -> Option<(&[Assumption], &[Growth])> {
        if let Some(Finding::Bounds(assumptions, growth)) = &self.answers[0] {
            Some((assumptions, growth))
        } else {
            None
        }
    }

    pub fn forgetting(&self) -> Option<&Forgetting> {
        if let Some(Finding::Forgetting(found)) = &self.answers[1] {
            Some(found)
        } else {
            None
        }
    }

    pub fn split(&self) -> Option<&Split> {
        if let Some(Finding::Split(split)) = &self.answers[2] {
            Some(split)
        } else {
            None
        }
    }
}
