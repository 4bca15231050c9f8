//! Whether the averages of a set of chains can be trusted. `docs/mathematics.md` defines each check.
//!
//! All chains share a start, so agreeing with each other proves little. Each check therefore also
//! compares the chains with something else: their own past, their energy, or what is known of U.

mod divergence;
mod drift;
mod mixing;
mod row_warning;

pub use divergence::{Divergence, divergence};
pub use drift::Drift;
pub use mixing::{MIXED, Mixing, has_outlier, misses_a_well, unmixed_coordinate};
pub use row_warning::RowWarning;

use crate::ensemble::{ChainSummary, Snapshot, Sums};

/// All chains of one method at one step size.
pub struct Chains<'a> {
    /// The steps that have entered the averages.
    pub averaged: u64,
    pub now: Vec<ChainSummary<'a>>,
    /// Each chain's sums at some earlier steps, in ascending order of step.
    earlier: Vec<Vec<Sums>>,
}

impl<'a> Chains<'a> {
    /// `blocks` must all have taken the same steps.
    pub fn new(blocks: &[&'a Snapshot], method: usize, averaged: u64) -> Self {
        // Blocks that were resumed from format 1 at different steps have different marks.
        let in_all_blocks = |step: u64| {
            let by_block: Option<Vec<_>> = blocks
                .iter()
                .map(|block| block.sums_at(method, step))
                .collect();
            Some(by_block?.into_iter().flatten().collect())
        };
        let steps = blocks[0]
            .marks
            .iter()
            .map(|mark| mark.averaged)
            .filter(|&step| step < averaged);
        Self {
            averaged,
            now: blocks
                .iter()
                .flat_map(|block| block.chains(method, averaged))
                .collect(),
            earlier: steps.filter_map(in_all_blocks).collect(),
        }
    }

    /// Each chain's sums of f.
    pub fn sums(&self) -> impl Iterator<Item = Sums> + Clone {
        self.now.iter().map(|chain| chain.sums)
    }

    /// Each chain's sums of a coordinate's distance from its start, if all were checked.
    fn displacements(&self, coordinate: usize) -> Option<Vec<Sums>> {
        self.now
            .iter()
            .map(|chain| Some(chain.checks?.displacement(coordinate)))
            .collect()
    }
}
