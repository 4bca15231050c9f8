//! The layers that the figures of errors share: measured series, guides and the noise floor.

use super::axis::Axis;
use super::figure::{Layer, Point, Shape, guide};
use super::theme::{Style, Tone};
use crate::experiment::{Estimate, Record, Statistics};
use crate::numerics::{extent, sorted_by};
use crate::text::superscript;

pub const STEP: &str = "step size h";
pub const ERROR: &str = "mean square error";

/// Picks what a panel plots out of a row.
pub type Measure = fn(&Statistics) -> Option<Estimate>;

pub fn variance(row: &Statistics) -> Option<Estimate> {
    row.variance.map(|value| Estimate { value, error: None })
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

pub fn waiting(record: &Record, layers: &[Layer]) -> Option<String> {
    let message = if record.time == 0.0 {
        "No samples yet"
    } else {
        "No finite errors to draw"
    };
    (!heights(layers).any(f64::is_finite)).then(|| message.into())
}

/// Shades what lies below the noise floor.
pub fn noise_floor(x: &Axis, y: &Axis, floor: f64) -> [Layer; 2] {
    let [left, right] = x.range();
    let corner = [left * libm::pow(right / left, 0.01), y.range()[0] * 1.02];
    [
        Layer::new(
            Shape::Area,
            Style::plain(Tone::Muted).faded(0.1),
            [[left, floor], [right, floor]],
        ),
        Layer::new(
            Shape::Label("noise floor ∝ 1/(Nh)".into()),
            Style::plain(Tone::Muted),
            [corner],
        ),
    ]
}
