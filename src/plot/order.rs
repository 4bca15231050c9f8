//! Strong errors against the step size, with their fitted slopes.

use super::Context;
use super::axis::Axis;
use super::figure::{Figure, Layer, Panel};
use super::series::{STEP, heights, measured, power_guides};
use super::theme::Tone;
use crate::experiment::{Kind, Orders, fitted_order};
use crate::scheme::Gradient;
use crate::text::{brief, listed};

/// The curves of one kind of error, and each curve's fitted slope in words.
struct Curves {
    layers: Vec<Layer>,
    slopes: String,
}

/// With `schemes_once`, a method is left out if its curve would lie on an earlier one.
fn curves(context: Context, orders: &Orders, kind: Kind, schemes_once: bool) -> Curves {
    let config = &context.problem.config;
    let (mut layers, mut slopes) = (Vec::new(), Vec::new());
    for (index, label, style) in context.styles() {
        let repeats = schemes_once
            && config.methods[..index]
                .iter()
                .any(|other| other.scheme == config.methods[index].scheme);
        let Some(errors) = orders.answers[index].as_ref().filter(|_| !repeats) else {
            continue;
        };
        layers.extend(measured(
            &label,
            style,
            config
                .step_sizes
                .iter()
                .copied()
                .zip(errors.iter().map(kind))
                .collect(),
            true,
        ));
        slopes.extend(
            fitted_order(&config.step_sizes, errors, kind)
                .map(|slope| format!("{slope:.2} for {label}")),
        );
    }
    Curves {
        layers,
        slopes: if slopes.is_empty() {
            "not known".into()
        } else {
            listed(slopes)
        },
    }
}

fn figure(
    context: Context,
    orders: &Orders,
    sentence: String,
    label: &str,
    panels: Vec<(&str, Vec<Layer>)>,
) -> Figure {
    let y = Axis::log(
        label,
        panels
            .iter()
            .flat_map(|panel| heights(&panel.1))
            .map(|y| y.max(1e-14)),
    );
    let panel = |(title, layers): (&str, Vec<Layer>)| {
        let message = if orders.is_done() {
            "No finite errors to draw"
        } else {
            "Following the paths…"
        };
        let message = heights(&layers).next().is_none().then(|| message.into());
        Panel {
            message,
            ..Panel::new(
                Axis::marked(STEP, &context.problem.config.step_sizes),
                y.clone(),
                layers,
            )
            .titled(title, Tone::Ink)
        }
    };
    let aspect = if panels.len() == 1 {
        0.75
    } else {
        0.7 * panels.len() as f64
    };
    let drawn = |name: &String| {
        panels
            .iter()
            .flat_map(|panel| &panel.1)
            .any(|layer| layer.name.as_ref() == Some(name))
    };
    let legend = context
        .legend()
        .into_iter()
        .filter(|entry| drawn(&entry.0))
        .collect();
    Figure {
        legend,
        aspect,
        ..Figure::new(sentence, panels.into_iter().map(panel).collect())
    }
}

fn has_gradient_noise(context: Context) -> bool {
    context
        .problem
        .config
        .methods
        .iter()
        .any(|method| method.gradient != Gradient::Full)
}

pub fn global(context: Context, orders: &Orders) -> Figure {
    let config = &context.problem.config;
    let full = curves(context, orders, |errors| errors.global, true);
    let mut sentence = format!(
        "The distance from the exact path at time {}. The fitted order is {}.",
        brief(config.time),
        full.slopes
    );
    let mut panels = vec![(
        "full gradient",
        [
            power_guides(&config.step_sizes, &full.layers, [1, 2]),
            full.layers,
        ]
        .concat(),
    )];
    if has_gradient_noise(context) {
        let noisy = curves(context, orders, |errors| errors.pathwise, false);
        sentence += &format!(
            " In the paper’s sense a stochastic method has its scheme’s order, since gradient noise is left out. With it the slope is {}: fresh noise of size h at each of 1/h steps adds up to √h. Its mean is zero, so long averages lose only order h.",
            noisy.slopes
        );
        panels.push(("with gradient noise", noisy.layers));
    }
    figure(context, orders, sentence, "strong error", panels)
}

pub fn local(context: Context, orders: &Orders) -> Figure {
    let mean_zero = curves(context, orders, |errors| errors.mean_zero, true);
    let remainder = curves(context, orders, |errors| errors.remainder, true);
    let mut sentence = format!(
        "One step’s error is M + N, where M has mean zero. Order p needs slopes of p\u{a0}+\u{a0}½ and p\u{a0}+\u{a0}1. M’s slope is {}. N’s is {}.",
        mean_zero.slopes, remainder.slopes
    );
    if has_gradient_noise(context) {
        let noise = curves(context, orders, |errors| errors.gradient_noise, false);
        sentence += &format!(
            " Gradient noise adds a part whose slope is {}.",
            noise.slopes
        );
    }
    figure(
        context,
        orders,
        sentence,
        "one-step error",
        vec![
            ("mean-zero part M", mean_zero.layers),
            ("remainder N", remainder.layers),
        ],
    )
}
