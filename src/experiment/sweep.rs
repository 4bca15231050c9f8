//! The paper's experiment: the statistical error of each method at each step size.
//!
//! The chains of each step size are cut into blocks, and a block moves in legs of about a tenth of
//! a second. When all blocks of a step size reach a milestone, its statistics are recorded. The
//! leg that ends at the earliest simulated time goes next. So the whole figure sharpens together, and
//! the smallest step, which has the most work and the shortest legs, is never left for last.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::statistics::{Statistics, centre, milestone};
use super::{Problem, Shard, Task};
use crate::boltzmann::Target;
use crate::ensemble::{Ensemble, Snapshot, block_width, step_cost};
use crate::error::{Error, Result};
use crate::keys::Setting;
use crate::numerics::spend;
use crate::simd::LANES;

/// Additions in one leg.
const LEG: f64 = 8e8;
/// Additions between chances to pause.
const BURST: f64 = 5e5;

/// A block on its way to step `until`.
#[derive(Serialize, Deserialize)]
pub struct Segment {
    level: usize,
    block: usize,
    first_chain: usize,
    centre: f64,
    until: u64,
    snapshot: Snapshot,
}

impl Segment {
    pub(super) async fn run(mut self, problem: &Problem) -> Self {
        let Problem { config, model, .. } = problem;
        let chains = self.first_chain..self.first_chain + self.snapshot.count;
        let mut ensemble = Ensemble::new(
            config,
            model,
            config.step_sizes[self.level],
            chains,
            self.centre,
        );
        ensemble.restore(std::mem::take(&mut self.snapshot));
        let cost = step_cost(config, model) * ensemble.count as f64;
        let burst = (BURST / cost).ceil() as u64;
        while ensemble.steps < self.until {
            let steps = burst.min(self.until - ensemble.steps);
            (0..steps).for_each(|_| ensemble.step());
            spend(cost * steps as f64).await;
        }
        self.snapshot = ensemble.into_snapshot();
        self
    }
}

pub struct Block {
    first_chain: usize,
    /// While a leg is under way, this is still the state that it set out from.
    pub snapshot: Snapshot,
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
pub struct Level {
    pub blocks: Vec<Block>,
    /// For each milestone passed, the statistics of each method.
    pub history: Vec<Vec<Statistics>>,
}

pub struct Sweep {
    problem: Arc<Problem>,
    target: Arc<Target>,
    pub shard: Shard,
    pub levels: Vec<Level>,
    milestones: Vec<f64>,
}

/// Cuts `chains` into about `pieces` blocks, each a whole number of SIMD groups but the last.
fn cut(chains: Range<usize>, pieces: usize) -> Vec<Block> {
    let width = chains.len().div_ceil(pieces).next_multiple_of(LANES);
    let block = |first_chain: usize| {
        let snapshot = Snapshot {
            count: width.min(chains.end - first_chain),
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
            let to_balance = (0.95 * workers as f64 / h / work).ceil() as usize;
            let pieces = to_balance.max(chains.len().div_ceil(block_width(config, model)));
            Level {
                blocks: cut(chains.clone(), pieces),
                history: Vec::new(),
            }
        };
        let mut milestones: Vec<f64> = (0..)
            .map(|index| milestone(problem, index))
            .take_while(|&time| time < config.time)
            .collect();
        milestones.push(config.time);
        Self {
            levels: config.step_sizes.iter().map(level).collect(),
            milestones,
            shard,
            problem: Arc::clone(problem),
            target: Arc::clone(target),
        }
    }

    /// Carries on from `levels`, which a run to time `until` had reached.
    pub fn resume(&mut self, mut levels: Vec<Level>, until: f64) -> Result<()> {
        // That run's own end is no milestone of this one.
        let shared = self.milestones[..self.milestones.len() - 1]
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

    /// The step count at which a level reaches a milestone.
    fn steps_at(&self, level: usize, milestone: usize) -> u64 {
        let (config, h) = (&self.problem.config, self.problem.config.step_sizes[level]);
        config.step_count(config.burn_in, h)
            + config.step_count(self.milestones[milestone.min(self.milestones.len() - 1)], h)
    }

    /// The step at which a block's next leg would end.
    fn leg_end(&self, level: usize, snapshot: &Snapshot, step_cost: f64) -> u64 {
        // A leg must also be long beside the copying of its state.
        let copying: usize = snapshot.memories.iter().map(Vec::len).sum();
        let stride =
            ((LEG + 200.0 * copying as f64) / (step_cost * snapshot.count as f64)).ceil() as u64;
        self.steps_at(level, self.levels[level].history.len())
            .min(snapshot.steps + stride)
    }

    pub fn next_task(&mut self) -> Option<Task> {
        let Problem { config, model, .. } = &*self.problem;
        let (cost, mut next) = (step_cost(config, model), None::<(f64, usize, usize, u64)>);
        for (index, level) in self.levels.iter().enumerate() {
            for (number, block) in level
                .blocks
                .iter()
                .enumerate()
                .filter(|(_, block)| !block.busy)
            {
                let until = self.leg_end(index, &block.snapshot, cost);
                let time = until as f64 * config.step_sizes[index];
                // Of two that end together, the later level is taken: it usually has the smaller step.
                if until > block.snapshot.steps && next.is_none_or(|best| time <= best.0) {
                    next = Some((time, index, number, until));
                }
            }
        }
        let (_, level, number, until) = next?;
        let block = &mut self.levels[level].blocks[number];
        block.busy = true;
        let snapshot = block.snapshot.clone();
        Some(Task::Advance(Segment {
            level,
            block: number,
            first_chain: block.first_chain,
            centre: centre(&self.target),
            until,
            snapshot,
        }))
    }

    pub fn accept(&mut self, leg: Segment) {
        self.levels[leg.level].blocks[leg.block] = Block::new(leg.first_chain, leg.snapshot);
        self.record(leg.level);
    }

    fn record(&mut self, index: usize) {
        while self.levels[index].history.len() < self.milestones.len() {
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

    /// The share of all steps that has been taken.
    pub fn progress(&self) -> f64 {
        let taken = |level: &Level| {
            level
                .blocks
                .iter()
                .map(|b| b.snapshot.steps as f64 * b.snapshot.count as f64)
                .sum::<f64>()
        };
        let all: f64 = (0..self.levels.len())
            .map(|level| self.steps_at(level, usize::MAX) as f64)
            .sum();
        self.levels.iter().map(taken).sum::<f64>()
            / (all * self.shard.chains(self.problem.config.chains).len() as f64)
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
        let blocks = self.levels.iter().flat_map(|level| &level.blocks);
        step_cost(&self.problem.config, &self.problem.model)
            * blocks
                .map(|b| b.snapshot.steps as f64 * b.snapshot.count as f64)
                .sum::<f64>()
    }

    pub fn is_done(&self) -> bool {
        self.passed() == self.milestones.len()
    }

    /// How many milestones every step size has passed.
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
                .map_or(0.0, |last| self.milestones[last]),
            chains: self.shard.chains(self.problem.config.chains).len(),
            levels,
        }
    }
}
