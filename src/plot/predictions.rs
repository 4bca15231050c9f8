//! The predicted mean squared error against the step size: bias² + σ²/T, for the asymptotic variance σ².
//! It holds for large T, which the user chooses with the `horizon` setting.

use super::Context;
use super::axis::Axis;
use super::figure::{Figure, Layer, Panel, Point, Shape};
use super::series::{
    ERROR_ASPECT, ERROR_LABEL, FLOOR_ROOM, HEADROOM, SQUARED_BIAS_POWERS, STEP_LABEL, heights,
    noise_floor, power_guides,
};

use crate::experiment::Predictions;
use crate::numerics::{extent, sorted_by};
use crate::poisson::Prediction;
use crate::text::{brief, listed};

/// The curve between two predicted step sizes has this many straight pieces.
const PIECES_BETWEEN: usize = 8;
/// The paper's longest run. The axis reaches down to the error at this T, so that it does not change as
/// the user moves through shorter ones.
const LONGEST_TIME: f64 = 1e7;
/// In pixels.
const MARKER_RADIUS: f64 = 3.5;

/// The value a `share` of the way from `a` to `b`: on a log scale, or linearly if they differ in sign or one is 0.
fn between(a: f64, b: f64, share: f64) -> f64 {
    if a * b > 0.0 {
        a * libm::pow(b / a, share)
    } else {
        a + (b - a) * share
    }
}

impl Context<'_> {
    /// A method's predicted error at each step, after the time that `time` gives for that step: at a fixed
    /// cost, a smaller step has less. Between steps, bias and variance are each interpolated by [`between`].
    pub(super) fn predicted(&self, method_index: usize, time: impl Fn(f64) -> f64) -> Vec<Point> {
        let Some(predictions) = self.predictions else {
            return Vec::new();
        };
        let known: Vec<(f64, &Prediction)> =
            sorted_by(predictions.predictions(method_index).collect(), |&(h, _)| h);
        let mut curve = Vec::new();
        if let Some(&(h, prediction)) = known.first() {
            curve.push([h, prediction.mse(time(h))]);
        }
        for pair in known.windows(2) {
            let (from, a) = pair[0];
            let (to, b) = pair[1];
            for index in 1..=PIECES_BETWEEN {
                let share = index as f64 / PIECES_BETWEEN as f64;
                let h = between(from, to, share);
                let bias = between(a.bias, b.bias, share);
                let variance = between(a.variance, b.variance, share);
                curve.push([h, bias * bias + variance / time(h)]);
            }
        }
        curve
    }
}

fn caption(context: Context, predictions: &Predictions, has_points: bool) -> String {
    let time = brief(context.display.horizon);
    let mut caption = format!("Solved, not sampled, for T = {time}.");
    let powers = listed(context.methods().filter_map(|method| {
        let power = predictions.power(method.index)?;
        Some(format!("{power:.1} for {}", method.label))
    }));
    if !powers.is_empty() {
        caption += &format!(" The slope of bias² is {powers}.");
    }
    if predictions.list.is_done() && has_points {
        let advice = predictions.advice(context.problem, context.display.tolerance);
        caption += &format!(" {advice}");
    }
    caption
}

pub fn figure(context: Context) -> Option<Figure> {
    let predictions = context.predictions?;
    let time = context.display.horizon;
    let mut data = Vec::new();
    for method in context.methods() {
        let curve = context.predicted(method.index, |_| time);
        let points = predictions
            .predictions(method.index)
            .map(|(h, prediction)| [h, prediction.mse(time)]);
        data.push(Layer::new(Shape::Line, method.style, curve));
        data.push(
            Layer::new(
                Shape::Markers {
                    radius: MARKER_RADIUS,
                },
                method.style,
                points,
            )
            .named(method.label),
        );
    }
    let has_points = heights(&data).next().is_some();

    let variances = context
        .methods()
        .flat_map(|method| predictions.predictions(method.index))
        .map(|(_, prediction)| prediction.variance);
    let [least_variance, _] = extent(variances);
    // The noise floor: the error that the best method would have without its bias. It is infinite before any prediction.
    let floor = least_variance / time;
    let bottom = FLOOR_ROOM * least_variance / time.max(LONGEST_TIME);
    let with_headroom = heights(&data).flat_map(|y| [y, HEADROOM * y]);
    let y = Axis::log(ERROR_LABEL, with_headroom.chain([bottom]));
    let x = Axis::marked(STEP_LABEL, &predictions.steps);

    let mut layers = Vec::new();
    if floor.is_finite() {
        layers.extend(noise_floor(&x, &y, floor));
    }
    layers.extend(power_guides(&predictions.steps, &data, SQUARED_BIAS_POWERS));
    layers.extend(data);
    let message = if predictions.list.is_done() {
        "No prediction for this problem"
    } else {
        "Solving…"
    };
    let panel = Panel::new(x, y, layers).with_message((!has_points).then(|| message.into()));
    Some(Figure {
        legend: context.legend(),
        aspect: ERROR_ASPECT,
        ..Figure::new(caption(context, predictions, has_points), vec![panel])
    })
}
