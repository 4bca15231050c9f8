//! Histograms against the exact density. Both integrate to 1, so a bias cannot hide in the scaling.

use super::axis::Axis;
use super::figure::{Figure, Layer, Panel, Point, Shape};
use super::theme::{Style, Tone};
use super::{Context, warnings};
use crate::experiment::{Histogram, LiveRun, Quantity};
use crate::numerics::{ascending, interpolate, linspace};
use crate::text::{listed, rounded};

impl Context<'_> {
    /// The exact density as a curve over `range`, if it is known.
    fn density(&self, quantity: Quantity, range: [f64; 2]) -> Option<Vec<Point>> {
        let mut xs = linspace(range, 161);
        let temperature = self.problem.config.dynamics.temperature;
        let Quantity::Position(index) = quantity else {
            let density = |v: f64| {
                libm::exp(-v * v / (2.0 * temperature))
                    / (std::f64::consts::TAU * temperature).sqrt()
            };
            return Some(xs.into_iter().map(|v| [v, density(v)]).collect());
        };
        let marginal = self.target.marginals[index].as_ref()?;
        // Quantiles find peaks that are narrower than the even grid.
        xs.extend(
            linspace([0.005, 0.995], 100)
                .into_iter()
                .map(|share| marginal.quantile(share))
                .filter(|x| (range[0]..range[1]).contains(x)),
        );
        Some(
            ascending(xs)
                .into_iter()
                .map(|x| [x, marginal.density(x)])
                .collect(),
        )
    }
}

/// The share of the mass that would have to move for the histogram to match the curve.
fn misplaced(histogram: &Histogram, curve: &[Point]) -> f64 {
    let xs: Vec<f64> = curve.iter().map(|point| point[0]).collect();
    let mut cumulative = vec![0.0];
    for pair in curve.windows(2) {
        cumulative.push(
            cumulative[cumulative.len() - 1]
                + (pair[1][0] - pair[0][0]) * (pair[0][1] + pair[1][1]) / 2.0,
        );
    }
    let mass_below = |x: f64| interpolate(&xs, &cumulative, x);
    let excess: Vec<f64> = histogram
        .bars()
        .map(|([a, b], density)| density * (b - a) - (mass_below(b) - mass_below(a)))
        .collect();
    (excess.iter().map(|excess| excess.abs()).sum::<f64>() + excess.iter().sum::<f64>().abs()) / 2.0
}

/// The figure for number `which` of the quantities that `live` watches.
pub fn figure(context: Context, live: &LiveRun, which: usize) -> Figure {
    let (quantity, histogram) = (live.quantities[which], |method: usize| {
        &live.watches[method].histograms[which]
    });
    let (name, range) = (context.name(quantity), histogram(0).range);
    let exact = context.density(quantity, range);
    let peak = match &exact {
        Some(curve) => curve.iter().map(|point| point[1]).fold(0.0, f64::max),
        None => context
            .styles()
            .flat_map(|style| histogram(style.0).bars())
            .map(|bar| bar.1)
            .fold(1.0 / (range[1] - range[0]), f64::max),
    };
    let layers =
        |method: usize, style: Style| {
            let outline = || {
                histogram(method)
                    .bars()
                    .flat_map(|([a, b], density)| [[a, density], [b, density]])
            };
            let middles = histogram(method)
                .bars()
                .map(|([a, b], density)| [(a + b) / 2.0, density]);
            let mut layers = vec![
                Layer::new(Shape::Area, style.faded(0.3), outline()),
                Layer::new(Shape::Line, Style::plain(style.tone).wide(1.0), outline()),
                Layer::new(Shape::Line, style.wide(0.0), middles).named("histogram"),
            ];
            layers.extend(exact.clone().map(|curve| {
                Layer::new(Shape::Line, Style::plain(Tone::Ink), curve).named("exact")
            }));
            if let Some((_, found)) = context
                .predictions
                .and_then(|forecast| forecast.predictions(method).next())
            {
                let curve =
                    found.marginals[usize::from(matches!(quantity, Quantity::Velocity(_)))].clone();
                layers.push(
                    Layer::new(
                        Shape::Line,
                        Style {
                            dash: &[5.0, 3.0],
                            ..style.wide(2.2)
                        },
                        curve,
                    )
                    .named("predicted"),
                );
            }
            layers
        };
    let panels = context.side_by_side(
        &Axis::linear(&name, range),
        &Axis::linear("density", [0.0, 1.2 * peak]),
        layers,
    );
    let dashed = if context.predictions.is_some() {
        ", and the dashes are each method’s predicted one"
    } else {
        ""
    };
    let sentence = match &exact {
        _ if histogram(0).total() == 0 => {
            format!("The histogram of {name} fills as the chains move, after any burn-in.")
        }
        Some(curve) => {
            let record = live.record_so_far();
            let aside = |method: usize| {
                record
                    .history(0, method)
                    .last()
                    .filter(|_| record.is_past_its_start(live.is_done()))
                    .map(warnings::aside)
            };
            let share = |(index, label, _)| {
                let percent = rounded(100.0 * misplaced(histogram(index), curve), 2);
                format!("{percent}% for {label}{}", aside(index).unwrap_or_default())
            };
            format!(
                "The line is the exact density of {name}{dashed}. The share of samples in the wrong place is {}.",
                listed(context.styles().map(share))
            )
        }
        None => {
            format!(
                "{} samples of {name}. Its exact density is not known.",
                rounded(histogram(0).total() as f64, 2)
            )
        }
    };
    Figure::new(sentence, panels)
}
