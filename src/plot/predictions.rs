//! The predicted error against the step size, at any time T.

use super::Context;
use super::axis::Axis;
use super::figure::{Figure, Layer, Panel, Point, Shape};
use super::series::{ERROR, STEP, heights, noise_floor, power_guides};

use crate::numerics::{extent, sorted_by};
use crate::poisson::Prediction;
use crate::text::{brief, listed};

/// Points drawn between two predicted step sizes.
const BETWEEN: usize = 8;

impl Context<'_> {
    /// A method's predicted error at each step, after the time that `time` gives for that step.
    /// Between steps, bias and variance are each interpolated as a power of h.
    pub(super) fn predicted(&self, method: usize, time: impl Fn(f64) -> f64) -> Vec<Point> {
        let Some(forecast) = self.predictions else {
            return Vec::new();
        };
        let known: Vec<(f64, &Prediction)> =
            sorted_by(forecast.predictions(method).collect(), |pair| pair.0);
        let mut curve: Vec<Point> = known
            .first()
            .map(|(h, found)| [*h, found.mse(time(*h))])
            .into_iter()
            .collect();
        for ((from, a), (to, b)) in known.iter().zip(known.iter().skip(1)) {
            for share in (1..=BETWEEN).map(|index| index as f64 / BETWEEN as f64) {
                let between = |a: f64, b: f64| {
                    if a * b > 0.0 {
                        a * libm::pow(b / a, share)
                    } else {
                        a + (b - a) * share
                    }
                };
                let (h, bias) = (between(*from, *to), between(a.bias, b.bias));
                curve.push([h, bias * bias + between(a.variance, b.variance) / time(h)]);
            }
        }
        curve
    }
}

pub fn figure(context: Context) -> Option<Figure> {
    let (forecast, time) = (context.predictions?, context.display.horizon);
    let mut data = Vec::new();
    for (index, label, style) in context.styles() {
        data.push(Layer::new(
            Shape::Line,
            style,
            context.predicted(index, |_| time),
        ));
        data.push(
            Layer::new(
                Shape::Markers { radius: 3.5 },
                style,
                forecast
                    .predictions(index)
                    .map(|(h, found)| [h, found.mse(time)]),
            )
            .named(label),
        );
    }
    let variances = context
        .styles()
        .flat_map(|style| forecast.predictions(style.0))
        .map(|pair| pair.1.variance);
    let floor = extent(variances)[0] / time;
    // The axis holds still while the floor moves through the paper's range of times.
    let y = Axis::log(
        ERROR,
        heights(&data)
            .flat_map(|y| [y, 3.0 * y])
            .chain([0.2 * floor * (time / 1e7).min(1.0)]),
    );
    let x = Axis::marked(STEP, &forecast.steps);
    let message = if forecast.list.is_done() {
        "No prediction for this problem"
    } else {
        "Solving…"
    };
    let message = heights(&data).next().is_none().then(|| message.into());
    let floor = if floor.is_finite() {
        noise_floor(&x, &y, floor).to_vec()
    } else {
        Vec::new()
    };
    let layers = [floor, power_guides(&forecast.steps, &data, [2, 4]), data].concat();

    let powers = listed(context.styles().filter_map(|(index, label, _)| {
        Some(format!("{:.1} for {label}", forecast.power(index)?))
    }));
    let mut sentence = format!("Solved, not sampled, for T = {}.", brief(time));
    if !powers.is_empty() {
        sentence += &format!(" The slope of bias² is {powers}.");
    }
    if forecast.list.is_done() && message.is_none() {
        sentence += &format!(
            " {}",
            forecast.advice(context.problem, context.display.tolerance)
        );
    }
    Some(Figure {
        legend: context.legend(),
        aspect: 0.85,
        ..Figure::new(
            sentence,
            vec![Panel {
                message,
                ..Panel::new(x, y, layers)
            }],
        )
    })
}
