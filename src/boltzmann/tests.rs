use std::f64::consts::PI;

use super::*;
use crate::error::Result;
use crate::model::Model;
use crate::settings::{Config, Settings};

fn target_of(query: &str) -> Result<Target> {
    let config = Config::new(&Settings::from_query(query)?)?;
    Target::new(&config, &Model::new(&config)?)
}

#[test]
fn means_match_closed_forms_to_ten_digits() {
    let far_pair = "-log(exp(-x^2/2)+3000exp(-(1000(x-500))^2/2))";
    let cases = [
        ("x^2/2+sin(x)", "x", -0.556480302147),
        ("x^2/2+sin(x)", "x^2", 1.119530827344),
        ("x^2/2+1000", "x^4", 3.0),
        ("x^2/2-1e15", "x^2", 1.0),
        (
            "x^4/4",
            "x^2",
            2.0 * libm::tgamma(0.75) / libm::tgamma(0.25),
        ),
        ("abs(x)", "x^2", 2.0),
        ("abs(x-0.3)", "x", 0.3),
        ("sqrt(abs(x))", "x^2", 120.0),
        ("1e8*(x-1234.5)^2", "(x-1234.5)^2*1e8", 0.5),
        ("1e20*x^2", "1e20*x^2", 0.5),
        ("(x/1e6-3)^2", "x/1e6", 3.0),
        ("3log(1+x^2/5)", "x^2", 5.0 / 3.0),
        ("log(1+x^2)", "1/(1+x^2)", 0.5),
        ("exp(x)-x", "x", -0.577215664901533),
        ("x^2/2-log(x^2)", "x^2", 3.0),
        (far_pair, "x/500", 0.75),
        // A wide well averages over fast ripples, and weighs cos by I₁(3)/I₀(3).
        ("x^2/200-3cos(20x)", "cos(20x)", 0.809985293956505),
        (
            "x^2/2",
            "abs(x-0.01)",
            0.01 * libm::erf(0.01 / 2f64.sqrt()) + (2.0 / PI).sqrt() * libm::exp(-5e-5),
        ),
        ("x^2/2", "sign(x-1)", -libm::erf(0.5f64.sqrt())),
        ("x^2/2", "exp(2x)", libm::exp(2.0)),
        (
            "x^2/2",
            "sin(x)/x",
            (PI / 2.0).sqrt() * libm::erf(0.5f64.sqrt()),
        ),
        ("x^2/2", "abs(v)", (2.0 / PI).sqrt()),
        ("x^2/2", "cos(x*v)", 0.5f64.sqrt()),
        ("x^2/2", "abs(x+v)", 2.0 / PI.sqrt()),
        ("x^2/2+sin(x)", "x*v^2+v", -0.556480302147),
    ];
    for (potential, observable, expected) in cases {
        let target = target_of(&format!("potential={potential}&observable={observable}"))
            .unwrap_or_else(|e| panic!("{potential}: {e}"));
        // Far from 0, x itself has too few digits for a narrow well.
        let tolerance = if potential.contains("1234.5") {
            1e-8
        } else {
            1e-10
        };
        let found = target.means[0]
            .value
            .clone()
            .unwrap_or_else(|reason| panic!("{potential}, {observable}: {reason}"));
        assert!(
            (found - expected).abs() < tolerance * expected.abs().max(1.0),
            "{potential}, {observable}: {found}, not {expected}"
        );
    }
    let double_well = target_of("potential=(x^2-1)^2&observable=x^2").unwrap();
    assert!((double_well.exact().unwrap() - 0.832745487).abs() < 1e-9);
}

#[test]
fn what_has_no_integral_is_refused() {
    for potential in [
        "x",
        "-x^2",
        "0",
        "sin(x)",
        "x^3",
        "x^2+x^3/1e6",
        "exp(x)",
        "-exp(-x^2)",
        "log(1+x^2)/2",
        "atan(x)^2",
    ] {
        let error = target_of(&format!("potential={potential}")).expect_err(potential);
        assert!(
            error.to_string().contains("no finite integral"),
            "{potential}: {error}"
        );
    }
    for query in [
        "potential=log(1+x^2)&observable=x",
        "potential=x^2/2&observable=exp(x^2)",
        "observable=exp(v^2)",
        "observable=sqrt(x)",
    ] {
        assert_eq!(
            target_of(query).expect_err(query).key(),
            Some("observable"),
            "{query}"
        );
    }
}

#[test]
fn the_density_is_normalised_and_the_range_follows_the_mass() {
    let target = target_of("potential=50*(x-700)^2").unwrap();
    let (marginal, [low, high]) = (target.marginals[0].as_ref().unwrap(), target.ranges[0]);
    assert!((marginal.density(700.0) * (PI / 50.0).sqrt() - 1.0).abs() < 1e-3);
    assert!((699.5..699.7).contains(&low) && (700.3..700.5).contains(&high));
    assert!((target.curvature[1] - 100.0).abs() < 1e-9);
}

#[test]
fn a_barriers_crossing_time_is_kramers() {
    let barrier = target_of("potential=10*(x^2-1)^2")
        .unwrap()
        .barrier
        .unwrap();
    let time = barrier.crossing_time(crate::scheme::Dynamics {
        gamma: 100.0,
        temperature: 1.0,
    });
    let kramers = 2.0 * PI * 100.0 / (80.0f64 * 40.0).sqrt() * libm::exp(10.0) / 2.0;
    assert!(
        (barrier.height - 10.0).abs() < 0.05 && (time / kramers - 1.0).abs() < 0.1,
        "{barrier:?}: {time} for {kramers}"
    );
    assert!(target_of("").unwrap().barrier.is_none());
}

#[test]
fn means_in_several_dimensions_match_closed_forms() {
    let separable = "x1^2/2+abs(x2)+x3^2/2+sin(x3)+2(x4-1)^2";
    // x1, x2 − x1, x3 − x2 and x4 − x3 − 1 are independent standard normals.
    let walk = "(x1^2+(x2-x1)^2+(x3-x2)^2+(x4-x3-1)^2)/2";
    for (potential, observable, expected) in [
        ("x^2/2+(y-x^2/2)^2", "y^2", 1.25),
        ("x^2/2+(y-x^2/2)^2", "x^2*y*v2^2+v1", 1.5),
        ("x^2/18+x/2+y^2exp(-x)/2", "x^2", 9.0),
        ("50(sqrt(x^2+y^2)-5)^2", "sqrt(x^2+y^2)", 5.002),
        ("(x-300)^2*1e4+(y-x)^4", "y", 300.0),
        ("x^2/2+(y-x^2/2)^2", "cos(x+v1)", libm::exp(-1.0)),
        (separable, "x2^2*x3+x4*v3^2", 1.0 - 2.0 * 0.556480302147),
        (separable, "(x1+x2+x4)^2", 1.0 + 2.0 + 1.25),
        (separable, "exp(x1+x4+v2)", libm::exp(0.5 + 1.125 + 0.5)),
        (walk, "x1*x2*x3*x4", 1.0 * 3.0 + 1.0 * 2.0 + 1.0 * 2.0),
        (walk, "(x1+x2+x3+x4)^2", 31.0),
        (walk, "cos(x4-x2)", libm::cos(1.0) * libm::exp(-1.0)),
        (walk, "abs(x3)", (6.0 / PI).sqrt()),
    ] {
        let found = target_of(&format!("potential={potential}&observable={observable}"))
            .unwrap()
            .means[0]
            .value
            .clone();
        assert!(
            found
                .as_ref()
                .is_ok_and(|found| (found - expected).abs() < 1e-10 * expected.abs().max(1.0)),
            "{potential}, {observable}: {found:?}"
        );
    }
}

#[test]
fn in_several_dimensions_the_unknown_is_said_and_the_improper_refused() {
    let coupled = "potential=(x1^2+x2^2+x3^2)^2";
    assert!(
        target_of(coupled).unwrap().means[0]
            .value
            .clone()
            .unwrap_err()
            .contains("more than two coordinates")
    );
    assert_eq!(
        target_of(&format!("{coupled}&exact=0")).unwrap().exact(),
        Some(0.0)
    );
    for potential in [
        "(x-y)^2",
        "x^2-y^2",
        "x*y",
        "x2^2",
        "(x-y)^4",
        "x^2*y^2",
        "(x1-x2)^4+(x2-x3)^4",
        "x1^4+x2^4-x3^2*(1+(x1*x2)^2)",
    ] {
        assert!(
            target_of(&format!("potential={potential}"))
                .expect_err(potential)
                .message()
                .contains("no finite integral"),
            "{potential}"
        );
    }
}

#[test]
fn curvature_is_taken_where_the_mass_is() {
    // Neal's funnel: x1 is N(0, 1.5²), and the others have variance exp(x1). The density is highest
    // at x1 = −9, where U curves by e⁹; nine tenths of the mass lie above x1 = −1.92.
    let funnel = (2..=9).fold("x1^2/4.5+4x1".to_string(), |sum, i| {
        format!("{sum}+x{i}^2*exp(-x1)/2")
    });
    let target = target_of(&format!("potential={funnel}&x0=0.5")).unwrap();
    assert!(
        (libm::exp(1.0)..libm::exp(3.5)).contains(&target.curvature[1]),
        "{:?}",
        target.curvature
    );
    assert!(
        target.ranges[0][0] < -4.0 && target.ranges[0][1] > 4.0,
        "{:?}",
        target.ranges[0]
    );

    let far_start = target_of("potential=x^4/4&x0=100").unwrap();
    // U is within 10 kT of its least value up to x⁴ = 40.
    assert!((far_start.curvature[1] / (3.0 * 40f64.sqrt()) - 1.0).abs() < 0.05);
    assert_eq!(far_start.curvature_at_start[1], 3e4);
}

#[test]
fn jumps_are_told_from_kinks_and_poles() {
    for (potential, position, size) in [
        ("x^2/2+sign(x)", 0.0, 2.0),
        ("x^2/2+abs(x-1)/(x-1)/10", 1.0, 0.2),
        ("x^2/2+atan(1/(x+0.5))", -0.5, PI),
        ("x^2/2+500(1+sign(x-1))", 1.0, 1000.0),
        ("x^2+y^2+sign(y-0.3)*sign(y-0.3001)", 0.3, 2.0),
    ] {
        let jump = target_of(&format!("potential={potential}"))
            .unwrap()
            .jump
            .expect(potential);
        assert!(
            (jump.position - position).abs() < 2e-4 && (jump.size / size - 1.0).abs() < 1e-6,
            "{potential}: {jump:?}"
        );
    }
    for potential in [
        "x^2*sign(x)/4+x^2",
        "x*sign(x)",
        "abs(x)^0.5",
        "x^2+sqrt(1/x^2)",
        "x^2+sign(x-40)",
        "x^2+tanh(50x)/(1+x^2)",
    ] {
        assert!(
            target_of(&format!("potential={potential}"))
                .unwrap()
                .jump
                .is_none(),
            "{potential}"
        );
    }
}

#[test]
fn separate_wells_are_found_with_their_shares() {
    // Two Gaussians of mass 1 and 3, the second with half the width.
    let near = "exp(-(x1^2+x2^2+x3^2)/2)";
    let far = "24exp(-2((x1-6)^2+(x2+4)^2+x3^2))";
    let wells = target_of(&format!("potential=-log({near}+{far})"))
        .unwrap()
        .wells;
    assert_eq!(wells.len(), 2, "{wells:?}");
    assert!(
        (wells[1].share - 0.75).abs() < 0.02 && (wells[1].bottom[0].1 - 6.0).abs() < 1e-3,
        "{wells:?}"
    );
    let narrow = "1000exp(-((x1-7)^2+(x2+7)^2+(x3-7)^2)/0.02)";
    let wells = target_of(&format!("potential=-log({near}+{narrow})"))
        .unwrap()
        .wells;
    assert!(
        wells.len() == 2 && (wells[1].share - 0.5).abs() < 0.02,
        "{wells:?}"
    );
    assert!(
        target_of("potential=(x1^2+x2^2+x3^2)^2+x1")
            .unwrap()
            .wells
            .is_empty()
    );
}
