//! A quantity that falls over time, with its fitted rate.

use serde::{Deserialize, Serialize};

use crate::numerics::slope;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Decay {
    pub values: Vec<f64>,
    /// The fitted λ of e^(−λt).
    pub rate: Option<f64>,
}

impl Decay {
    /// The fit leaves out the first third of the fall, and everything from where it meets `floor`.
    pub(super) fn new(times: &[f64], values: Vec<f64>, floor: f64) -> Self {
        let end = values
            .iter()
            .skip(1)
            .position(|&value| value < floor)
            .map_or(values.len(), |index| index + 1);
        let points: Vec<[f64; 2]> = (end / 3..end)
            .map(|index| [times[index], libm::log(values[index])])
            .collect();
        Self {
            rate: slope(&points).map(|slope| -slope),
            values,
        }
    }
}
