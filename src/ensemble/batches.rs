//! Which rows of the table each chain reads, at each of its gradient evaluations.

use std::ops::Range;

use rand::RngExt;

use crate::simd::StreamKey;

/// One generator for each chain and evaluation, so the choice needs no state.
pub struct Batches {
    keys: Vec<StreamKey>,
    rows: u32,
    size: usize,
    /// The chosen rows: by place in the batch, and then by chain.
    chosen: Vec<u32>,
    /// Marks for the rows in the subset being drawn. They are cleared again after it.
    taken: Vec<bool>,
    /// For each chain, an order of all rows; and which forward-and-back sweep that is for.
    orders: Vec<Vec<u32>>,
    sweep: Option<u64>,
}

impl Batches {
    pub fn new(key: StreamKey, chains: Range<usize>, rows: usize, size: usize) -> Self {
        let keys: Vec<StreamKey> = chains
            .map(|chain| key.with(size as u64).with(chain as u64))
            .collect();
        Self {
            chosen: vec![0; size * keys.len()],
            keys,
            rows: rows as u32,
            size,
            taken: vec![false; rows],
            orders: Vec::new(),
            sweep: None,
        }
    }

    /// Batches in one pass over the table.
    pub fn per_pass(&self) -> u64 {
        u64::from(self.rows).div_ceil(self.size as u64)
    }

    /// For each place in the batch, each chain's row: a uniform subset, by Floyd's algorithm.
    pub fn subsets(&mut self, evaluation: u64) -> std::slice::Chunks<'_, u32> {
        let chains = self.keys.len();
        for (chain, key) in self.keys.iter().enumerate() {
            let mut random = key.with(evaluation).generator();
            for (place, last) in (self.rows - self.size as u32..self.rows).enumerate() {
                let drawn = random.random_range(0..last + 1);
                let row = if self.taken[drawn as usize] {
                    last
                } else {
                    drawn
                };
                self.taken[row as usize] = true;
                self.chosen[place * chains + chain] = row;
            }
            (0..self.size)
                .for_each(|place| self.taken[self.chosen[place * chains + chain] as usize] = false);
        }
        self.chosen.chunks(chains)
    }

    /// As [`Self::subsets`], but going through a shuffled table forward and then backward.
    pub fn in_sweep(&mut self, evaluation: u64) -> std::slice::Chunks<'_, u32> {
        let (per_pass, chains) = (self.per_pass(), self.keys.len());
        let (sweep, turn) = (evaluation / (2 * per_pass), evaluation % (2 * per_pass));
        if self.sweep.replace(sweep) != Some(sweep) {
            let shuffled = |key: &StreamKey| {
                let (mut random, mut order): (_, Vec<u32>) =
                    (key.with(!sweep).generator(), (0..self.rows).collect());
                (1..self.rows).for_each(|last| {
                    order.swap(last as usize, random.random_range(0..last + 1) as usize)
                });
                order
            };
            self.orders = self.keys.iter().map(shuffled).collect();
        }
        let first = turn.min(2 * per_pass - 1 - turn) as usize * self.size;
        let count = self.size.min(self.rows as usize - first);
        for (chain, order) in self.orders.iter().enumerate() {
            (0..count).for_each(|place| self.chosen[place * chains + chain] = order[first + place]);
        }
        self.chosen[..count * chains].chunks(chains)
    }
}
