//! Eigenvalues and eigenvectors of a small symmetric matrix, by Jacobi's rotations.

pub struct Spectrum {
    pub values: Vec<f64>,
    /// One eigenvector to a row.
    vectors: Vec<f64>,
}

impl Spectrum {
    /// `matrix` is square, row by row.
    pub fn of(mut matrix: Vec<f64>) -> Self {
        let n = matrix.len().isqrt();
        let mut vectors: Vec<f64> = (0..n * n)
            .map(|entry| f64::from(entry / n == entry % n))
            .collect();
        for _ in 0..40 {
            let mut rotated = false;
            for (p, q) in (0..n).flat_map(|q| (0..q).map(move |p| (p, q))) {
                let (off, first, second) =
                    (matrix[p * n + q], matrix[p * n + p], matrix[q * n + q]);
                if off.abs() > 1e-16 * (first * second).abs().sqrt() {
                    let theta = (second - first) / (2.0 * off);
                    let tangent = theta.signum() / (theta.abs() + libm::hypot(theta, 1.0));
                    let cosine = 1.0 / libm::hypot(tangent, 1.0);
                    let turn = |entries: &mut [f64], along: usize, across: usize| {
                        for (i, j) in
                            (0..n).map(|k| (p * across + k * along, q * across + k * along))
                        {
                            (entries[i], entries[j]) = (
                                cosine * (entries[i] - tangent * entries[j]),
                                cosine * (entries[j] + tangent * entries[i]),
                            );
                        }
                    };
                    turn(&mut matrix, 1, n);
                    turn(&mut matrix, n, 1);
                    turn(&mut vectors, 1, n);
                    (matrix[p * n + q], matrix[q * n + p], rotated) = (0.0, 0.0, true);
                }
            }
            if !rotated {
                break;
            }
        }
        Self {
            values: (0..n).map(|i| matrix[i * n + i]).collect(),
            vectors,
        }
    }

    pub fn extremes(&self) -> [f64; 2] {
        super::extent(self.values.iter().copied())
    }

    pub fn vector(&self, index: usize) -> &[f64] {
        &self.vectors[index * self.values.len()..][..self.values.len()]
    }

    /// The matrix with the same eigenvectors and with `change` applied to each eigenvalue.
    pub fn matrix(&self, change: &dyn Fn(f64) -> f64) -> Vec<f64> {
        let n = self.values.len();
        let entry = |entry: usize| {
            (0..n)
                .map(|k| {
                    change(self.values[k]) * self.vector(k)[entry / n] * self.vector(k)[entry % n]
                })
                .sum()
        };
        (0..n * n).map(entry).collect()
    }
}
