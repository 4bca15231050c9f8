//! Which of the paper's assumptions a problem meets, as far as a grid of points can tell.
//!
//! A quantity counts as bounded if it is hardly larger a thousand widths of the density away than
//! it is thirty widths away.

use serde::{Deserialize, Serialize};

use super::Subject;
use crate::formula::Input;
use crate::numerics::{extent, linspace};
use crate::scheme::{Gradient, Method};
use crate::text::rounded;

const NEAR: f64 = 30.0;
const FAR: f64 = 1000.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assumption {
    pub name: String,
    pub holds: bool,
    pub detail: String,
}

/// The largest magnitude, which is infinite if any value is undefined.
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| {
        if value.is_nan() {
            f64::INFINITY
        } else {
            most.max(value.abs())
        }
    })
}

fn bounded(size_within: impl Fn(f64) -> f64) -> bool {
    size_within(FAR).is_finite() && size_within(FAR) <= 2.0 * size_within(NEAR) + 1e-9
}

fn assumption(name: &str, failure: Option<String>, success: &str) -> Assumption {
    Assumption {
        name: name.into(),
        holds: failure.is_none(),
        detail: failure.unwrap_or(success.into()),
    }
}

/// A1, A2, A2′, A3 and A4, in that order.
pub fn assumptions(
    Subject {
        config,
        model,
        target,
        marginal,
    }: Subject,
) -> Vec<Assumption> {
    let (centre, width) = (
        marginal.quantile(0.5),
        (marginal.quantile(0.84) - marginal.quantile(0.16)) / 2.0,
    );
    let points = |reach: f64, count: usize| {
        linspace(
            [centre - reach * width, centre + 1.013 * reach * width],
            count,
        )
    };
    let (second, third) = (model.potential_evaluator(2), model.potential_evaluator(3));
    let unbounded = [("U″", &second), ("U‴", &third)]
        .into_iter()
        .find(|pair| !bounded(|reach| largest(pair.1.along(&points(reach, 4001)))));
    let a1 = if model.potential_is_smooth() {
        unbounded.map(|pair| format!("{} is unbounded", pair.0))
    } else {
        Some("U has a kink".into())
    };

    let outside: Vec<f64> = points(FAR, 8001)
        .into_iter()
        .filter(|x| (x - centre).abs() > NEAR * width)
        .collect();
    let far_out = extent(second.along(&outside))[0];
    let anywhere = extent(second.along(&points(NEAR, 8001)))[0].min(far_out);
    // A grid misses the very point at which U″ touches zero.
    let zero = 1e-3 * config.dynamics.temperature / (width * width);
    let falls = |least: f64, place: &str| {
        (least < zero).then(|| {
            format!(
                "U″ falls to {}{place}",
                if least > -zero {
                    "0".into()
                } else {
                    rounded(least, 2)
                }
            )
        })
    };

    let f_size = |order: usize, reach: f64| {
        let (xs, vs) = (
            points(reach, 101),
            linspace(
                [-reach, 1.007 * reach].map(|end| end * config.dynamics.temperature.sqrt()),
                21,
            ),
        );
        let (xs, vs): (Vec<f64>, Vec<f64>) = vs
            .iter()
            .flat_map(|&v| xs.iter().map(move |&x| (x, v)))
            .unzip();
        let inputs = [Input::Position(0), Input::Velocity(0)];
        largest(
            model
                .observable_evaluator(order)
                .over(&[(inputs[0], &xs), (inputs[1], &vs)]),
        )
    };
    let a3 = match (1..=3).find(|&order| !bounded(|reach| f_size(order, reach))) {
        _ if !model.graph.is_smooth(model.observable) => Some("f has a kink or a jump".into()),
        order => order.map(|order| {
            format!(
                "f’s {} derivative is unbounded",
                ["first", "second", "third"][order - 1]
            )
        }),
    };
    vec![
        assumption("A1", a1, "U″ and U‴ are bounded"),
        assumption(
            "A2",
            falls(far_out, " however far out"),
            &format!("U″ ≥ {} far out", rounded(far_out, 2)),
        ),
        assumption(
            "A2′",
            falls(anywhere, ""),
            &format!("U″ ≥ {} everywhere", rounded(anywhere, 2)),
        ),
        assumption("A3", a3, "f has bounded derivatives"),
        assumption(
            "A4",
            gradient_failure(
                Subject {
                    config,
                    model,
                    target,
                    marginal,
                },
                &points,
                zero,
            ),
            "b is unbiased, grows linearly and pulls inwards",
        ),
    ]
}

/// A normal draw is unbounded, so strictly no constant serves every draw. This checks typical ones.
fn gradient_failure(
    subject: Subject,
    points: &dyn Fn(f64, usize) -> Vec<f64>,
    zero: f64,
) -> Option<String> {
    let Subject {
        config,
        model,
        target,
        ..
    } = subject;
    let noisy = config
        .methods
        .iter()
        .find(|method| method.gradient == Gradient::Stochastic);
    let method = noisy.cloned().unwrap_or(Method {
        gradient: Gradient::Stochastic,
        batch: model.data.as_ref().map(|data| data.rows.div_ceil(10)),
        ..config.methods[0].clone()
    });
    let force = model.force(&method, 0)?;
    let slopes = |reach: f64| {
        let (xs, nudge) = (
            points(reach, 101),
            1e-6 * (target.ranges[0][1] - target.ranges[0][0]),
        );
        let (here, there) = (
            force(&xs),
            force(&xs.iter().map(|x| x + nudge).collect::<Vec<_>>()),
        );
        largest(
            here.pairs
                .iter()
                .zip(there.pairs)
                .map(|(a, b)| (b.0 - a.0) / nudge),
        )
    };
    let (ends, law) = (points(FAR, 2), force(&points(FAR, 2)));
    let pulls = (0..2).all(|end| {
        law.at(end)
            .iter()
            .all(|pair| 2.0 * pair.0 / (ends[end] - ends[1 - end]) > zero)
    });
    if target.gradient_bias.is_some() {
        Some("b is biased".into())
    } else if !bounded(slopes) {
        Some("b grows faster than linearly".into())
    } else {
        (!pulls).then(|| "some draws of b do not pull inwards".into())
    }
}

/// The theorem that covers `method`, and the power of h that it promises in the statistical error.
/// If none does, the one that would were every assumption met, with `false`.
pub fn promise(assumptions: &[Assumption], method: &Method) -> (&'static str, u8, bool) {
    let [a1, a2, convex, a3, a4] = std::array::from_fn(|index| assumptions[index].holds);
    let twice_order = (2.0 * method.scheme.strong_order.unwrap_or(1.0)) as u8;
    match method.gradient {
        Gradient::Full if a2 && !convex => ("Theorem 2", twice_order - 1, a1 && a3),
        Gradient::Full => ("Theorem 3", twice_order, a1 && convex && a3),
        // Definition 5 wants one fresh draw, used once, in each step.
        gradient => {
            let one_draw = gradient == Gradient::Stochastic
                && method.scheme.gradients_per_step() == 1
                && !method.scheme.carries_gradient();
            ("Theorem 4", 2, a1 && convex && a3 && a4 && one_draw)
        }
    }
}
