//! The pictures of the theory view.

use super::Context;
use super::axis::Axis;
use super::figure::{Figure, Layer, Panel, Shape};
use super::series::heights;
use super::theme::{Style, Tone};
use crate::experiment::Proof;
use crate::numerics::Field;
use crate::numerics::{extent, linspace};
use crate::text::{brief, listed, rounded};
use crate::theory::{Growth, Kolmogorov, Terms};

/// Quantities that are not methods take colours that the paper's methods do not have.
fn quantity_style(index: usize) -> Style {
    Style::marked(
        [
            Tone::Ink,
            Tone::Series(2),
            Tone::Series(3),
            Tone::Series(6),
            Tone::Series(4),
        ][index],
        index,
    )
}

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
    let paths = [
        (&found.paths[0], Tone::Ink, "first copy"),
        (&found.paths[1], Tone::Muted, "second copy"),
    ];
    let paths = paths.map(|(path, tone, name)| {
        Layer::new(
            Shape::Line,
            Style {
                dash: if tone == Tone::Ink { &[] } else { &[4.0, 2.5] },
                ..Style::plain(tone).wide(1.3)
            },
            over_time(path),
        )
        .named(name)
    });
    let [low, high] = extent(found.paths.concat());
    let x = Axis::linear("x", [low - 0.05 * (high - low), high + 0.05 * (high - low)]);

    let decays = [
        ("copies", &found.distance),
        ("tangent", &found.tangent),
        ("two tangents", &found.tangent_difference),
        ("Wasserstein", &found.wasserstein),
    ];
    let (mut legend, mut curves, mut rates) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (name, decay)) in decays.into_iter().enumerate() {
        legend.push((name.to_string(), quantity_style(index)));
        curves.push(
            Layer::new(
                Shape::MarkedLine,
                quantity_style(index),
                over_time(&decay.values),
            )
            .named(name),
        );
        let subject = [
            "the gap between the copies",
            "the tangent process",
            "the difference of two tangents",
            "the Wasserstein distance",
        ][index];
        rates.extend(
            decay
                .rate
                .map(|rate| format!("{} for {subject}", rounded(rate, 2))),
        );
    }
    let size = Axis::log("size", heights(&curves).filter(|&size| size > 1e-9));
    let panels = vec![
        Panel::new(time.clone(), x, paths.to_vec()).titled("two copies, one noise", Tone::Ink),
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

pub fn bounded(context: Context, proof: &Proof) -> Figure {
    let Some((_, growth)) = proof.bounds() else {
        return placeholder(None);
    };
    let methods = &context.problem.config.methods;
    let level = extent(
        growth
            .iter()
            .filter(|run| run.stable)
            .flat_map(|run| &run.curve)
            .map(|point| point[1]),
    )[1]
    .max(1e-300);
    let level = if growth.iter().any(|run| run.stable) {
        level
    } else {
        context.problem.config.dynamics.temperature
    };
    let y = Axis::log("mean of γx² + 2xv + v²", [level / 100.0, level * 1e4]);
    let curve = |run: &Growth| {
        Layer::new(
            Shape::MarkedLine,
            Style::of(&methods[run.method], run.method),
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
        Panel::new(Axis::linear("steps", [0.0, 80.0]), y.clone(), layers).titled(title, Tone::Ink)
    };
    let fate = |run: &Growth| {
        let last = run.curve[run.curve.len() - 1][1];
        let fate = if last > 1e4 * level {
            "blows up".into()
        } else {
            format!("stays near {}", rounded(last, 2))
        };
        format!(
            "{} at h = {} {fate}",
            methods[run.method].label(),
            rounded(run.h, 2)
        )
    };
    let legend = context
        .styles()
        .filter(|style| growth.iter().any(|run| run.method == style.0))
        .map(|style| (style.1, style.2))
        .collect();
    let panels = vec![
        panel(true, "below the stable step"),
        panel(false, "above it"),
    ];
    Figure {
        legend,
        aspect: 0.7,
        ..Figure::new(format!("{}.", listed(growth.iter().map(fate))), panels)
    }
}

pub fn solutions(context: Context, proof: &Proof) -> Figure {
    let Some(Ok((solution, _))) = proof.split() else {
        return placeholder(proof.split().and_then(|split| split.as_ref().err()));
    };
    let config = &context.problem.config;
    let (xs, vs) = (
        linspace(context.target.ranges[0], 48),
        linspace(
            [-3.5, 3.5].map(|end| end * config.dynamics.temperature.sqrt()),
            40,
        ),
    );
    let field = |coefficients: &[f64]| Field {
        xs: xs.clone(),
        ys: vs.clone(),
        values: xs
            .iter()
            .flat_map(|&x| solution.along_velocity(coefficients, x, &vs))
            .collect(),
    };
    // Colours saturate at three times a function's typical size; for u, its size at the start.
    let panel = |title: String, coefficients: &[f64], scale: &[f64]| {
        let (field, limit) = (field(coefficients), 3.0 * Kolmogorov::size(scale));
        let mut layers = vec![
            Layer::new(
                Shape::Heat {
                    field: field.clone(),
                    limit,
                },
                Style::plain(Tone::Ink),
                [],
            )
            .named("value"),
        ];
        for level in -3..=3 {
            let pen = Style {
                dash: if level < 0 { &[3.0, 3.0] } else { &[] },
                ..Style::plain(Tone::Ink)
                    .faded(0.55)
                    .wide(if level == 0 { 1.6 } else { 0.8 })
            };
            layers.extend(
                field
                    .contours(f64::from(level) * limit / 3.0)
                    .into_iter()
                    .map(|line| Layer::new(Shape::Line, pen, line)),
            );
        }
        Panel::new(
            Axis::linear("x", extent(xs.clone())),
            Axis::linear("v", extent(vs.clone())),
            layers,
        )
        .titled(title, Tone::Ink)
    };
    let frame = ((context.display.moment / solution.interval).round() as usize)
        .min(solution.frames.len() - 1);
    let (time, now, start) = (
        rounded(frame as f64 * solution.interval, 2),
        &solution.frames[frame],
        &solution.frames[0],
    );
    let panels = vec![
        panel(format!("u at t = {time}"), now, start),
        panel(
            format!("φ for h = {}", brief(config.step_sizes[0])),
            &solution.phi,
            &solution.phi,
        ),
    ];
    let sentence = format!(
        "By t = {time}, the typical size of u has gone from {} to {}; that of φ is {}. Contours are one typical size apart, heavy at zero and dashed below it.{}",
        rounded(Kolmogorov::size(start), 2),
        rounded(Kolmogorov::size(now), 2),
        rounded(Kolmogorov::size(&solution.phi), 2),
        if solution.accuracy > 1e-3 {
            format!(
                " The solution is good to about {}%.",
                rounded(100.0 * solution.accuracy, 1)
            )
        } else {
            String::new()
        },
    );
    Figure::new(sentence, panels)
}

pub fn terms(context: Context, proof: &Proof) -> Figure {
    const NAMES: [&str; 5] = [
        "error e",
        "boundary",
        "mean of Sₙ",
        "mean of Tₙ",
        "mean of Rₙ",
    ];
    let Some(Ok((_, terms))) = proof.split() else {
        return placeholder(proof.split().and_then(|split| split.as_ref().err()));
    };
    let sound = |terms: &Terms| {
        terms
            .history
            .last()
            .is_some_and(|last| last.1[0] < 1e6 * terms.history[0].1[0].max(1.0))
    };
    let curves = |method: usize, _| {
        let curve = |term: usize| {
            let points = terms[method]
                .history
                .iter()
                .map(|(time, sizes)| [*time, sizes[term]]);
            Layer::new(Shape::MarkedLine, quantity_style(term), points).named(NAMES[term])
        };
        (0..5)
            .rev()
            .filter(|_| sound(&terms[method]))
            .map(curve)
            .collect::<Vec<_>>()
    };
    let [low, high] = extent(
        terms
            .iter()
            .filter(|terms| sound(terms))
            .flat_map(|terms| &terms.history)
            .flat_map(|entry| entry.1)
            .filter(|&size| size > 0.0),
    );
    let (x, y) = (
        Axis::log("time T", terms[0].history.iter().map(|entry| entry.0)),
        Axis::log("root mean square", [low.max(1e-5 * high), high]),
    );
    let mut panels = context.side_by_side(&x, &y, curves);
    panels
        .iter_mut()
        .filter(|panel| panel.layers.is_empty())
        .for_each(|panel| panel.message = Some("Chains diverged".into()));
    let bias = |(index, label, _): (usize, String, Style)| {
        let [s, r] = [2, 4].map(|term| terms[index].means[term]);
        sound(&terms[index]).then(|| {
            format!(
                "{} ± {} for {label}",
                rounded(s[0] + r[0], 2),
                rounded(libm::hypot(s[1], r[1]), 1)
            )
        })
    };
    let sentence = format!(
        "The boundary term falls as 1/T and the mean of Tₙ as 1/√T. What stays is the bias, the mean of Sₙ + Rₙ: {}.",
        Some(listed(context.styles().filter_map(bias)))
            .filter(|list| !list.is_empty())
            .unwrap_or("unknown".into())
    );
    let legend = NAMES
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
