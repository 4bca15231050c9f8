//! Sweeps that outlast one program: checkpoints, and shards with their merging.

use std::sync::Arc;

use super::{Lab, Study};
use crate::boltzmann::Target;
use crate::error::{Error, Result};
use crate::experiment::{Level, Problem, Shard, Statistics, Sweep, general_notes};
use crate::files::{Kind, Partial, damaged};
use crate::settings::Settings;
use crate::text::listed;

fn no_sweep() -> Error {
    Error::new("Only a sampled error has checkpoints and shards.")
}

impl Lab {
    pub fn sweep(&self) -> Result<&Sweep> {
        if let Study::Sweep(sweep) = &self.study {
            Ok(sweep)
        } else {
            Err(no_sweep())
        }
    }

    /// Starts again, on a share of the chains.
    pub fn keep_shard(&mut self, index: usize, count: usize, workers: usize) -> Result<()> {
        self.sweep()?;
        let shard = Shard::new(index, count, self.problem.config.chains)?;
        self.study = Study::Sweep(Sweep::new(&self.problem, &self.target, workers, shard));
        Ok(())
    }

    pub fn checkpoint(&self) -> Result<String> {
        Ok(Partial::new(&self.problem, self.sweep()?, Kind::Checkpoint).into_json())
    }

    /// No task may be under way.
    pub fn resume(&mut self, text: &str) -> Result<()> {
        let Study::Sweep(sweep) = &mut self.study else {
            return Err(no_sweep());
        };
        let partial = Partial::from_json(text, Kind::Checkpoint)?;
        let [index, count] = partial.shard;
        if (Shard { index, count }) != sweep.shard {
            return Err(Error::new(format!(
                "It is of shard {index}/{count}, not {}.",
                sweep.shard
            )));
        }
        sweep.resume(
            partial.levels(&self.problem, Kind::Checkpoint)?,
            partial.time()?,
        )
    }

    pub fn shard_file(&self) -> Result<String> {
        let sweep = self.sweep()?;
        if !sweep.is_done() {
            return Err(Error::about_name(
                "shard",
                "A shard can be saved only at its end.",
            ));
        }
        let partial = Partial::new(&self.problem, sweep, Kind::Shard);
        Ok(if sweep.shard.index == 1 {
            partial.with_table(&self.problem)
        } else {
            partial
        }
        .into_json())
    }

    /// The whole of the sweep whose shards are `files`, each a name and its text. Of `shown`, only
    /// the settings of figures count.
    pub fn merge(files: &[(&str, &str)], shown: &Settings) -> Result<Self> {
        let read = |&(name, text): &(&str, &str)| {
            Partial::from_json(text, Kind::Shard).map_err(|error| error.within(name))
        };
        let shards = files.iter().map(read).collect::<Result<Vec<Partial>>>()?;
        let order = in_order(
            &files
                .iter()
                .zip(&shards)
                .map(|(file, shard)| (file.0, shard.shard))
                .collect::<Vec<_>>(),
        )?;
        let problem = Problem::new(&shards[order[0]].settings()?.with_figures_of(shown))?;
        let levels = |&at: &usize| {
            shards[at]
                .levels(&problem, Kind::Shard)
                .map_err(|error| error.within(files[at].0))
        };
        let parts = order
            .iter()
            .map(levels)
            .collect::<Result<Vec<Vec<Level>>>>()?;

        let (config, target) = (
            &problem.config,
            Arc::new(Target::new(&problem.config, &problem.model)?),
        );
        let statistics = |(level, &h): (usize, &f64)| {
            let blocks: Vec<_> = parts
                .iter()
                .flat_map(|part| &part[level].blocks)
                .map(|block| &block.snapshot)
                .collect();
            let ended = blocks.iter().all(|block| {
                block.steps
                    == config.step_count(config.burn_in, h) + config.step_count(config.time, h)
            });
            ended
                .then(|| Statistics::of_blocks(&problem, &target, h, &blocks))
                .ok_or_else(|| damaged("its chains have not reached their end"))
        };
        let levels = config
            .step_sizes
            .iter()
            .enumerate()
            .map(statistics)
            .collect::<Result<_>>()?;
        let mut lab = Self::of(
            Study::Saved {
                time: config.time,
                levels,
            },
            problem,
            target,
        )?;
        if let Some(notes) = &shards[order[0]].notes {
            lab.general_notes = [notes.clone(), general_notes(&lab.problem, &lab.target)].concat();
        }
        Ok(lab)
    }
}

/// The place among `files` of shard 1, 2, …, if each is there exactly once.
fn in_order(files: &[(&str, [usize; 2])]) -> Result<Vec<usize>> {
    const MOST_NAMED: usize = 20;
    let &(first, [_, count]) = files
        .first()
        .ok_or_else(|| Error::new("There are no shards to merge."))?;
    let mut places = vec![None::<usize>; count.min(crate::limits::CHAINS as usize)];
    let mut faults = Vec::new();
    for (at, &(name, [index, of])) in files.iter().enumerate() {
        match places.get_mut(index.wrapping_sub(1)) {
            _ if of != count => faults.push(format!(
                "The shards do not match: {name} is one of {of}, but {first} is one of {count}."
            )),
            Some(Some(earlier)) => faults.push(format!(
                "Shard {index}/{count} is repeated: in {} and in {name}.",
                files[*earlier].0
            )),
            Some(place) => *place = Some(at),
            None => return Err(damaged("its shard number is out of range").within(name)),
        }
    }
    faults.truncate(MOST_NAMED);
    let mut missing: Vec<String> = (1..)
        .zip(&places)
        .filter(|pair| pair.1.is_none())
        .map(|pair| format!("{}/{count}", pair.0))
        .collect();
    if missing.len() > MOST_NAMED {
        let more = missing.split_off(MOST_NAMED).len();
        missing.push(format!("{more} more"));
    }
    match missing.len() {
        0 => {}
        1 => faults.push(format!("Shard {} is missing.", missing[0])),
        _ => faults.push(format!("Shards {} are missing.", listed(missing))),
    }
    if faults.is_empty() {
        Ok(places.into_iter().flatten().collect())
    } else {
        Err(Error::new(faults.join(" ")))
    }
}
