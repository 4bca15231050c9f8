//! Student's t distribution.

use std::f64::consts::FRAC_2_PI;

/// With more degrees of freedom than this, the tail is taken for this many. That overstates it a little.
const MOST_DEGREES: usize = 400;

/// The chance that |T| exceeds |`t`|, by the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4.
pub fn student_tail(t: f64, degrees_of_freedom: usize) -> f64 {
    let degrees = degrees_of_freedom.min(MOST_DEGREES);
    let angle = libm::atan(t.abs() / (degrees as f64).sqrt());
    let (sine, cosine) = libm::sincos(angle);
    let is_odd = degrees % 2 == 1;
    let mut term = if is_odd { cosine } else { 1.0 };
    let mut series = 0.0;
    for power in (degrees % 2..degrees.saturating_sub(1)).step_by(2) {
        series += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    let central_mass = if is_odd {
        FRAC_2_PI * (angle + sine * series)
    } else {
        sine * series
    };
    1.0 - central_mass
}

#[cfg(test)]
#[test]
fn the_tail_meets_the_tabulated_quantiles() {
    for (t, degrees, tail) in [
        (12.706, 1, 0.05),
        (4.303, 2, 0.05),
        (5.841, 3, 0.01),
        (-2.228, 10, 0.05),
        (3.392, 99, 0.001),
    ] {
        assert!(
            (student_tail(t, degrees) / tail - 1.0).abs() < 2e-3,
            "{degrees}: {}",
            student_tail(t, degrees)
        );
    }
}
