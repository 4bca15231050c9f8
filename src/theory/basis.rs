//! Polynomials in x and in v that are orthonormal under the Boltzmann density.

use serde::{Deserialize, Serialize};

use crate::simd::{add_multiple, dot};

/// The numbers of polynomials in x and in v, chosen by trial. Coefficients are stored by degree in
/// v, and then by degree in x.
pub const X_DEGREES: usize = 40;
pub const V_DEGREES: usize = 20;

/// The coefficients for one k of the three-term recurrence bₖ₊₁ pₖ₊₁ = (x − aₖ) pₖ − bₖ pₖ₋₁.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Recurrence {
    pub a: f64,
    pub b: f64,
}

/// Each polynomial's value and slope at `x`.
pub fn polynomials(recurrence: &[Recurrence], x: f64) -> (Vec<f64>, Vec<f64>) {
    let mut values = vec![1.0];
    let mut slopes = vec![0.0];
    for (k, pair) in recurrence.windows(2).enumerate() {
        let Recurrence { a, b } = pair[0];
        let next_b = pair[1].b;
        // b₀ is 0, so any index serves for k = 0.
        let before = k.saturating_sub(1);
        slopes.push((values[k] + (x - a) * slopes[k] - b * slopes[before]) / next_b);
        values.push(((x - a) * values[k] - b * values[before]) / next_b);
    }
    (values, slopes)
}

/// The Hermite polynomials at `z`, orthonormal under the standard normal law.
pub fn hermite(z: f64) -> [f64; V_DEGREES] {
    let mut values = [1.0; V_DEGREES];
    for n in 1..V_DEGREES {
        values[n] = (z * values[n - 1] - (n as f64 - 1.0).sqrt() * values[n.saturating_sub(2)])
            / (n as f64).sqrt();
    }
    values
}

/// The recurrence for the measure with these weights, by Stieltjes' procedure.
pub fn orthonormalise(xs: &[f64], weights: &[f64]) -> Vec<Recurrence> {
    // Values are kept times √weight, so that the inner product is a plain dot product.
    let mut before = vec![0.0; xs.len()];
    let mut current: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
    let mut recurrence = Vec::new();
    let mut b = 0.0;
    for _ in 0..X_DEGREES {
        let mut next: Vec<f64> = xs.iter().zip(&current).map(|(x, p)| x * p).collect();
        let a = dot(&next, &current);
        add_multiple(&mut next, -a, &current);
        add_multiple(&mut next, -b, &before);
        recurrence.push(Recurrence { a, b });
        b = dot(&next, &next).sqrt();
        before = current;
        current = next.into_iter().map(|value| value / b).collect();
    }
    recurrence
}
