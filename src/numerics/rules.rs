//! Quadrature rules, as (node, weight) pairs in ascending order with weights that sum to 1.

use std::f64::consts::PI;

/// From a Chebyshev node, Newton's method needs far fewer. A fixed count needs no test of convergence.
const NEWTON_STEPS: usize = 20;
/// Halvings of the interval that holds every node: the 53 bits of an `f64`, and a few to spare.
const BISECTIONS: usize = 58;
/// Takes the place of a zero that would be divided by, or that would leave an interval empty.
const TINY: f64 = 1e-300;

/// The Legendre polynomials Pₙ(x) and Pₙ₋₁(x), by Bonnet's recursion.
fn legendre(n: usize, x: f64) -> (f64, f64) {
    let mut previous = 1.0;
    let mut p = x;
    for k in 2..=n {
        let k = k as f64;
        let next = ((2.0 * k - 1.0) * x * p - (k - 1.0) * previous) / k;
        previous = p;
        p = next;
    }
    (p, previous)
}

/// The Gauss–Lobatto rule on [0, 1]. Its nodes include both ends.
pub fn lobatto(count: usize) -> Vec<(f64, f64)> {
    let degree = count - 1;
    let n = degree as f64;
    let node = |index: usize| {
        // On [−1, 1], the nodes are the zeros of xPₙ − Pₙ₋₁, whose derivative is (n + 1)Pₙ.
        let mut x = -libm::cos(PI * index as f64 / n);
        for _ in 0..NEWTON_STEPS {
            let (p, previous) = legendre(degree, x);
            x -= (x * p - previous) / ((n + 1.0) * p);
        }
        let (p, _) = legendre(degree, x);
        ((x + 1.0) / 2.0, 1.0 / (n * (n + 1.0) * p * p))
    };
    (0..count).map(node).collect()
}

/// The Gauss rule of the orthonormal polynomials with bₖ₊₁ pₖ₊₁ = (x − aₖ) pₖ − bₖ pₖ₋₁, given as
/// the pairs (aₖ, bₖ) from k = 0, where b₀ is 0. Its nodes are the eigenvalues of the tridiagonal
/// Jacobi matrix J of those pairs, and are found by bisection.
pub fn gauss(recurrence: &[(f64, f64)]) -> Vec<(f64, f64)> {
    // No eigenvalue exceeds the sum of the magnitudes of J's entries.
    let magnitudes = recurrence.iter().map(|(a, b)| a.abs() + 2.0 * b);
    let bound = magnitudes.sum::<f64>() + TINY;
    let node = |index: usize| {
        let mut low = -bound;
        let mut high = bound;
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            if nodes_below(recurrence, middle) > index {
                high = middle;
            } else {
                low = middle;
            }
        }
        (low, gauss_weight(recurrence, low))
    };
    (0..recurrence.len()).map(node).collect()
}

/// By Sylvester's law of inertia, the nodes below x are as many as the negative pivots of J − x.
fn nodes_below(recurrence: &[(f64, f64)], x: f64) -> usize {
    let mut pivot = 1.0;
    let mut count = 0;
    for &(a, b) in recurrence {
        let divisor = if pivot == 0.0 { TINY } else { pivot };
        pivot = a - x - b * b / divisor;
        count += usize::from(pivot < 0.0);
    }
    count
}

/// The Christoffel function 1 / Σ pₖ(x)².
fn gauss_weight(recurrence: &[(f64, f64)], x: f64) -> f64 {
    let mut previous = 0.0;
    let mut p = 1.0;
    let mut sum = 1.0;
    for (&(a, b), &(_, next_b)) in recurrence.iter().zip(&recurrence[1..]) {
        let next = ((x - a) * p - b * previous) / next_b;
        previous = p;
        p = next;
        sum += p * p;
    }
    1.0 / sum
}

/// The Gauss–Legendre rule, for the uniform law on (0, 1).
pub fn gauss_uniform(count: usize) -> Vec<(f64, f64)> {
    let pair = |k: f64| (0.5, k / (16.0 * k * k - 4.0).abs().sqrt());
    let recurrence: Vec<_> = (0..count).map(|k| pair(k as f64)).collect();
    gauss(&recurrence)
}

/// The Gauss–Hermite rule, for the standard normal law.
pub fn gauss_normal(count: usize) -> Vec<(f64, f64)> {
    let recurrence: Vec<_> = (0..count).map(|k| (0.0, (k as f64).sqrt())).collect();
    gauss(&recurrence)
}
