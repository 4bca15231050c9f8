//! The error against simulated time: it falls as 1/T until it meets bias².

use super::axis::{Axis, fraction};
use super::figure::{Figure, Layer, Panel, Shape};
use super::series::{heights, waiting};
use super::theme::{Style, Tone};
use super::{Context, warnings};
use crate::experiment::Record;
use crate::numerics::extent;
use crate::text::{brief, listed, rounded};

pub fn figure(context: Context, record: &Record) -> Figure {
    let config = &context.problem.config;
    let (label, measure) = context.headline();
    let curves = |level: usize| -> Vec<Layer> {
        let curve = |(index, name, style): (usize, String, Style)| {
            let height = |row| measure(row).map_or(f64::NAN, |estimate| estimate.value);
            let points = record
                .history(level, index)
                .map(|row| [row.steps as f64 * config.step_sizes[level], height(row)]);
            Layer::new(Shape::MarkedLine, style, points).named(name)
        };
        context.styles().map(curve).collect()
    };
    let levels: Vec<Vec<Layer>> = (0..record.levels.len()).map(curves).collect();
    let first = 4.0 * config.largest_step();
    // Whole decades, so that the axes move seldom.
    let last = libm::exp10(libm::log10(record.time.max(30.0 * first)).ceil()).min(config.time);
    let x = Axis::log("simulated time T", [first.min(last), last]);
    let [low, high] = extent(
        levels
            .iter()
            .flat_map(|layers| heights(layers))
            .map(libm::log10),
    );
    let y = Axis::log(
        label,
        [low.floor().min(high - 2.5), high.ceil()].map(libm::exp10),
    );

    let panel = |(level, curves): (usize, Vec<Layer>)| {
        let start = curves
            .iter()
            .filter_map(|curve| curve.points.first())
            .map(|point| point[1])
            .fold(f64::INFINITY, f64::min);
        let end = (first * start / 3.0 / y.range()[0] / 2.0).min(last);
        let mut layers = if end > first {
            vec![Layer::new(
                Shape::Line,
                Style::GUIDE,
                [[first, start / 3.0], [end, first * start / 3.0 / end]],
            )]
        } else {
            Vec::new()
        };
        let message = waiting(record, &curves);
        layers.extend(curves);
        let panel = Panel {
            message,
            ..Panel::new(x.clone(), y.clone(), layers)
        };
        if record.levels.len() > 1 {
            panel.titled(
                format!("h = {}", fraction(config.step_sizes[level])),
                Tone::Ink,
            )
        } else {
            panel
        }
    };
    let panels: Vec<Panel> = levels.into_iter().enumerate().map(panel).collect();

    let value = |(index, name, _)| {
        let (_, row) = record.latest(index, &config.step_sizes).next()?;
        Some(format!(
            "{} for {name}{}",
            rounded(measure(row)?.value, 2),
            warnings::aside(row)
        ))
    };
    let values = listed(context.styles().filter_map(value));
    let now = if values.is_empty() {
        String::new()
    } else {
        format!(
            " At h = {} and T = {} it is {values}.",
            brief(config.step_sizes[0]),
            brief(record.time)
        )
    };
    let mut legend = context.legend();
    legend.push(("∝ 1/T".into(), Style::GUIDE));
    let aspect = if panels.len() > 1 { 0.8 } else { 0.38 };
    let opening = match warnings::about_rows(context, record) {
        caution if caution.is_empty() => "The error falls as 1/T until only bias² is left.".into(),
        caution => caution.trim_end().to_string(),
    };
    Figure {
        legend,
        aspect,
        ..Figure::new(opening + &now, panels)
    }
}
