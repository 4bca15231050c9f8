//! The named schemes. An entry here reaches the controls, the flags, the plots and the tests.

use super::flow::Flow::{self, A, B, Euler, FrozenForce, O, U};

pub struct Entry {
    pub name: &'static str,
    pub flows: &'static [Flow],
    pub strong_order: u8,
}

/// A scheme's place in this list picks its colour.
pub const REGISTRY: &[Entry] = &[
    // Euler–Maruyama: Ye and Zhou, equation (EM), with the √h that (SG-EM) has.
    Entry {
        name: "em",
        flows: &[Euler],
        strong_order: 1,
    },
    // Ye and Zhou, equation (UBU) and Lemma 1.
    Entry {
        name: "ubu",
        flows: &[U, B, U],
        strong_order: 2,
    },
    // The exponential integrator that Ye and Zhou name in Section 3.
    Entry {
        name: "left-point",
        flows: &[FrozenForce],
        strong_order: 1,
    },
    // Weak order 2 but strong order 1, so the paper's bound is not sharp for these three.
    Entry {
        name: "baoab",
        flows: &[B, A, O, A, B],
        strong_order: 1,
    },
    Entry {
        name: "obabo",
        flows: &[O, B, A, B, O],
        strong_order: 1,
    },
    Entry {
        name: "aboba",
        flows: &[A, B, O, B, A],
        strong_order: 1,
    },
];
