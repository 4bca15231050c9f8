//! Most of these run over every registered scheme and some unregistered words.

use super::*;

const UNIT: Dynamics = Dynamics {
    gamma: 2.0,
    temperature: 1.0,
};

fn schemes() -> impl Iterator<Item = Scheme> {
    REGISTRY
        .iter()
        .map(|entry| entry.name)
        .chain(["bub", "oabao", "bao", "ububu", "ub"])
        .map(|name| Scheme::named(name).unwrap())
}

/// The covariance [xx, xv, vv] of a sum of (x, v) vectors, each times its own standard normal.
fn covariance(columns: &[[f64; 2]]) -> [f64; 3] {
    columns.iter().fold([0.0; 3], |sum, [x, v]| {
        [sum[0] + x * x, sum[1] + x * v, sum[2] + v * v]
    })
}

/// What each of a planned step's normals does to (x, v) on U = curvature·x²/2.
fn planned_noise(plan: &Plan, curvature: f64) -> Vec<[f64; 2]> {
    let column = |normal: usize| {
        plan.operations
            .iter()
            .fold([0.0, 0.0], |[x, v], operation| match operation {
                Operation::Gradient(_) => [x, v],
                Operation::Map { map, shared, own } => {
                    let [shared, own] = [shared, own].map(|slot| f64::from(*slot == Some(normal)));
                    let g = curvature * x;
                    let v = v + map.impulse * g;
                    [
                        x + map.drift * v + map.push * g + map.shared_x * shared,
                        map.decay * v + map.kick * g + map.shared_v * shared + map.own_v * own,
                    ]
                }
            })
    };
    (0..plan.normals).map(column).collect()
}

#[test]
fn free_noise_is_right_for_every_friction() {
    let at = |t: f64| {
        covariance(
            &Dynamics {
                gamma: 1.0,
                temperature: 1.0,
            }
            .free_noise(t),
        )
    };
    assert!((at(1e-6)[0] / 6.666_661_666_669e-19 - 1.0).abs() < 1e-12);
    for t in [0.3, 1.0, 1.999, 2.001, 30.0, 1e8] {
        let e = libm::exp(-t);
        let closed = [
            2.0 * t - 3.0 + 4.0 * e - e * e,
            (1.0 - e) * (1.0 - e),
            1.0 - e * e,
        ];
        assert!(
            (0..3).all(|k| (at(t)[k] / closed[k] - 1.0).abs() < 1e-13),
            "{t}"
        );
    }
    assert_eq!(
        Dynamics {
            gamma: 0.0,
            temperature: 1.0
        }
        .free_noise(0.5),
        [[0.0; 2]; 2]
    );
    assert_eq!(
        Flow::FrozenForce.linear(0.5, 0.0),
        Linear {
            drift: 0.5,
            push: -0.125,
            decay: 1.0,
            kick: -0.5
        }
    );
}

#[test]
fn every_scheme_is_consistent_with_the_dynamics() {
    let (h, dynamics) = (
        1e-6,
        Dynamics {
            gamma: 1.7,
            temperature: 3.0,
        },
    );
    for scheme in schemes() {
        let [[xx, xv], [vx, vv]] = scheme.harmonic_map(h, dynamics, 5.0);
        let noise = covariance(&planned_noise(&Plan::new(&scheme, h, dynamics), 5.0));
        let rates = [xx - 1.0, xv, vx, vv - 1.0, noise[0], noise[2]].map(|change| change / h);
        let expected = [0.0, -5.0, 1.0, -1.7, 0.0, 2.0 * 1.7 * 3.0];
        assert!(
            rates
                .iter()
                .zip(expected)
                .all(|(rate, expected)| (rate - expected).abs() < 1e-4),
            "{}: {rates:?}",
            scheme.name
        );
    }
}

#[test]
fn a_plan_has_the_law_of_its_stages() {
    for scheme in schemes() {
        let mut columns: Vec<[f64; 2]> = Vec::new();
        for stage in scheme.stages(0.7, UNIT) {
            let Stage::Move(linear, noise) = stage else {
                continue;
            };
            for column in &mut columns {
                let ([x, v], g) = (linear.carry(*column), 1.5 * column[0]);
                *column = [x + linear.push * g, v + linear.kick * g];
            }
            columns.extend(noise.iter().flat_map(|noise| noise.columns));
        }
        let (staged, planned) = (
            covariance(&columns),
            covariance(&planned_noise(&Plan::new(&scheme, 0.7, UNIT), 1.5)),
        );
        assert!(
            (0..3).all(|k| (staged[k] - planned[k]).abs() < 1e-14),
            "{}",
            scheme.name
        );
    }
}

#[test]
fn every_plan_is_finite_at_extreme_friction() {
    for (scheme, gamma) in
        schemes().flat_map(|scheme| [0.0, 1e-50, 1e50].map(|gamma| (scheme.clone(), gamma)))
    {
        let plan = format!("{:?}", Plan::new(&scheme, 0.5, Dynamics { gamma, ..UNIT }));
        assert!(
            !plan.contains("NaN") && !plan.contains("inf"),
            "{} at {gamma}: {plan}",
            scheme.name
        );
    }
}

#[test]
fn no_gradient_is_evaluated_twice_and_no_normal_is_wasted() {
    let costs = [
        ("em", 1, 1),
        ("ubu", 1, 3),
        ("left-point", 1, 2),
        ("baoab", 1, 1),
        ("obabo", 1, 2),
        ("aboba", 1, 1),
        ("bub", 1, 2),
        ("ububu", 2, 4),
    ];
    for (name, gradients, normals) in costs {
        let plan = Plan::new(&Scheme::named(name).unwrap(), 0.5, UNIT);
        assert_eq!(
            (plan.gradients, plan.normals),
            (gradients, normals),
            "{name}"
        );
    }
}

#[test]
fn inconsistent_words_are_refused_with_the_reason() {
    for (word, reason) in [
        ("aoa", "no B"),
        ("bab", "no friction"),
        ("bob", "never moves"),
        ("uab", "drift twice"),
        ("obu", "twice over"),
    ] {
        assert!(
            Scheme::named(word).unwrap_err().message().contains(reason),
            "{word}"
        );
    }
}

#[test]
fn stable_steps_match_closed_forms() {
    let stable = |name: &str, gamma: f64, curvature: [f64; 2]| {
        Scheme::named(name)
            .unwrap()
            .stable_step(Dynamics { gamma, ..UNIT }, curvature)
    };
    assert!((stable("em", 0.5, [4.0, 4.0]) - 0.125).abs() < 1e-9, "γ/κ");
    assert!((stable("em", 10.0, [0.0, 1.0]) - 0.2).abs() < 1e-9, "2/γ");
    assert!(stable("em", 0.0, [1.0, 1.0]) == 0.0);
    assert!(
        (stable("baoab", 3.0, [-1.0, 4.0]) - 1.0).abs() < 1e-9,
        "2/√κ"
    );
    assert!((stable("ubu", 0.0, [4.0, 4.0]) - 1.0).abs() < 1e-9, "2/√κ");
}
