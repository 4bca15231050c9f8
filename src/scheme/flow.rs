//! The elementary moves that schemes are made of. Each is affine in (x, v, gradient) with Gaussian
//! noise, and is written so that it is accurate for every γt from 0 up.

use super::phi::{phi1, phi2, residual_variance};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dynamics {
    pub gamma: f64,
    pub temperature: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flow {
    /// dx = v dt
    A,
    /// dv = −∇U dt
    B,
    /// dv = −γv dt + √(2γ kT) dB, solved exactly.
    O,
    /// A and O together, solved exactly.
    U,
    /// One Euler–Maruyama step of the whole equation.
    Euler,
    /// The whole equation, solved exactly with the gradient held at its first value.
    FrozenForce,
}

/// x′ = x + drift·v + push·g and v′ = decay·v + kick·g, for the gradient g.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linear {
    pub drift: f64,
    pub push: f64,
    pub decay: f64,
    pub kick: f64,
}

/// A flow's noise, as a function of the Brownian path over the time that the flow covers.
///
/// All of it derives from η = (η_x, η_v), the noise that U would add over that time. Moves of any
/// scheme and any step size can therefore share one path.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    /// The noise in (x, v) is this matrix times η.
    pub weights: [[f64; 2]; 2],
    /// The same noise as the sum of two (x, v) vectors, each times an independent standard normal.
    pub columns: [[f64; 2]; 2],
}

impl Linear {
    pub const IDENTITY: Self = Self {
        drift: 0.0,
        push: 0.0,
        decay: 1.0,
        kick: 0.0,
    };

    /// This move and then `next`, under one gradient.
    pub fn then(self, next: Self) -> Self {
        let [drift, decay] = next.carry([self.drift, self.decay]);
        let [push, kick] = next.carry([self.push, self.kick]);
        Self {
            drift,
            decay,
            push: push + next.push,
            kick: kick + next.kick,
        }
    }

    /// What becomes of a displacement in (x, v).
    pub fn carry(self, [x, v]: [f64; 2]) -> [f64; 2] {
        [x + self.drift * v, self.decay * v]
    }
}

impl Flow {
    pub(super) fn uses_gradient(self) -> bool {
        matches!(self, Self::B | Self::Euler | Self::FrozenForce)
    }

    pub(super) fn moves_position(self) -> bool {
        !matches!(self, Self::B | Self::O)
    }

    /// The flow over time `t`, without its noise.
    pub fn linear(self, t: f64, gamma: f64) -> Linear {
        let drift = t * phi1(gamma * t);
        let decay = libm::exp(-gamma * t);
        match self {
            Self::A => Linear {
                drift: t,
                ..Linear::IDENTITY
            },
            Self::B => Linear {
                kick: -t,
                ..Linear::IDENTITY
            },
            Self::O => Linear {
                decay,
                ..Linear::IDENTITY
            },
            Self::U => Linear {
                drift,
                decay,
                ..Linear::IDENTITY
            },
            Self::Euler => Linear {
                drift: t,
                push: 0.0,
                decay: 1.0 - gamma * t,
                kick: -t,
            },
            Self::FrozenForce => Linear {
                drift,
                push: -t * t * phi2(gamma * t),
                decay,
                kick: -drift,
            },
        }
    }

    pub fn noise(self, t: f64, dynamics: Dynamics) -> Option<Noise> {
        let weights = match self {
            Self::A | Self::B => return None,
            Self::O => [[0.0, 0.0], [0.0, 1.0]],
            Self::U | Self::FrozenForce => [[1.0, 0.0], [0.0, 1.0]],
            // √(2γ kT) ΔB = γ η_x + η_v
            Self::Euler => [[0.0, 0.0], [dynamics.gamma, 1.0]],
        };
        let columns = dynamics
            .free_noise(t)
            .map(|[x, v]| weights.map(|row| row[0] * x + row[1] * v));
        Some(Noise { weights, columns })
    }
}

impl Dynamics {
    /// U's noise over time `t`, as two (x, v) vectors that each multiply a standard normal: the
    /// velocity's noise with the part of the position's that it determines, and the rest of the position's.
    pub fn free_noise(self, t: f64) -> [[f64; 2]; 2] {
        let s = self.gamma * t;
        let velocity = (-self.temperature * libm::expm1(-2.0 * s)).sqrt();
        let regression = t * phi1(s) / (1.0 + libm::exp(-s));
        [
            [regression * velocity, velocity],
            [t * (self.temperature * residual_variance(s)).sqrt(), 0.0],
        ]
    }
}
