//! The paper's experiment: the statistical error of each method at each step size.
//!
//! The chains of each step size are cut into blocks, and a block moves in segments of about a tenth of
//! a second. When all blocks of a step size reach a recording time, its statistics are recorded. The
//! segment that ends at the earliest simulated time goes next. So all step sizes cover about the same
//! time, and the smallest, which has the most work, is never left for last.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::statistics::{Statistics, centres, recording_time};
use super::{Problem, Shard, Task};
use crate::boltzmann::Target;
use crate::ensemble::{Ensemble, Lineup, Snapshot, block_width, state_size, step_cost};
use crate::error::{Error, Result};
use crate::keys::Setting;
use crate::numerics::spend;
use crate::simd::LANES;

/// Additions in one segment.
const SEGMENT_COST: f64 = 8e8;
/// A segment is longer by this many additions for each number of its state, so that copying stays a small part of it.
const COST_PER_COPIED_NUMBER: f64 = 200.0;
/// Additions between chances to pause.
const COST_BETWEEN_PAUSES: f64 = 5e5;
/// A block may have this little more than one worker's share of the work before it is cut in two.
const BALANCE_SLACK: f64 = 0.95;

/// A block on its way to step `until`.
#[derive(Serialize, Deserialize)]
pub struct Segment {
    level: usize,
    block: usize,
    first_chain: usize,
    centres: Vec<f64>,
    until: u64,
    snapshot: Snapshot,
}

impl Segment {
    pub(super) async fn run(mut self, problem: &Problem) -> Self {
        let Problem { config, model, .. } = problem;
        let chains = self.first_chain..self.first_chain + self.snapshot.chain_count;
        let mut ensemble = Ensemble::new(
            config,
            model,
            config.step_sizes[self.level],
            chains,
            &self.centres,
        );
        ensemble.restore(std::mem::take(&mut self.snapshot));
        let cost = step_cost(&Lineup::of(config, 1.0), model) * ensemble.count as f64;
        let between_pauses = (COST_BETWEEN_PAUSES / cost).ceil() as u64;
        while ensemble.steps < self.until {
            let steps = between_pauses.min(self.until - ensemble.steps);
            (0..steps).for_each(|_| ensemble.step());
            spend(cost * steps as f64).await;
        }
        self.snapshot = ensemble.into_snapshot();
        self
    }
}

#[derive(Serialize, Deserialize)]
pub struct Block {
    pub first_chain: usize,
    /// While a segment is under way, this is still the state that it set out from.
    pub snapshot: Snapshot,
    #[serde(skip)]
    busy: bool,
}

impl Block {
    pub fn new(first_chain: usize, snapshot: Snapshot) -> Self {
        Self {
            first_chain,
            snapshot,
            busy: false,
        }
    }
}

/// One step size.
#[derive(Default, Serialize, Deserialize)]
pub struct Level {
    pub blocks: Vec<Block>,
    /// For each recording time passed, the statistics of each series.
    pub history: Vec<Vec<Statistics>>,
}

pub struct Sweep {
    problem: Arc<Problem>,
    target: Arc<Target>,
    pub shard: Shard,
    pub levels: Vec<Level>,
    recording_times: Vec<f64>,
    centres: Vec<f64>,
    /// For one chain under every method: the additions in a step, and the numbers in its state.
    step_cost: f64,
    state_size: f64,
}

/// Cuts `chains` into about `pieces` blocks, each a whole number of SIMD groups but the last.
fn cut(chains: Range<usize>, pieces: usize) -> Vec<Block> {
    let width = chains.len().div_ceil(pieces).next_multiple_of(LANES);
    let block = |first_chain: usize| {
        let snapshot = Snapshot {
            chain_count: width.min(chains.end - first_chain),
            ..Snapshot::default()
        };
        Block::new(first_chain, snapshot)
    };
    chains.clone().step_by(width).map(block).collect()
}

impl Sweep {
    /// `workers` decides only how the work is cut up, never the result.
    pub fn new(problem: &Arc<Problem>, target: &Arc<Target>, workers: usize, shard: Shard) -> Self {
        let Problem { config, model, .. } = &**problem;
        let chains = shard.chains(config.chains);
        let work: f64 = config.step_sizes.iter().map(|h| 1.0 / h).sum();
        let level = |h: &f64| {
            // No block should hold much more than one worker's share of the whole.
            let to_balance = (BALANCE_SLACK * workers as f64 / h / work).ceil() as usize;
            let pieces = to_balance.max(
                chains
                    .len()
                    .div_ceil(block_width(&Lineup::of(config, *h), model)),
            );
            Level {
                blocks: cut(chains.clone(), pieces),
                history: Vec::new(),
            }
        };
        let mut recording_times: Vec<f64> = (0..)
            .map(|index| recording_time(problem, index))
            .take_while(|&time| time < config.time)
            .collect();
        recording_times.push(config.time);
        Self {
            levels: config.step_sizes.iter().map(level).collect(),
            recording_times,
            centres: centres(problem, target),
            step_cost: step_cost(&Lineup::of(config, 1.0), model),
            state_size: config
                .methods
                .iter()
                .map(|method| state_size(model, method) as f64)
                .sum(),
            shard,
            problem: Arc::clone(problem),
            target: Arc::clone(target),
        }
    }

    /// Carries on from `levels`, which a run to time `until` had reached.
    pub fn resume(&mut self, mut levels: Vec<Level>, until: f64) -> Result<()> {
        // That run's own end is no recording time of this one.
        let shared = self.recording_times[..self.recording_times.len() - 1]
            .iter()
            .take_while(|&&time| time < until)
            .count();
        for (index, level) in levels.iter_mut().enumerate() {
            level.history.truncate(shared);
            if level
                .blocks
                .iter()
                .any(|block| block.snapshot.steps > self.steps_at(index, level.history.len()))
            {
                return Err(Error::about(
                    Setting::Time,
                    "The checkpoint is already past this time. A run can only be made longer.",
                ));
            }
        }
        self.levels = levels;
        (0..self.levels.len()).for_each(|index| self.record(index));
        Ok(())
    }

    /// The step count at which a level reaches a recording time.
    fn steps_at(&self, level: usize, recording: usize) -> u64 {
        let (config, h) = (&self.problem.config, self.problem.config.step_sizes[level]);
        config.step_count(config.burn_in, h)
            + config.step_count(
                self.recording_times[recording.min(self.recording_times.len() - 1)],
                h,
            )
    }

    /// The step at which a block's next segment would end.
    fn segment_end(&self, level: usize, snapshot: &Snapshot) -> u64 {
        let chains = snapshot.chain_count as f64;
        let budget = SEGMENT_COST + COST_PER_COPIED_NUMBER * self.state_size * chains;
        let stride = (budget / (self.step_cost * chains)).ceil() as u64;
        self.steps_at(level, self.levels[level].history.len())
            .min(snapshot.steps + stride)
    }

    pub fn next_task(&mut self) -> Option<Task> {
        let config = &self.problem.config;
        let all_blocks =
            self.levels
                .iter()
                .enumerate()
                .flat_map(|(level, Level { blocks, .. })| {
                    (0..blocks.len()).map(move |block| (level, block))
                });
        let with_end = |(level, block): (usize, usize)| {
            let Block { snapshot, busy, .. } = &self.levels[level].blocks[block];
            let until = self.segment_end(level, snapshot);
            (!busy && until > snapshot.steps).then_some((level, block, until))
        };
        let end_time =
            |&(level, _, until): &(usize, usize, u64)| until as f64 * config.step_sizes[level];
        // Of two that end together, the later level is taken: it usually has the smaller step.
        let (level, block, until) = all_blocks
            .filter_map(with_end)
            .rev()
            .min_by(|a, b| end_time(a).total_cmp(&end_time(b)))?;

        let Block {
            first_chain,
            snapshot,
            busy,
        } = &mut self.levels[level].blocks[block];
        *busy = true;
        Some(Task::Advance(Segment {
            level,
            block,
            first_chain: *first_chain,
            centres: self.centres.clone(),
            until,
            snapshot: snapshot.without_marks(),
        }))
    }

    pub fn accept(&mut self, segment: Segment) {
        let block = &mut self.levels[segment.level].blocks[segment.block];
        block.snapshot.continue_with(segment.snapshot);
        block.busy = false;
        self.record(segment.level);
    }

    fn record(&mut self, index: usize) {
        while self.levels[index].history.len() < self.recording_times.len() {
            let goal = self.steps_at(index, self.levels[index].history.len());
            let Level { blocks, history } = &mut self.levels[index];
            if blocks.iter().any(|block| block.snapshot.steps < goal) {
                return;
            }
            let snapshots: Vec<&Snapshot> = blocks.iter().map(|block| &block.snapshot).collect();
            history.push(Statistics::of_blocks(
                &self.problem,
                &self.target,
                self.problem.config.step_sizes[index],
                &snapshots,
            ));
        }
    }

    /// The steps of all chains, added up.
    fn steps_taken(&self) -> f64 {
        let blocks = self.levels.iter().flat_map(|level| &level.blocks);
        blocks
            .map(|Block { snapshot, .. }| snapshot.steps as f64 * snapshot.chain_count as f64)
            .sum()
    }

    /// The share of all steps that has been taken.
    pub fn progress(&self) -> f64 {
        let per_chain: f64 = (0..self.levels.len())
            .map(|level| self.steps_at(level, usize::MAX) as f64)
            .sum();
        self.steps_taken()
            / (per_chain * self.shard.chains(self.problem.config.chains).len() as f64)
    }

    /// How many numbers its chains' state has.
    pub fn size(&self) -> usize {
        self.levels
            .iter()
            .flat_map(|level| &level.blocks)
            .map(|block| block.snapshot.size())
            .sum()
    }

    /// Roughly the additions spent so far.
    pub fn spent(&self) -> f64 {
        self.step_cost * self.steps_taken()
    }

    pub fn is_done(&self) -> bool {
        self.passed() == self.recording_times.len()
    }

    /// How many recording times every step size has passed.
    fn passed(&self) -> usize {
        self.levels
            .iter()
            .map(|level| level.history.len())
            .min()
            .unwrap_or(0)
    }

    pub fn record_so_far(&self) -> super::Record<'_> {
        let passed = self.passed();
        let levels = self
            .levels
            .iter()
            .map(|level| level.history[..passed].iter().map(Vec::as_slice).collect())
            .collect();
        super::Record {
            time: passed
                .checked_sub(1)
                .map_or(0.0, |last| self.recording_times[last]),
            chains: self.shard.chains(self.problem.config.chains).len(),
            levels,
        }
    }
}
