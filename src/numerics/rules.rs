//! Quadrature rules, as (node, weight) pairs in ascending order with weights that sum to 1.

/// The Gauss–Lobatto rule on [0, 1]. Its nodes include both ends.
pub fn lobatto(count: usize) -> Vec<(f64, f64)> {
    let n = (count - 1) as f64;
    let legendre = |x: f64| {
        (2..count)
            .map(|k| k as f64)
            .fold((x, 1.0), |(p, before), k| (((2.0 * k - 1.0) * x * p - (k - 1.0) * before) / k, p))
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
