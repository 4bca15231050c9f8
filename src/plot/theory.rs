//! The pictures of the theory view.

use super::Context;
use super::axis::Axis;
use super::context::MethodSeries;
use super::figure::{Figure, Layer, Panel, Shape};
use super::series::heights;
use super::theme::{Style, Tone};
use crate::experiment::Proof;
use crate::numerics::{Field, extent, linspace};
use crate::text::{brief, listed, rounded};
use crate::theory::{GROWTH_STEP_COUNT, Growth, Kolmogorov, Term, Terms};

/// Quantities that are not methods take colours that the paper's methods do not have.
const QUANTITY_TONES: [Tone; 5] = [
    Tone::Ink,
    Tone::Series(2),
    Tone::Series(3),
    Tone::Series(6),
    Tone::Series(4),
];
const OUTSIDE_THEORY: &str = "Outside\nthe theory";
/// The axis of the two paths extends this share of their range beyond them.
const PATH_MARGIN: f64 = 0.05;
/// The axis of the decays ends here, so that one that falls to rounding does not flatten the rest.
const SMALLEST_DECAY: f64 = 1e-9;
/// The Lyapunov axis extends these factors below and above the stable runs' level. A run that ends
/// above the axis is said to blow up.
const BELOW_STABLE_LEVEL: f64 = 100.0;
const ABOVE_STABLE_LEVEL: f64 = 1e4;
/// Keeps that level positive, for the log axis.
const SMALLEST_LEVEL: f64 = 1e-300;
/// The grid on which u and φ are drawn, and its half-range in standard deviations of v.
const FIELD_POSITIONS: usize = 48;
const FIELD_VELOCITIES: usize = 40;
const FIELD_VELOCITY_RANGE: f64 = 3.5;
/// Colours saturate at this many times a function's typical size, with a contour at each multiple.
const SATURATION: i32 = 3;
/// A relative error of φ above this is mentioned.
const NOTABLE_ERROR: f64 = 1e-3;
/// The legend's name for each [`Term`].
const TERM_NAMES: [&str; 5] = [
    "error e",
    "boundary",
    "mean of Sₙ",
    "mean of Tₙ",
    "mean of Rₙ",
];
/// An error that has grown by this factor is from chains that diverged.
const DIVERGED_RATIO: f64 = 1e6;
/// The axis of the terms goes down to this share of the largest at most.
const SMALLEST_TERM_SHARE: f64 = 1e-5;

fn quantity_style(index: usize) -> Style {
    Style::marked(QUANTITY_TONES[index], index)
}

/// Stands in for a figure that is not ready or, with a `reason`, cannot be made.
fn placeholder(reason: Option<&String>) -> Figure {
    let (message, sentence) = match reason {
        Some(reason) => (
            "No picture for this problem",
            format!("There is no picture: {reason}."),
        ),
        None => ("Working it out…", "This is being worked out.".into()),
    };
    Figure {
        aspect: 0.5,
        ..Figure::new(sentence, vec![Panel::blank(message)])
    }
}

pub fn forgetting(_: Context, proof: &Proof) -> Figure {
    let Some(found) = proof.forgetting() else {
        return placeholder(None);
    };
    let over_time = |values: &[f64]| {
        found
            .times
            .iter()
            .zip(values)
            .map(|(&time, &value)| [time, value])
            .collect::<Vec<_>>()
    };
    let time = Axis::linear("time", extent(found.times.iter().copied()));
    let first_style = Style::plain(Tone::Ink).with_width(1.3);
    let second_style = Style {
        dash: &[4.0, 2.5],
        ..Style::plain(Tone::Muted).with_width(1.3)
    };
    let paths = vec![
        Layer::new(Shape::Line, first_style, over_time(&found.paths[0])).named("first copy"),
        Layer::new(Shape::Line, second_style, over_time(&found.paths[1])).named("second copy"),
    ];
    let [low, high] = extent(found.paths.concat());
    let margin = PATH_MARGIN * (high - low);
    let x = Axis::linear("x", [low - margin, high + margin]);

    // Each with its name in the legend, and in the sentence.
    let decays = [
        (&found.distance, "copies", "the gap between the copies"),
        (&found.tangent, "tangent", "the tangent process"),
        (
            &found.tangent_difference,
            "two tangents",
            "the difference of two tangents",
        ),
        (
            &found.wasserstein,
            "Wasserstein",
            "the Wasserstein distance",
        ),
    ];
    let mut legend = Vec::new();
    let mut curves = Vec::new();
    let mut rates = Vec::new();
    for (index, (decay, name, description)) in decays.into_iter().enumerate() {
        let style = quantity_style(index);
        legend.push((name.to_string(), style));
        curves.push(Layer::new(Shape::MarkedLine, style, over_time(&decay.values)).named(name));
        if let Some(rate) = decay.rate {
            rates.push(format!("{} for {description}", rounded(rate, 2)));
        }
    }
    let size = Axis::log(
        "size",
        heights(&curves).filter(|&size| size > SMALLEST_DECAY),
    );
    let panels = vec![
        Panel::new(time.clone(), x, paths).titled("two copies, one noise", Tone::Ink),
        Panel::new(time, size, curves).titled("how fast they forget", Tone::Ink),
    ];
    let sentence = format!(
        "The fitted rate of decay is {}. The last levels off at the noise of 4,096 chains.",
        listed(rates)
    );
    Figure {
        legend,
        ..Figure::new(sentence, panels)
    }
}

fn without_methods() -> Figure {
    let sentence = "The theory is for none of these methods. Add one such as UBU.";
    Figure::new(sentence.into(), vec![Panel::blank(OUTSIDE_THEORY)])
}

pub fn bounded(context: Context, proof: &Proof) -> Figure {
    let Some((_, growth)) = proof.bounds() else {
        return placeholder(None);
    };
    let methods = &context.problem.config.methods;
    if !methods.iter().any(|method| method.scheme.is_in_theory()) {
        return without_methods();
    }
    let level = if growth.iter().any(|run| run.stable) {
        let stable_points = growth
            .iter()
            .filter(|run| run.stable)
            .flat_map(|run| &run.curve);
        let [_, highest] = extent(stable_points.map(|&[_, mean]| mean));
        highest.max(SMALLEST_LEVEL)
    } else {
        context.problem.config.dynamics.temperature
    };
    let top = level * ABOVE_STABLE_LEVEL;
    let x = Axis::linear("steps", [0.0, GROWTH_STEP_COUNT as f64]);
    let y = Axis::log("mean of γx² + 2xv + v²", [level / BELOW_STABLE_LEVEL, top]);
    let curve = |run: &Growth| {
        Layer::new(
            Shape::MarkedLine,
            Style::of(&methods[run.method], methods, run.method),
            run.curve.clone(),
        )
        .named(methods[run.method].label())
    };
    let panel = |stable: bool, title: &str| {
        let layers = growth
            .iter()
            .filter(|run| run.stable == stable)
            .map(curve)
            .collect();
        Panel::new(x.clone(), y.clone(), layers).titled(title, Tone::Ink)
    };
    let outcome = |run: &Growth| {
        let [_, last] = run.curve[GROWTH_STEP_COUNT];
        let outcome = if last > top {
            "blows up".into()
        } else {
            format!("stays near {}", rounded(last, 2))
        };
        format!(
            "{} at h = {} {outcome}",
            methods[run.method].label(),
            rounded(run.h, 2)
        )
    };
    let legend = context
        .methods()
        .filter(|method| growth.iter().any(|run| run.method == method.index))
        .map(|method| (method.label, method.style))
        .collect();
    let panels = vec![
        panel(true, "below the stable step"),
        panel(false, "above it"),
    ];
    Figure {
        legend,
        aspect: 0.7,
        ..Figure::new(format!("{}.", listed(growth.iter().map(outcome))), panels)
    }
}

/// `field` as colours and contours, on the scale of `typical_size`.
fn field_panel(title: String, field: Field, typical_size: f64) -> Panel {
    let limit = f64::from(SATURATION) * typical_size;
    let heat = Shape::Heat {
        field: field.clone(),
        limit,
    };
    let mut layers = vec![Layer::new(heat, Style::plain(Tone::Ink), []).named("value")];
    for level in -SATURATION..=SATURATION {
        let pen = Style {
            dash: if level < 0 { &[3.0, 3.0] } else { &[] },
            width: if level == 0 { 1.6 } else { 0.8 },
            ..Style::plain(Tone::Ink).faded(0.55)
        };
        for line in field.contours(f64::from(level) * limit / f64::from(SATURATION)) {
            layers.push(Layer::new(Shape::Line, pen, line));
        }
    }
    let x = Axis::linear("x", extent(field.xs));
    let v = Axis::linear("v", extent(field.ys));
    Panel::new(x, v, layers).titled(title, Tone::Ink)
}

pub fn solutions(context: Context, proof: &Proof) -> Figure {
    let Some(Ok((solution, _))) = proof.split() else {
        return placeholder(proof.split().and_then(|split| split.as_ref().err()));
    };
    let config = &context.problem.config;
    let fastest = FIELD_VELOCITY_RANGE * config.dynamics.temperature.sqrt();
    let xs = linspace(context.target.ranges[0], FIELD_POSITIONS);
    let vs = linspace([-fastest, fastest], FIELD_VELOCITIES);
    let field = |coefficients: &[f64]| Field {
        xs: xs.clone(),
        ys: vs.clone(),
        values: xs
            .iter()
            .flat_map(|&x| solution.along_velocity(coefficients, x, &vs))
            .collect(),
    };
    let nearest_frame = (context.display.moment / solution.interval).round() as usize;
    let frame = nearest_frame.min(solution.frames.len() - 1);
    let time = rounded(frame as f64 * solution.interval, 2);
    let u = &solution.frames[frame];
    let start_size = Kolmogorov::size(&solution.frames[0]);
    let phi_size = Kolmogorov::size(&solution.phi);
    let h = brief(config.step_sizes[0]);
    let panels = vec![
        // u keeps the scale of its start, so that it is seen to decay.
        field_panel(format!("u at t = {time}"), field(u), start_size),
        field_panel(format!("φ for h = {h}"), field(&solution.phi), phi_size),
    ];
    let mut sentence = format!(
        "By t = {time}, the typical size of u has gone from {} to {}; that of φ is {}. Contours are one typical size apart, heavy at zero and dashed below it.",
        rounded(start_size, 2),
        rounded(Kolmogorov::size(u), 2),
        rounded(phi_size, 2)
    );
    if solution.accuracy > NOTABLE_ERROR {
        let percent = rounded(100.0 * solution.accuracy, 1);
        sentence += &format!(" The solution is good to about {percent}%.");
    }
    Figure::new(sentence, panels)
}

fn stayed_bounded(terms: &Terms) -> bool {
    let (Some((_, first)), Some((_, last))) = (terms.history.first(), terms.history.last()) else {
        return false;
    };
    let error = Term::Error as usize;
    last[error] < DIVERGED_RATIO * first[error].max(1.0)
}

/// A curve for each term, with the whole error drawn last; or none if the chains diverged.
fn term_curves(terms: &Terms) -> Vec<Layer> {
    if !stayed_bounded(terms) {
        return Vec::new();
    }
    let curve = |term: usize| {
        let points = terms
            .history
            .iter()
            .map(|(time, sizes)| [*time, sizes[term]]);
        Layer::new(Shape::MarkedLine, quantity_style(term), points).named(TERM_NAMES[term])
    };
    (0..TERM_NAMES.len()).rev().map(curve).collect()
}

pub fn terms(context: Context, proof: &Proof) -> Figure {
    let Some(Ok((_, by_method))) = proof.split() else {
        return placeholder(proof.split().and_then(|split| split.as_ref().err()));
    };
    let Some(first) = by_method.iter().flatten().next() else {
        return without_methods();
    };
    let curves: Vec<Vec<Layer>> = by_method
        .iter()
        .map(|terms| terms.as_ref().map(term_curves).unwrap_or_default())
        .collect();
    let [low, high] = extent(curves.iter().flat_map(|layers| heights(layers)));
    let x = Axis::log("time T", first.history.iter().map(|&(time, _)| time));
    let y = Axis::log(
        "root mean square",
        [low.max(SMALLEST_TERM_SHARE * high), high],
    );
    let mut panels = context.side_by_side(&x, &y, |method, _| curves[method].clone());
    for (panel, terms) in panels.iter_mut().zip(by_method) {
        let reason = if terms.is_some() {
            "Chains diverged"
        } else {
            OUTSIDE_THEORY
        };
        panel.message = panel.layers.is_empty().then(|| reason.into());
    }

    let bias = |MethodSeries { index, label, .. }| {
        let terms = by_method[index].as_ref()?;
        let (bias, error) = terms.bias();
        stayed_bounded(terms)
            .then(|| format!("{} ± {} for {label}", rounded(bias, 2), rounded(error, 1)))
    };
    let biases = listed(context.methods().filter_map(bias));
    let sentence = format!(
        "The boundary term falls as 1/T and the mean of Tₙ as 1/√T. What stays is the bias, the mean of Sₙ + Rₙ: {}.",
        if biases.is_empty() {
            "unknown"
        } else {
            &biases
        }
    );
    let legend = TERM_NAMES
        .iter()
        .enumerate()
        .map(|(term, name)| (name.to_string(), quantity_style(term)))
        .collect();
    Figure {
        legend,
        aspect: 1.15,
        ..Figure::new(sentence, panels)
    }
}
