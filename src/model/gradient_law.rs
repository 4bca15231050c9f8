//! The law of a gradient estimate at a point, as a few weighted values.

use super::draw_rule::draw_rule;
use super::subsets::centred_sum;
use super::{Model, PointEvaluator};
use crate::formula::{Input, Tape};
use crate::scheme::{Gradient, Method};

/// For each point of a list, the same number of (value, weight) pairs.
pub struct GradientLaw {
    pub nodes: usize,
    pub pairs: Vec<(f64, f64)>,
}

impl GradientLaw {
    pub fn certain(values: Vec<f64>) -> Self {
        Self {
            nodes: 1,
            pairs: values.into_iter().map(|value| (value, 1.0)).collect(),
        }
    }

    pub fn at(&self, point: usize) -> &[(f64, f64)] {
        &self.pairs[point * self.nodes..][..self.nodes]
    }

    pub fn mean(&self, point: usize) -> f64 {
        self.at(point)
            .iter()
            .map(|(value, weight)| value * weight)
            .sum()
    }
}

/// The law at each of a list of positions.
pub type Force<'a> = Box<dyn Fn(&[f64]) -> GradientLaw + 'a>;

impl Model {
    /// The law of a method's gradient in one dimension. A higher `level` resolves it more finely.
    /// `None` if the estimates of successive steps are not independent.
    pub fn force(&self, method: &Method, level: usize) -> Option<Force<'_>> {
        let full = self.potential_evaluator(1);
        match (method.effective_gradient(self.rows()), method.batch) {
            (Gradient::Full, _) => Some(Box::new(move |positions| {
                GradientLaw::certain(full.along(positions))
            })),
            (Gradient::Stochastic, None) => Some(self.typed_force(&[0.0], level)),
            (Gradient::Stochastic, Some(batch)) => Some(Box::new(move |positions| {
                // Past nine nodes the moments lose their digits, so the finest two rules take turns.
                let (nodes, scale) = (
                    if level < 4 { 5 + level } else { 9 - level % 2 },
                    self.rows() as f64 / batch as f64,
                );
                let law = |(&x, mean): (&f64, f64)| {
                    let mut slopes = Vec::new();
                    full.each_row(&[x], &mut |outputs, lane| {
                        slopes.push(outputs.component(0).get(lane))
                    });
                    centred_sum(&slopes, batch, nodes)
                        .into_iter()
                        .map(move |(sum, weight)| (mean + scale * sum, weight))
                };
                let pairs: Vec<(f64, f64)> = positions
                    .iter()
                    .zip(full.along(positions))
                    .flat_map(law)
                    .collect();
                GradientLaw {
                    nodes: pairs.len() / positions.len(),
                    pairs,
                }
            })),
            _ => None,
        }
    }

    /// The law of the typed stochastic gradient's first component, as that coordinate varies and
    /// the others stay at `base`.
    fn typed_force(&self, base: &[f64], level: usize) -> Force<'_> {
        let (weights, draws) = draw_rule(&self.draws, level);
        let evaluator = PointEvaluator::new(
            &Tape::new(&self.graph, &[self.stochastic_gradient]),
            self.dimension,
            draws.len(),
        );
        evaluator.place(base);
        Box::new(move |positions| {
            let xs: Vec<f64> = positions
                .iter()
                .flat_map(|&x| weights.iter().map(move |_| x))
                .collect();
            let draws: Vec<Vec<f64>> = draws
                .iter()
                .map(|draw| draw.repeat(positions.len()))
                .collect();
            let mut lists = vec![(Input::Position(0), &xs[..])];
            lists.extend(
                draws
                    .iter()
                    .enumerate()
                    .map(|(call, draw)| (Input::Extra(call), &draw[..])),
            );
            GradientLaw {
                nodes: weights.len(),
                pairs: evaluator
                    .over(&lists)
                    .into_iter()
                    .zip(weights.iter().copied().cycle())
                    .collect(),
            }
        })
    }

    /// A position in `ranges` along the first coordinate at which the typed stochastic gradient's
    /// mean is not the gradient, and by how much. Three rules must agree that it is not.
    pub fn typed_bias(&self, ranges: &[[f64; 2]]) -> Option<[f64; 2]> {
        let base: Vec<f64> = ranges
            .iter()
            .map(|[low, high]| low + 0.57 * (high - low))
            .collect();
        let xs = [0.43, 0.62, 0.29, 0.77, 0.13]
            .map(|share| ranges[0][0] + share * (ranges[0][1] - ranges[0][0]));
        let evaluator = self.evaluator_in(&self.graph, self.potential, &[Input::Position(0)], 1);
        evaluator.place(&base);
        let (truth, laws) = (
            evaluator.along(&xs),
            [0, 1, 2].map(|level| self.typed_force(&base, level)(&xs)),
        );
        (0..xs.len()).find_map(|point| {
            let misses = laws.each_ref().map(|law| law.mean(point) - truth[point]);
            let size: f64 = laws[0]
                .at(point)
                .iter()
                .map(|(value, weight)| value.abs() * weight)
                .sum();
            let agreed = misses
                .iter()
                .all(|miss| (miss - misses[2]).abs() < 0.25 * misses[2].abs());
            (agreed && misses[2].abs() > 1e-9 * (size + truth[point].abs()))
                .then_some([xs[point], misses[2]])
        })
    }
}
