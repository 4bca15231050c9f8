//! Every figure, once: its name, its view, and how it is made.

use super::{Lab, Study};
use crate::experiment::Orders;
use crate::plot::particles::{self, Moment};
use crate::plot::{Context, Figure, batch, cost, error_curve, forecast, marginals, order, running, theory};
use crate::settings::{Against, View};

pub struct Entry {
    /// As the `plots` setting and exported files spell it.
    pub name: &'static str,
    pub title: &'static str,
    pub view: View,
    /// Whether it is redrawn on every frame.
    pub animated: bool,
    build: fn(&Lab, Context, f64) -> Option<Figure>,
}

fn moment(lab: &Lab, phase: f64) -> Option<Moment<'_>> {
    lab.live().map(|live| Moment { live, phase })
}

#[rustfmt::skip]
pub const FIGURES: &[Entry] = &[
    Entry { name: "potential", title: "On the potential", view: View::Sample, animated: true,
        build: |lab, context, phase| Some(particles::on_potential(context, moment(lab, phase)?)) },
    Entry { name: "plane", title: "Paths", view: View::Sample, animated: true,
        build: |lab, context, phase| Some(particles::in_plane(context, moment(lab, phase)?)) },
    Entry { name: "position", title: "Distribution of position", view: View::Sample, animated: false,
        build: |lab, context, _| Some(marginals::figure(context, lab.live()?, 0)) },
    Entry { name: "phase", title: "In phase space", view: View::Sample, animated: true,
        build: |lab, context, phase| Some(particles::in_phase_space(context, moment(lab, phase)?)) },
    Entry { name: "second", title: "Distribution of the second coordinate", view: View::Sample, animated: false,
        build: |lab, context, _| Some(marginals::figure(context, lab.live()?, 1)) },
    Entry { name: "velocity", title: "Distribution of velocity", view: View::Sample, animated: false,
        build: |lab, context, _| Some(marginals::figure(context, lab.live()?, lab.live()?.quantities.len() - 1)) },
    Entry { name: "trace", title: "One trajectory", view: View::Sample, animated: true,
        build: |lab, context, phase| Some(particles::trace(context, moment(lab, phase)?)) },
    Entry { name: "running", title: "Running error", view: View::Sample, animated: false,
        build: |lab, context, _| Some(running::figure(context, &lab.record()?)) },
    Entry { name: "error", title: "Sampled error", view: View::Error, animated: false,
        build: |lab, context, _| Some(match context.display.against {
            Against::Step => error_curve::against_step(context, &lab.record()?),
            Against::Time => running::figure(context, &lab.record()?),
            Against::Parts => error_curve::in_parts(context, &lab.record()?),
            Against::Batch => batch::figure(context, &lab.record()?),
            Against::Cost => cost::figure(context, &lab.record()?),
        }) },
    Entry { name: "predicted", title: "Predicted error", view: View::Error, animated: false,
        build: |_, context, _| forecast::figure(context) },
    Entry { name: "forgetting", title: "1. Forgetting", view: View::Theory, animated: false,
        build: |lab, context, _| Some(theory::forgetting(context, lab.proof()?)) },
    Entry { name: "bounded", title: "2. Staying bounded", view: View::Theory, animated: false,
        build: |lab, context, _| Some(theory::bounded(context, lab.proof()?)) },
    Entry { name: "kolmogorov", title: "3. The error, term by term", view: View::Theory, animated: false,
        build: |lab, context, _| Some(theory::solutions(context, lab.proof()?)) },
    Entry { name: "terms", title: "The terms along simulated chains", view: View::Theory, animated: false,
        build: |lab, context, _| Some(theory::terms(context, lab.proof()?)) },
    Entry { name: "strong", title: "Strong error", view: View::Order, animated: false,
        build: |lab, context, _| Some(order::global(context, orders(lab)?)) },
    Entry { name: "local", title: "One step’s error", view: View::Order, animated: false,
        build: |lab, context, _| Some(order::local(context, orders(lab)?)) },
];

impl Lab {
    /// The figures of this run's view.
    pub fn figures(&self) -> impl Iterator<Item = &'static Entry> + '_ {
        let applies = |entry: &&Entry| match entry.name {
            "potential" | "phase" => self.problem.config.dimension == 1,
            "plane" | "second" => self.problem.config.dimension > 1,
            "error" => self.record().is_some(),
            "predicted" => {
                self.forecast.is_some()
                    && self.display.predict
                    && (self.display.against == Against::Step || self.record().is_none())
            }
            _ => true,
        };
        FIGURES.iter().filter(|entry| entry.view == self.problem.config.view).filter(applies)
    }

    /// `phase` is how far the latest step of the sample view has been shown.
    pub fn figure(&self, name: &str, phase: f64) -> Option<Figure> {
        let context = Context {
            problem: &self.problem,
            target: &self.target,
            display: &self.display,
            forecast: self.forecast.as_ref().filter(|_| self.display.predict),
        };
        (self.figures().find(|entry| entry.name == name)?.build)(self, context, phase)
    }
}

fn orders(lab: &Lab) -> Option<&Orders> {
    if let Study::Orders(orders) = &lab.study { Some(orders) } else { None }
}
