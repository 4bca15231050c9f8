//! Error against step size at a fixed cost. A small step then means a short run, so each method has
//! a best step.

use super::axis::{Axis, fraction};
use super::figure::{Figure, Layer, Panel, Point, Shape};
use super::series::{Measure, STEP, heights, over_curve};
use super::theme::{Marker, Style};
use super::{Context, warnings};
use crate::experiment::{Estimate, Record};
use crate::text::{listed, rounded};

/// The error after `steps`, between the milestones on either side. The error falls as a power of
/// the steps, so it is interpolated on log axes.
fn after(
    record: &Record,
    level: usize,
    method: usize,
    steps: f64,
    measure: Measure,
) -> Option<Estimate> {
    let later = record
        .history(level, method)
        .find(|row| row.steps as f64 >= steps.round())?;
    let Some(earlier) = record
        .history(level, method)
        .take_while(|row| (row.steps as f64) < steps.round())
        .last()
    else {
        return measure(later).filter(|_| later.steps as f64 == steps.round());
    };
    let share = libm::log(steps / earlier.steps as f64)
        / libm::log(later.steps as f64 / earlier.steps as f64);
    let between = |a: f64, b: f64| a * libm::pow(b / a, share);
    let (a, b) = (measure(earlier)?, measure(later)?);
    Some(Estimate {
        value: between(a.value, b.value),
        error: a.error.zip(b.error).map(|(a, b)| between(a, b)),
    })
}

fn lowest(points: impl Iterator<Item = Point>) -> Option<Point> {
    points
        .filter(|point| point[1].is_finite())
        .min_by(|a, b| a[1].total_cmp(&b[1]))
}

pub fn figure(context: Context, record: &Record) -> Figure {
    let (config, budget) = (&context.problem.config, context.display.budget);
    let (label, measure) = context.headline();
    let (mut halos, mut layers, mut best) = (Vec::new(), Vec::new(), Vec::new());
    for (index, name, style) in context.styles() {
        let steps = budget / context.problem.cost_per_step(index);
        let points: Vec<_> = config
            .step_sizes
            .iter()
            .enumerate()
            .map(|(level, &h)| (h, after(record, level, index, steps, measure)))
            .collect();
        let predicted = context
            .predictions
            .iter()
            .flat_map(|forecast| forecast.predictions(index))
            .map(|(h, found)| [h, found.mse(steps * h)]);
        if let Some(point) = lowest(predicted).or(lowest(
            points
                .iter()
                .filter_map(|(h, error)| Some([*h, error.as_ref()?.value])),
        )) {
            let halo = Style {
                marker: Marker::Circle,
                ..Style::plain(style.tone).faded(0.22)
            };
            halos.push(Layer::new(Shape::Markers { radius: 11.0 }, halo, [point]));
            best.push(format!("{} for {name}", fraction(point[0])));
        }
        layers.extend(over_curve(
            &name,
            style,
            points,
            context.predicted(index, |h| steps * h),
        ));
    }
    let sampled = layers
        .iter()
        .filter(|layer| layer.name.is_some())
        .flat_map(|layer| &layer.points)
        .any(|point| point[1].is_finite());
    let lines = match (
        context
            .styles()
            .any(|style| !context.predicted(style.0, |_| 1.0).is_empty()),
        sampled,
    ) {
        (false, _) => "",
        (true, true) => " The lines are predicted.",
        (true, false) => {
            " The lines are predicted; no run has spent this budget yet, so there are no sampled points."
        }
    };
    let message = best
        .is_empty()
        .then(|| "No run has spent this budget yet.\nLower it, or raise the time.".into());
    let y = Axis::log(label, heights(&layers));
    let panel = Panel {
        message,
        ..Panel::new(
            Axis::marked(STEP, &config.step_sizes),
            y,
            [halos, layers].concat(),
        )
    };
    let best = if best.is_empty() {
        String::new()
    } else {
        format!(" The best step, ringed, is {}.", listed(best))
    };
    let sentence = format!(
        "{}Each chain may spend {} {}, so a smaller step covers less time.{lines}{best}",
        warnings::about_rows(context, record),
        rounded(budget, 3),
        context.problem.cost_unit()
    );
    Figure {
        legend: context.legend(),
        aspect: 0.85,
        ..Figure::new(sentence, vec![panel])
    }
}
