//! A linear map on grid densities, as a list of passes that each act along one axis.

use super::grid::{Axis, Grid};
use crate::numerics::Operator;
use crate::simd::combine_rows;

/// Multiplies each line of the data by a matrix.
struct Pass {
    table: Vec<f64>,
    inputs: usize,
    outputs: usize,
    /// Where the first line's matrix starts, how far the next line's is, and how far its next row is.
    first: usize,
    line_stride: usize,
    row_stride: isize,
}

enum Step {
    Pass(Pass),
    /// Swaps the axes of data whose lines have this length.
    Transpose(usize),
}

#[derive(Default)]
pub struct Pipeline {
    steps: Vec<Step>,
    cost: f64,
}

pub fn transposed(data: &[f64], line: usize) -> Vec<f64> {
    let (lines, mut out) = (data.len() / line, vec![0.0; data.len()]);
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
        let (lines, n) = (kernels.len(), kernels[0].len());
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
                row_stride: -1,
            },
        );
    }

    fn push(&mut self, lines: usize, pass: Pass) {
        self.cost += (lines * pass.inputs * pass.outputs) as f64;
        self.steps.push(Step::Pass(pass));
    }

    pub fn transpose(&mut self, line: usize) {
        self.steps.push(Step::Transpose(line));
    }

    /// The most mass that a shear leaves in the first cells of x and in the last, and that a kick
    /// leaves at either end of v. Mass that reaches an edge comes back in at the other.
    pub fn edge_masses(&self, density: &[f64]) -> [f64; 3] {
        let (mut data, mut along_x, mut most) = (density.to_vec(), false, [0f64; 3]);
        for step in &self.steps {
            data = step.apply(&data);
            along_x ^= matches!(step, Step::Transpose(_));
            if let Step::Pass(Pass {
                outputs,
                row_stride: -1,
                ..
            }) = *step
            {
                for (end, column) in [0, outputs - 1].into_iter().enumerate() {
                    let most = &mut most[if along_x { end } else { 2 }];
                    *most = most.max(data[column..].iter().step_by(outputs).sum::<f64>().abs());
                }
            }
        }
        most
    }

    /// Carries a density to another grid by interpolation.
    pub fn resampling(from: Grid, to: Grid) -> Self {
        Self::along_both(from, to, |from, to| from.interpolation(to))
    }

    /// Carries a density to a coarser grid on the same ranges, keeping the waves that fit.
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

impl Step {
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
        for (index, (line, out)) in data
            .chunks_exact(self.inputs)
            .zip(out.chunks_exact_mut(self.outputs))
            .enumerate()
        {
            combine_rows(
                out,
                line,
                &self.table,
                self.first + index * self.line_stride,
                self.row_stride,
            );
        }
        out
    }
}

impl Operator for Pipeline {
    fn apply(&self, density: &[f64]) -> Vec<f64> {
        self.steps
            .iter()
            .fold(density.to_vec(), |data, step| step.apply(&data))
    }

    fn cost(&self) -> f64 {
        self.cost
    }
}
