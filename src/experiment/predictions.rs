//! Predicted errors for each method and step size.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Problem, Task, TaskList};
use crate::boltzmann::Target;
use crate::note::Note;
use crate::numerics::{slope, sorted_by};
use crate::poisson::{Prediction, predict};
use crate::text::{brief, listed, rounded};

/// A prediction, or why there is none.
pub type Answer = Result<Prediction, String>;

#[derive(Serialize, Deserialize)]
pub struct Question {
    index: usize,
    method: usize,
    h: f64,
    target: Arc<Target>,
}

impl Question {
    /// The answer with its index, and the additions spent on it.
    pub(super) async fn run(
        self,
        Problem { config, model, .. }: &Problem,
    ) -> ((usize, Answer), f64) {
        let (answer, spent) = predict(
            model,
            &self.target,
            &config.methods[self.method],
            self.h,
            config.dynamics,
        )
        .await;
        ((self.index, answer), spent)
    }
}

pub struct Predictions {
    pub steps: Vec<f64>,
    /// By method, and then by step size.
    pub list: TaskList<Answer>,
    /// The shortest time over which the exact dynamics change much.
    time_scale: f64,
}

/// The least work that reaches a tolerance.
pub struct CheapestRun {
    pub method: usize,
    pub h: f64,
    pub time: f64,
    pub gradients: f64,
}

impl Predictions {
    pub fn new(problem: &Problem, target: &Arc<Target>, steps: &[f64]) -> Self {
        let question = |index: usize| Question {
            index,
            method: index / steps.len(),
            h: steps[index % steps.len()],
            target: Arc::clone(target),
        };
        // Large steps are the quickest to solve, so they go first.
        let questions = sorted_by(
            (0..problem.config.methods.len() * steps.len())
                .map(question)
                .collect(),
            |question| -question.h,
        );
        let (list, time_scale) = (
            TaskList::new(questions.into_iter().map(Task::Predict)),
            target.time_scale(problem.config.dynamics),
        );
        Self {
            steps: steps.to_vec(),
            list,
            time_scale,
        }
    }

    /// A method's answers so far, with the step size of each.
    pub fn answers(&self, method: usize) -> impl Iterator<Item = (f64, &Answer)> {
        let answers = self.list.answers[method * self.steps.len()..].iter();
        self.steps
            .iter()
            .zip(answers)
            .filter_map(|(&h, answer)| Some((h, answer.as_ref()?)))
    }

    pub fn predictions(&self, method: usize) -> impl Iterator<Item = (f64, &Prediction)> {
        self.answers(method)
            .filter_map(|(h, answer)| Some((h, answer.as_ref().ok()?)))
    }

    /// The power of h in a method's bias², between the two smallest steps that resolve the bias.
    pub fn power(&self, method: usize) -> Option<f64> {
        let resolved = self
            .predictions(method)
            .filter(|(_, found)| found.bias.abs() > 10.0 * found.bias_error + 1e-10);
        let points = sorted_by(
            resolved
                .map(|(h, found)| [libm::log(h), libm::log(found.bias * found.bias)])
                .collect(),
            |point| point[0],
        );
        slope(points.get(..2)?)
    }

    /// Whether the sum of f nearly cancels along a chain, as that of v does. The variance of the average
    /// then falls as 1/T², and its 1/T term says nothing of the error.
    fn cancels(&self, found: &Prediction) -> bool {
        found.spread > 1e-12
            && found.variance < 0.01 * found.spread * found.spread * self.time_scale
    }

    /// The cheapest way to a root-mean-square error of `tolerance`.
    pub fn cheapest(&self, problem: &Problem, tolerance: f64) -> Option<CheapestRun> {
        let offers = (0..problem.config.methods.len()).flat_map(|method| {
            self.predictions(method)
                .filter(move |(_, found)| found.bias.abs() < tolerance && !self.cancels(found))
                .map(move |(h, found)| {
                    let time =
                        (found.variance / (tolerance * tolerance - found.bias * found.bias)).max(h);
                    CheapestRun {
                        method,
                        h,
                        time,
                        gradients: time / h * problem.cost_per_step(method),
                    }
                })
        });
        offers.min_by(|a, b| a.gradients.total_cmp(&b.gradients))
    }

    pub fn advice(&self, problem: &Problem, tolerance: f64) -> String {
        match self.cheapest(problem, tolerance) {
            Some(CheapestRun {
                method,
                h,
                time,
                gradients,
            }) => format!(
                "The cheapest way to an error of ±{} is {} at h = {}: time {}, or {} {}.",
                brief(tolerance),
                problem.config.methods[method].label(),
                brief(h),
                rounded(time, 2),
                rounded(gradients, 2),
                problem.cost_unit()
            ),
            None => format!(
                "No method is predicted to reach an error of ±{} at these steps.",
                brief(tolerance)
            ),
        }
    }

    /// One note for each reason that a prediction is missing.
    pub fn notes(&self, problem: &Problem) -> Vec<Note> {
        let mut reasons: Vec<&String> = Vec::new();
        for reason in self
            .list
            .answers
            .iter()
            .flatten()
            .filter_map(|answer| answer.as_ref().err())
        {
            reasons.extend((!reasons.contains(&reason)).then_some(reason));
        }
        let note = |reason: &String| {
            let failures = |method: usize| {
                self.answers(method)
                    .filter(|(_, answer)| answer.as_ref().err() == Some(reason))
            };
            let cases = problem
                .config
                .methods
                .iter()
                .enumerate()
                .filter_map(|(index, method)| match failures(index).count() {
                    0 => None,
                    count if count == self.steps.len() => Some(method.label()),
                    _ => Some(format!(
                        "{} at h = {}",
                        method.label(),
                        failures(index)
                            .map(|(h, _)| brief(h))
                            .collect::<Vec<_>>()
                            .join(", ")
                    )),
                });
            Note::remark(format!("No prediction for {}: {reason}.", listed(cases)))
        };
        let leaking = problem
            .config
            .methods
            .iter()
            .enumerate()
            .filter_map(|(index, method)| {
                let smallest = self
                    .predictions(index)
                    .filter(|(_, found)| found.leaks)
                    .map(|(h, _)| h)
                    .reduce(f64::min)?;
                Some(format!("{} from h = {}", method.label(), brief(smallest)))
            });
        let leaking = Some(listed(leaking)).filter(|list| !list.is_empty());
        let leaking = leaking.map(|list| {
            Note::remark(format!(
                "Chains blow up, though very rarely, for {list}. The prediction is for those that do not."
            ))
        });
        let cancelling = self.list.answers.iter().flatten().flatten().any(|found| self.cancels(found)).then(|| {
            Note::warning("The asymptotic variance is nearly zero for some methods, since this observable cancels along a chain. Their predicted error leaves out a larger term in 1/T², so sample it.".into())
        });
        reasons
            .into_iter()
            .map(note)
            .chain(leaking)
            .chain(cancelling)
            .collect()
    }
}
