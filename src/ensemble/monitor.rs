//! Checks each chain's energy and position every few steps, for the diagnostics.
//!
//! A chain can be thrown far up the energy, or out of U's domain, and come back. Its last state would
//! then show nothing, though its average is spoilt.

use std::sync::Arc;

use super::snapshot::Sums;
use crate::formula::{Evaluator, Inputs};
use crate::model::Model;
use crate::settings::Config;
use crate::simd::{Binary, LaneVector, Lanes, accumulate_weighted, add_scaled};
use crate::table::Dataset;

/// Checks come this many times in each doubling of a run, until they are [`LONGEST_STRIDE`] steps apart.
const CHECKS_IN_A_DOUBLING: u64 = 16;
/// At this stride they cost about a hundredth of a run.
const LONGEST_STRIDE: u64 = 64;

// The rows of a monitor. Two for each coordinate follow: the weighted sums of x − x0 and of its square.
const HIGHEST: usize = 0;
const LOWEST: usize = 1;
const ENERGY_SUM: usize = 2;
const FIRST_COORDINATE: usize = 3;

/// The steps between checks once `averaged` steps have entered the averages. A check has this weight.
pub fn stride(averaged: u64) -> u64 {
    ((1 << averaged.max(1).ilog2()) / CHECKS_IN_A_DOUBLING).clamp(1, LONGEST_STRIDE)
}

/// How many numbers a monitor keeps for one chain.
pub fn monitor_size(dimension: usize) -> usize {
    FIRST_COORDINATE + 2 * dimension
}

/// Evaluates [`crate::model::TotalEnergy`] for a block. All methods of the block share one.
pub struct EnergyEvaluator {
    without_loss: Evaluator,
    loss: Evaluator,
    columns: LaneVector,
    rows: Vec<(usize, f64)>,
    data: Option<Arc<Dataset>>,
}

impl EnergyEvaluator {
    pub fn new(model: &Model, lanes: usize) -> Self {
        Self {
            without_loss: Evaluator::new(&model.total_energy.without_loss, lanes),
            loss: Evaluator::new(&model.total_energy.loss, lanes),
            columns: LaneVector::new(model.data.as_ref().map_or(0, |data| data.used.len()), lanes),
            rows: model.total_energy.rows.clone(),
            data: model.data.clone(),
        }
    }

    pub fn at(&self, position: &LaneVector, velocity: &LaneVector) -> Lanes<'_> {
        let inputs = Inputs {
            position,
            velocity,
            extra: &self.columns,
        };
        let total = self.without_loss.run(inputs).component(0);
        let Some(data) = &self.data else { return total };
        for &(row, weight) in &self.rows {
            self.columns
                .iter()
                .zip(data.row(row))
                .for_each(|(column, &value)| column.fill(value));
            add_scaled(total, weight, self.loss.run(inputs).component(0));
        }
        total
    }
}

/// The energy that a monitor would find at the start.
pub fn energy_at_start(config: &Config, model: &Model) -> f64 {
    EnergyEvaluator::new(model, 1)
        .at(
            &LaneVector::filled(&config.x0, 1),
            &LaneVector::filled(&config.v0, 1),
        )
        .get(0)
}

/// What the checks have found, for the chains of one method in one block.
pub struct Monitor {
    pub rows: LaneVector,
    start: Vec<f64>,
}

impl Monitor {
    pub fn new(start: &[f64], lanes: usize) -> Self {
        let rows = LaneVector::new(monitor_size(start.len()), lanes);
        rows.component(HIGHEST).fill(f64::NEG_INFINITY);
        rows.component(LOWEST).fill(f64::INFINITY);
        Self {
            rows,
            start: start.to_vec(),
        }
    }

    pub fn check(&self, energy: Lanes, position: &LaneVector, weight: f64) {
        let row = |index: usize| self.rows.component(index);
        Binary::Max.apply(row(HIGHEST), energy, row(HIGHEST));
        Binary::Min.apply(row(LOWEST), energy, row(LOWEST));
        add_scaled(row(ENERGY_SUM), weight, energy);
        for (i, (x, &start)) in position.iter().zip(&self.start).enumerate() {
            let first = FIRST_COORDINATE + 2 * i;
            accumulate_weighted(x, start, weight, row(first), row(first + 1));
        }
    }
}

/// What the checks have found for one chain. There has been at least one.
#[derive(Clone, Copy)]
pub struct Checks<'a> {
    pub(super) numbers: &'a [f64],
    pub(super) weight: f64,
}

impl Checks<'_> {
    pub fn highest_energy(self) -> f64 {
        self.numbers[HIGHEST]
    }

    pub fn lowest_energy(self) -> f64 {
        self.numbers[LOWEST]
    }

    /// It is not finite if the energy has ever had no value.
    pub fn mean_energy(self) -> f64 {
        self.numbers[ENERGY_SUM] / self.weight
    }

    /// The sums of a coordinate's distance from its start.
    pub fn displacement(self, coordinate: usize) -> Sums {
        let first = FIRST_COORDINATE + 2 * coordinate;
        Sums {
            count: self.weight,
            sum: self.numbers[first],
            squares: self.numbers[first + 1],
        }
    }
}
