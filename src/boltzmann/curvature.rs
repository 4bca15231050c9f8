//! The curvature of U where chains go, which sets the stable step.

use super::Marginal;
use super::blocks::{Block, Blocks};
use super::laplace::Peak;
use super::newton::spectrum_at;
use crate::formula::Input;
use crate::model::PointEvaluator;
use crate::numerics::{Spectrum, extent, linspace, sorted_by};

/// How far above its least, in kT, the energy goes in the region whose curvature sets the stable
/// step. A chain gets there about once in 20,000 visits.
const VISITED_ENERGY_RISE: f64 = 10.0;
/// A funnel curves without bound, so only this share of its typical points counts: the flattest.
const TYPICAL_SHARE: f64 = 0.9;
/// Along a line, every point of the marginal is used if the Hessian costs fewer additions than
/// this.
const CHEAP_HESSIAN: f64 = 1e4;
/// Points along each side of a plane.
const GRID_POINTS: usize = 64;

impl Blocks<'_> {
    /// The least and greatest curvature at the start.
    pub async fn curvature_at_start(&self) -> [f64; 2] {
        let mut curvatures = Vec::new();
        for block in &self.blocks {
            let hessian = self.evaluator(block.energy, &block.coordinates, 2);
            curvatures.extend(spectrum_at(&hessian, self.start).await.extremes());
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
        let energy = self.evaluator(block.energy, &block.coordinates, 0);
        let hessian = self.evaluator(block.energy, &block.coordinates, 2);
        let rise = VISITED_ENERGY_RISE * self.temperature;
        match (&block.coordinates[..], &block.peak) {
            (_, Some(peak)) if !peak.typical_points.is_empty() => {
                at_typical_points(&hessian, &peak.typical_points).await
            }
            (_, Some(peak)) => around_peak(&energy, &hessian, peak, rise).await,
            (&[i], None) => along_line(&hessian, i, marginals[i].as_ref()).await,
            (pair, None) => {
                over_plane(&energy, &hessian, [pair[0], pair[1]], marginals, rise).await
            }
        }
    }
}

async fn at_typical_points(hessian: &PointEvaluator, points: &[Vec<f64>]) -> Vec<f64> {
    let mut extremes = Vec::new();
    for point in points {
        extremes.push(spectrum_at(hessian, point).await.extremes());
    }
    let kept = (TYPICAL_SHARE * extremes.len() as f64) as usize;
    sorted_by(extremes, |[_, greatest]| *greatest)[..kept].concat()
}

async fn around_peak(
    energy: &PointEvaluator,
    hessian: &PointEvaluator,
    peak: &Peak,
    rise: f64,
) -> Vec<f64> {
    let mut curvatures = Vec::new();
    for point in peak.surroundings(energy, rise).await {
        curvatures.extend(spectrum_at(hessian, &point).await.extremes());
    }
    curvatures
}

async fn along_line(
    hessian: &PointEvaluator,
    coordinate: usize,
    marginal: Option<&Marginal>,
) -> Vec<f64> {
    let bulk = marginal
        .iter()
        .flat_map(|marginal| marginal.bulk(VISITED_ENERGY_RISE));
    let stride = 1 + (hessian.cost / CHEAP_HESSIAN) as usize;
    let xs: Vec<f64> = bulk.step_by(stride).collect();
    hessian
        .over_in_slices(&[(Input::Position(coordinate), &xs)])
        .await
}

async fn over_plane(
    energy: &PointEvaluator,
    hessian: &PointEvaluator,
    pair: [usize; 2],
    marginals: &[Option<Marginal>],
    rise: f64,
) -> Vec<f64> {
    let range = |i: usize| match &marginals[i] {
        Some(marginal) => marginal.reach(VISITED_ENERGY_RISE),
        None => [-1.0, 1.0],
    };
    let [xs, ys] = pair.map(|i| linspace(range(i), GRID_POINTS));
    let (xs, ys): (Vec<f64>, Vec<f64>) = xs
        .iter()
        .flat_map(|&x| ys.iter().map(move |&y| (x, y)))
        .unzip();
    let lists = [
        (Input::Position(pair[0]), &xs[..]),
        (Input::Position(pair[1]), &ys[..]),
    ];
    let energies = energy.over_in_slices(&lists).await;
    let [least, _] = extent(energies.iter().copied());
    let matrices = hessian.over_in_slices(&lists).await;
    let mut curvatures = Vec::new();
    for (matrix, energy) in matrices.chunks(2 * 2).zip(energies) {
        if energy < least + rise {
            curvatures.extend(Spectrum::of(matrix.to_vec()).extremes());
        }
    }
    curvatures
}
