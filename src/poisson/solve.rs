//! The two linear solves on one grid: the stationary density, and the Poisson equation.

use super::chain::Chain;
use super::grid::Grid;
use super::pipeline::Pipeline;
use crate::formula::Input;
use crate::model::Model;
use crate::numerics::{Operator, Solver, extent};
use crate::simd::{add_multiple, dot};

/// Residuals, relative to the density and to the step's share of the fastest time scale.
const DENSITY_TOLERANCE: f64 = 1e-10;
const POISSON_TOLERANCE: f64 = 1e-6;

pub struct Solution {
    pub grid: Grid,
    /// At the watched moment, and where f is observed.
    pub density: Vec<f64>,
    pub observed: Vec<f64>,
    poisson: Vec<f64>,
    /// The mass at the two ends of x, and at the ends of v, at its most during a step.
    pub edges: [f64; 3],
    pub bias: f64,
    pub variance: f64,
    /// The standard deviation of f.
    pub spread: f64,
    /// What the unsolved residual could add to the bias, through the slowest mode that f sees.
    pub residual_error: f64,
}

/// The Boltzmann masses of the cells.
pub fn boltzmann(model: &Model, grid: Grid, temperature: f64) -> Vec<f64> {
    let (energies, vs) = (
        model.potential_evaluator(0).along(&grid.x.points()),
        grid.v.points(),
    );
    let normalised = |energies: Vec<f64>| {
        let least = extent(energies.iter().copied())[0];
        let weights: Vec<f64> = energies
            .iter()
            .map(|energy| libm::exp((least - energy) / temperature))
            .collect();
        let total: f64 = weights.iter().sum();
        weights
            .into_iter()
            .map(|weight| weight / total)
            .collect::<Vec<f64>>()
    };
    let along_v = normalised(vs.iter().map(|v| v * v / 2.0).collect());
    normalised(energies)
        .into_iter()
        .flat_map(|mass| along_v.iter().map(move |share| mass * share))
        .collect()
}

/// The grid on which f is integrated: finer along the axes where f has a kink or a jump.
fn observation_grid(model: &Model, grid: Grid) -> Grid {
    let rough = !model.graph.is_smooth(model.observable);
    let [x, v] = [Input::Position(0), Input::Velocity(0)]
        .map(|input| rough && model.graph.inputs(model.observable).contains(&input));
    let factor = |needed: bool| {
        if !needed {
            1
        } else {
            ((1e6 / grid.cells() as f64) as usize)
                .clamp(1, 64)
                .min(if x && v { 5 } else { 64 })
        }
    };
    Grid {
        x: grid.x.subdivided(factor(x)),
        v: grid.v.subdivided(factor(v)),
    }
}

/// Makes the total mass `mass`, by adding a multiple of a density.
fn set_mass(vector: &mut [f64], mass: f64, density: &[f64]) {
    add_multiple(vector, mass - vector.iter().sum::<f64>(), density);
}

pub struct Equations<'a> {
    pub model: &'a Model,
    pub temperature: f64,
    pub h: f64,
    /// The step as a share of the fastest time scale.
    pub pace: f64,
}

impl Equations<'_> {
    /// Starts from `earlier`, if there is one. Returns `None` if a solve does not converge.
    pub async fn solve(
        &self,
        grid: Grid,
        chain: &Chain<'_>,
        earlier: Option<&Solution>,
        solver: &mut Solver,
    ) -> Option<Solution> {
        let (exact, zero) = (
            boltzmann(self.model, grid, self.temperature),
            vec![0.0; grid.cells()],
        );
        let (mut density, mut poisson) =
            match earlier.map(|earlier| (earlier, Pipeline::resampling(earlier.grid, grid))) {
                Some((earlier, resampling)) => (
                    resampling.apply(&earlier.density),
                    resampling.apply(&earlier.poisson),
                ),
                None => (exact.clone(), zero.clone()),
            };
        let stride = (0.25 / self.pace).clamp(1.0, 16.0) as usize;
        let tolerance = (DENSITY_TOLERANCE * self.pace.min(1.0)).max(2e-15);
        set_mass(&mut density, 1.0, &exact);
        solver
            .solve(
                &chain.step,
                stride,
                &zero,
                &mut density,
                tolerance * dot(&exact, &exact).sqrt(),
            )
            .await
            .then_some(())?;
        let observed = chain.to_observation.apply(&density);

        let fine = observation_grid(self.model, grid);
        let (refining, coarsening, [xs, vs]) = (
            Pipeline::resampling(grid, fine),
            Pipeline::coarsening(fine, grid),
            fine.coordinates(),
        );
        let mut f = self
            .model
            .observable_evaluator(0)
            .over(&[(Input::Position(0), &xs), (Input::Velocity(0), &vs)]);
        let masses = refining.apply(&observed);
        let mean = dot(&f, &masses);
        f.iter_mut().for_each(|value| *value -= mean);
        // Measured against Boltzmann on the same grid, most of the quadrature's error cancels.
        let bias = -dot(&f, &boltzmann(self.model, fine, self.temperature));
        let times_f = |masses: &[f64]| {
            masses
                .iter()
                .zip(&f)
                .map(|(mass, f)| mass * f)
                .collect::<Vec<f64>>()
        };
        let square = dot(&f, &times_f(&masses));

        // Σ Cov(f₀, fₙ) over n ≥ 1 is ⟨f, q⟩, for the q that solves (I − P)q = the weighted density.
        let mut source = chain
            .through_observation(&density, &|masses| {
                coarsening.apply(&times_f(&refining.apply(masses)))
            })
            .await;
        set_mass(&mut source, 0.0, &density);
        set_mass(&mut poisson, 0.0, &density);
        let goal = POISSON_TOLERANCE * dot(&source, &source).sqrt() + 1e-14 * mean.abs();
        solver
            .solve(&chain.step, stride, &source, &mut poisson, goal)
            .await
            .then_some(())?;
        // Where the watched moment is the observation itself, that sum starts at n = 0.
        let own = if chain.to_observation.cost() == 0.0 {
            -square
        } else {
            square
        };
        let variance = (self.h
            * (own + 2.0 * dot(&f, &refining.apply(&chain.to_observation.apply(&poisson)))))
        .max(0.0);

        let spread = square.max(0.0).sqrt();
        let residual_error = if spread > 0.0 {
            tolerance * variance / (self.h * spread)
        } else {
            0.0
        };
        let (mut edges, along_v) = (
            chain.step.edge_masses(&density),
            &grid.marginals(&density)[1],
        );
        edges[2] = edges[2]
            .max(along_v[0].abs())
            .max(along_v[grid.v.count - 1].abs());
        Some(Solution {
            grid,
            density,
            observed,
            poisson,
            edges,
            bias,
            variance,
            spread,
            residual_error,
        })
        .filter(|_| (bias + variance).is_finite())
    }
}
