//! The derivatives of log Γ.

/// The asymptotic series is used from here on, where the terms below give about 15 digits.
const SERIES_START: f64 = 16.0;
/// The Bernoulli numbers B₂, B₄, …
const BERNOULLI: [f64; 7] = [
    1.0 / 6.0,
    -1.0 / 30.0,
    1.0 / 42.0,
    -1.0 / 30.0,
    5.0 / 66.0,
    -691.0 / 2730.0,
    7.0 / 6.0,
];
/// Below this the recurrence would take too long, and there is no value.
const LOWEST: f64 = -1e4;

fn factorial(n: u32) -> f64 {
    (1..=n).map(f64::from).product()
}

/// ψ⁽ⁿ⁾(x), the derivative of log Γ of order n + 1 (Abramowitz and Stegun, 6.4.6 and 6.4.11).
pub fn polygamma(order: u8, mut x: f64) -> f64 {
    if x < LOWEST {
        return f64::NAN;
    }
    let n = u32::from(order);
    let over_power = |x: f64, power: u32| libm::pow(x, -f64::from(power));
    // All terms have the common factor (−1)ⁿ⁺¹.
    let mut total = 0.0;
    while x < SERIES_START {
        total += factorial(n) / (0..=n).map(|_| x).product::<f64>();
        x += 1.0;
    }
    total += match n {
        0 => -libm::log(x),
        _ => factorial(n - 1) * over_power(x, n),
    };
    let mut power = over_power(x, n);
    total += factorial(n) * power / (2.0 * x);
    for (k, bernoulli) in (1..).zip(BERNOULLI) {
        power /= x * x;
        total += bernoulli * factorial(2 * k + n - 1) / factorial(2 * k) * power;
    }
    if n % 2 == 0 { -total } else { total }
}

#[cfg(test)]
#[test]
fn it_meets_the_known_values() {
    use std::f64::consts::{LN_2, PI};
    const EULER: f64 = 0.577_215_664_901_532_9;
    const ZETA_3: f64 = 1.202_056_903_159_594_3;
    for (order, x, expected) in [
        (0, 1.0, -EULER),
        (0, 0.5, -EULER - 2.0 * LN_2),
        (0, -0.5, 2.0 - EULER - 2.0 * LN_2),
        (1, 1.0, PI * PI / 6.0),
        (1, 0.5, PI * PI / 2.0),
        (2, 1.0, -2.0 * ZETA_3),
    ] {
        assert!(
            (polygamma(order, x) - expected).abs() < 1e-13,
            "{order} at {x}"
        );
    }
}
