//! Histograms against the exact density. Both integrate to 1, so a bias cannot hide in the scaling.

use super::axis::Axis;
use super::context::MethodSeries;
use super::figure::{Figure, Layer, Point, Shape};
use super::theme::{Style, Tone};
use super::{Context, warnings};
use crate::experiment::{Histogram, LiveRun, Quantity};
use crate::numerics::{ascending, interpolate, linspace};
use crate::text::{listed, rounded};

/// The exact curve has this many even points. It also has this many at quantiles in this range,
/// which find peaks that are narrower than the even spacing.
const EVEN_POINTS: usize = 161;
const QUANTILE_POINTS: usize = 100;
const QUANTILE_RANGE: [f64; 2] = [0.005, 0.995];
/// The axis reaches this factor above the exact peak, for histograms that overshoot it.
const HEADROOM: f64 = 1.2;

impl Context<'_> {
    /// The exact density as a curve over `range`, if it is known.
    fn density(&self, quantity: Quantity, range: [f64; 2]) -> Option<Vec<Point>> {
        let mut xs = linspace(range, EVEN_POINTS);
        let temperature = self.problem.config.dynamics.temperature;
        let Quantity::Position(index) = quantity else {
            let density = |v: f64| {
                libm::exp(-v * v / (2.0 * temperature))
                    / (std::f64::consts::TAU * temperature).sqrt()
            };
            return Some(xs.into_iter().map(|v| [v, density(v)]).collect());
        };
        let marginal = self.target.marginals[index].as_ref()?;
        let quantiles = linspace(QUANTILE_RANGE, QUANTILE_POINTS)
            .into_iter()
            .map(|share| marginal.quantile(share));
        xs.extend(quantiles.filter(|x| (range[0]..range[1]).contains(x)));
        let points = ascending(xs).into_iter().map(|x| [x, marginal.density(x)]);
        Some(points.collect())
    }
}

/// The total variation distance: the share of the mass that would have to move for the histogram
/// to match the curve.
fn total_variation(histogram: &Histogram, curve: &[Point]) -> f64 {
    let xs: Vec<f64> = curve.iter().map(|point| point[0]).collect();
    let mut mass = 0.0;
    let mut cumulative = vec![mass];
    for pair in curve.windows(2) {
        let [left, left_density] = pair[0];
        let [right, right_density] = pair[1];
        mass += (right - left) * (left_density + right_density) / 2.0;
        cumulative.push(mass);
    }
    let mass_below = |x: f64| interpolate(&xs, &cumulative, x);
    let excess: Vec<f64> = histogram
        .bars()
        .map(|([a, b], density)| density * (b - a) - (mass_below(b) - mass_below(a)))
        .collect();
    let within_range: f64 = excess.iter().map(|excess| excess.abs()).sum();
    // Both have a total mass of 1, so what is gained within the range is lost outside it.
    let outside_range = excess.iter().sum::<f64>().abs();
    (within_range + outside_range) / 2.0
}

fn histogram_layers(histogram: &Histogram, style: Style) -> Vec<Layer> {
    let outline = || {
        histogram
            .bars()
            .flat_map(|([a, b], density)| [[a, density], [b, density]])
    };
    let middles = histogram
        .bars()
        .map(|([a, b], density)| [(a + b) / 2.0, density]);
    vec![
        Layer::new(Shape::Area, style.faded(0.3), outline()),
        Layer::new(
            Shape::Line,
            Style::plain(style.tone).with_width(1.0),
            outline(),
        ),
        // This line is not drawn. It gives the table one row for each bar.
        Layer::new(Shape::Line, style.with_width(0.0), middles).named("histogram"),
    ]
}

/// The stationary density that is predicted for a method, if there is one yet.
fn predicted_layer(
    context: Context,
    method: usize,
    quantity: Quantity,
    style: Style,
) -> Option<Layer> {
    let (_, prediction) = context.predictions?.predictions(method).next()?;
    if !quantity.exists_in(&context.problem.config.methods[method]) {
        return None;
    }
    let [of_position, of_velocity] = &prediction.marginals;
    let curve = match quantity {
        Quantity::Position(_) => of_position,
        Quantity::Velocity(_) => of_velocity,
    };
    let dashed = Style {
        dash: &[5.0, 3.0],
        ..style.with_width(2.2)
    };
    Some(Layer::new(Shape::Line, dashed, curve.clone()).named("predicted"))
}

fn sentence(context: Context, live: &LiveRun, which: usize, exact: Option<&[Point]>) -> String {
    let name = context.name(live.quantities[which]);
    let histogram = |method: usize| &live.methods[method].histograms[which];
    let methods = &context.problem.config.methods;
    let has_quantity = |method: usize| live.quantities[which].exists_in(&methods[method]);
    let Some(first) = (0..methods.len()).find(|&method| has_quantity(method)) else {
        return "Overdamped methods have no velocity.".into();
    };
    let sample_count = histogram(first).total();
    if sample_count == 0 {
        return format!("The histogram of {name} fills as the chains move, after any burn-in.");
    }
    let Some(exact) = exact else {
        let count = rounded(sample_count as f64, 2);
        return format!("{count} samples of {name}. Its exact density is not known.");
    };
    let record = live.record_so_far();
    let shows_warnings = record.is_past_its_start(live.is_done());
    let share = |MethodSeries { index, label, .. }| {
        let percent = rounded(100.0 * total_variation(histogram(index), exact), 2);
        let row = record.history(0, index).last().filter(|_| shows_warnings);
        let warning = row.map(warnings::suffix).unwrap_or_default();
        format!("{percent}% for {label}{warning}")
    };
    let dashes = if context.predictions.is_some() {
        ", and the dashes are each method’s predicted one"
    } else {
        ""
    };
    format!(
        "The line is the exact density of {name}{dashes}. The share of samples in the wrong place is {}.",
        listed(
            context
                .methods()
                .filter(|method| has_quantity(method.index))
                .map(share)
        )
    )
}

/// The figure for number `which` of the quantities that `live` keeps.
pub fn figure(context: Context, live: &LiveRun, which: usize) -> Figure {
    let quantity = live.quantities[which];
    let histogram = |method: usize| &live.methods[method].histograms[which];
    let range = histogram(0).range;
    let exact = context.density(quantity, range);
    let peak = match &exact {
        Some(curve) => curve
            .iter()
            .map(|&[_, density]| density)
            .fold(0.0, f64::max),
        None => {
            let uniform_density = 1.0 / (range[1] - range[0]);
            let bars = context
                .methods()
                .flat_map(|method| histogram(method.index).bars());
            bars.map(|(_, density)| density)
                .fold(uniform_density, f64::max)
        }
    };
    let layers = |method: usize, style: Style| {
        let mut layers = histogram_layers(histogram(method), style);
        if let Some(curve) = &exact {
            layers.push(
                Layer::new(Shape::Line, Style::plain(Tone::Ink), curve.clone()).named("exact"),
            );
        }
        layers.extend(predicted_layer(context, method, quantity, style));
        layers
    };
    let x = Axis::linear(context.name(quantity), range);
    let y = Axis::linear("density", [0.0, HEADROOM * peak]);
    let panels = context.side_by_side(&x, &y, layers);
    let panels = match quantity {
        Quantity::Position(_) => panels,
        Quantity::Velocity(_) => context.with_no_velocity_messages(panels),
    };
    Figure::new(sentence(context, live, which, exact.as_deref()), panels)
}
