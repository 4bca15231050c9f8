//! Polynomials in x and in v that are orthonormal under the Boltzmann density.

use crate::simd::{add_multiple, dot};

/// Polynomials in x, and in v. Coefficients are stored by degree in v, and then by degree in x.
pub const IN_X: usize = 40;
pub const IN_V: usize = 20;

/// Each polynomial's value and slope at `x`.
pub fn polynomials(recurrence: &[(f64, f64)], x: f64) -> (Vec<f64>, Vec<f64>) {
    let (mut values, mut slopes) = (vec![1.0], vec![0.0]);
    for (k, pair) in recurrence.windows(2).enumerate() {
        let ((a, b), before) = (pair[0], k.saturating_sub(1));
        slopes.push((values[k] + (x - a) * slopes[k] - b * slopes[before]) / pair[1].1);
        values.push(((x - a) * values[k] - b * values[before]) / pair[1].1);
    }
    (values, slopes)
}

pub fn hermite(z: f64) -> [f64; IN_V] {
    let mut values = [1.0; IN_V];
    for n in 1..IN_V {
        values[n] = (z * values[n - 1] - (n as f64 - 1.0).sqrt() * values[n.saturating_sub(2)])
            / (n as f64).sqrt();
    }
    values
}

/// Stieltjes' procedure, for the measure with these weights.
pub fn orthonormalise(xs: &[f64], weights: &[f64]) -> Vec<(f64, f64)> {
    let (mut before, mut current): (Vec<f64>, Vec<f64>) = (
        vec![0.0; xs.len()],
        weights.iter().map(|w| w.sqrt()).collect(),
    );
    let (mut recurrence, mut b) = (Vec::new(), 0.0);
    for _ in 0..IN_X {
        let mut next: Vec<f64> = xs.iter().zip(&current).map(|(x, p)| x * p).collect();
        let a = dot(&next, &current);
        add_multiple(&mut next, -a, &current);
        add_multiple(&mut next, -b, &before);
        recurrence.push((a, b));
        b = dot(&next, &next).sqrt();
        before = std::mem::replace(
            &mut current,
            next.into_iter().map(|value| value / b).collect(),
        );
    }
    recurrence
}
