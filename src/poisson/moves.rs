//! What a run of a scheme's stages does to a density.
//!
//! "A run of stages" in `docs/derivations.md` derives each case. Its ℓ, r, s, β and κ are `lag`,
//! `regression`, `noise`, `blur` and `early` here.

use std::iter::once;

use super::grid::{Grid, Synthesis};
use super::pipeline::Pipeline;
use crate::model::GradientLaw;
use crate::numerics::spend;
use crate::scheme::{Merged, Stage, VelocityFirst};
use crate::simd::combine_rows;

/// Roughly the additions that one node of the gradient's law costs for each entry of a spectrum.
/// It only sets how often the work pauses.
const NODE_COST: usize = 20;

/// Multiplying a row vector (re, im) by c + is is multiplying it by the matrix [[c, s], [−s, c]].
/// Each entry is given as its part, with 0 for c and 1 for s, and its sign.
const COMPLEX_PRODUCT: [[(usize, f64); 2]; 2] = [[(0, 1.0), (1, 1.0)], [(1, -1.0), (0, 1.0)]];

/// The law of the gradient estimate at each of a list of positions.
pub type Force<'a> = &'a dyn Fn(&[f64]) -> GradientLaw;

struct Builder<'a> {
    grid: Grid,
    force: Force<'a>,
    pipeline: Pipeline,
}

/// Splits a run after the last stage that uses the gradient.
pub fn forced_and_free(run: &[Stage]) -> (&[Stage], &[Stage]) {
    let uses_gradient =
        |stage: &Stage| matches!(stage, Stage::Move(linear, _) if linear.kick != 0.0);
    let forced_count = run
        .iter()
        .rposition(uses_gradient)
        .map_or(0, |last| last + 1);
    run.split_at(forced_count)
}

/// The pipeline for `runs`, each of which uses one evaluation of the gradient, made at its start.
pub async fn build(grid: Grid, force: Force<'_>, runs: &[&[Stage]]) -> Pipeline {
    let mut builder = Builder {
        grid,
        force,
        pipeline: Pipeline::default(),
    };
    for run in runs {
        let (forced, free) = forced_and_free(run);
        builder.forced(Merged::new(forced)).await;
        builder.free(Merged::new(free));
    }
    builder.pipeline
}

impl Builder<'_> {
    /// x += slope·v, and independent noise of size `blur`.
    fn shear(&mut self, slope: f64, blur: f64) {
        if slope == 0.0 && blur == 0.0 {
            return;
        }
        let Grid { x, v } = self.grid;
        let synthesis = Synthesis::new(x, blur);
        let kernel = |velocity: f64| synthesis.masses(once((slope * velocity, 1.0)));
        let kernels = v.points().into_iter().map(kernel).collect();
        self.pipeline.transpose(v.count);
        self.pipeline.convolutions(kernels);
        self.pipeline.transpose(x.count);
    }

    /// v = decay·v + noise.
    fn damp(&mut self, decay: f64, noise: f64) {
        if decay == 1.0 && noise == 0.0 {
            return;
        }
        let Grid { x, v } = self.grid;
        let synthesis = Synthesis::new(v, noise);
        let vs = v.points();
        let row = |velocity: &f64| synthesis.masses(once((decay * velocity - vs[0], 1.0)));
        let matrix = vs.iter().flat_map(row).collect();
        self.pipeline.matrices(x.count, [v.count; 2], matrix);
    }

    /// v += size·g(x).
    fn kick(&mut self, size: f64) {
        if size == 0.0 {
            return;
        }
        let Grid { x, v } = self.grid;
        let law = (self.force)(&x.points());
        let synthesis = Synthesis::new(v, 0.0);
        let kernel = |point: usize| {
            let shifts = law.at(point).iter().map(|&(g, weight)| (size * g, weight));
            synthesis.masses(shifts)
        };
        self.pipeline
            .convolutions((0..x.count).map(kernel).collect());
    }

    /// A move without the gradient. The part of x's noise that v's explains is a shear of its own.
    fn free(&mut self, merged: Merged) {
        let VelocityFirst {
            regression,
            velocity: noise,
            rest: blur,
        } = merged.velocity_first();
        self.shear(merged.linear.drift - regression * merged.linear.decay, blur);
        self.damp(merged.linear.decay, noise);
        self.shear(regression, 0.0);
    }

    /// A move that uses the gradient, which is taken where the move starts.
    async fn forced(&mut self, mut merged: Merged) {
        let linear = merged.linear;
        let VelocityFirst {
            regression,
            velocity: noise,
            rest: blur,
        } = merged.velocity_first();
        if linear.drift == 0.0 {
            self.damp(linear.decay, noise);
            return self.kick(linear.kick);
        }
        // x − regression·v moves by lag·(v + early·g), and the rest of the kick comes late.
        let lag = linear.drift - regression * linear.decay;
        let early = (linear.push - regression * linear.kick) / lag;
        let is_deterministic = || (self.force)(&[0.0]).nodes == 1;
        if early == 0.0 || is_deterministic() {
            let late = linear.kick - early * linear.decay;
            self.kick(early);
            self.shear(lag, 0.0);
            self.late_kick(lag, linear.decay, late, noise).await;
            self.shear(regression, blur);
        } else {
            // One random gradient cannot be split over two kicks, so it moves x and v at once.
            let slope = linear.drift / linear.decay;
            self.joint_kick(linear.push - slope * linear.kick, linear.decay, linear.kick)
                .await;
            merged.linear.drift = slope;
            merged.linear.decay = 1.0;
            self.free(merged);
        }
    }

    /// v = decay·v + size·g(x − lag·v) + noise: the gradient is that of where x was before a shear.
    async fn late_kick(&mut self, lag: f64, decay: f64, size: f64, noise: f64) {
        let Grid { x, v } = self.grid;
        let synthesis = Synthesis::new(v, noise);
        let vs = v.points();
        let mut table = Vec::with_capacity(x.count * v.count * v.count);
        for position in x.points() {
            let before_shear: Vec<f64> = vs
                .iter()
                .map(|velocity| position - lag * velocity)
                .collect();
            let law = (self.force)(&before_shear);
            for (point, velocity) in vs.iter().enumerate() {
                let destination =
                    |&(g, weight): &(f64, f64)| (decay * velocity + size * g - vs[0], weight);
                table.extend(synthesis.masses(law.at(point).iter().map(destination)));
            }
            spend((v.count * v.count * (v.count + NODE_COST * law.nodes)) as f64).await;
        }
        self.pipeline.matrices(x.count, [v.count; 2], table);
    }

    /// x += push·g and v = decay·v + size·g, with one draw of g.
    async fn joint_kick(&mut self, push: f64, decay: f64, size: f64) {
        let Grid { x, v } = self.grid;
        let along_v = Synthesis::new(v, 0.0);
        let vs = v.points();
        let damped_spectrum =
            |velocity: &f64| along_v.spectrum(once((decay * velocity - vs[0], 1.0)));
        let to_modes = vs.iter().flat_map(damped_spectrum).collect();
        let by_mode = self.joint_kick_matrices(&along_v, push, size).await;

        self.pipeline.matrices(x.count, [v.count; 2], to_modes);
        self.pipeline.transpose(v.count);
        self.pipeline
            .matrices(v.count / 2, [2 * x.count; 2], by_mode);
        self.pipeline.transpose(x.count);
        self.pipeline.matrices(x.count, [v.count; 2], along_v.table);
    }

    /// For each Fourier mode in v, a complex matrix along x: it moves x by push·g, and turns the
    /// mode's phase as v moves by size·g. Each is stored as 2 × 2 real blocks of n × n.
    async fn joint_kick_matrices(&self, along_v: &Synthesis, push: f64, size: f64) -> Vec<f64> {
        let Grid { x, v } = self.grid;
        let n = x.count;
        let xs = x.points();
        let along_x = Synthesis::new(x, 0.0);
        let law = (self.force)(&xs);
        let mut table = vec![0.0; v.count / 2 * 4 * n * n];
        for from in 0..n {
            // For each value of g: the cells of x that the mass goes to, and each mode's factor.
            let mut destinations = Vec::new();
            let mut phases = Vec::new();
            for &(g, weight) in law.at(from) {
                destinations.extend(along_x.masses(once((xs[from] - xs[0] + push * g, 1.0))));
                phases.push(along_v.spectrum(once((size * g, weight))));
            }
            for (mode, matrix) in table.chunks_exact_mut(4 * n * n).enumerate() {
                for (block_row, entries) in COMPLEX_PRODUCT.into_iter().enumerate() {
                    let row = &mut matrix[(block_row * n + from) * 2 * n..][..2 * n];
                    for (half_row, (part, sign)) in row.chunks_exact_mut(n).zip(entries) {
                        let weights: Vec<f64> = phases
                            .iter()
                            .map(|phase| sign * phase[2 * mode + part])
                            .collect();
                        combine_rows(half_row, &weights, &destinations, 0, n as isize);
                    }
                }
            }
            spend((law.nodes * n * (n + 2 * v.count)) as f64).await;
        }
        table
    }
}
