//! The law of the sum of a random subset of numbers, as a few weighted values.

use crate::numerics::gauss;

/// Up to this many subsets are simply listed, which is exact.
const MOST_LISTED: f64 = 256.0;

/// The law of the sum of `size` of `values`, drawn without replacement, less its mean.
///
/// Unless the subsets are few, this is the Gauss rule with `nodes` nodes, which has the law's first
/// 2·nodes − 1 moments. The number of pairs depends on the counts alone.
pub fn centred_sum(values: &[f64], size: usize, nodes: usize) -> Vec<(f64, f64)> {
    let (n, b) = (values.len() as f64, size as f64);
    let mean = values.iter().sum::<f64>() / n;
    let centred: Vec<f64> = values.iter().map(|value| value - mean).collect();
    let smaller = size.min(values.len() - size);
    let subsets = (0..smaller).fold(1.0, |count, k| count * (n - k as f64) / (k + 1) as f64);
    if subsets <= MOST_LISTED {
        // The rows left out sum to minus those taken.
        let sign = if smaller == size { 1.0 } else { -1.0 };
        return sums(&centred, smaller)
            .into_iter()
            .map(|sum| (sign * sum, 1.0 / subsets.round()))
            .collect();
    }
    let spread = (centred.iter().map(|value| value * value).sum::<f64>() * b * (n - b)
        / (n * (n - 1.0)))
        .sqrt();
    let scaled: Vec<f64> = centred
        .iter()
        .map(|value| value / spread.max(1e-300))
        .collect();
    let mut rule: Vec<(f64, f64)> = gauss(&recurrence(&moments(&scaled, size, 2 * nodes)))
        .into_iter()
        .map(|(x, w)| (x * spread, w))
        .collect();
    rule.resize(nodes, (0.0, 0.0));
    rule
}

fn sums(values: &[f64], size: usize) -> Vec<f64> {
    if size == 0 {
        return vec![0.0];
    }
    (size - 1..values.len())
        .flat_map(|last| {
            sums(&values[..last], size - 1)
                .into_iter()
                .map(move |sum| sum + values[last])
        })
        .collect()
}

/// The first `count` moments of the sum, from order 0.
///
/// Were each value taken independently with chance u, the cumulants would be power sums times
/// polynomials in u, and the moments polynomials too. In those, uʲ is the chance that j given
/// values are all taken; so put in its place that chance for a subset of fixed size.
fn moments(values: &[f64], size: usize, count: usize) -> Vec<f64> {
    let mut power_sums = vec![0.0; count];
    for value in values {
        power_sums.iter_mut().fold(1.0, |power, sum| {
            *sum += power;
            power * value
        });
    }
    let (mut cumulants, mut moments) = (vec![vec![0.0], vec![0.0, 1.0]], vec![vec![1.0]]);
    for order in 1..count {
        // κₖ₊₁ = u(1 − u)κₖ′
        let coefficient = |j: usize| cumulants[order].get(j).map_or(0.0, |c| c * j as f64);
        let next = (0..order + 2)
            .map(|j| coefficient(j) - coefficient(j.saturating_sub(1)))
            .collect();
        cumulants.push(next);
        let (mut moment, mut binomial) = (vec![0.0; order + 1], 1.0);
        for k in 1..=order {
            for (i, cumulant) in cumulants[k].iter().enumerate() {
                moments[order - k]
                    .iter()
                    .enumerate()
                    .for_each(|(j, lower)| {
                        moment[i + j] += binomial * power_sums[k] * cumulant * lower
                    });
            }
            binomial *= (order - k) as f64 / k as f64;
        }
        moments.push(moment);
    }
    let chance = |j: usize| {
        (0..j.min(size + 1))
            .map(|i| (size - i) as f64 / (values.len() - i) as f64)
            .product::<f64>()
    };
    moments
        .iter()
        .map(|moment| {
            moment
                .iter()
                .enumerate()
                .map(|(j, coefficient)| coefficient * chance(j))
                .sum()
        })
        .collect()
}

/// Chebyshev's algorithm. It stops early for a law that has fewer values than the rule would.
fn recurrence(moments: &[f64]) -> Vec<(f64, f64)> {
    let (mut before, mut row) = (vec![0.0; moments.len()], moments.to_vec());
    let mut pairs = vec![(moments[1], 0.0)];
    for k in 1..moments.len() / 2 {
        let (a, b) = pairs[k - 1];
        let next: Vec<f64> = (0..moments.len() - k)
            .map(|l| row[l + 1] - a * row[l] - b * b * before[l])
            .collect();
        if next[k] < 1e-7 * row[k - 1] {
            break;
        }
        pairs.push((
            next[k + 1] / next[k] - row[k] / row[k - 1],
            (next[k] / row[k - 1]).sqrt(),
        ));
        before = std::mem::replace(&mut row, next);
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gauss_rule_has_the_moments_of_the_listed_subsets() {
        let values: Vec<f64> = (0..14)
            .map(|i| libm::exp(libm::sin(f64::from(i * i))))
            .collect();
        let mean = 5.0 * values.iter().sum::<f64>() / 14.0;
        let (all, rule) = (sums(&values, 5), centred_sum(&values, 5, 6));
        assert_eq!((all.len(), rule.len()), (2002, 6));
        for order in 0..12 {
            let listed = all
                .iter()
                .map(|sum| libm::pow(sum - mean, order.into()))
                .sum::<f64>()
                / 2002.0;
            let found: f64 = rule
                .iter()
                .map(|(x, weight)| weight * libm::pow(*x, order.into()))
                .sum();
            assert!(
                (found - listed).abs() < 1e-8 * (1.0 + listed.abs()),
                "order {order}: {found} for {listed}"
            );
        }
        assert_eq!(
            centred_sum(&[2.0; 40], 7, 5)
                .iter()
                .map(|pair| pair.1)
                .sum::<f64>(),
            1.0
        );
    }
}
