//! The paper's figure: statistical error against step size, whole or in its two parts.

use super::axis::Axis;
use super::figure::{Figure, Layer, Panel, Point};
use super::series::{
    Measure, STEP, heights, noise_floor, over_curve, power_guides, variance, waiting,
};
use super::theme::Tone;
use super::{Context, warnings};
use crate::experiment::{Estimate, Record, Statistics};
use crate::numerics::{ascending, slope};
use crate::text::{brief, listed, rounded};

fn squared_bias(row: &Statistics) -> Option<Estimate> {
    row.bias.map(|Estimate { value, error }| Estimate {
        value: value * value,
        error: error.map(|error| 2.0 * value.abs() * error),
    })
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
        .chain([warnings::marks(measured_rows)])
        .collect()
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
        warnings::about_marks(context, record),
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
        warnings::about_marks(context, record),
        opening(context, record),
        slopes_sentence(context, record)
    );
    Figure {
        legend: context.legend(),
        aspect: 1.2,
        ..Figure::new(sentence, panels)
    }
}
