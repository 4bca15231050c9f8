//! What a run of a scheme's stages does to a density.
//!
//! Every move is made of shears in x, which are convolutions along x, and of changes of v at a
//! fixed x. Gradient noise enters through its characteristic function.

use std::iter::once;

use super::grid::{Grid, Synthesis};
use super::pipeline::Pipeline;
use crate::model::GradientLaw;
use crate::numerics::spend;
use crate::scheme::{Merged, Stage};
use crate::simd::combine_rows;

/// The law of the gradient estimate at each of a list of positions.
pub type Force<'a> = &'a dyn Fn(&[f64]) -> GradientLaw;

pub struct Builder<'a> {
    grid: Grid,
    force: Force<'a>,
    pipeline: Pipeline,
}

/// Splits a run after the last stage that uses the gradient.
pub fn forced_and_free(run: &[Stage]) -> (&[Stage], &[Stage]) {
    run.split_at(
        run.iter()
            .rposition(|stage| matches!(stage, Stage::Move(linear, _) if linear.kick != 0.0))
            .map_or(0, |last| last + 1),
    )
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
        if slope != 0.0 || blur != 0.0 {
            let (Grid { x, v }, synthesis) = (self.grid, Synthesis::new(self.grid.x, blur));
            self.pipeline.transpose(v.count);
            self.pipeline.convolutions(
                v.points()
                    .into_iter()
                    .map(|v| synthesis.masses(once((slope * v, 1.0))))
                    .collect(),
            );
            self.pipeline.transpose(x.count);
        }
    }

    /// v = decay·v + noise.
    fn relax(&mut self, decay: f64, noise: f64) {
        if decay != 1.0 || noise != 0.0 {
            let (Grid { x, v }, synthesis, points) = (
                self.grid,
                Synthesis::new(self.grid.v, noise),
                self.grid.v.points(),
            );
            let rows = points
                .iter()
                .flat_map(|v| synthesis.masses(once((decay * v - points[0], 1.0))));
            self.pipeline
                .matrices(x.count, [v.count; 2], rows.collect());
        }
    }

    /// v += size·g(x).
    fn kick(&mut self, size: f64) {
        if size != 0.0 {
            let (law, synthesis) = (
                (self.force)(&self.grid.x.points()),
                Synthesis::new(self.grid.v, 0.0),
            );
            let kernel = |point: usize| {
                synthesis.masses(law.at(point).iter().map(|&(g, weight)| (size * g, weight)))
            };
            self.pipeline
                .convolutions((0..self.grid.x.count).map(kernel).collect());
        }
    }

    /// A move without the gradient. The part of x's noise that v's explains is a shear of its own.
    fn free(&mut self, merged: Merged) {
        let (regression, velocity_noise, blur) = merged.velocity_first();
        self.shear(merged.linear.drift - regression * merged.linear.decay, blur);
        self.relax(merged.linear.decay, velocity_noise);
        self.shear(regression, 0.0);
    }

    async fn forced(&mut self, mut merged: Merged) {
        let (linear, (regression, noise, blur)) = (merged.linear, merged.velocity_first());
        if linear.drift == 0.0 {
            self.relax(linear.decay, noise);
            return self.kick(linear.kick);
        }
        // x − regression·v moves by lag·(v + early·g), and the rest of the kick comes late.
        let lag = linear.drift - regression * linear.decay;
        let early = (linear.push - regression * linear.kick) / lag;
        if early == 0.0 || (self.force)(&[0.0]).nodes == 1 {
            self.kick(early);
            self.shear(lag, 0.0);
            self.late_kick(lag, linear.decay, linear.kick - early * linear.decay, noise)
                .await;
            self.shear(regression, blur);
        } else {
            // One random gradient cannot be split over two kicks, so it moves x and v at once.
            let slope = linear.drift / linear.decay;
            self.joint_kick(linear.push - slope * linear.kick, linear.decay, linear.kick)
                .await;
            (merged.linear.drift, merged.linear.decay) = (slope, 1.0);
            self.free(merged);
        }
    }

    /// v = decay·v + size·g(x − lag·v) + noise: the gradient is that of where x was before a shear.
    async fn late_kick(&mut self, lag: f64, decay: f64, size: f64, noise: f64) {
        let (Grid { x, v }, synthesis, vs) = (
            self.grid,
            Synthesis::new(self.grid.v, noise),
            self.grid.v.points(),
        );
        let mut table = Vec::with_capacity(x.count * v.count * v.count);
        for x in x.points() {
            let law = (self.force)(&vs.iter().map(|v| x - lag * v).collect::<Vec<_>>());
            for (point, v) in vs.iter().enumerate() {
                table.extend(
                    synthesis.masses(
                        law.at(point)
                            .iter()
                            .map(|&(g, weight)| (decay * v + size * g - vs[0], weight)),
                    ),
                );
            }
            spend((v.count * v.count * (v.count + 20 * law.nodes)) as f64).await;
        }
        self.pipeline.matrices(x.count, [v.count; 2], table);
    }

    /// x += push·g and v = decay·v + size·g. For each wave in v, this is a complex matrix along x.
    async fn joint_kick(&mut self, push: f64, decay: f64, size: f64) {
        let (Grid { x, v }, xs, vs) = (self.grid, self.grid.x.points(), self.grid.v.points());
        let (along_x, along_v, law) = (
            Synthesis::new(x, 0.0),
            Synthesis::new(v, 0.0),
            (self.force)(&xs),
        );
        let n = x.count;
        let mut table = vec![0.0; v.count / 2 * 4 * n * n];
        for from in 0..n {
            let landings: Vec<f64> = law
                .at(from)
                .iter()
                .flat_map(|&(g, _)| along_x.masses(once((xs[from] - xs[0] + push * g, 1.0))))
                .collect();
            let phases: Vec<Vec<f64>> = law
                .at(from)
                .iter()
                .map(|&(g, weight)| along_v.spectrum(once((size * g, weight))))
                .collect();
            for (wave, matrix) in table.chunks_exact_mut(4 * n * n).enumerate() {
                // Multiplying by c + is takes (re, im) to (c·re − s·im, s·re + c·im).
                for (row, column, part, sign) in [
                    (0, 0, 0, 1.0),
                    (0, 1, 1, 1.0),
                    (1, 0, 1, -1.0),
                    (1, 1, 0, 1.0),
                ] {
                    let weights: Vec<f64> = phases
                        .iter()
                        .map(|phase| sign * phase[2 * wave + part])
                        .collect();
                    combine_rows(
                        &mut matrix[(row * n + from) * 2 * n + column * n..][..n],
                        &weights,
                        &landings,
                        0,
                        n as isize,
                    );
                }
            }
            spend((law.nodes * n * (n + 2 * v.count)) as f64).await;
        }
        self.pipeline.matrices(
            n,
            [v.count; 2],
            vs.iter()
                .flat_map(|v| along_v.spectrum(once((decay * v - vs[0], 1.0))))
                .collect(),
        );
        self.pipeline.transpose(v.count);
        self.pipeline.matrices(v.count / 2, [2 * n; 2], table);
        self.pipeline.transpose(n);
        self.pipeline.matrices(n, [v.count; 2], along_v.table);
    }
}
