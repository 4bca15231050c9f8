//! The range and resolution of the first grid, and of each one after it.

use super::grid::{Axis, Grid};
use super::pipeline::transposed;
use super::solve::{Solution, boltzmann};
use crate::boltzmann::Marginal;
use crate::model::Model;
use crate::numerics::extent;
use crate::simd::{LANES, dot};

/// The first grid reaches this far up the energy, in kT, and carries waves down to this size.
const REACH: f64 = 23.0;
const SMALLEST_WAVE: f64 = 1e-8;

/// How much of a density sits in the highest wave along its lines, which have length `axis.count`.
fn roughness(density: &[f64], axis: Axis) -> f64 {
    let [cosine, sine] = axis.highest_wave();
    density
        .chunks(axis.count)
        .map(|line| libm::hypot(dot(line, &cosine), dot(line, &sine)))
        .sum()
}

pub fn first_grid(model: &Model, marginal: &Marginal, temperature: f64) -> Option<Grid> {
    let v = Axis {
        range: [-7.0, 7.0].map(|end| end * temperature.sqrt()),
        count: 32,
    };
    let grid = |count: usize| Grid {
        x: Axis {
            range: marginal.reach(REACH),
            count,
        },
        v,
    };
    let resolves = |grid: &Grid, wave: f64| {
        roughness(
            &transposed(&boltzmann(model, *grid, temperature), v.count),
            grid.x,
        ) < wave
    };
    let counts = || {
        [32, 40, 48, 56, 64, 80, 96, 128, 160, 192, 256, 384]
            .into_iter()
            .map(grid)
    };
    // A kink in U has waves at every scale, and is given a middling grid to start from.
    counts()
        .find(|grid| resolves(grid, SMALLEST_WAVE))
        .or_else(|| counts().skip(6).find(|grid| resolves(grid, 2e-2)))
}

/// A little more of everything, and much more of what the solution lacks most.
pub fn next_grid(solution: &Solution) -> Grid {
    let (Grid { x, v }, [left, right, fast]) = (solution.grid, solution.edges);
    let rough = [
        roughness(&transposed(&solution.density, v.count), x),
        roughness(&solution.density, v),
    ];
    // Ringing from a coarse grid reaches the edges too, so edges count for less when it is strong.
    let worst = extent([left, right, fast, rough[0] / 10.0, rough[1] / 10.0])[1].max(3e-9);
    let extra = |lack: f64| {
        if lack > worst / 30.0 {
            if lack > 1e-5 { 0.4 } else { 0.2 }
        } else {
            0.04
        }
    };
    let grown = |axis: Axis, margins: [f64; 2], rough: f64| {
        let range = [
            axis.range[0] - margins[0] * axis.length() / 2.0,
            axis.range[1] + margins[1] * axis.length() / 2.0,
        ];
        let count = (range[1] - range[0]) / axis.spacing() * (1.0 + extra(rough / 10.0));
        Axis {
            range,
            count: (count as usize).max(axis.count + 1).next_multiple_of(LANES),
        }
    };
    Grid {
        x: grown(x, [extra(left), extra(right)], rough[0]),
        v: grown(v, [extra(fast); 2], rough[1]),
    }
}
