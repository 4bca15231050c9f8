//! The exact sum over all rows.

use super::{LossEstimator, RowEvaluator};
use crate::simd::LaneVector;

pub struct FullSum {
    pub loss: RowEvaluator,
}

impl LossEstimator for FullSum {
    fn add_estimate(&mut self, position: &LaneVector, _evaluation: u64, total: &LaneVector) {
        self.loss.add_all(position, total);
    }
}
