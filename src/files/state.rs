//! A sweep's state in a file: its [`Level`]s as serde writes them.

use serde::Deserialize;
use serde_json::Value;

use super::numbers::unpack;
use super::{Kind, damaged, format_1_state};
use crate::error::Result;
use crate::experiment::{Block, Level, Problem, Shard};
use crate::limits;

pub fn write(levels: &[Level], kind: Kind) -> Value {
    let written = match kind {
        Kind::Checkpoint => serde_json::to_value(levels),
        Kind::Shard => serde_json::to_value(levels.iter().map(for_merging).collect::<Vec<_>>()),
    };
    written.unwrap_or_default()
}

/// What a merge needs of a level, which is less than carrying on does.
fn for_merging(level: &Level) -> Level {
    let summary = |block: &Block| Block::new(block.first_chain, block.snapshot.summary());
    Level {
        blocks: level.blocks.iter().map(summary).collect(),
        history: Vec::new(),
    }
}

/// Whether `level` has each chain of `shard` once and in order, with the sizes that `problem` calls for.
fn fits(level: &Level, Problem { config, model, .. }: &Problem, shard: Shard, kind: Kind) -> bool {
    let mut unseen = shard.chains(config.chains);
    for Block {
        first_chain,
        snapshot,
        ..
    } in &level.blocks
    {
        let block_fits = *first_chain == unseen.start
            && (1..=unseen.len()).contains(&snapshot.chain_count)
            && snapshot.steps <= limits::STEP_COUNT as u64 + 1
            && snapshot.fits(model, &config.methods)
            && (kind == Kind::Shard || snapshot.can_resume(model, &config.methods));
        if !block_fits {
            return false;
        }
        unseen.start += snapshot.chain_count;
    }
    unseen.is_empty()
        && level
            .history
            .iter()
            .all(|series| series.len() == config.series_count())
}

/// Whatever this returns fits `problem`.
pub fn read(
    state: &Value,
    format: u64,
    problem: &Problem,
    shard: Shard,
    kind: Kind,
) -> Result<Vec<Level>> {
    let levels = match state {
        Value::String(packed) if format == 1 => {
            format_1_state::read(&unpack(packed)?, problem, shard, kind)?
        }
        Value::Array(_) if format > 1 => Vec::deserialize(state).map_err(damaged)?,
        _ => return Err(damaged("its state is not that of its format")),
    };
    let all_fit = levels.len() == problem.config.step_sizes.len()
        && levels.iter().all(|level| fits(level, problem, shard, kind));
    all_fit
        .then_some(levels)
        .ok_or_else(|| damaged("its state does not fit its settings"))
}
