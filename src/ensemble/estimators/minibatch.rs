//! `sg-`: a fresh batch B of the n rows, without replacement.
//!
//! (n/|B|) Σ_B ∇loss(x)

use super::batches::{BatchSource, Subsets};
use super::loss::add;
use super::{LossEstimator, RowEvaluator};
use crate::simd::LaneVector;

pub struct MiniBatch {
    loss: RowEvaluator,
    subsets: Subsets,
}

impl MiniBatch {
    pub fn new(loss: RowEvaluator, source: BatchSource) -> Self {
        Self {
            loss,
            subsets: Subsets::new(source),
        }
    }
}

impl LossEstimator for MiniBatch {
    fn add_estimate(&mut self, position: &LaneVector, evaluation: u64, total: &LaneVector) {
        let scale = self.subsets.source.scale();
        for rows in self.subsets.draw(evaluation) {
            self.loss.load(rows);
            add(total, scale, self.loss.at(position));
        }
    }
}
