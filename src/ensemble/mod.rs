//! Steps a block of chains through one or more methods at one step size.

mod batches;
mod chains;
mod estimator;
mod finite_sum;
mod marks;
mod monitor;
mod noise;
mod shared_path;
mod snapshot;

use std::ops::Range;

pub use chains::Chains;
pub use marks::{MOST_MARKS, Mark};
use monitor::EnergyEvaluator;
pub use monitor::{Checks, energy_at_start, monitor_size};
use noise::NoiseSource;
pub use shared_path::{BrownianPath, CoupledChain, State, reference_step};
pub use snapshot::{ChainSummary, Snapshot, Sums};

use crate::model::Model;
use crate::scheme::{Gradient, Method};
use crate::settings::Config;
use crate::simd::LaneVector;

pub struct Ensemble {
    pub methods: Vec<Chains>,
    pub count: usize,
    /// Steps taken, burn-in included.
    pub steps: u64,
    burn_in: u64,
    centre: f64,
    noise: NoiseSource,
    energy: EnergyEvaluator,
    /// The weight of all checks so far.
    checked: u64,
    marks: Vec<Mark>,
    /// The values of `steps` at which the next check and the next mark are due.
    check_at: u64,
    mark_at: u64,
}

impl Ensemble {
    /// Sums are kept of f − `centre`, so that a large mean does not cost the variance its digits.
    pub fn new(config: &Config, model: &Model, h: f64, chains: Range<usize>, centre: f64) -> Self {
        let mut noise = NoiseSource::new(config, model, h, chains.clone());
        let methods = config
            .methods
            .iter()
            .map(|method| Chains::new(config, model, method, h, &mut noise))
            .collect();
        let mut ensemble = Self {
            methods,
            count: chains.len(),
            steps: 0,
            burn_in: config.step_count(config.burn_in, h),
            centre,
            noise,
            energy: EnergyEvaluator::new(model, chains.len()),
            checked: 0,
            marks: Vec::new(),
            check_at: 0,
            mark_at: 0,
        };
        ensemble.schedule_check();
        ensemble.schedule_mark();
        ensemble
    }

    /// Steps whose states have entered the averages.
    pub fn averaged(&self) -> u64 {
        self.steps.saturating_sub(self.burn_in)
    }

    pub fn is_burning_in(&self) -> bool {
        self.steps < self.burn_in
    }

    /// Adds the present state to the averages, and moves on from it.
    pub fn step(&mut self) {
        self.noise.seek(self.steps);
        for chains in &mut self.methods {
            if self.steps >= self.burn_in {
                chains.observe(self.centre);
            }
            chains.step(&self.noise);
        }
        self.steps += 1;
        if self.steps == self.check_at {
            self.check();
        }
        if self.steps == self.mark_at {
            self.mark();
        }
    }

    #[inline(never)]
    fn check(&mut self) {
        let weight = monitor::stride(self.averaged());
        for chains in &self.methods {
            chains.monitor.check(
                self.energy.at(&chains.position, &chains.velocity),
                &chains.position,
                weight as f64,
            );
        }
        self.checked += weight;
        self.schedule_check();
    }

    fn schedule_check(&mut self) {
        self.check_at =
            self.burn_in + (self.averaged() + 1).next_multiple_of(monitor::stride(self.averaged()));
    }

    #[inline(never)]
    fn mark(&mut self) {
        let mark = Mark {
            averaged: self.averaged(),
            sums: self.by_chain(|chains| &chains.sums),
        };
        marks::add_mark(&mut self.marks, mark);
        self.schedule_mark();
    }

    fn schedule_mark(&mut self) {
        self.mark_at = self.burn_in + marks::next_mark(self.averaged());
    }

    /// For each method, for each chain, its numbers in some rows.
    fn by_chain(&self, rows: fn(&Chains) -> &LaneVector) -> Vec<Vec<f64>> {
        self.methods
            .iter()
            .map(|chains| {
                (0..self.count)
                    .flat_map(|lane| rows(chains).lane(lane))
                    .collect()
            })
            .collect()
    }

    /// A snapshot that is enough for statistics, but not for carrying on.
    pub fn summary(&self) -> Snapshot {
        let save = |chains: &Chains| (0..self.count).flat_map(|lane| chains.lane(lane)).collect();
        Snapshot {
            steps: self.steps,
            count: self.count,
            methods: self.methods.iter().map(save).collect(),
            memories: Vec::new(),
            checked: self.checked,
            monitors: if self.checked > 0 {
                self.by_chain(|chains| &chains.monitor.rows)
            } else {
                Vec::new()
            },
            marks: self.marks.clone(),
        }
    }

    pub fn into_snapshot(mut self) -> Snapshot {
        let memories = self
            .methods
            .iter_mut()
            .map(|chains| chains.memory().map(std::mem::take).unwrap_or_default())
            .collect();
        Snapshot {
            memories,
            ..self.summary()
        }
    }

    pub fn restore(&mut self, mut snapshot: Snapshot) {
        self.steps = snapshot.steps;
        for (method, chains) in self
            .methods
            .iter_mut()
            .enumerate()
            .take(snapshot.methods.len())
        {
            if let Some(memory) = chains.memory() {
                *memory = std::mem::take(&mut snapshot.memories[method]);
            }
            for (lane, values) in snapshot.numbers(method).enumerate() {
                chains
                    .rows()
                    .zip(values)
                    .for_each(|(row, &value)| row.set(lane, value));
            }
        }
        for (chains, numbers) in self.methods.iter().zip(&snapshot.monitors) {
            let rows = &chains.monitor.rows;
            for (lane, values) in numbers.chunks(rows.count()).enumerate() {
                rows.iter()
                    .zip(values)
                    .for_each(|(row, &value)| row.set(lane, value));
            }
        }
        (self.checked, self.marks) = (snapshot.checked, snapshot.marks);
        self.schedule_check();
        self.schedule_mark();
    }
}

/// The most chains in one block: as many as keep its rows in the processor's cache, and one step
/// short enough to pause after.
pub fn block_width(config: &Config, model: &Model) -> usize {
    let width = (4096.0 / model.dimension as f64)
        .min(2e7 / step_cost(config, model))
        .clamp(8.0, 128.0);
    (width as usize).max(if step_cost(config, model) < 1e5 {
        32
    } else {
        8
    }) / 8
        * 8
}

/// How many numbers one chain of `method` has in a snapshot's rows, and in its memory.
pub fn state_size(model: &Model, method: &Method) -> [usize; 2] {
    match method.effective_gradient(model.rows()) {
        Gradient::Svrg => [2 + 5 * model.dimension, 0],
        Gradient::Saga => [2 + 5 * model.dimension, model.rows() * model.dimension],
        _ => [2 + 3 * model.dimension, 0],
    }
}

/// A rough cost of one step of one chain under every method, in additions.
pub fn step_cost(config: &Config, model: &Model) -> f64 {
    let moves = 20.0 * model.dimension as f64 + model.tapes.observable.cost();
    let method = |method: &Method| {
        method.scheme.gradients_per_step() as f64 * (moves + estimator::cost(model, method))
    };
    config.methods.iter().map(method).sum()
}

#[cfg(test)]
mod tests;
