//! The paper's figure: statistical error against step size, whole or in its two parts.

use super::axis::Axis;
use super::figure::{Figure, Layer, Panel, Point, Shape, guide};
use super::forecast::noise_floor;
use super::theme::{Style, Tone};
use super::{Context, caution};
use crate::experiment::{Estimate, Record, Statistics};
use crate::numerics::{ascending, extent, slope, sorted_by};
use crate::text::{brief, listed, rounded, superscript};

pub const STEP: &str = "step size h";
pub const ERROR: &str = "mean square error";

/// Picks what a panel plots out of a row.
pub type Measure = fn(&Statistics) -> Option<Estimate>;

impl Context<'_> {
    pub(super) fn styles(&self) -> impl Iterator<Item = (usize, String, Style)> + '_ {
        self.problem
            .config
            .methods
            .iter()
            .enumerate()
            .map(|(index, method)| (index, method.label(), Style::of(method, index)))
    }

    pub(super) fn legend(&self) -> Vec<(String, Style)> {
        self.styles()
            .map(|(_, label, style)| (label, style))
            .collect()
    }

    /// The error where π(f) is known, and otherwise the part of it that can still be measured.
    pub(super) fn headline(&self) -> (&'static str, Measure) {
        if self.target.exact().is_some() {
            (ERROR, |row| row.mse)
        } else {
            ("variance of the average", variance)
        }
    }
}

fn variance(row: &Statistics) -> Option<Estimate> {
    row.variance.map(|value| Estimate { value, error: None })
}

fn squared_bias(row: &Statistics) -> Option<Estimate> {
    row.bias.map(|Estimate { value, error }| Estimate {
        value: value * value,
        error: error.map(|error| 2.0 * value.abs() * error),
    })
}

/// Points with error bars, joined from left to right. A missing point breaks the line.
pub fn measured(
    name: &str,
    style: Style,
    points: Vec<(f64, Option<Estimate>)>,
    joined: bool,
) -> Vec<Layer> {
    let points = sorted_by(points, |point| point.0);
    let places = || {
        points
            .iter()
            .map(|(x, estimate)| [*x, estimate.map_or(f64::NAN, |estimate| estimate.value)])
    };
    let errors = points
        .iter()
        .map(|point| point.1.and_then(|estimate| estimate.error))
        .collect();
    let line = joined.then(|| Layer::new(Shape::Line, style, places()));
    line.into_iter()
        .chain([Layer::new(Shape::Measurements { errors }, style, places()).named(name)])
        .collect()
}

pub fn heights(layers: &[Layer]) -> impl Iterator<Item = f64> + '_ {
    layers
        .iter()
        .flat_map(|layer| layer.points.iter().map(|point| point[1]))
        .filter(|&y| y > 0.0)
}

/// Lines of slope `powers`, the first above the data at the largest step and the last below it.
pub fn power_guides(steps: &[f64], layers: &[Layer], powers: [i32; 2]) -> Vec<Layer> {
    let [small, large] = extent(steps.iter().copied());
    let last = layers
        .iter()
        .flat_map(|layer| &layer.points)
        .filter(|point| point[1] > 0.0 && point[1].is_finite());
    let right = last.clone().map(|point| point[0]).fold(0.0, f64::max);
    let [low, high] = extent(last.filter(|point| point[0] == right).map(|point| point[1]));
    let line = |power: i32, anchor: f64| {
        let at = |h: f64| [h, anchor * libm::pow(h / right, power.into())];
        guide(
            at(small),
            at(large.min(right)),
            &format!(
                "h{}",
                if power == 1 {
                    String::new()
                } else {
                    superscript(power)
                }
            ),
        )
    };
    if small < right {
        [line(powers[0], 2.5 * high), line(powers[1], low / 4.0)].concat()
    } else {
        Vec::new()
    }
}

/// Sampled points. Their lines are the curves of `predicted`, where it has one.
fn series(
    context: Context,
    record: &Record,
    measure: Measure,
    predicted: &dyn Fn(usize) -> Vec<Point>,
) -> Vec<Layer> {
    let points = |method: usize| {
        record
            .latest(method, &context.problem.config.step_sizes)
            .map(|(h, row)| (h, measure(row)))
            .collect()
    };
    let rows = context
        .styles()
        .flat_map(|style| record.latest(style.0, &context.problem.config.step_sizes));
    let measured_rows = rows.filter_map(|(h, row)| Some(([h, measure(row)?.value], row)));
    context
        .styles()
        .flat_map(|(index, label, style)| {
            over_curve(&label, style, points(index), predicted(index))
        })
        .chain([caution::marks(measured_rows)])
        .collect()
}

/// Points over a predicted curve; or, without one, joined to each other.
pub fn over_curve(
    name: &str,
    style: Style,
    points: Vec<(f64, Option<Estimate>)>,
    curve: Vec<Point>,
) -> Vec<Layer> {
    let measured = measured(name, style, points, curve.len() < 2);
    [
        vec![Layer::new(Shape::Line, style.wide(1.3), curve)],
        measured,
    ]
    .concat()
}

/// The power of h in a method's bias², through the points that stand clear of the noise.
pub fn fitted_power(record: &Record, method: usize, steps: &[f64]) -> Option<f64> {
    let clear = record
        .latest(method, steps)
        .filter_map(|(h, row)| Some([h, row.resolved_bias()?]));
    slope(
        &clear
            .map(|[h, bias]| [libm::log(h), libm::log(bias * bias)])
            .collect::<Vec<_>>(),
    )
}

fn slopes_sentence(context: Context, record: &Record) -> String {
    let fit = |index: usize| fitted_power(record, index, &context.problem.config.step_sizes);
    let fitted = listed(
        context
            .styles()
            .filter_map(|(index, label, _)| Some(format!("{:.1} for {label}", fit(index)?))),
    );
    let hidden = listed(
        context
            .styles()
            .filter(|style| fit(style.0).is_none())
            .map(|style| style.1),
    );
    match (fitted.is_empty(), hidden.is_empty()) {
        (true, _) => "Too few points stand clear of the noise to fit a slope.".into(),
        (false, true) => format!("The slope of bias² is {fitted}."),
        (false, false) => {
            format!(
                "The slope of bias² is {fitted}; too few points of {hidden} stand clear of the noise to fit one."
            )
        }
    }
}

/// The middle of the rows' variances: the level below which no error can sink at this T.
fn floor(context: Context, record: &Record) -> Option<f64> {
    let rows = context
        .styles()
        .flat_map(|style| record.latest(style.0, &context.problem.config.step_sizes));
    let variances = ascending(
        rows.filter_map(|row| row.1.variance)
            .filter(|&variance| variance > 0.0)
            .collect(),
    );
    variances.get(variances.len() / 2).copied()
}

pub fn waiting(record: &Record, layers: &[Layer]) -> Option<String> {
    let message = if record.time == 0.0 {
        "No samples yet"
    } else {
        "No finite errors to draw"
    };
    (!heights(layers).any(f64::is_finite)).then(|| message.into())
}

fn opening(context: Context, record: &Record) -> String {
    match floor(context, record) {
        Some(floor) => format!(
            "After time T = {}, sampling noise puts a floor at about {}.",
            brief(record.time),
            rounded(floor, 2)
        ),
        None => format!("The chains have run for time T = {}.", brief(record.time)),
    }
}

pub fn against_step(context: Context, record: &Record) -> Figure {
    let steps = &context.problem.config.step_sizes;
    let (label, measure) = context.headline();
    let data = series(context, record, measure, &|method| {
        context.predicted(method, |_| record.time)
    });
    // The axis leaves room for where the floor will end up, so that it is seen to sink.
    let floor = floor(context, record);
    let final_floor = floor.map(|floor| 0.2 * floor * record.time / context.problem.config.time);
    let y = Axis::log(
        label,
        heights(&data).flat_map(|y| [y, 3.0 * y]).chain(final_floor),
    );
    let x = Axis::marked(STEP, steps);
    let mut layers = power_guides(steps, &data, [2, 4]);
    layers.extend(
        floor
            .into_iter()
            .flat_map(|floor| noise_floor(&x, &y, floor)),
    );
    let message = waiting(record, &data);
    layers.extend(data);
    let lines = if context
        .styles()
        .any(|style| context.predicted(style.0, |_| 1.0).len() > 1)
    {
        " The lines are predicted, not fitted."
    } else {
        ""
    };
    let sentence = format!(
        "{}{}{lines} {}",
        caution::about_marks(context, record),
        opening(context, record),
        slopes_sentence(context, record)
    );
    Figure {
        legend: context.legend(),
        aspect: 0.85,
        ..Figure::new(
            sentence,
            vec![Panel {
                message,
                ..Panel::new(x, y, layers)
            }],
        )
    }
}

pub fn in_parts(context: Context, record: &Record) -> Figure {
    let steps = &context.problem.config.step_sizes;
    let [bias, noise] =
        [squared_bias, variance].map(|measure| series(context, record, measure, &|_| Vec::new()));
    let lowest = floor(context, record).map_or(0.0, |floor| {
        0.1 * floor / context.problem.config.chains as f64
    });
    let y = Axis::log(
        "part of the error",
        heights(&bias)
            .chain(heights(&noise))
            .flat_map(|y| [y.max(lowest), 3.0 * y.max(lowest)]),
    );
    let panel = |title: &str, guides: Vec<Layer>, data: Vec<Layer>| {
        let message = waiting(record, &data);
        Panel {
            message,
            ..Panel::new(
                Axis::marked(STEP, steps),
                y.clone(),
                [guides, data].concat(),
            )
            .titled(title, Tone::Ink)
        }
    };
    let panels = vec![
        panel("bias²", power_guides(steps, &bias, [2, 4]), bias),
        panel("variance", Vec::new(), noise),
    ];
    let sentence = format!(
        "{}The error is bias² plus variance. {} {}",
        caution::about_marks(context, record),
        opening(context, record),
        slopes_sentence(context, record)
    );
    Figure {
        legend: context.legend(),
        aspect: 1.2,
        ..Figure::new(sentence, panels)
    }
}
