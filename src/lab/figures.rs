//! Every figure, once: its name, its view, and how it is made.

use super::{Lab, Study};
use crate::error::Result;
use crate::experiment::Orders;
use crate::keys::{Setting, View};
use crate::note::Note;
use crate::plot::particles::{self, Moment};
use crate::plot::{
    Context, Figure, batch, cost, error_curve, forecast, marginals, order, running, theory,
};
use crate::settings::{Against, Settings};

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
    Entry { name: "second", title: "Distribution of the other coordinate", view: View::Sample, animated: false,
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

/// The figures that `plots` names.
pub(super) fn chosen(settings: &Settings) -> Result<Vec<&'static str>> {
    settings.names(
        Setting::Plots,
        &FIGURES.iter().map(|entry| entry.name).collect::<Vec<_>>(),
    )
}

impl Lab {
    /// The figures to show. One list can serve all views, so a view with none of it shows its own.
    pub fn figures(&self) -> Vec<&'static Entry> {
        let named = self.named_figures();
        let most = if self.display.compact { 2 } else { usize::MAX };
        if named.is_empty() {
            self.own_figures().take(most).collect()
        } else {
            named
        }
    }

    pub(super) fn unused_plots(&self) -> Option<Note> {
        (!self.plots.is_empty() && self.named_figures().is_empty()).then(|| {
            let own =
                crate::text::listed(self.own_figures().map(|entry| format!("`{}`", entry.name)));
            Note::remark(format!(
                "`plots` names no figure of this run, so it shows its own: {own}."
            ))
        })
    }

    fn named_figures(&self) -> Vec<&'static Entry> {
        self.plots
            .iter()
            .filter_map(|&name| self.own_figures().find(|entry| entry.name == name))
            .collect()
    }

    fn own_figures(&self) -> impl Iterator<Item = &'static Entry> + '_ {
        let applies = |entry: &&Entry| match entry.name {
            "potential" | "phase" => self.problem.config.dimension == 1,
            "plane" | "second" => self.problem.config.dimension > 1,
            "error" => self.record().is_some(),
            "predicted" => {
                let beside_samples = self.display.predict && self.display.against == Against::Step;
                self.predictions.is_some() && (beside_samples || self.record().is_none())
            }
            _ => true,
        };
        FIGURES
            .iter()
            .filter(|entry| entry.view == self.problem.config.view)
            .filter(applies)
    }

    /// `phase` is how far the latest step of the sample view has been shown.
    pub fn figure(&self, name: &str, phase: f64) -> Option<Figure> {
        let context = Context {
            problem: &self.problem,
            target: &self.target,
            display: &self.display,
            predictions: self
                .predictions
                .as_ref()
                .filter(|_| self.display.predict || matches!(self.study, Study::Predict)),
        };
        (self.own_figures().find(|entry| entry.name == name)?.build)(self, context, phase)
    }
}

fn orders(lab: &Lab) -> Option<&Orders> {
    if let Study::Orders(orders) = &lab.study {
        Some(orders)
    } else {
        None
    }
}
