//! The chains in motion: on the potential, in phase space, and as a trace against time.

use std::sync::Arc;

use super::axis::Axis;
use super::context::MethodSeries;
use super::figure::{Figure, Layer, Panel, Point, STRIP_ASPECT, Shape};
use super::theme::{Marker, Style, Tone};
use super::{Context, backdrop, marginals};
use crate::boltzmann::CONTOURS;
use crate::experiment::{LiveRun, Quantity};
use crate::model::PointEvaluator;
use crate::numerics::Moments;
use crate::settings::Bounds;
use crate::text::{brief, listed, rounded};

/// Particles that have a trail.
const TRAIL_COUNT: usize = 6;
const CLOUD_OPACITY: f64 = 0.55;
/// The energy axis spans `BARRIER_HEADROOM` times any barrier, within these limits in kT. The lower
/// one holds nearly all chains, and the upper one keeps them from being squeezed flat.
const MIN_ENERGY_SPAN: f64 = 8.0;
const MAX_ENERGY_SPAN: f64 = 60.0;
const BARRIER_HEADROOM: f64 = 1.25;
/// The axis starts this share of that span below the least U.
const ENERGY_MARGIN: f64 = 0.06;
/// A mean kinetic energy of this many spans is from chains that are diverging, and is not quoted.
const DIVERGING_SPANS: f64 = 1e6;

/// The chains as they are shown at this animation.
#[derive(Clone, Copy)]
pub struct AnimationFrame<'a> {
    pub live: &'a LiveRun,
    /// How far the latest step has been shown, from 0 to 1. Slow steps are interpolated, so that
    /// they do not jump.
    pub phase: f64,
}

impl AnimationFrame<'_> {
    fn particles(&self, method: usize) -> Vec<Point> {
        let mut now = self.live.particles(method);
        let before = &self.live.methods[method].before_last_step;
        if self.phase < 1.0 {
            for (now, before) in now.iter_mut().zip(before) {
                if !self.live.wraps(*before, *now) {
                    *now =
                        [0, 1].map(|axis| before[axis] + self.phase * (now[axis] - before[axis]));
                }
            }
        }
        now
    }

    /// Trails and dots, with `place` taking a list of states to where they are drawn.
    fn particle_layers(
        &self,
        method: usize,
        style: Style,
        place: impl Fn(Vec<Point>) -> Vec<Point>,
    ) -> Vec<Layer> {
        let now = self.particles(method);
        let pen = Style::plain(style.tone).with_width(1.2);
        let mut layers = Vec::new();
        for (index, &head) in now.iter().enumerate().take(TRAIL_COUNT) {
            let trail = self.live.methods[method].trail.iter();
            let states = trail.map(|states| states[index]).chain([head]);
            let path = place(with_gaps(states, |from, to| self.live.wraps(from, to)));
            // The older half is fainter.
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
        let dots = place(now);
        let dot = Style {
            marker: Marker::Circle,
            ..pen
        };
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
            dots.into_iter().take(TRAIL_COUNT),
        ));
        layers
    }

    /// A sentence, with a space before it, for each method that has a Metropolis test.
    fn about_acceptance(&self, context: Context) -> String {
        let config = &context.problem.config;
        if !config
            .methods
            .iter()
            .any(|method| method.scheme.program.is_adjusted())
        {
            return String::new();
        }
        let record = self.live.record_so_far();
        let sentence = |method: MethodSeries| {
            let (_, row) = record.latest(method.index, &config.step_sizes).next()?;
            Some(format!(
                " {} accepts {:.0}% of its proposals.",
                method.label,
                100.0 * row.acceptance?
            ))
        };
        context.methods().filter_map(sentence).collect()
    }

    /// Says in each panel how many of its chains have diverged.
    fn with_divergence_messages(&self, mut panels: Vec<Panel>, context: Context) -> Vec<Panel> {
        let record = self.live.record_so_far();
        let config = &context.problem.config;
        for (method, panel) in panels.iter_mut().enumerate() {
            let diverged = record
                .latest(method, &config.step_sizes)
                .map(|(_, row)| row.diverged)
                .find(|&diverged| diverged > 0);
            panel.message = diverged
                .map(|diverged| format!("{diverged} of {} chains\ndiverged", config.chains));
        }
        panels
    }
}

/// `points` with a gap, which breaks a line, between each two that `is_apart` picks.
fn with_gaps(
    points: impl Iterator<Item = Point>,
    is_apart: impl Fn(Point, Point) -> bool,
) -> Vec<Point> {
    let mut line: Vec<Point> = Vec::new();
    for point in points {
        if line.last().is_some_and(|&last| is_apart(last, point)) {
            line.push([f64::NAN; 2]);
        }
        line.push(point);
    }
    line
}

/// A line up each wall of the first coordinate, between two heights.
fn walls(context: Context, heights: [f64; 2]) -> Vec<Layer> {
    let Bounds::Walls(walls) = context.problem.config.domain.of(0) else {
        return Vec::new();
    };
    let pen = Style::plain(Tone::Ink).with_width(4.0);
    let shown = walls
        .into_iter()
        .filter(|wall| context.target.ranges[0].contains(wall));
    shown
        .map(|wall| Layer::new(Shape::Line, pen, heights.map(|height| [wall, height])))
        .collect()
}

/// For each state (x, v), the point (x, U + v²/2).
fn total_energies(context: Context, potential: &PointEvaluator, states: &[Point]) -> Vec<Point> {
    let offset = context.problem.model.offset;
    let xs: Vec<f64> = states.iter().map(|&[x, _]| x).collect();
    let with_potentials = states.iter().zip(potential.along(&xs));
    with_potentials
        .map(|(&[x, v], energy)| [x, energy + offset + v * v / 2.0])
        .collect()
}

/// The methods that are not overdamped.
fn with_velocity(context: &Context) -> impl Iterator<Item = MethodSeries> {
    let methods = &context.problem.config.methods;
    context
        .methods()
        .filter(|series| methods[series.index].scheme.program.has_velocity())
}

pub fn on_potential(context: Context, animation: AnimationFrame) -> Figure {
    let temperature = context.problem.config.dynamics.temperature;
    let potential = context.problem.model.potential_evaluator(0);
    let (curve, least) = backdrop::potential_curve(context, context.target.ranges[0]);
    let barrier_height = context.target.barrier.map_or(0.0, |barrier| barrier.height);
    let span =
        temperature * (BARRIER_HEADROOM * barrier_height).clamp(MIN_ENERGY_SPAN, MAX_ENERGY_SPAN);
    // Height is total energy, so a particle lies above the curve by its kinetic energy.
    let place = |states: Vec<Point>| total_energies(context, &potential, &states);
    let layers = |method: usize, style: Style| {
        let shade = Style::plain(Tone::Muted).faded(0.1);
        let mut layers = vec![
            Layer::new(Shape::Area, shade, curve.clone()),
            Layer::new(Shape::Line, Style::plain(Tone::Ink), curve.clone()).named("U"),
        ];
        layers.extend(walls(context, [least - span, least + span]));
        layers.extend(animation.particle_layers(method, style, place));
        layers
    };
    let x = Axis::linear(
        context.name(Quantity::Position(0)),
        context.target.ranges[0],
    );
    let y = Axis::linear("energy", [least - ENERGY_MARGIN * span, least + span]);

    let kinetic_energy = |MethodSeries { index, label, .. }| {
        let states = animation.live.particles(index);
        let mean = Moments::of(states.iter().map(|[_, v]| v * v / 2.0)).mean;
        (mean < DIVERGING_SPANS * span).then(|| format!("{} for {label}", rounded(mean, 2)))
    };
    let now = listed(with_velocity(&context).filter_map(kinetic_energy));
    let sentence = format!(
        "Each dot is a chain, raised above U by its kinetic energy. That should average {}{}.",
        brief(temperature / 2.0),
        if now.is_empty() {
            now
        } else {
            format!("; just now it is {now}")
        }
    );
    let sentence = match with_velocity(&context).count() {
        0 => {
            "Each dot is a chain. Overdamped ones have no kinetic energy, so they lie on U.".into()
        }
        count if count < context.methods().count() => {
            sentence + " Overdamped chains have none, and lie on U."
        }
        _ => sentence,
    };
    let panels = context.side_by_side(&x, &y, layers);
    Figure::new(
        sentence,
        animation.with_divergence_messages(panels, context),
    )
}

pub fn in_phase_space(context: Context, animation: AnimationFrame) -> Figure {
    let (curve, least) = backdrop::potential_curve(context, context.target.ranges[0]);
    let temperature = context.problem.config.dynamics.temperature;
    let contours = backdrop::of_phase_space(
        context,
        &curve,
        least,
        animation.live.methods[0].histograms[1].range,
    );
    let layers = |method: usize, style: Style| {
        [
            contours.clone(),
            animation.particle_layers(method, style, |states| states),
        ]
        .concat()
    };
    let [x, v] = [0, 1].map(|which| {
        Axis::linear(
            context.name(animation.live.quantities[which]),
            animation.live.methods[0].histograms[which].range,
        )
    });

    let potential = context.problem.model.potential_evaluator(0);
    let second_level = least + CONTOURS[1] * temperature;
    let count_inside = |MethodSeries { index, label, .. }| {
        let energies = total_energies(context, &potential, &animation.live.particles(index));
        let inside = energies
            .iter()
            .filter(|&&[_, energy]| energy < second_level);
        format!("{} of {} for {label}", inside.count(), energies.len())
    };
    let counts = match listed(with_velocity(&context).map(count_inside)) {
        counts if counts.is_empty() => counts,
        counts => format!(" Inside the second ring are {counts}."),
    };
    let sentence = format!(
        "The shade and its rings are the Boltzmann density.{counts} Click to restart from a point."
    );
    Figure::new(
        sentence,
        context.with_no_velocity_messages(
            animation.with_divergence_messages(context.side_by_side(&x, &v, layers), context),
        ),
    )
}

/// Two coordinates of a position in several dimensions.
pub fn in_plane(context: Context, animation: AnimationFrame) -> Figure {
    let behind = backdrop::of_plane(context);
    let layers = |method: usize, style: Style| {
        let samples = Shape::Shade(Arc::new(animation.live.methods[method].cloud.shade()));
        let mut layers = behind.clone();
        layers.push(Layer::new(
            samples,
            Style::plain(style.tone).faded(CLOUD_OPACITY),
            [],
        ));
        layers.extend((0..2).flat_map(|which| {
            marginals::along_edge(context, animation.live, method, which, style)
        }));
        layers.extend(animation.particle_layers(method, style, |states| states));
        layers
    };
    let [x, y] = [0, 1].map(|which| {
        Axis::linear(
            context.name(animation.live.quantities[which]),
            animation.live.methods[0].histograms[which].range,
        )
    });
    let sentence = format!(
        "{} and {} of {} chains, after {} steps. The colour is where they have been, with a histogram on each edge.{}{}",
        x.label,
        y.label,
        animation.live.particles(0).len(),
        animation.live.steps(),
        backdrop::about_plane(context),
        animation.about_acceptance(context)
    );
    let panels = animation.with_divergence_messages(context.side_by_side(&x, &y, layers), context);
    Figure {
        is_isometric: backdrop::is_plane_isometric(context),
        ..Figure::new(sentence, panels)
    }
}

pub fn trace(context: Context, animation: AnimationFrame) -> Figure {
    let live = animation.live;
    let name = context.name(live.quantities[0]);
    let window = live.trace_window();
    let not_yet_shown = 1.0 - animation.phase;
    let now = (live.steps() as f64 - not_yet_shown).max(0.0) * live.h;
    let line = |MethodSeries {
                    index,
                    label,
                    style,
                }| {
        let [x, _] = animation.particles(index)[0];
        let head = [now, x];
        let points = live.methods[index].trace.iter().copied().chain([head]);
        let points = with_gaps(points, |[_, from], [_, to]| {
            live.wraps([from, 0.0], [to, 0.0])
        });
        [
            Layer::new(Shape::Line, style.with_width(1.3), points).named(label),
            Layer::new(Shape::Markers { radius: 4.0 }, style, [head]),
        ]
    };
    let x = Axis::linear("time", [(now - window).max(0.0), now.max(window)]);
    let panel = Panel::new(
        x,
        Axis::linear(&name, live.methods[0].histograms[0].range),
        context.methods().flat_map(line).collect(),
    );
    let sentence = format!(
        "One chain of each method, after {} steps of size {}.{}",
        live.steps(),
        brief(live.h),
        animation.about_acceptance(context)
    );
    Figure {
        legend: context.legend(),
        aspect: STRIP_ASPECT,
        ..Figure::new(sentence, vec![panel])
    }
}
