//! One method's Markov chain, on one grid.
//!
//! The chain is watched just before a step's first gradient. There (x, v) is the whole state even
//! for a scheme that carries a random gradient across the end of a step, and the free moves on
//! either side of that end merge into one.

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
    /// The stages before the first gradient, and then those after each gradient.
    runs: Vec<&'a [Stage]>,
    /// A whole step, from the watched moment to the next.
    pub step: Pipeline,
    /// From the watched moment to the end of the step, where f is observed.
    pub to_observation: Pipeline,
}

impl<'a> Chain<'a> {
    pub async fn new(grid: Grid, force: Force<'a>, stages: &'a [Stage]) -> Self {
        let runs: Vec<&[Stage]> = stages
            .split(|stage| matches!(stage, Stage::Gradient))
            .collect();
        let (head, last) = (runs[0], runs.len() - 1);
        let wrapped = [runs[last], head].concat();
        let step = build(grid, force, &[&runs[1..last], &[&wrapped]].concat()).await;
        // With nothing before the gradient, the watched moment is the end of the step.
        let to_observation = if head.is_empty() {
            Pipeline::default()
        } else {
            build(grid, force, &runs[1..]).await
        };
        Self {
            grid,
            force,
            runs,
            step,
            to_observation,
        }
    }

    /// Takes `density` to the observation, applies `weigh` there, and goes on to the watched moment.
    pub async fn through_observation(
        &self,
        density: &[f64],
        weigh: &dyn Fn(&[f64]) -> Vec<f64>,
    ) -> Vec<f64> {
        let (head, last) = (self.runs[0], self.runs.len() - 1);
        let (head_forced, head_free) = forced_and_free(head);
        let law = (self.force)(&self.grid.x.points());
        if head_forced.is_empty() || law.nodes == 1 {
            return build(self.grid, self.force, &[head])
                .await
                .apply(&weigh(&self.to_observation.apply(density)));
        }
        // The kicks on both sides of the observation share one draw, so go through its values in turn.
        let before = build(self.grid, self.force, &self.runs[1..last])
            .await
            .apply(density);
        let mut total = vec![0.0; density.len()];
        for node in 0..law.nodes {
            let pairs: Vec<(f64, f64)> = (0..self.grid.x.count)
                .map(|point| law.at(point)[node])
                .collect();
            let weighted = |_: &[f64]| GradientLaw {
                nodes: 1,
                pairs: pairs.clone(),
            };
            let certain =
                |_: &[f64]| GradientLaw::certain(pairs.iter().map(|pair| pair.0).collect());
            let observed = build(self.grid, &weighted, &[self.runs[last]])
                .await
                .apply(&before);
            add_multiple(
                &mut total,
                1.0,
                &build(self.grid, &certain, &[head_forced])
                    .await
                    .apply(&weigh(&observed)),
            );
        }
        build(self.grid, self.force, &[head_free])
            .await
            .apply(&total)
    }
}
