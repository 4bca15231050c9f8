//! Merges the flows between two gradients into one map, with no more normals than their joint law needs.
//!
//! A gradient sees only the position. So before one, only the position's noise is drawn; the part
//! of the velocity's noise that is independent of it is deferred, and merges with the noise that
//! follows. UBU then needs three normals, not four: `docs/derivations.md` works that through.

use super::flow::Linear;
use super::stages::Stage;
use crate::simd::AffineMap;

/// Moves under one gradient, merged into one.
pub struct Merged {
    pub linear: Linear,
    /// The noise: (x, v) vectors, each times its own standard normal.
    columns: Vec<[f64; 2]>,
}

/// The noise of a move, as v's and what v's leaves unexplained of x's.
pub struct VelocityFirst {
    /// The slope of x's noise on v's.
    pub regression: f64,
    /// The standard deviation of v's noise, and of the rest of x's.
    pub velocity: f64,
    pub rest: f64,
}

impl Merged {
    pub fn new(run: &[Stage]) -> Self {
        let mut merged = Self {
            linear: Linear::IDENTITY,
            columns: Vec::new(),
        };
        for stage in run {
            if let Stage::Move(linear, noise) = stage {
                merged.linear = merged.linear.then(*linear);
                for column in &mut merged.columns {
                    *column = linear.carry(*column);
                }
                merged.columns.extend(noise.iter().flatten());
            }
        }
        merged
    }

    pub fn velocity_first(&self) -> VelocityFirst {
        let swapped: Vec<[f64; 2]> = self.columns.iter().map(|&[x, v]| [v, x]).collect();
        let ([velocity, explained], rest) = cholesky(&swapped);
        let regression = if velocity == 0.0 {
            0.0
        } else {
            explained / velocity
        };
        VelocityFirst {
            regression,
            velocity,
            rest,
        }
    }
}

/// The map for a `run` of moves. `deferred` is the velocity noise left over from the map before.
pub fn merged_map(run: &[Stage], deferred: f64) -> AffineMap {
    let has_force = |stage: &Stage| matches!(stage, Stage::Move(linear, _) if linear.push != 0.0 || linear.kick != 0.0);
    let is_kick = |linear: &Linear| {
        *linear
            == Linear {
                kick: linear.kick,
                ..Linear::IDENTITY
            }
    };
    // A lone kick at the start is cheaper as an impulse.
    let (impulse, run) = match run {
        [Stage::Move(first, None), rest @ ..] if is_kick(first) && !rest.iter().any(has_force) => {
            (first.kick, rest)
        }
        _ => (0.0, run),
    };
    let Merged {
        linear,
        mut columns,
    } = Merged::new(run);
    columns.insert(0, linear.carry([0.0, deferred]));
    let ([first_x, first_v], second_v) = cholesky(&columns);
    AffineMap {
        impulse,
        first_x,
        first_v,
        second_v,
        ..linear.into()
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

/// The Cholesky factor of Σ column·columnᵀ: its first column, and the one entry of its second. Givens
/// rotations do not cancel, and they leave an exact zero where the noise has rank one.
fn cholesky(columns: &[[f64; 2]]) -> ([f64; 2], f64) {
    let [mut x, mut v] = [0.0; 2];
    let mut second = 0.0;
    for &[new_x, new_v] in columns {
        let length = libm::hypot(x, new_x);
        if length == 0.0 {
            second = libm::hypot(second, new_v);
            continue;
        }
        let (cosine, sine) = (x / length, new_x / length);
        second = libm::hypot(second, cosine * new_v - sine * v);
        x = length;
        v = cosine * v + sine * new_v;
    }
    ([x, v], second)
}
