//! Solves x − Px = b by restarted GMRES, for an operator P that is given only by its action.

use super::spend;
use crate::simd::{add_multiple, dot};

/// Vectors kept between restarts.
const RESTART: usize = 160;

pub trait Operator {
    fn apply(&self, vector: &[f64]) -> Vec<f64>;
    /// What one application costs, in additions.
    fn cost(&self) -> f64;
}

pub struct Solver {
    /// Additions that may still be spent.
    pub budget: f64,
}

fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

impl Solver {
    pub fn new(budget: f64) -> Self {
        Self { budget }
    }

    pub async fn spend(&mut self, additions: f64) {
        self.budget -= additions;
        spend(additions).await;
    }

    pub async fn power(
        &mut self,
        operator: &dyn Operator,
        mut vector: Vec<f64>,
        exponent: usize,
    ) -> Vec<f64> {
        for _ in 0..exponent {
            vector = operator.apply(&vector);
            self.spend(operator.cost()).await;
        }
        vector
    }

    /// Improves `x` until the residual's norm is below `tolerance`, and says whether it got there.
    ///
    /// Where P is close to the identity, the iteration runs on (I − Pᵐ)x = (I + P + … + Pᵐ⁻¹)b with
    /// m = `stride`. That has the same solution, and needs far fewer vectors.
    pub async fn solve(
        &mut self,
        operator: &dyn Operator,
        stride: usize,
        b: &[f64],
        x: &mut [f64],
        tolerance: f64,
    ) -> bool {
        let mut previous = f64::INFINITY;
        loop {
            let mut residual = self.power(operator, x.to_vec(), 1).await;
            add_multiple(&mut residual, -1.0, x);
            add_multiple(&mut residual, 1.0, b);
            let mut sum = residual.clone();
            for _ in 1..stride {
                residual = self.power(operator, residual, 1).await;
                add_multiple(&mut sum, 1.0, &residual);
            }
            let size = norm(&sum) / stride as f64;
            if size <= tolerance || !(size < 0.9 * previous && self.budget > 0.0) {
                return size <= tolerance;
            }
            previous = size;
            self.cycle(operator, stride, sum, x, 0.8 * tolerance * stride as f64)
                .await;
        }
    }

    async fn cycle(
        &mut self,
        operator: &dyn Operator,
        stride: usize,
        mut next: Vec<f64>,
        x: &mut [f64],
        tolerance: f64,
    ) {
        let mut length = norm(&next);
        let (mut basis, mut columns, mut rotations, mut target) =
            (Vec::new(), Vec::new(), Vec::new(), vec![length]);
        while basis.len() < RESTART && target[basis.len()].abs() > tolerance && self.budget > 0.0 {
            next.iter_mut().for_each(|value| *value /= length);
            let pushed = self.power(operator, next.clone(), stride).await;
            basis.push(next.clone());
            add_multiple(&mut next, -1.0, &pushed);
            let remove = |earlier: &Vec<f64>| {
                let overlap = dot(&next, earlier);
                add_multiple(&mut next, -overlap, earlier);
                overlap
            };
            let mut column: Vec<f64> = basis.iter().map(remove).collect();
            self.spend(2.0 * (basis.len() * x.len()) as f64).await;
            length = norm(&next);

            // Givens rotations keep the Hessenberg matrix triangular.
            for (i, &(cosine, sine)) in rotations.iter().enumerate() {
                (column[i], column[i + 1]) = (
                    cosine * column[i] + sine * column[i + 1],
                    cosine * column[i + 1] - sine * column[i],
                );
            }
            let last = basis.len() - 1;
            let diagonal = libm::hypot(column[last], length);
            let (cosine, sine): (f64, f64) = (column[last] / diagonal, length / diagonal);
            rotations.push((cosine, sine));
            column[last] = diagonal;
            columns.push(column);
            target.push(-sine * target[last]);
            target[last] *= cosine;
        }
        for (index, (column, vector)) in columns.iter().zip(&basis).enumerate().rev() {
            let weight = target[index] / column[index];
            target
                .iter_mut()
                .zip(column)
                .for_each(|(target, entry)| *target -= weight * entry);
            add_multiple(x, weight, vector);
        }
    }
}
