//! One method's Markov chain, on one grid.
//!
//! The chain is watched just before a step's first gradient, where (x, v) is the whole state. See
//! "The watched moment" in `docs/derivations.md`, which defines the operators P, A and B.

use super::grid::Grid;
use super::moves::{Force, build, forced_and_free};
use super::pipeline::Pipeline;
use crate::model::GradientLaw;
use crate::numerics::Operator;
use crate::scheme::Stage;
use crate::simd::add_multiple;

pub struct Chain<'a> {
    grid: Grid,
    force: Force<'a>,
    /// The stages before the first gradient.
    head: &'a [Stage],
    /// The stages between one gradient and the next.
    middle_runs: Vec<&'a [Stage]>,
    /// The stages after the last gradient.
    last_run: &'a [Stage],
    /// P: a whole step, from the watched moment to the next.
    pub step: Pipeline,
    /// B: from the watched moment to the end of the step, where f is observed.
    pub to_observation: Pipeline,
}

impl<'a> Chain<'a> {
    pub async fn new(grid: Grid, force: Force<'a>, stages: &'a [Stage]) -> Self {
        let runs: Vec<&[Stage]> = stages
            .split(|stage| matches!(stage, Stage::Gradient))
            .collect();
        let head = runs[0];
        let last_run = runs[runs.len() - 1];
        let middle_runs = runs[1..runs.len() - 1].to_vec();
        let last_run_and_head = [last_run, head].concat();
        let step = build(
            grid,
            force,
            &[&middle_runs[..], &[&last_run_and_head]].concat(),
        )
        .await;
        // With nothing before the gradient, the watched moment is the end of the step.
        let to_observation = if head.is_empty() {
            Pipeline::default()
        } else {
            build(grid, force, &runs[1..]).await
        };
        Self {
            grid,
            force,
            head,
            middle_runs,
            last_run,
            step,
            to_observation,
        }
    }

    /// The source of the Poisson equation: takes `density` to the observation, applies
    /// `weight_by_f` there, and goes on to the watched moment.
    pub async fn poisson_source(
        &self,
        density: &[f64],
        weight_by_f: &dyn Fn(&[f64]) -> Vec<f64>,
    ) -> Vec<f64> {
        let grid = self.grid;
        let (forced_head, free_head) = forced_and_free(self.head);
        let law = (self.force)(&grid.x.points());
        if forced_head.is_empty() || law.nodes == 1 {
            let to_watched_moment = build(grid, self.force, &[self.head]).await;
            let observed = self.to_observation.apply(density);
            return to_watched_moment.apply(&weight_by_f(&observed));
        }

        // The kicks on both sides of the observation share one draw, so sum over its values.
        let at_last_gradient = build(grid, self.force, &self.middle_runs)
            .await
            .apply(density);
        let mut total = vec![0.0; density.len()];
        for node in 0..law.nodes {
            let pairs: Vec<(f64, f64)> =
                (0..grid.x.count).map(|point| law.at(point)[node]).collect();
            let values: Vec<f64> = pairs.iter().map(|&(value, _)| value).collect();
            // The node's weight must count once, so only the first kick carries it.
            let with_weight = |_: &[f64]| GradientLaw {
                nodes: 1,
                pairs: pairs.clone(),
            };
            let without_weight = |_: &[f64]| GradientLaw::deterministic(values.clone());

            let to_observation = build(grid, &with_weight, &[self.last_run]).await;
            let observed = to_observation.apply(&at_last_gradient);
            let through_kicks = build(grid, &without_weight, &[forced_head]).await;
            add_multiple(
                &mut total,
                1.0,
                &through_kicks.apply(&weight_by_f(&observed)),
            );
        }
        build(grid, self.force, &[free_head]).await.apply(&total)
    }
}
