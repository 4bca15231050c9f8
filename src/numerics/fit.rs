//! Sample moments and straight-line fits. Sums run in the order given.

#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub count: f64,
    pub mean: f64,
    /// Unbiased; undefined (NaN) for a single value.
    pub variance: f64,
}

impl Moments {
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let count = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let variance = values
            .map(|value| (value - mean) * (value - mean))
            .sum::<f64>()
            / (count - 1.0);
        Self {
            count,
            mean,
            variance,
        }
    }

    /// The standard error of the mean.
    pub fn error(&self) -> f64 {
        (self.variance / self.count).sqrt()
    }
}

/// The least-squares slope, if the points determine one.
pub fn slope(points: &[[f64; 2]]) -> Option<f64> {
    let [x, y] = [0, 1].map(|axis| Moments::of(points.iter().map(|point| point[axis])));
    let products = points
        .iter()
        .map(|point| (point[0] - x.mean) * (point[1] - y.mean));
    let covariance = products.sum::<f64>() / (x.count - 1.0);
    Some(covariance / x.variance).filter(|slope| slope.is_finite() && points.len() > 1)
}

/// The middle value, or the upper of the middle two. NaN if there are none.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    if values.is_empty() {
        f64::NAN
    } else {
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    }
}
