//! A step compiled for sampling: one map between gradients, and no more normals than the step's
//! joint law needs.
//!
//! A gradient sees only the position. So before one, only the position's noise is drawn; the part
//! of the velocity's noise that is independent of it waits, and merges with the noise that follows.
//! UBU then needs three normals, not four.

use super::{Dynamics, Flow, Linear, Scheme, Stage};
use crate::simd::AffineMap;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// Evaluate the gradient, for the time in this step that the number counts from 0.
    Gradient(usize),
    /// Apply a map, with the step's normals of these numbers as its ξ₁ and ξ₂.
    Map {
        map: AffineMap,
        shared: Option<usize>,
        own: Option<usize>,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub operations: Vec<Operation>,
    /// Normals for each coordinate in one step.
    pub normals: usize,
    pub gradients: usize,
}

/// Moves under one gradient, merged into one.
pub struct Merged {
    pub linear: Linear,
    /// The noise: (x, v) vectors, each times its own standard normal.
    columns: Vec<[f64; 2]>,
}

impl Merged {
    pub fn new(run: &[Stage]) -> Self {
        let (mut total, mut columns) = (Linear::IDENTITY, Vec::new());
        for stage in run {
            if let Stage::Move(linear, noise) = stage {
                total = total.then(*linear);
                columns
                    .iter_mut()
                    .for_each(|column| *column = linear.carry(*column));
                columns.extend(noise.iter().flat_map(|noise| noise.columns));
            }
        }
        Self {
            linear: total,
            columns,
        }
    }

    /// The slope of x's noise on v's, the size of v's, and the size of the rest of x's.
    pub fn velocity_first(&self) -> (f64, f64, f64) {
        let ([velocity, explained], rest) = triangular(
            &self
                .columns
                .iter()
                .map(|&[x, v]| [v, x])
                .collect::<Vec<_>>(),
        );
        (
            if velocity == 0.0 {
                0.0
            } else {
                explained / velocity
            },
            velocity,
            rest,
        )
    }
}

impl Plan {
    pub fn new(scheme: &Scheme, h: f64, dynamics: Dynamics) -> Self {
        let stages = scheme.stages(h, dynamics);
        let runs: Vec<&[Stage]> = stages
            .split(|stage| matches!(stage, Stage::Gradient))
            .collect();
        let mut plan = Self::default();
        let mut waiting = 0.0;
        for (index, run) in runs.iter().enumerate() {
            let last = index + 1 == runs.len();
            if !run.is_empty() {
                waiting = plan.push_map(run, waiting, last);
            }
            if !last {
                plan.operations.push(Operation::Gradient(index));
                plan.gradients += 1;
            }
        }
        plan
    }

    /// Merges `run` into one map. Returns the velocity noise that is left waiting.
    fn push_map(&mut self, run: &[Stage], waiting: f64, last: bool) -> f64 {
        let forces = |stage: &Stage| matches!(stage, Stage::Move(linear, _) if linear.push != 0.0 || linear.kick != 0.0);
        let (impulse, run) = match run {
            [Stage::Move(first, None), rest @ ..]
                if *first
                    == (Linear {
                        kick: first.kick,
                        ..Linear::IDENTITY
                    })
                    && !rest.iter().any(forces) =>
            {
                (first.kick, rest)
            }
            _ => (0.0, run),
        };
        let Merged {
            linear: total,
            mut columns,
        } = Merged::new(run);
        columns.insert(0, total.carry([0.0, waiting]));
        let (shared, own_v) = triangular(&columns);
        let mut number = |needed: bool| {
            self.normals += usize::from(needed);
            needed.then(|| self.normals - 1)
        };
        let (first, second) = (number(shared[0] != 0.0), number(last && own_v != 0.0));
        let map = AffineMap {
            impulse,
            shared_x: shared[0],
            shared_v: shared[1],
            own_v,
            ..total.into()
        };
        self.operations.push(Operation::Map {
            map,
            shared: first,
            own: second,
        });
        own_v
    }
}

impl From<Linear> for AffineMap {
    fn from(
        Linear {
            drift,
            push,
            decay,
            kick,
        }: Linear,
    ) -> Self {
        Self {
            drift,
            push,
            decay,
            kick,
            ..Self::default()
        }
    }
}

/// The flow U over time `t`, with two normals.
pub fn free_map(t: f64, dynamics: Dynamics) -> AffineMap {
    let ([shared_x, shared_v], own_v) = triangular(&dynamics.free_noise(t));
    AffineMap {
        shared_x,
        shared_v,
        own_v,
        ..Flow::U.linear(t, dynamics.gamma).into()
    }
}

/// The Cholesky factor of Σ column·columnᵀ, position first, by Givens rotations: they do not
/// cancel, and they leave an exact zero where the noise has rank one.
fn triangular(columns: &[[f64; 2]]) -> ([f64; 2], f64) {
    columns
        .iter()
        .fold(([0.0, 0.0], 0.0), |([x, v], own), &[new_x, new_v]| {
            let length = libm::hypot(x, new_x);
            if length == 0.0 {
                return ([0.0, 0.0], libm::hypot(own, new_v));
            }
            let (cosine, sine) = (x / length, new_x / length);
            (
                [length, cosine * v + sine * new_v],
                libm::hypot(own, cosine * new_v - sine * v),
            )
        })
}
