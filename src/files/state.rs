//! A sweep's state as one list of numbers. For each step size, in turn:
//!
//! - for each block of chains: its chains, its steps and, once it has taken one, each method's rows
//!   (see `Chains::rows`) and, in a checkpoint, memory;
//! - the count of milestones passed, and for each, twelve numbers of statistics for each method.

use super::{Kind, damaged};
use crate::ensemble::{Snapshot, state_size};
use crate::error::Result;
use crate::experiment::{Block, Concern, Estimate, Level, Problem, Shard, Statistics};
use crate::limits;

pub fn write(levels: &[Level], kind: Kind) -> Vec<f64> {
    let mut numbers = Vec::new();
    for Level { blocks, history } in levels {
        for Block { snapshot, .. } in blocks {
            numbers.extend([snapshot.count as f64, snapshot.steps as f64]);
            for (rows, memory) in snapshot.methods.iter().zip(&snapshot.memories) {
                numbers.extend_from_slice(rows);
                numbers.extend_from_slice(if kind == Kind::Checkpoint { memory } else { &[] });
            }
        }
        let history = if kind == Kind::Checkpoint { &history[..] } else { &[] };
        numbers.push(history.len() as f64);
        history.iter().flatten().for_each(|statistics| numbers.extend(flatten(statistics)));
    }
    numbers
}

/// NaN stands for an unknown value.
fn flatten(row: &Statistics) -> [f64; 12] {
    let pair = |estimate: Option<Estimate>| [estimate.map(|e| e.value), estimate.and_then(|e| e.error)];
    let [[a, b], [c, d], [e, f]] = [row.mean, row.bias, row.mse].map(pair);
    let concern = Concern::ALL.iter().position(|&concern| Some(concern) == row.concern).map(|place| place as f64);
    [Some(row.steps as f64), Some(row.diverged as f64), a, b, c, d, e, f, row.variance, row.ess, row.r_hat, concern]
        .map(|number| number.unwrap_or(f64::NAN))
}

fn unflatten(numbers: &[f64]) -> Statistics {
    let known = |index: usize| Some(numbers[index]).filter(|number| number.is_finite());
    let estimate = |index: usize| Some(Estimate { value: known(index)?, error: known(index + 1) });
    Statistics {
        steps: numbers[0] as u64,
        diverged: numbers[1] as usize,
        mean: estimate(2),
        bias: estimate(4),
        mse: estimate(6),
        variance: known(8),
        ess: known(9),
        r_hat: known(10),
        concern: known(11).and_then(|place| Concern::ALL.get(place as usize).copied()),
    }
}

struct Reader<'a>(&'a [f64]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [f64]> {
        self.0.split_off(..count).ok_or_else(|| damaged("its state ends too soon"))
    }

    fn whole(&mut self, low: u64, high: u64) -> Result<u64> {
        let number = self.take(1)?[0];
        let fits = number.fract() == 0.0 && (low as f64..=high as f64).contains(&number);
        fits.then_some(number as u64).ok_or_else(|| damaged("a count in its state is out of range"))
    }

    fn snapshot(&mut self, Problem { config, model, .. }: &Problem, kind: Kind, most: usize) -> Result<Snapshot> {
        let (count, steps) = (self.whole(1, most as u64)? as usize, self.whole(0, limits::STEPS as u64 + 1)?);
        let mut snapshot = Snapshot { count, steps, ..Snapshot::default() };
        for method in config.methods.iter().filter(|_| steps > 0) {
            let [rows, memory] = state_size(model, method);
            snapshot.methods.push(self.take(rows * count)?.to_vec());
            snapshot.memories.push(self.take(if kind == Kind::Checkpoint { memory * count } else { 0 })?.to_vec());
        }
        Ok(snapshot)
    }
}

/// Every size comes from `problem`, so whatever is read fits it.
pub fn read(numbers: &[f64], problem: &Problem, shard: Shard, kind: Kind) -> Result<Vec<Level>> {
    let (mut reader, mut levels) = (Reader(numbers), Vec::new());
    for _ in &problem.config.steps {
        let (mut level, mut left) =
            (Level { blocks: Vec::new(), history: Vec::new() }, shard.chains(problem.config.chains));
        while !left.is_empty() {
            let snapshot = reader.snapshot(problem, kind, left.len())?;
            let first_chain = left.start;
            left.start += snapshot.count;
            level.blocks.push(Block::new(first_chain, snapshot));
        }
        for _ in 0..reader.whole(0, u32::MAX.into())? {
            level.history.push(reader.take(12 * problem.config.methods.len())?.chunks(12).map(unflatten).collect());
        }
        levels.push(level);
    }
    if reader.0.is_empty() { Ok(levels) } else { Err(damaged("its state is too long")) }
}
