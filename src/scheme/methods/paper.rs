//! The integrators that Ye and Zhou define.

use super::Definition;

pub const METHODS: &[Definition] = &[
    // Euler–Maruyama. The paper's (EM) lacks the √h in its noise that its (SG-EM) has.
    Definition {
        name: "em",
        label: "EM",
        source: "Ye and Zhou, equation (EM)",
        strong_order: Some(1.0),
        bias_order: Some(1),
        gradients_per_step: 1,
        default_leaps: None,
        program: |step| {
            step.euler(step.h());
        },
    },
    // It is run as two maps with three normals; see docs/derivations.md.
    Definition {
        name: "ubu",
        label: "UBU",
        source: "Ye and Zhou, equation (UBU) and Lemma 1",
        strong_order: Some(2.0),
        bias_order: Some(2),
        gradients_per_step: 1,
        default_leaps: None,
        program: |step| {
            let h = step.h();
            step.free_flight(h / 2.0);
            step.kick(h);
            step.free_flight(h / 2.0);
        },
    },
    // The exponential integrator.
    Definition {
        name: "left-point",
        label: "left-point",
        source: "Ye and Zhou, Section 3",
        strong_order: Some(1.0),
        bias_order: Some(1),
        gradients_per_step: 1,
        default_leaps: None,
        program: |step| {
            step.frozen_force(step.h());
        },
    },
];
