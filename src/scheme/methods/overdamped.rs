//! Integrators of the overdamped dynamics dx = −∇U dt + √(2 kT) dB. They have no velocity and ignore γ.

use super::Definition;

pub const METHODS: &[Definition] = &[
    // The unadjusted Langevin algorithm: Euler's method.
    Definition {
        name: "ula",
        label: "ULA",
        source: "Roberts and Tweedie (1996)",
        strong_order: Some(1.0),
        gradients_per_step: 1,
        program: |step| {
            let h = step.h();
            let [big_w, ..] = step.brownian_integrals(h);
            let g = step.gradient("g");
            step.set(
                step.x(),
                step.x() - h * g + (2.0 * step.temperature()).sqrt() * big_w,
            );
        },
    },
];
