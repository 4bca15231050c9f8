//! Evaluates a tape at lists of points, for quadrature, grids and drawing.

use std::sync::Arc;

use crate::formula::{Evaluator, Input, Inputs, Tape};
use crate::simd::{Row, Rows};

const WIDTH: usize = 32;

pub struct Probe {
    evaluator: Evaluator,
    position: Rows,
    velocity: Rows,
    extra: Rows,
    /// What one point costs, in additions.
    pub cost: f64,
}

impl Probe {
    pub fn new(tape: &Arc<Tape>, dimension: usize, extras: usize) -> Self {
        let rows = |count: usize| Rows::new(count, WIDTH);
        let evaluator = Evaluator::new(tape, WIDTH);
        Self { evaluator, position: rows(dimension), velocity: rows(dimension), extra: rows(extras), cost: tape.cost() }
    }

    fn row(&self, input: Input) -> Row<'_> {
        match input {
            Input::Position(i) => self.position.row(i),
            Input::Velocity(i) => self.velocity.row(i),
            Input::Extra(i) => self.extra.row(i),
        }
    }

    /// Holds `input` at `value` until it is set or varied again. Every input starts at 0.
    pub fn set(&self, input: Input, value: f64) {
        self.row(input).fill(value);
    }

    pub fn place(&self, position: &[f64]) {
        position.iter().enumerate().for_each(|(i, &x)| self.set(Input::Position(i), x));
    }

    fn run(&self) -> &Rows {
        self.evaluator.run(Inputs { position: &self.position, velocity: &self.velocity, extra: &self.extra })
    }

    /// Every output at one position.
    pub fn at(&self, position: &[f64]) -> Vec<f64> {
        self.place(position);
        self.run().lane(0).collect()
    }

    /// Every output, point after point, where the given inputs run through lists of one length.
    pub fn over(&self, lists: &[(Input, &[f64])]) -> Vec<f64> {
        let count = lists[0].1.len();
        let mut values = Vec::with_capacity(count);
        for start in (0..count).step_by(WIDTH) {
            let used = WIDTH.min(count - start);
            for &(input, list) in lists {
                self.row(input).fill_with(|lane| list[start + lane.min(used - 1)]);
            }
            match self.run() {
                outputs if outputs.count() == 1 => values.extend(outputs.row(0).values().take(used)),
                outputs => values.extend((0..used).flat_map(|lane| outputs.lane(lane))),
            }
        }
        values
    }

    /// Along the first coordinate.
    pub fn along(&self, positions: &[f64]) -> Vec<f64> {
        self.over(&[(Input::Position(0), positions)])
    }
}
