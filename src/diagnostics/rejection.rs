//! Whether a Metropolis test keeps chains from moving.

use super::Chains;
use crate::numerics::median;

/// Below this acceptance rate, rejections are taken to be the cause of poor mixing. The best rates
/// are from a quarter, for a random walk, to two thirds.
const LOW_ACCEPTANCE: f64 = 0.1;
/// A chain is judged once it has made this many proposals, or a typical one has accepted this many.
const ENOUGH_PROPOSALS: f64 = 100.0;
/// It is stuck if it has accepted less than this share of what a typical one has.
const STUCK_SHARE: f64 = 0.1;

pub fn has_low_acceptance(chains: &Chains) -> bool {
    chains
        .acceptance()
        .is_some_and(|rate| rate < LOW_ACCEPTANCE)
}

/// Whether some chain has stood still for nearly all of the run, as one does far out on a steep wall.
pub fn has_stuck_chain(chains: &Chains) -> bool {
    let Some(fewest) = chains.accepted.iter().copied().reduce(f64::min) else {
        return false;
    };
    let typical = median(chains.accepted.iter().copied());
    (fewest == 0.0 && chains.averaged as f64 >= ENOUGH_PROPOSALS)
        || (fewest < STUCK_SHARE * typical && typical >= ENOUGH_PROPOSALS)
}
