//! A sweep's state as one list of numbers. For each step size, in turn:
//!
//! - for each block of chains:
//!   - its chains, its steps and, once it has taken one, each method's rows (see `Chains::rows`) and,
//!     in a checkpoint, memory;
//!   - the weight of its checks and, unless that is 0, each method's monitor;
//!   - the count of its marks, and for each, its step and each method's sums;
//! - the count of milestones passed, and for each, fifteen numbers of statistics for each method.
//!
//! Format 1 has no checks and no marks, and only the first twelve numbers of statistics.

use super::{Kind, damaged};
use crate::diagnostics::RowWarning;
use crate::ensemble::{MOST_MARKS, Mark, Snapshot, monitor_size, state_size};
use crate::error::Result;
use crate::experiment::{Block, Estimate, Level, Problem, Shard, Statistics};
use crate::limits;

const STATISTICS_SIZE: usize = 15;
const STATISTICS_SIZE_IN_FORMAT_1: usize = 12;

pub fn write(levels: &[Level], kind: Kind) -> Vec<f64> {
    let mut numbers = Vec::new();
    for Level { blocks, history } in levels {
        for Block { snapshot, .. } in blocks {
            numbers.extend([snapshot.count as f64, snapshot.steps as f64]);
            for (rows, memory) in snapshot.methods.iter().zip(&snapshot.memories) {
                numbers.extend_from_slice(rows);
                numbers.extend_from_slice(if kind == Kind::Checkpoint {
                    memory
                } else {
                    &[]
                });
            }
            numbers.push(snapshot.checked as f64);
            numbers.extend(snapshot.monitors.iter().flatten());
            numbers.push(snapshot.marks.len() as f64);
            for mark in &snapshot.marks {
                numbers.push(mark.averaged as f64);
                numbers.extend(mark.sums.iter().flatten());
            }
        }
        let history = if kind == Kind::Checkpoint {
            &history[..]
        } else {
            &[]
        };
        numbers.push(history.len() as f64);
        history
            .iter()
            .flatten()
            .for_each(|statistics| numbers.extend(flatten(statistics)));
    }
    numbers
}

/// NaN stands for an unknown value.
fn flatten(row: &Statistics) -> [f64; STATISTICS_SIZE] {
    let pair =
        |estimate: Option<Estimate>| [estimate.map(|e| e.value), estimate.and_then(|e| e.error)];
    let [[a, b], [c, d], [e, f]] = [row.mean, row.bias, row.mse].map(pair);
    let concern = RowWarning::ALL
        .iter()
        .position(|&concern| Some(concern) == row.warning)
        .map(|place| place as f64);
    [
        Some(row.steps as f64),
        Some(row.diverged as f64),
        a,
        b,
        c,
        d,
        e,
        f,
        row.variance,
        row.ess,
        row.r_hat,
        concern,
        row.better_burn_in,
        Some(row.is_split.into()),
        Some(row.left_domain.into()),
    ]
    .map(|number| number.unwrap_or(f64::NAN))
}

fn unflatten(numbers: &[f64]) -> Statistics {
    let known = |index: usize| {
        numbers
            .get(index)
            .copied()
            .filter(|number| number.is_finite())
    };
    let estimate = |index: usize| {
        Some(Estimate {
            value: known(index)?,
            error: known(index + 1),
        })
    };
    Statistics {
        steps: numbers[0] as u64,
        diverged: numbers[1] as usize,
        mean: estimate(2),
        bias: estimate(4),
        mse: estimate(6),
        variance: known(8),
        ess: known(9),
        r_hat: known(10),
        warning: known(11).and_then(|place| RowWarning::ALL.get(place as usize).copied()),
        better_burn_in: known(12),
        // Whether an earlier milestone was split matters to no one.
        is_split: known(13) != Some(0.0),
        left_domain: known(14) == Some(1.0),
    }
}

struct Reader<'a>(&'a [f64]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [f64]> {
        self.0
            .split_off(..count)
            .ok_or_else(|| damaged("its state ends too soon"))
    }

    fn whole(&mut self, low: u64, high: u64) -> Result<u64> {
        let number = self.take(1)?[0];
        let fits = number.fract() == 0.0 && (low as f64..=high as f64).contains(&number);
        fits.then_some(number as u64)
            .ok_or_else(|| damaged("a count in its state is out of range"))
    }

    fn snapshot(
        &mut self,
        Problem { config, model, .. }: &Problem,
        kind: Kind,
        most: usize,
    ) -> Result<Snapshot> {
        let (count, steps) = (
            self.whole(1, most as u64)? as usize,
            self.whole(0, limits::STEPS as u64 + 1)?,
        );
        let mut snapshot = Snapshot {
            count,
            steps,
            ..Snapshot::default()
        };
        for method in config.methods.iter().filter(|_| steps > 0) {
            let [rows, memory] = state_size(model, method);
            snapshot.methods.push(self.take(rows * count)?.to_vec());
            snapshot.memories.push(
                self.take(if kind == Kind::Checkpoint {
                    memory * count
                } else {
                    0
                })?
                .to_vec(),
            );
        }
        Ok(snapshot)
    }

    /// Adds the checks and the marks to `snapshot`.
    fn diagnostics(
        &mut self,
        Problem { config, .. }: &Problem,
        snapshot: &mut Snapshot,
    ) -> Result<()> {
        let (count, steps) = (snapshot.count, snapshot.steps);
        let by_method = |reader: &mut Self, size: usize| -> Result<Vec<Vec<f64>>> {
            config
                .methods
                .iter()
                .map(|_| Ok(reader.take(size * count)?.to_vec()))
                .collect()
        };
        // A check weighs as much as the stride that follows it, which may be twice the one before.
        snapshot.checked = self.whole(0, 2 * steps)?;
        if snapshot.checked > 0 {
            snapshot.monitors = by_method(self, monitor_size(config.dimension))?;
        }
        for _ in 0..self.whole(0, MOST_MARKS as u64)? {
            let earliest = snapshot.marks.last().map_or(1, |mark| mark.averaged + 1);
            snapshot.marks.push(Mark {
                averaged: self.whole(earliest, steps)?,
                sums: by_method(self, 2)?,
            });
        }
        Ok(())
    }
}

/// Every size comes from `problem`, so whatever is read fits it.
pub fn read(
    numbers: &[f64],
    format: u64,
    problem: &Problem,
    shard: Shard,
    kind: Kind,
) -> Result<Vec<Level>> {
    let (mut reader, mut levels) = (Reader(numbers), Vec::new());
    let statistics_size = if format == 1 {
        STATISTICS_SIZE_IN_FORMAT_1
    } else {
        STATISTICS_SIZE
    };
    for _ in &problem.config.step_sizes {
        let (mut level, mut left) = (
            Level {
                blocks: Vec::new(),
                history: Vec::new(),
            },
            shard.chains(problem.config.chains),
        );
        while !left.is_empty() {
            let mut snapshot = reader.snapshot(problem, kind, left.len())?;
            if format > 1 {
                reader.diagnostics(problem, &mut snapshot)?;
            }
            let first_chain = left.start;
            left.start += snapshot.count;
            level.blocks.push(Block::new(first_chain, snapshot));
        }
        for _ in 0..reader.whole(0, u32::MAX.into())? {
            level.history.push(
                reader
                    .take(statistics_size * problem.config.methods.len())?
                    .chunks(statistics_size)
                    .map(unflatten)
                    .collect(),
            );
        }
        levels.push(level);
    }
    if reader.0.is_empty() {
        Ok(levels)
    } else {
        Err(damaged("its state is too long"))
    }
}
