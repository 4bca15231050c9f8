//! The chains in motion: on the potential, in phase space, and as a trace against time.

use super::Context;
use super::axis::Axis;
use super::figure::{Figure, Layer, Panel, Point, Shape};
use super::theme::{Marker, Style, Tone};
use crate::boltzmann::CONTOURS;
use crate::experiment::LiveRun;
use crate::numerics::{Moments, extent, linspace};
use crate::text::{brief, listed, rounded};

/// Particles that have a trail.
const TRAILS: usize = 6;
/// The chains as they are shown at this moment.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub live: &'a LiveRun,
    /// How far the latest step has been shown, from 0 to 1. Slow steps glide instead of jumping.
    pub phase: f64,
}

impl Moment<'_> {
    fn particles(&self, method: usize) -> Vec<Point> {
        let mut now = self.live.particles(method);
        if let Some(before) = self.live.watches[method]
            .trail
            .back()
            .filter(|_| self.live.stride() == 1 && self.phase < 1.0)
        {
            for (now, before) in now.iter_mut().zip(before) {
                *now = [0, 1].map(|axis| before[axis] + self.phase * (now[axis] - before[axis]));
            }
        }
        now
    }

    /// Trails and dots, with `place` taking a list of states to where they are drawn.
    pub(super) fn swarm(
        &self,
        method: usize,
        style: Style,
        place: impl Fn(Vec<Point>) -> Vec<Point>,
    ) -> Vec<Layer> {
        let now = self.particles(method);
        let pen = Style::plain(style.tone).wide(1.2);
        let mut layers = Vec::new();
        for (index, &head) in now.iter().enumerate().take(TRAILS) {
            let path = place(
                self.live.watches[method]
                    .trail
                    .iter()
                    .map(|states| states[index])
                    .chain([head])
                    .collect(),
            );
            let middle = path.len() / 2;
            layers.push(Layer::new(
                Shape::Line,
                pen.faded(0.25),
                path[..=middle].to_vec(),
            ));
            layers.push(Layer::new(
                Shape::Line,
                pen.faded(0.6),
                path[middle..].to_vec(),
            ));
        }
        let (dots, dot) = (
            place(now),
            Style {
                marker: Marker::Circle,
                ..pen
            },
        );
        layers.push(
            Layer::new(
                Shape::Markers { radius: 2.0 },
                dot.faded(0.55),
                dots.clone(),
            )
            .named("particles"),
        );
        layers.push(Layer::new(
            Shape::Markers { radius: 3.0 },
            dot,
            dots.into_iter().take(TRAILS),
        ));
        layers
    }

    /// Says in each panel how many of its chains have been lost.
    pub(super) fn with_losses(&self, mut panels: Vec<Panel>, context: Context) -> Vec<Panel> {
        let (record, config) = (self.live.record_so_far(), &context.problem.config);
        for (method, panel) in panels.iter_mut().enumerate() {
            let lost = record
                .latest(method, &config.step_sizes)
                .map(|row| row.1.diverged)
                .find(|&lost| lost > 0);
            panel.message =
                lost.map(|lost| format!("{lost} of {} chains\ndiverged", config.chains));
        }
        panels
    }
}

/// U on an even grid across the picture, and its least value there.
fn profile(context: Context) -> (Vec<Point>, f64) {
    let (model, xs) = (
        &context.problem.model,
        linspace(context.target.ranges[0], 201),
    );
    let energies: Vec<f64> = model
        .potential_evaluator(0)
        .along(&xs)
        .iter()
        .map(|energy| energy + model.offset)
        .collect();
    (
        xs.iter()
            .zip(&energies)
            .map(|(&x, &energy)| [x, energy])
            .collect(),
        extent(energies)[0],
    )
}

pub fn on_potential(context: Context, moment: Moment) -> Figure {
    let (model, config) = (&context.problem.model, &context.problem.config);
    let ((curve, least), energy) = (profile(context), model.potential_evaluator(0));
    let rise = config.dynamics.temperature
        * context
            .target
            .barrier
            .map_or(8.0, |barrier| (1.25 * barrier.height).clamp(8.0, 60.0));
    // Height is total energy, so a particle floats above the curve by its kinetic energy.
    let place = |states: Vec<Point>| {
        let energies = energy.along(&states.iter().map(|state| state[0]).collect::<Vec<_>>());
        states
            .iter()
            .zip(energies)
            .map(|(&[x, v], energy)| [x, energy + model.offset + v * v / 2.0])
            .collect::<Vec<Point>>()
    };
    let layers = |method: usize, style: Style| {
        let ground = Layer::new(
            Shape::Area,
            Style::plain(Tone::Muted).faded(0.1),
            curve.clone(),
        );
        [
            vec![
                ground,
                Layer::new(Shape::Line, Style::plain(Tone::Ink), curve.clone()).named("U"),
            ],
            moment.swarm(method, style, place),
        ]
        .concat()
    };
    let (x, y) = (
        Axis::linear("x", context.target.ranges[0]),
        Axis::linear("energy", [least - 0.06 * rise, least + rise]),
    );
    let kinetic = |(index, label, _): (usize, String, Style)| {
        let mean = Moments::of(
            moment
                .live
                .particles(index)
                .iter()
                .map(|state| state[1] * state[1] / 2.0),
        )
        .mean;
        (mean < 1e6 * rise).then(|| format!("{} for {label}", rounded(mean, 2)))
    };
    let now = listed(context.styles().filter_map(kinetic));
    let sentence = format!(
        "Each dot is a chain, raised above U by its kinetic energy. That should average {}{}.",
        brief(config.dynamics.temperature / 2.0),
        if now.is_empty() {
            now
        } else {
            format!("; just now it is {now}")
        },
    );
    Figure::new(
        sentence,
        moment.with_losses(context.side_by_side(&x, &y, layers), context),
    )
}

/// The closed curves on which U + v²/2 equals `level`.
fn orbits(curve: &[Point], level: f64) -> Vec<Vec<Point>> {
    let turning = |a: Point, b: Point| [a[0] + (b[0] - a[0]) * (level - a[1]) / (b[1] - a[1]), 0.0];
    let (mut orbits, mut start) = (Vec::new(), 0);
    for run in curve.chunk_by(|a, b| (a[1] < level) == (b[1] < level)) {
        let end = start + run.len();
        if run[0][1] < level {
            let edge = |outer: usize, inner: usize| {
                curve
                    .get(outer)
                    .map_or([f64::NAN; 2], |&outer| turning(curve[inner], outer))
            };
            let upper = run
                .iter()
                .map(|&[x, energy]| [x, (2.0 * (level - energy)).sqrt()]);
            let (left, right) = (edge(start.wrapping_sub(1), start), edge(end, end - 1));
            let lower = upper.clone().rev().map(|[x, v]| [x, -v]);
            orbits.push(
                [left]
                    .into_iter()
                    .chain(upper)
                    .chain([right])
                    .chain(lower)
                    .chain([left])
                    .collect(),
            );
        }
        start = end;
    }
    orbits
}

pub fn in_phase_space(context: Context, moment: Moment) -> Figure {
    let (curve, least) = profile(context);
    let temperature = context.problem.config.dynamics.temperature;
    let contours = CONTOURS
        .iter()
        .flat_map(|rise| orbits(&curve, least + rise * temperature));
    let contours: Vec<Layer> = contours.map(contour).collect();
    let layers = |method: usize, style: Style| {
        [
            contours.clone(),
            moment.swarm(method, style, |states| states),
        ]
        .concat()
    };
    let [x, v] = [("x", 0), ("v", 1)]
        .map(|(name, which)| Axis::linear(name, moment.live.watches[0].histograms[which].range));

    let (model, energy) = (
        &context.problem.model,
        context.problem.model.potential_evaluator(0),
    );
    let outside = |(index, label, _): (usize, String, Style)| {
        let states = moment.live.particles(index);
        let energies = energy.along(&states.iter().map(|state| state[0]).collect::<Vec<_>>());
        let within = |(state, energy): &(&Point, f64)| {
            energy + model.offset + state[1] * state[1] / 2.0 < least + CONTOURS[1] * temperature
        };
        format!(
            "{} of {} for {label}",
            states.iter().zip(energies).filter(within).count(),
            states.len()
        )
    };
    let sentence = format!(
        "The rings are contours of the Boltzmann density. Inside the second are {}. Click to restart from a point.",
        listed(context.styles().map(outside))
    );
    Figure::new(
        sentence,
        moment.with_losses(context.side_by_side(&x, &v, layers), context),
    )
}

/// Two coordinates of a position in several dimensions.
pub fn in_plane(context: Context, moment: Moment) -> Figure {
    let contours: Vec<Layer> = context
        .target
        .contours
        .iter()
        .cloned()
        .map(contour)
        .collect();
    let layers = |method: usize, style: Style| {
        [
            contours.clone(),
            moment.swarm(method, style, |states| states),
        ]
        .concat()
    };
    let [x, y] = [0, 1].map(|which| {
        Axis::linear(
            context.name(moment.live.quantities[which]),
            moment.live.watches[0].histograms[which].range,
        )
    });
    let rings = match context.target.contours_are_fitted {
        _ if contours.is_empty() => "",
        true => " The rings are contours of a Gaussian fitted to the density’s peak.",
        false => " The rings are contours of their exact joint density.",
    };
    let sentence = format!(
        "{} and {} of {} chains, after {} steps.{rings}",
        x.label,
        y.label,
        moment.live.particles(0).len(),
        moment.live.steps()
    );
    Figure::new(
        sentence,
        moment.with_losses(context.side_by_side(&x, &y, layers), context),
    )
}

fn contour(line: Vec<Point>) -> Layer {
    Layer::new(
        Shape::Line,
        Style::plain(Tone::Ink).wide(1.0).faded(0.45),
        line,
    )
}

pub fn trace(context: Context, moment: Moment) -> Figure {
    let live = moment.live;
    let (name, window) = (context.name(live.quantities[0]), live.trace_window());
    let now = (live.steps() as f64
        - if live.stride() == 1 {
            1.0 - moment.phase
        } else {
            0.0
        })
    .max(0.0)
        * live.h;
    let line = |(index, label, style): (usize, String, Style)| {
        let head = [now, moment.particles(index)[0][0]];
        let points = live.watches[index].trace.iter().copied().chain([head]);
        [
            Layer::new(Shape::Line, style.wide(1.3), points).named(label),
            Layer::new(Shape::Markers { radius: 4.0 }, style, [head]),
        ]
    };
    let x = Axis::linear("time", [(now - window).max(0.0), now.max(window)]);
    let panel = Panel::new(
        x,
        Axis::linear(&name, live.watches[0].histograms[0].range),
        context.styles().flat_map(line).collect(),
    );
    let sentence = format!(
        "One chain of each method, after {} steps of size {}.",
        live.steps(),
        brief(live.h)
    );
    Figure {
        legend: context.legend(),
        aspect: 0.38,
        ..Figure::new(sentence, vec![panel])
    }
}
