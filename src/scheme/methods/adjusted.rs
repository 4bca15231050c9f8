//! Methods with a Metropolis test, which have no bias at any step size.

use super::Definition;
use crate::scheme::language::OnReject;

pub const METHODS: &[Definition] = &[
    // Generalised hybrid Monte Carlo: OBABO with a test round its middle.
    Definition {
        name: "ghmc",
        label: "GHMC",
        source: "Horowitz (1991)",
        strong_order: None,
        gradients_per_step: 1,
        program: |step| {
            let h = step.h();
            step.refresh(h / 2.0);
            step.metropolis(|| step.verlet(h), OnReject::ReverseVelocity);
            step.refresh(h / 2.0);
        },
    },
];
