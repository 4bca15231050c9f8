//! The coefficients of free flight and of its noise. They are functions of s = γt whose closed forms
//! cancel for small s, and each is written to be accurate from s = 0 up.

/// Terms of the series below. At the largest s for which each is used, the last is under 10⁻¹⁷ of the sum.
const PHI2_TERMS: i32 = 20;
const RESIDUAL_TERMS: i32 = 10;
const WEIGHT_TERMS: i32 = 30;
/// Up to this argument, φ₂ and the residual variance come from their series. Above it, their closed forms
/// lose about a digit.
const SERIES_LIMIT: f64 = 1.0;
/// Below this s the Legendre weights come from their series. Above it, their closed forms lose under two digits.
const WEIGHT_SERIES_LIMIT: f64 = 4.0;

/// φ₁(−s) = (1 − e⁻ˢ)/s
pub fn phi1(s: f64) -> f64 {
    if s == 0.0 { 1.0 } else { -libm::expm1(-s) / s }
}

/// φ₂(−s) = (s − 1 + e⁻ˢ)/s²
pub fn phi2(s: f64) -> f64 {
    if s > SERIES_LIMIT {
        return (1.0 - phi1(s)) / s;
    }
    // 1/2! − s/3! + s²/4! − …, by Horner's rule.
    (3..=PHI2_TERMS)
        .rev()
        .fold(1.0, |sum, k| 1.0 - sum * s / f64::from(k))
        / 2.0
}

/// (2s − 4 tanh(s/2))/s²: the variance of free flight's noise in x given its noise in v, over kT·t².
pub fn residual_variance(s: f64) -> f64 {
    let y = s / 2.0;
    if y > SERIES_LIMIT {
        return (1.0 - libm::tanh(y) / y) / y;
    }
    // The series of y cosh y − sinh y, whose terms are all positive.
    let next = |sum: f64, k: f64| 1.0 + sum * y * y / (2.0 * k * (2.0 * k + 3.0));
    let series = (1..=RESIDUAL_TERMS).rev().map(f64::from).fold(1.0, next);
    y / 3.0 * series / libm::cosh(y)
}

/// The weights of H and K in free flight's noise in x, over ρt:
///
/// 6 [(s + 2)e⁻ˢ + s − 2]/s³  and  60 [(s² + 6s + 12)e⁻ˢ − (s² − 6s + 12)]/s⁴
pub fn legendre_weights(s: f64) -> [f64; 2] {
    if s >= WEIGHT_SERIES_LIMIT {
        let decay = libm::exp(-s);
        let r = 1.0 / s;
        let of_h = (1.0 + 2.0 * r) * decay + 1.0 - 2.0 * r;
        let of_k = (1.0 + 6.0 * r + 12.0 * r * r) * decay - (1.0 - 6.0 * r + 12.0 * r * r);
        return [6.0 * of_h * r * r, 60.0 * of_k * r * r];
    }
    // Both are e⁻ˢ times a series whose terms have one sign: Σ (k + 1) sᵏ/(k + 3)! and −Σ k(k + 1) sᵏ/(k + 4)!.
    let mut of_h = 0.0;
    let mut of_k = 0.0;
    let mut term = 1.0 / 6.0;
    for k in (0..=WEIGHT_TERMS).map(f64::from) {
        of_h += (k + 1.0) * term;
        of_k -= k * (k + 1.0) * term / (k + 4.0);
        term *= s / (k + 4.0);
    }
    let decay = libm::exp(-s);
    [6.0 * of_h * decay, 60.0 * of_k * decay]
}

/// The standard deviations of W, H and K over a time `t`.
pub fn legendre_deviations(t: f64) -> [f64; 3] {
    [t, t / 12.0, t / 720.0].map(f64::sqrt)
}
