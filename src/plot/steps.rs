//! One chain of each method, a move at a time, over the exact solution on the same noise.

use super::axis::Axis;
use super::context::MethodSeries;
use super::figure::{Figure, Layer, Panel, Point, Shape};
use super::theme::{Marker, Style, Tone};
use super::{Context, backdrop};
use crate::ensemble::{Move, PhasePoint};
use crate::experiment::{Quantity, ShownSoFar, Steps};
use crate::numerics::extent;
use crate::scheme::Action;
use crate::settings::Bounds;
use crate::text::{listed, rounded};

/// A step is short beside the density's range, so the axes start at this share of that range, and at
/// this many standard deviations of the velocity.
const RANGE_SHARE: f64 = 0.55;
const VELOCITY_DEVIATIONS: f64 = 2.3;
/// They grow to hold the chains with this margin, by up to this share of their length on each side.
const MARGIN: f64 = 0.06;
const MOST_GROWTH: f64 = 0.9;
/// Iterations whose ends stay in the picture, and those whose exact path does where there is noise.
const TRAIL_ITERATIONS: usize = 30;
const NOISY_TRAIL_ITERATIONS: usize = 3;
/// An arrow grows over this share of its move's time, and stands for the rest.
const GROWING_SHARE: f64 = 0.6;
/// The energy axis of an overdamped method spans this much, in kT.
const ENERGY_SPAN: [f64; 2] = [-0.4, 4.5];
/// Two panels fit in one row, and can be taller than more can.
const ASPECT_IN_ONE_ROW: f64 = 1.25;
const ASPECT: f64 = 0.7;

/// What a panel's axes are.
#[derive(Clone, Copy, PartialEq)]
enum Space {
    Phase,
    /// x and U(x), for an overdamped method in one dimension.
    Potential,
    Plane,
}

/// One method's panel.
struct MethodPanel<'a> {
    context: Context<'a>,
    space: Space,
    start: PhasePoint,
    shown_so_far: ShownSoFar<'a>,
    has_exact_path: bool,
}

fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

impl<'a> MethodPanel<'a> {
    fn new(context: Context<'a>, steps: &'a Steps, method: usize) -> Self {
        let config = &context.problem.config;
        let scheme = &config.methods[method].scheme;
        let space = match (config.dimension, scheme.program.has_velocity()) {
            (1, true) => Space::Phase,
            (1, false) => Space::Potential,
            _ => Space::Plane,
        };
        Self {
            context,
            space,
            start: steps.methods[method].start,
            shown_so_far: steps.shown_so_far(method),
            has_exact_path: scheme.strong_order.is_some(),
        }
    }

    fn places(&self, phase_points: &[PhasePoint]) -> Vec<Point> {
        let model = &self.context.problem.model;
        let xs: Vec<f64> = phase_points
            .iter()
            .map(|phase_point| phase_point.position[0])
            .collect();
        let ys = match self.space {
            Space::Phase => phase_points
                .iter()
                .map(|phase_point| phase_point.velocity[0])
                .collect(),
            Space::Plane => phase_points
                .iter()
                .map(|phase_point| phase_point.position[1])
                .collect(),
            Space::Potential => model
                .potential_evaluator(0)
                .along(&xs)
                .into_iter()
                .map(|energy| energy + model.offset)
                .collect::<Vec<_>>(),
        };
        xs.into_iter().zip(ys).map(|(x, y)| [x, y]).collect()
    }

    fn place(&self, phase_point: PhasePoint) -> Point {
        self.places(&[phase_point])[0]
    }

    /// In the plane, the end of the line that stands for the velocity: where a drift of h would lead.
    fn tip(&self, phase_point: PhasePoint) -> Point {
        [0, 1].map(|axis| {
            phase_point.position[axis]
                + self.context.problem.config.step_sizes[0] * phase_point.velocity[axis]
        })
    }

    /// The start, and the end of each whole iteration.
    fn ends(&self) -> Vec<PhasePoint> {
        let ends = self
            .shown_so_far
            .earlier
            .iter()
            .filter_map(|iteration| Some(iteration.moves.last()?.phase_point));
        [self.start].into_iter().chain(ends).collect()
    }

    /// Where the present iteration began, and where each move so far has led.
    fn phase_points(&self) -> Vec<PhasePoint> {
        self.ends()
            .last()
            .copied()
            .into_iter()
            .chain(
                self.shown_so_far
                    .moves
                    .iter()
                    .map(|shown| shown.phase_point),
            )
            .collect()
    }

    /// The exact solution so far, over the latest `iterations`.
    fn exact_path(&self, iterations: usize) -> Vec<PhasePoint> {
        let ShownSoFar {
            earlier,
            present,
            iteration_share,
            ..
        } = self.shown_so_far;
        let first = earlier.len().saturating_sub(iterations);
        let so_far = &present.exact[..(iteration_share * present.exact.len() as f64) as usize];
        let before = earlier[first..]
            .iter()
            .flat_map(|iteration| &iteration.exact);
        Some(self.start)
            .filter(|_| first == 0)
            .into_iter()
            .chain(before.chain(so_far).copied())
            .collect()
    }

    /// The two ends of each arrow so far. The last is still growing.
    fn arrows(&self) -> Vec<Point> {
        let mut ends = Vec::new();
        for pair in self.phase_points().windows(2) {
            let is_of_velocity = self.space == Space::Plane
                && pair[0].position == pair[1].position
                && pair[0].velocity != pair[1].velocity;
            ends.extend(pair.iter().map(|&phase_point| {
                if is_of_velocity {
                    self.tip(phase_point)
                } else {
                    self.place(phase_point)
                }
            }));
        }
        if let [.., from, to] = &mut ends[..] {
            *to = between(*from, *to, self.growth());
        }
        ends
    }

    fn growth(&self) -> f64 {
        (self.shown_so_far.move_share / GROWING_SHARE).min(1.0)
    }

    /// `points` as a line, which breaks where it goes round a circle.
    fn line(&self, points: Vec<Point>, style: Style) -> Layer {
        let config = &self.context.problem.config;
        let mut line: Vec<Point> = Vec::new();
        for point in points {
            let wraps = |axis: usize| match (line.last(), config.domain.of(config.shown[axis])) {
                (Some(last), Bounds::Periodic(period)) => {
                    (last[axis] - point[axis]).abs() > period / 2.0
                }
                _ => false,
            };
            if wraps(0) || (self.space == Space::Plane && wraps(1)) {
                line.push([f64::NAN; 2]);
            }
            line.push(point);
        }
        Layer::new(Shape::Line, style, line)
    }

    fn layers(&self, method: &MethodSeries, has_velocity: bool) -> Vec<Layer> {
        let pen = Style {
            marker: Marker::Circle,
            ..Style::plain(method.style.tone)
        };
        let ink = Style {
            marker: Marker::Circle,
            ..Style::plain(Tone::Ink)
        };
        let mut layers = Vec::new();
        if self.has_exact_path {
            let path = self.places(&self.exact_path(if self.context.problem.config.has_noise {
                NOISY_TRAIL_ITERATIONS
            } else {
                TRAIL_ITERATIONS
            }));
            layers.push(Layer::new(
                Shape::Markers { radius: 4.5 },
                Style {
                    hollow: true,
                    ..ink
                },
                path.last().copied(),
            ));
            layers.insert(
                0,
                self.line(path, ink.with_width(1.3).faded(0.6))
                    .named("true path"),
            );
        }
        let ends = self.ends();
        let trail = self.places(&ends[ends.len().saturating_sub(TRAIL_ITERATIONS)..]);
        layers.push(self.line(trail.clone(), pen.with_width(1.2).faded(0.45)));
        layers
            .push(Layer::new(Shape::Markers { radius: 2.8 }, pen.faded(0.7), trail).named("steps"));

        let phase_points = self.phase_points();
        let (before, now) = (
            phase_points[phase_points.len().saturating_sub(2)],
            phase_points[phase_points.len() - 1],
        );
        let head = between(self.place(before), self.place(now), self.growth());
        if self.space == Space::Plane && has_velocity {
            let tip = between(self.tip(before), self.tip(now), self.growth());
            layers.push(Layer::new(
                Shape::Line,
                Style {
                    dash: &[3.0, 3.0],
                    ..pen
                },
                [head, tip],
            ));
        }
        let mut arrows = self.arrows();
        let active = arrows.split_off(arrows.len().saturating_sub(2));
        layers.push(Layer::new(
            Shape::Arrows(String::new()),
            pen.with_width(2.0).faded(0.75),
            arrows,
        ));
        layers.push(Layer::new(Shape::Markers { radius: 4.0 }, pen, [head]));
        if let Some(&shown) = self.shown_so_far.moves.last() {
            let probed = |one: &Move| {
                Some(self.place(PhasePoint {
                    position: one.gradient_point?,
                    ..one.phase_point
                }))
            };
            let at_probe = probed(&shown);
            layers.push(Layer::new(
                Shape::Markers { radius: 6.0 },
                Style {
                    marker: Marker::Polygon {
                        corners: 4,
                        turn: 0.0,
                    },
                    ..ink.faded(0.5)
                },
                self.shown_so_far.moves.iter().filter_map(probed),
            ));
            layers.push(Layer::new(
                Shape::Arrows(words(shown).into()),
                pen.with_width(3.0),
                at_probe.map_or(active, |point| vec![point; 2]),
            ));
        }
        layers
    }
}

fn words(shown: Move) -> &'static str {
    match shown.breakpoint.action {
        Action::Test if shown.is_rejection => "rejected",
        Action::Test => "accepted",
        Action::Gradient => "gradient here",
        action => action.name(),
    }
}

/// `usual`, grown to hold `values`.
fn grown([low, high]: [f64; 2], values: impl Iterator<Item = f64>) -> [f64; 2] {
    let length = high - low;
    let [least, greatest] = extent(values);
    [
        (least - MARGIN * length).clamp(low - MOST_GROWTH * length, low),
        (greatest + MARGIN * length).clamp(high, high + MOST_GROWTH * length),
    ]
}

fn sentence(context: Context, steps: &Steps, panels: &[MethodPanel]) -> String {
    let config = &context.problem.config;
    let miss = |(method, panel): (MethodSeries, &MethodPanel)| {
        let iteration = panel
            .shown_so_far
            .earlier
            .last()
            .filter(|_| panel.has_exact_path)?;
        let [own, exact] = [
            iteration.moves.last()?.phase_point,
            *iteration.exact.last()?,
        ]
        .map(|phase_point| panel.place(phase_point));
        let up = if panel.space == Space::Potential {
            0.0
        } else {
            own[1] - exact[1]
        };
        Some(format!(
            "{} for {}",
            rounded(libm::hypot(own[0] - exact[0], up), 2),
            method.label
        ))
    };
    let mut sentence = format!(
        "Step {}. A diamond is where a gradient was taken.",
        steps.iteration() + 1
    );
    if panels.iter().any(|panel| panel.has_exact_path) {
        sentence +=
            " The thin line that ends in a small circle is the true path on the same noise.";
    }
    let misses = listed(context.methods().zip(panels).filter_map(miss));
    if !misses.is_empty() {
        sentence += &format!(" After the last step, the miss was {misses}.");
    }
    let pathless = listed(
        context
            .methods()
            .filter(|method| !panels[method.index].has_exact_path)
            .map(|method| method.label),
    );
    if !pathless.is_empty() {
        sentence += &format!(" There is no true path to follow for {pathless}.");
    }
    sentence += match (config.dimension, config.has_noise) {
        (1, true) => " The rings are lines of equal energy.",
        (1, false) => {
            " Without friction and noise, the true path keeps its energy and stays on one ring. A chain that moves outwards is heating."
        }
        _ => " The dashed line is the velocity, times h.",
    };
    if !config.has_noise {
        sentence += &about_energies(context, panels);
    }
    sentence + " Drag to move the start."
}

/// A sentence, with a space before it, on how the chains in phase space have changed their energy.
fn about_energies(context: Context, panels: &[MethodPanel]) -> String {
    let potential = context.problem.model.potential_evaluator(0);
    let energy = |phase_point: PhasePoint| {
        potential.along(&phase_point.position[..1])[0]
            + phase_point.velocity[0] * phase_point.velocity[0] / 2.0
    };
    let change = |(method, panel): (MethodSeries, &MethodPanel)| {
        let latest = *panel
            .ends()
            .last()
            .filter(|_| panel.space == Space::Phase)?;
        Some(format!(
            "{} for {}",
            rounded(energy(latest) - energy(panel.start), 2),
            method.label
        ))
    };
    match listed(context.methods().zip(panels).filter_map(change)) {
        changes if changes.is_empty() => changes,
        changes => format!(" The energy has changed by {changes}."),
    }
}

pub fn figure(context: Context, steps: &Steps) -> Figure {
    let config = &context.problem.config;
    let temperature = config.dynamics.temperature;
    let panels: Vec<MethodPanel> = context
        .methods()
        .map(|method| MethodPanel::new(context, steps, method.index))
        .collect();
    let mut visited = Vec::new();
    for panel in &panels {
        let points = panel
            .places(&panel.ends())
            .into_iter()
            .chain(panel.arrows());
        visited.extend(points.map(|[x, y]| {
            [
                x,
                if panel.space == Space::Potential {
                    f64::NAN
                } else {
                    y
                },
            ]
        }));
    }
    let middle_of = |i: usize| {
        let [low, high] = context.target.ranges[i];
        let share = if config.domain.of(i) == Bounds::Free && config.dimension == 1 {
            RANGE_SHARE
        } else {
            1.0
        };
        [-0.5, 0.5].map(|side| (low + high) / 2.0 + side * share * (high - low))
    };
    let (second, usual) = match config.dimension {
        1 => (
            Quantity::Velocity(0),
            [-1.0, 1.0].map(|side| side * VELOCITY_DEVIATIONS * temperature.sqrt()),
        ),
        _ => (
            Quantity::Position(config.shown[1]),
            middle_of(config.shown[1]),
        ),
    };
    let x = Axis::linear(
        context.name(Quantity::Position(config.shown[0])),
        grown(
            middle_of(config.shown[0]),
            visited.iter().map(|point| point[0]),
        ),
    );
    let y = Axis::linear(
        context.name(second),
        grown(usual, visited.iter().map(|point| point[1])),
    );
    let potential = (config.dimension == 1).then(|| backdrop::potential_curve(context, x.range()));

    let drawn = |(method, panel): (MethodSeries, &MethodPanel)| {
        let (y, behind) = match (&potential, panel.space) {
            (Some((curve, least)), Space::Potential) => (
                Axis::linear("U", ENERGY_SPAN.map(|rise| least + rise * temperature)),
                vec![Layer::new(
                    Shape::Area,
                    Style::plain(Tone::Muted).faded(0.15),
                    curve.clone(),
                )],
            ),
            (Some((curve, least)), _) => (
                y.clone(),
                backdrop::of_phase_space(context, curve, *least, y.range()),
            ),
            (None, _) => (y.clone(), backdrop::of_plane(context)),
        };
        let own = panel.layers(
            &method,
            config.methods[method.index].scheme.program.has_velocity(),
        );
        Panel::new(x.clone(), y, [behind, own].concat()).titled(method.label, method.style.tone)
    };
    Figure {
        aspect: if panels.len() == 2 {
            ASPECT_IN_ONE_ROW
        } else {
            ASPECT
        },
        is_isometric: config.dimension > 1 && backdrop::is_plane_isometric(context),
        ..Figure::new(
            sentence(context, steps, &panels),
            context.methods().zip(&panels).map(drawn).collect(),
        )
    }
}
