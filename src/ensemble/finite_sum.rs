//! Estimates of ∇ Σ loss over the rows of a table.

use std::sync::Arc;

use super::batches::Batches;
use super::noise::NoiseSource;
use crate::formula::{Evaluator, Inputs};
use crate::model::Model;
use crate::scheme::{Gradient, Method};
use crate::simd::{LaneVector, add_scaled};
use crate::table::Dataset;

/// The gradient of one row's loss, for each chain.
struct Loss {
    evaluator: Evaluator,
    columns: LaneVector,
    data: Arc<Dataset>,
}

impl Loss {
    fn load(&self, rows: &[u32]) {
        for (index, column) in self.columns.iter().enumerate() {
            column.fill_with(|lane| self.data.row(rows[lane.min(rows.len() - 1)] as usize)[index]);
        }
    }

    fn at(&self, position: &LaneVector) -> &LaneVector {
        self.evaluator.run(Inputs {
            extra: &self.columns,
            ..Inputs::at(position)
        })
    }

    /// Adds every row's gradient to `total`, and shows each to `visit`.
    fn add_all(
        &self,
        position: &LaneVector,
        total: &LaneVector,
        mut visit: impl FnMut(usize, &LaneVector),
    ) {
        for row in 0..self.data.rows {
            self.columns
                .iter()
                .zip(self.data.row(row))
                .for_each(|(column, &value)| column.fill(value));
            let gradient = self.at(position);
            add(total, 1.0, gradient);
            visit(row, gradient);
        }
    }
}

fn add(total: &LaneVector, factor: f64, term: &LaneVector) {
    (0..total.count()).for_each(|i| add_scaled(total.component(i), factor, term.component(i)));
}

pub struct FiniteSum {
    kind: Gradient,
    loss: Loss,
    batches: Batches,
    /// Rows in the table over rows in a batch.
    scale: f64,
    chains: usize,
    /// SVRG's anchor, and the full sum there. For SAGA, scratch and the sum of `memory`.
    pub anchor: LaneVector,
    pub known_sum: LaneVector,
    /// SAGA's last gradient of each row: by chain, then by row, then by coordinate.
    pub memory: Vec<f64>,
}

impl FiniteSum {
    pub fn new(model: &Model, data: &Arc<Dataset>, method: &Method, noise: &NoiseSource) -> Self {
        let (chains, kind, size) = (
            noise.chains.len(),
            method.effective_gradient(data.rows),
            method.batch.unwrap_or(1),
        );
        let kept = if matches!(kind, Gradient::Svrg | Gradient::Saga) {
            model.dimension
        } else {
            0
        };
        Self {
            kind,
            loss: Loss {
                evaluator: Evaluator::new(&model.tapes.loss_gradient, chains),
                columns: LaneVector::new(data.used.len(), chains),
                data: Arc::clone(data),
            },
            batches: Batches::new(
                noise.rows_key(),
                noise.chains.clone(),
                data.rows,
                if kind == Gradient::Full { 1 } else { size },
            ),
            scale: data.rows as f64 / size as f64,
            chains,
            anchor: LaneVector::new(kept, chains),
            known_sum: LaneVector::new(kept, chains),
            memory: Vec::new(),
        }
    }

    /// Adds to `total` the chain's estimate number `evaluation`, counting from 0.
    pub fn add_estimate(&mut self, position: &LaneVector, evaluation: u64, total: &LaneVector) {
        let Self {
            loss,
            batches,
            anchor,
            known_sum,
            memory,
            ..
        } = self;
        let (rows, dimension, per_pass) = (loss.data.rows, position.count(), batches.per_pass());
        match self.kind {
            Gradient::Full => loss.add_all(position, total, |_, _| {}),
            Gradient::Stochastic | Gradient::Sms => {
                // A pass may end with a short batch, so each counts as an equal share of the pass.
                let (chosen, scale) = match self.kind {
                    Gradient::Sms => (batches.in_sweep(evaluation), per_pass as f64),
                    _ => (batches.subsets(evaluation), self.scale),
                };
                for chosen in chosen {
                    loss.load(chosen);
                    add(total, scale, loss.at(position));
                }
            }
            Gradient::Svrg if evaluation.is_multiple_of(per_pass) => {
                anchor.copy_from(position);
                known_sum.iter().for_each(|row| row.fill(0.0));
                loss.add_all(position, known_sum, |_, _| {});
                add(total, 1.0, known_sum);
            }
            Gradient::Svrg => {
                add(total, 1.0, known_sum);
                for chosen in batches.subsets(evaluation) {
                    loss.load(chosen);
                    add(total, self.scale, loss.at(position));
                    add(total, -self.scale, loss.at(anchor));
                }
            }
            Gradient::Saga if evaluation == 0 => {
                *memory = vec![0.0; self.chains * rows * dimension];
                loss.add_all(position, known_sum, |row, gradient| {
                    for (chain, own) in memory.chunks_exact_mut(rows * dimension).enumerate() {
                        own[row * dimension..]
                            .iter_mut()
                            .zip(gradient.lane(chain))
                            .for_each(|(kept, new)| *kept = new);
                    }
                });
                add(total, 1.0, known_sum);
            }
            Gradient::Saga => {
                add(total, 1.0, known_sum);
                for chosen in batches.subsets(evaluation) {
                    loss.load(chosen);
                    for (i, (new, change)) in
                        loss.at(position).iter().zip(anchor.iter()).enumerate()
                    {
                        change.fill_with(|chain| match chosen.get(chain) {
                            Some(&row) => {
                                new.get(chain)
                                    - std::mem::replace(
                                        &mut memory[(chain * rows + row as usize) * dimension + i],
                                        new.get(chain),
                                    )
                            }
                            None => 0.0,
                        });
                    }
                    add(total, self.scale, anchor);
                    add(known_sum, 1.0, anchor);
                }
            }
        }
    }
}
