//! Quadrature rules, as (node, weight) pairs in ascending order with weights that sum to 1.

/// The Gauss–Lobatto rule on [0, 1]. Its nodes include both ends.
pub fn lobatto(count: usize) -> Vec<(f64, f64)> {
    let n = (count - 1) as f64;
    let legendre = |x: f64| {
        (2..count)
            .map(|k| k as f64)
            .fold((x, 1.0), |(p, before), k| {
                (((2.0 * k - 1.0) * x * p - (k - 1.0) * before) / k, p)
            })
    };
    let node = |index: usize| {
        let mut x = -libm::cos(std::f64::consts::PI * index as f64 / n);
        for _ in 0..20 {
            let (p, before) = legendre(x);
            x -= (x * p - before) / ((n + 1.0) * p);
        }
        let p = legendre(x).0;
        ((x + 1.0) / 2.0, 1.0 / (n * (n + 1.0) * p * p))
    };
    (0..count).map(node).collect()
}

/// The Gauss rule of the orthonormal polynomials with bₖ₊₁ pₖ₊₁ = (x − aₖ) pₖ − bₖ pₖ₋₁, given as
/// the pairs (aₖ, bₖ) from k = 0, where b₀ is 0.
pub fn gauss(recurrence: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let reach = recurrence
        .iter()
        .map(|(a, b)| a.abs() + 2.0 * b)
        .sum::<f64>()
        + 1e-300;
    // By Sylvester's law, the nodes below x are as many as the negative pivots of J − x.
    let nodes_below = |x: f64| {
        let pivots = recurrence.iter().scan(1.0, |pivot, &(a, b)| {
            *pivot = a - x - b * b / if *pivot == 0.0 { 1e-300 } else { *pivot };
            Some(*pivot)
        });
        pivots.filter(|&pivot| pivot < 0.0).count()
    };
    let node = |index: usize| {
        let halve = |[low, high]: [f64; 2], _| {
            if nodes_below((low + high) / 2.0) > index {
                [low, (low + high) / 2.0]
            } else {
                [(low + high) / 2.0, high]
            }
        };
        let x = (0..58).fold([-reach, reach], halve)[0];
        let (mut before, mut p, mut sum) = (0.0, 1.0, 1.0);
        for pair in recurrence.windows(2) {
            (before, p) = (p, ((x - pair[0].0) * p - pair[0].1 * before) / pair[1].1);
            sum += p * p;
        }
        (x, 1.0 / sum)
    };
    (0..recurrence.len()).map(node).collect()
}

/// The Gauss rule for the uniform law on (0, 1).
pub fn gauss_uniform(count: usize) -> Vec<(f64, f64)> {
    gauss(
        &(0..count)
            .map(|k| k as f64)
            .map(|k| (0.5, k / (16.0 * k * k - 4.0).abs().sqrt()))
            .collect::<Vec<_>>(),
    )
}

/// The Gauss rule for the standard normal law.
pub fn gauss_normal(count: usize) -> Vec<(f64, f64)> {
    gauss(
        &(0..count)
            .map(|k| (0.0, (k as f64).sqrt()))
            .collect::<Vec<_>>(),
    )
}
