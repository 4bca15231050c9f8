//! The setting `mass`.
//!
//! With M = LLᵀ, the coordinates z = Lᵀx and w = Lᵀv have unit mass. Every method runs in those.

use super::values::ANY;
use super::{Bounds, Domain, Settings};
use crate::error::{Error, Result};
use crate::keys::Setting;
use crate::limits;

/// Matrices are square, and stored row by row.
#[derive(Clone, Debug, PartialEq)]
pub struct Mass {
    dimension: usize,
    matrix: Vec<f64>,
    /// L, which is lower triangular.
    factor: Vec<f64>,
    /// A = L⁻ᵀ, so that x = Az. It is upper triangular.
    inverse: Vec<f64>,
    is_unit: bool,
}

/// The lower triangular L with LLᵀ = `matrix`, if that is positive definite.
fn cholesky(matrix: &[f64], n: usize) -> Option<Vec<f64>> {
    let mut factor = vec![0.0; n * n];
    for i in 0..n {
        for j in 0..=i {
            let known: f64 = (0..j).map(|k| factor[i * n + k] * factor[j * n + k]).sum();
            let rest = matrix[i * n + j] - known;
            factor[i * n + j] = match i == j {
                true => Some(rest.sqrt()).filter(|root| *root > 0.0 && root.is_finite())?,
                false => rest / factor[j * n + j],
            };
        }
    }
    Some(factor)
}

/// L⁻ᵀ, by back substitution in LᵀA = I.
fn inverse_of_transpose(factor: &[f64], n: usize) -> Vec<f64> {
    let mut inverse = vec![0.0; n * n];
    for j in 0..n {
        for i in (0..=j).rev() {
            let known: f64 = (i + 1..=j)
                .map(|k| factor[k * n + i] * inverse[k * n + j])
                .sum();
            inverse[i * n + j] = (f64::from(i == j) - known) / factor[i * n + i];
        }
    }
    inverse
}

impl Mass {
    /// `None` unless `matrix`, which is symmetric, is positive definite.
    pub fn new(matrix: Vec<f64>) -> Option<Self> {
        let n = matrix.len().isqrt();
        let factor = cholesky(&matrix, n)?;
        let inverse = inverse_of_transpose(&factor, n);
        let is_unit = (0..n * n).all(|entry| matrix[entry] == f64::from(entry / n == entry % n));
        Some(Self {
            dimension: n,
            matrix,
            factor,
            inverse,
            is_unit,
        })
    }

    pub fn diagonal(masses: &[f64]) -> Option<Self> {
        let n = masses.len();
        let entry = |entry: usize| {
            if entry / n == entry % n {
                masses[entry / n]
            } else {
                0.0
            }
        };
        Self::new((0..n * n).map(entry).collect())
    }

    pub fn is_unit(&self) -> bool {
        self.is_unit
    }

    pub fn entry(&self, i: usize, j: usize) -> f64 {
        self.matrix[i * self.dimension + j]
    }

    /// How far xᵢ moves for a unit of zⱼ: an entry of A.
    pub fn response(&self, i: usize, j: usize) -> f64 {
        self.inverse[i * self.dimension + j]
    }

    /// Whether it ties coordinate `i` to another.
    pub fn couples(&self, i: usize) -> bool {
        (0..self.dimension).any(|j| j != i && self.entry(i, j) != 0.0)
    }

    /// The standard deviation of vᵢ at kT = 1. For a diagonal mass it is 1/√mᵢ.
    pub fn speed(&self, i: usize) -> f64 {
        (0..self.dimension)
            .map(|j| self.response(i, j) * self.response(i, j))
            .sum::<f64>()
            .sqrt()
    }

    /// z for a position x, or w for a velocity v.
    pub fn to_unit_mass(&self, vector: &[f64]) -> Vec<f64> {
        let n = self.dimension;
        let component = |i: usize| (i..n).map(|k| self.factor[k * n + i] * vector[k]).sum();
        if self.is_unit {
            vector.to_vec()
        } else {
            (0..n).map(component).collect()
        }
    }

    /// x for a z, or v for a w.
    pub fn to_own_units(&self, vector: &[f64]) -> Vec<f64> {
        let component = |i: usize| {
            (i..self.dimension)
                .map(|j| self.response(i, j) * vector[j])
                .sum()
        };
        if self.is_unit {
            vector.to_vec()
        } else {
            (0..self.dimension).map(component).collect()
        }
    }

    /// AᵀHA, the Hessian in z, from the Hessian H in some `coordinates` of x.
    pub fn curvature(&self, coordinates: &[usize], hessian: Vec<f64>) -> Vec<f64> {
        if self.is_unit {
            return hessian;
        }
        let n = coordinates.len();
        // The transpose of `matrix` times A.
        let half = |matrix: &[f64]| -> Vec<f64> {
            let entry = |(row, column): (usize, usize)| {
                (0..n)
                    .map(|k| {
                        matrix[column * n + k] * self.response(coordinates[k], coordinates[row])
                    })
                    .sum()
            };
            (0..n * n)
                .map(|index| entry((index / n, index % n)))
                .collect()
        };
        half(&half(&hessian))
    }
}

impl Settings {
    /// A mass that is still to be chosen is 1 for now.
    pub(super) fn mass(&self, dimension: usize, domain: &Domain) -> Result<Mass> {
        let refusal = |message: String| Error::about(Setting::Mass, message);
        let values = match self.is_auto(Setting::Mass) {
            true => vec![1.0],
            false => self.list(
                Setting::Mass,
                limits::DIMENSIONS * limits::DIMENSIONS,
                |item| self.list_number(Setting::Mass, item, ANY),
            )?,
        };
        let is_symmetric = |entry: usize| {
            values[entry] == values[entry % dimension * dimension + entry / dimension]
        };
        let mass = match values.len() {
            1 => Mass::diagonal(&values.repeat(dimension)),
            count if count == dimension => Mass::diagonal(&values),
            count if count == dimension * dimension => (0..count)
                .all(is_symmetric)
                .then(|| Mass::new(values.clone()))
                .flatten(),
            count => {
                return Err(refusal(format!(
                    "There are {count} values, but the dimension is {dimension}. Give one, one for each coordinate, a whole matrix, or auto."
                )));
            }
        };
        let mass = mass.ok_or_else(|| {
            refusal(
                "A mass must be positive, and a matrix of them symmetric and positive definite."
                    .into(),
            )
        })?;
        match (0..dimension).find(|&i| domain.of(i) != Bounds::Free && mass.couples(i)) {
            Some(i) => Err(refusal(format!(
                "Coordinate {} has a wall or a period, so the matrix must not tie it to another.",
                i + 1
            ))),
            None => Ok(mass),
        }
    }
}
