//! The Kolmogorov solution u(x, v, t) and the paper's φ_h, for the exact dynamics.
//!
//! Functions are expanded in products of polynomials that are orthonormal under the Boltzmann
//! density. There the generator is kT(∂ᵥ*∂ₓ − ∂ₓ*∂ᵥ) − γ kT ∂ᵥ*∂ᵥ, an antisymmetric part plus a
//! damping, so any truncation is stable; and for a harmonic well it is exact. A periodic grid would
//! not do, since these functions grow towards its edges.

use serde::{Deserialize, Serialize};

use super::Subject;
use super::basis::{IN_V, IN_X, hermite, orthonormalise, polynomials};
use crate::formula::Input;
use crate::numerics::{Operator, Solver, extent, gauss_normal, linspace};
use crate::simd::{add_multiple, combine_rows, dot};

const FRAMES: usize = 40;
const BUDGET: f64 = 1e10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Kolmogorov {
    /// The (aₖ, bₖ) of the polynomials in x.
    recurrence: Vec<(f64, f64)>,
    temperature: f64,
    /// u at times 0, `interval`, 2·`interval`, …
    pub frames: Vec<Vec<f64>>,
    pub interval: f64,
    pub phi: Vec<f64>,
    /// π(f), by this basis's own quadrature.
    pub mean: f64,
    /// The share of φ_h that is in the highest degrees: about its relative error.
    pub accuracy: f64,
}

/// e^(tL), by steps of the fourth-order Taylor polynomial.
struct Evolution {
    /// Row j holds the coefficients of the slope of polynomial j; and the transpose.
    slopes: [Vec<f64>; 2],
    gamma: f64,
    temperature: f64,
    time: f64,
}

impl Evolution {
    fn generator(&self, c: &[f64]) -> Vec<f64> {
        let (mut out, mut term) = (vec![0.0; c.len()], [0.0; IN_X]);
        for (n, row) in out.chunks_exact_mut(IN_X).enumerate() {
            add_multiple(row, -self.gamma * n as f64, &c[n * IN_X..][..IN_X]);
            for (other, table, sign) in [
                (n.wrapping_sub(1), &self.slopes[0], 1.0),
                (n + 1, &self.slopes[1], -1.0),
            ] {
                if other < IN_V {
                    combine_rows(
                        &mut term,
                        &c[other * IN_X..][..IN_X],
                        table,
                        0,
                        IN_X as isize,
                    );
                    add_multiple(
                        row,
                        sign * (self.temperature * n.max(other) as f64).sqrt(),
                        &term,
                    );
                }
            }
        }
        out
    }

    fn substeps(&self) -> f64 {
        let largest_sum = |table: &Vec<f64>| {
            extent(
                table
                    .chunks(IN_X)
                    .map(|row| row.iter().map(|entry| entry.abs()).sum()),
            )[1]
        };
        let slope_norm = (largest_sum(&self.slopes[0]) * largest_sum(&self.slopes[1])).sqrt();
        let norm = libm::hypot(
            self.gamma * IN_V as f64,
            2.0 * (self.temperature * IN_V as f64).sqrt() * slope_norm,
        );
        (self.time * norm / 2.5).ceil()
    }
}

impl Operator for Evolution {
    fn apply(&self, start: &[f64]) -> Vec<f64> {
        let (substeps, mut total) = (self.substeps(), start.to_vec());
        for _ in 0..substeps as u64 {
            let (mut term, mut factor) = (total.clone(), 1.0);
            for order in 1..=4 {
                (term, factor) = (
                    self.generator(&term),
                    factor * self.time / substeps / f64::from(order),
                );
                add_multiple(&mut total, factor, &term);
            }
        }
        total
    }

    fn cost(&self) -> f64 {
        self.substeps() * (8 * IN_X * IN_X * IN_V) as f64
    }
}

impl Kolmogorov {
    /// The function with these coefficients, at each of `vs` for one `x`.
    pub fn along_velocity(&self, coefficients: &[f64], x: f64, vs: &[f64]) -> Vec<f64> {
        let in_x = polynomials(&self.recurrence, x).0;
        let by_degree: Vec<f64> = coefficients
            .chunks(IN_X)
            .map(|row| dot(row, &in_x))
            .collect();
        vs.iter()
            .map(|v| {
                hermite(v / self.temperature.sqrt())
                    .iter()
                    .zip(&by_degree)
                    .map(|(a, b)| a * b)
                    .sum()
            })
            .collect()
    }

    pub fn phi_at(&self, x: f64, v: f64) -> f64 {
        self.along_velocity(&self.phi, x, &[v])[0]
    }

    /// The root mean square under π of the function with these coefficients.
    pub fn size(coefficients: &[f64]) -> f64 {
        dot(coefficients, coefficients).sqrt()
    }
}

pub async fn kolmogorov(subject: Subject<'_>, h: f64) -> Result<Kolmogorov, String> {
    let Subject {
        config,
        model,
        marginal,
        ..
    } = subject;
    let (gamma, temperature) = (config.dynamics.gamma, config.dynamics.temperature);
    if gamma == 0.0 {
        return Err("without friction u does not decay, so φ does not exist".into());
    }
    let xs = linspace(marginal.reach(200.0), 2400);
    let energies = model.potential_evaluator(0).along(&xs);
    let least = extent(energies.iter().copied())[0];
    let mut weights: Vec<f64> = energies
        .iter()
        .map(|energy| libm::exp((least - energy) / temperature))
        .collect();
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    let recurrence = orthonormalise(&xs, &weights);

    let (rule, observable, mut solver) = (
        gauss_normal(32),
        model.observable_evaluator(0),
        Solver::new(BUDGET),
    );
    let vs: Vec<f64> = rule
        .iter()
        .map(|node| node.0 * temperature.sqrt())
        .collect();
    let in_v: Vec<[f64; IN_V]> = rule
        .iter()
        .map(|node| hermite(node.0).map(|value| value * node.1))
        .collect();
    let (mut slopes, mut start) = (vec![0.0; IN_X * IN_X], vec![0.0; IN_X * IN_V]);
    for (&x, &weight) in xs.iter().zip(&weights).filter(|pair| *pair.1 > 0.0) {
        let (values, derivatives) = polynomials(&recurrence, x);
        slopes
            .chunks_exact_mut(IN_X)
            .zip(derivatives)
            .for_each(|(row, slope)| add_multiple(row, weight * slope, &values));
        observable.place(&[x]);
        let f = observable.over(&[(Input::Velocity(0), &vs)]);
        for (n, row) in start.chunks_exact_mut(IN_X).enumerate() {
            add_multiple(
                row,
                weight
                    * f.iter()
                        .zip(&in_v)
                        .map(|(f, node)| f * node[n])
                        .sum::<f64>(),
                &values,
            );
        }
        solver.spend(5e3 + 32.0 * observable.cost).await;
    }
    let mean = std::mem::take(&mut start[0]);
    let transposed = (0..IN_X * IN_X)
        .map(|index| slopes[index % IN_X * IN_X + index / IN_X])
        .collect();
    let interval = 4.0 * subject.target.memory(0, config.dynamics) / FRAMES as f64;
    let mut evolution = Evolution {
        slopes: [slopes, transposed],
        gamma,
        temperature,
        time: interval.max(h),
    };
    if !(evolution.cost() * 100.0 < BUDGET && recurrence.iter().all(|pair| pair.1.is_finite())) {
        return Err(
            "the problem is too stiff, or its tails too heavy, for the polynomial basis".into(),
        );
    }

    evolution.time = interval;
    let mut frames = vec![start.clone()];
    for frame in 0..FRAMES {
        frames.push(solver.power(&evolution, frames[frame].clone(), 1).await);
    }
    // φ_h = h Σ u(nh) solves (I − e^(hL)) φ_h = h (f − π(f)).
    evolution.time = h;
    let (source, mut phi): (Vec<f64>, _) = (
        start.iter().map(|value| h * value).collect(),
        vec![0.0; start.len()],
    );
    let solved = solver
        .solve(
            &evolution,
            1,
            &source,
            &mut phi,
            1e-8 * Kolmogorov::size(&source),
        )
        .await;
    let highest = phi
        .iter()
        .enumerate()
        .filter(|(index, _)| index % IN_X >= IN_X - 2 || index / IN_X >= IN_V - 2);
    let accuracy = highest.map(|(_, value)| value * value).sum::<f64>().sqrt()
        / Kolmogorov::size(&phi).max(1e-300);
    if !(solved && accuracy < 0.05) {
        return Err("the expansion in polynomials did not converge".into());
    }
    Ok(Kolmogorov {
        recurrence,
        temperature,
        frames,
        interval,
        phi,
        mean,
        accuracy,
    })
}
