//! The curvature of U where chains go, which sets the stable step.

use super::Marginal;
use super::blocks::{Block, Blocks};
use super::newton::spectrum_at;
use crate::formula::Input;
use crate::numerics::{Spectrum, extent, linspace, sorted_by};

/// How far above its least, in kT, the energy goes in the region whose curvature sets the stable
/// step. A chain gets there about once in 20,000 visits.
const VISITED: f64 = 10.0;
/// A funnel curves without bound, so only this share of its typical points counts: the flattest.
const TYPICAL_SHARE: f64 = 0.9;
/// Along a line, every point of the marginal is used if the Hessian costs fewer additions than this.
const CHEAP_HESSIAN: f64 = 1e4;
/// Points along each side of a plane.
const GRID_POINTS: usize = 64;

impl Blocks<'_> {
    /// The least and greatest curvature at the start.
    pub async fn curvature_at_start(&self) -> [f64; 2] {
        let mut curvatures = Vec::new();
        for block in &self.blocks {
            curvatures.extend(
                spectrum_at(&self.probe(block.energy, &block.coordinates, 2), self.start)
                    .await
                    .extremes(),
            );
        }
        extent(curvatures)
    }

    /// The least and greatest curvature where the mass is.
    pub async fn curvature(&self, marginals: &[Option<Marginal>]) -> [f64; 2] {
        let mut curvatures = Vec::new();
        for block in &self.blocks {
            curvatures.extend(self.curvatures_of(block, marginals).await);
        }
        extent(curvatures)
    }

    async fn curvatures_of(&self, block: &Block, marginals: &[Option<Marginal>]) -> Vec<f64> {
        let [energy, hessian] =
            [0, 2].map(|order| self.probe(block.energy, &block.coordinates, order));
        match (&block.coordinates[..], &block.peak) {
            (_, Some(peak)) if !peak.typical_points.is_empty() => {
                let mut extremes = Vec::new();
                for point in &peak.typical_points {
                    extremes.push(spectrum_at(&hessian, point).await.extremes());
                }
                let kept = (TYPICAL_SHARE * extremes.len() as f64) as usize;
                sorted_by(extremes, |[_, greatest]| *greatest)[..kept].concat()
            }
            (_, Some(peak)) => {
                let mut curvatures = Vec::new();
                for point in peak.surroundings(&energy, VISITED * self.temperature).await {
                    curvatures.extend(spectrum_at(&hessian, &point).await.extremes());
                }
                curvatures
            }
            (&[i], None) => {
                let bulk = marginals[i]
                    .iter()
                    .flat_map(|marginal| marginal.bulk(VISITED));
                let xs: Vec<f64> = bulk
                    .step_by(1 + (hessian.cost / CHEAP_HESSIAN) as usize)
                    .collect();
                hessian.over_in_slices(&[(Input::Position(i), &xs)]).await
            }
            (pair, None) => {
                let reach = |axis: usize| {
                    marginals[pair[axis]]
                        .as_ref()
                        .map_or([-1.0, 1.0], |marginal| marginal.reach(VISITED))
                };
                let [xs, ys] = [0, 1].map(|axis| linspace(reach(axis), GRID_POINTS));
                let (xs, ys): (Vec<f64>, Vec<f64>) = xs
                    .iter()
                    .flat_map(|&x| ys.iter().map(move |&y| (x, y)))
                    .unzip();
                let lists = [
                    (Input::Position(pair[0]), &xs[..]),
                    (Input::Position(pair[1]), &ys[..]),
                ];
                let energies = energy.over_in_slices(&lists).await;
                let ceiling = extent(energies.iter().copied())[0] + VISITED * self.temperature;
                let matrices = hessian.over_in_slices(&lists).await;
                let visited = matrices
                    .chunks(4)
                    .zip(energies)
                    .filter(|pair| pair.1 < ceiling);
                visited
                    .flat_map(|pair| Spectrum::of(pair.0.to_vec()).extremes())
                    .collect()
            }
        }
    }
}
