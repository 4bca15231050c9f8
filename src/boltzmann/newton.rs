//! A block's energy with its derivatives, and Newton's method for its minima.

use crate::model::PointEvaluator;
use crate::numerics::{Spectrum, spend};

/// The block's energy, its gradient and its Hessian.
pub type Probes = [PointEvaluator; 3];

pub fn product(matrix: &[f64], vector: &[f64]) -> Vec<f64> {
    matrix
        .chunks(vector.len())
        .map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum())
        .collect()
}

pub fn moved(position: &[f64], coordinates: &[usize], factor: f64, direction: &[f64]) -> Vec<f64> {
    let mut position = position.to_vec();
    coordinates
        .iter()
        .zip(direction)
        .for_each(|(&i, change)| position[i] += factor * change);
    position
}

pub async fn energy_at(energy: &PointEvaluator, position: &[f64]) -> f64 {
    energy.at_in_slices(position).await[0]
}

/// The eigenvalues and eigenvectors of the Hessian at `position`.
pub async fn spectrum_at(hessian: &PointEvaluator, position: &[f64]) -> Spectrum {
    let spectrum = Spectrum::of(hessian.at_in_slices(position).await);
    spend(spectrum_cost(spectrum.values.len())).await;
    spectrum
}

/// Roughly the additions that the spectrum of a matrix with `size` rows takes.
pub fn spectrum_cost(size: usize) -> f64 {
    30.0 * (size * size * size) as f64
}

/// Newton's method, with curvatures taken by size and steps halved until the energy falls.
pub async fn descend(
    [energy, gradient, hessian]: &Probes,
    coordinates: &[usize],
    start: Vec<f64>,
) -> Vec<f64> {
    let (mut level, mut position) = (energy_at(energy, &start).await, start);
    for _ in 0..(2e9 / (hessian.cost + spectrum_cost(coordinates.len()))).clamp(8.0, 100.0) as usize
    {
        let spectrum = spectrum_at(hessian, &position).await;
        let [low, high] = spectrum.extremes();
        let floor = (1e-10 * high.max(-low)).max(1e-8);
        let inverse = spectrum.matrix(&|curvature| 1.0 / curvature.abs().max(floor));
        let step = product(&inverse, &gradient.at_in_slices(&position).await);
        let slack = 1e-13 * level.abs();
        let mut found = None;
        for halvings in 0..40 {
            let next = moved(
                &position,
                coordinates,
                -libm::exp2(-f64::from(halvings)),
                &step,
            );
            found =
                Some((energy_at(energy, &next).await, next)).filter(|next| next.0 <= level + slack);
            if found.is_some() {
                break;
            }
        }
        match found {
            Some((lower, next)) if lower < level - slack => (level, position) = (lower, next),
            found => return found.map_or(position, |found| found.1),
        }
    }
    position
}
