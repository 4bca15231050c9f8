//! A linear map on grid densities, as a list of passes that each act along one axis.
//!
//! A line is a stretch of the data that is contiguous in memory: all v for one x or, after a
//! transpose, all x for one v.

use super::grid::{Axis, Grid};
use crate::numerics::{Operator, extent};
use crate::simd::combine_rows;

/// Multiplies each line of the data by a matrix.
struct Pass {
    table: Vec<f64>,
    inputs: usize,
    outputs: usize,
    /// Where in `table` the first line's matrix starts.
    first: usize,
    /// From one line's matrix to the next line's; 0 if they share one.
    line_stride: usize,
    /// From one row of a matrix to the next.
    row_stride: isize,
}

/// Each row of a circulant matrix is the row before it, rotated by one place. If the kernel is
/// stored twice over, that row starts one entry earlier.
const CIRCULANT_STRIDE: isize = -1;

/// The mass in the outermost cells of the grid.
#[derive(Clone, Copy, Default)]
pub struct EdgeMasses {
    /// At the lower and upper end of x.
    pub left: f64,
    pub right: f64,
    /// At whichever end of v has more.
    pub velocity: f64,
}

impl EdgeMasses {
    pub fn largest(self) -> f64 {
        extent([self.left, self.right, self.velocity])[1]
    }
}

enum Operation {
    Pass(Pass),
    /// Swaps the axes of data whose lines have this length.
    Transpose(usize),
}

#[derive(Default)]
pub struct Pipeline {
    operations: Vec<Operation>,
    cost: f64,
}

/// `data`, whose lines have length `line`, with its axes swapped.
pub fn transposed(data: &[f64], line: usize) -> Vec<f64> {
    let lines = data.len() / line;
    let mut out = vec![0.0; data.len()];
    for (column, out) in out.chunks_exact_mut(lines).enumerate() {
        let mut from = column;
        for value in out {
            *value = data[from];
            from += line;
        }
    }
    out
}

impl Pipeline {
    /// `table` holds one matrix for all of the `lines`, or one for each. A matrix has a row for
    /// each of a line's `inputs`.
    pub fn matrices(&mut self, lines: usize, [inputs, outputs]: [usize; 2], table: Vec<f64>) {
        let line_stride = if table.len() == inputs * outputs {
            0
        } else {
            inputs * outputs
        };
        self.push(
            lines,
            Pass {
                table,
                inputs,
                outputs,
                first: 0,
                line_stride,
                row_stride: outputs as isize,
            },
        );
    }

    /// Convolves each line with its own kernel.
    pub fn convolutions(&mut self, kernels: Vec<Vec<f64>>) {
        let lines = kernels.len();
        let n = kernels[0].len();
        let table = kernels
            .into_iter()
            .flat_map(|kernel| kernel.repeat(2))
            .collect();
        self.push(
            lines,
            Pass {
                table,
                inputs: n,
                outputs: n,
                first: n,
                line_stride: 2 * n,
                row_stride: CIRCULANT_STRIDE,
            },
        );
    }

    fn push(&mut self, lines: usize, pass: Pass) {
        self.cost += (lines * pass.inputs * pass.outputs) as f64;
        self.operations.push(Operation::Pass(pass));
    }

    pub fn transpose(&mut self, line: usize) {
        self.operations.push(Operation::Transpose(line));
    }

    /// The most mass that a shear leaves in the first cells of x and in the last, and that a kick
    /// leaves at either end of v. Mass that reaches an edge comes back in at the other.
    pub fn edge_masses(&self, density: &[f64]) -> EdgeMasses {
        let mut data = density.to_vec();
        let mut lines_are_along_x = false;
        let mut most = EdgeMasses::default();
        for operation in &self.operations {
            data = operation.apply(&data);
            match operation {
                Operation::Transpose(_) => lines_are_along_x = !lines_are_along_x,
                Operation::Pass(pass) if pass.row_stride == CIRCULANT_STRIDE => {
                    let mass_in = |column: usize| {
                        data[column..]
                            .iter()
                            .step_by(pass.outputs)
                            .sum::<f64>()
                            .abs()
                    };
                    let (first, last) = (mass_in(0), mass_in(pass.outputs - 1));
                    if lines_are_along_x {
                        most.left = most.left.max(first);
                        most.right = most.right.max(last);
                    } else {
                        most.velocity = most.velocity.max(first).max(last);
                    }
                }
                Operation::Pass(_) => {}
            }
        }
        most
    }

    /// Carries a density to another grid by interpolation.
    pub fn resampling(from: Grid, to: Grid) -> Self {
        Self::along_both(from, to, |from, to| from.interpolation(to))
    }

    /// Carries a density to a coarser grid on the same ranges, keeping the modes that fit.
    pub fn coarsening(from: Grid, to: Grid) -> Self {
        Self::along_both(from, to, |fine, coarse| {
            let ratio = (fine.count / coarse.count) as f64;
            transposed(&coarse.interpolation(fine), fine.count)
                .into_iter()
                .map(|entry| entry * ratio)
                .collect()
        })
    }

    fn along_both(from: Grid, to: Grid, matrix: fn(Axis, Axis) -> Vec<f64>) -> Self {
        let mut pipeline = Self::default();
        if from.v != to.v {
            pipeline.matrices(
                from.x.count,
                [from.v.count, to.v.count],
                matrix(from.v, to.v),
            );
        }
        if from.x != to.x {
            pipeline.transpose(to.v.count);
            pipeline.matrices(to.v.count, [from.x.count, to.x.count], matrix(from.x, to.x));
            pipeline.transpose(to.x.count);
        }
        pipeline
    }
}

impl Operation {
    fn apply(&self, data: &[f64]) -> Vec<f64> {
        match self {
            Self::Pass(pass) => pass.apply(data),
            Self::Transpose(line) => transposed(data, *line),
        }
    }
}

impl Pass {
    fn apply(&self, data: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; data.len() / self.inputs * self.outputs];
        let lines = data
            .chunks_exact(self.inputs)
            .zip(out.chunks_exact_mut(self.outputs));
        for (index, (line, out)) in lines.enumerate() {
            let matrix_start = self.first + index * self.line_stride;
            combine_rows(out, line, &self.table, matrix_start, self.row_stride);
        }
        out
    }
}

impl Operator for Pipeline {
    fn apply(&self, density: &[f64]) -> Vec<f64> {
        self.operations
            .iter()
            .fold(density.to_vec(), |data, operation| operation.apply(&data))
    }

    fn cost(&self) -> f64 {
        self.cost
    }
}
