//! Integrators that use more of the Brownian path than its increment, for a higher strong order.

use super::Definition;
use crate::scheme::language::Scalar;

pub const METHODS: &[Definition] = &[
    // The shifted ODE, with its force taken at the two Gauss points of the step.
    Definition {
        name: "quicsort",
        label: "QUICSORT",
        source: "Foster and O'Kane",
        strong_order: Some(3.0),
        gradients_per_step: 2,
        program: |step| {
            let (h, rho) = (step.h(), step.rho());
            let (e, f, g) = (
                Scalar::decay,
                Scalar::decay_integral,
                Scalar::decay_double_integral,
            );
            let [big_w, big_h, big_k] = step.brownian_integrals(h);
            let t_minus = h * (0.5 - 3f64.sqrt() / 6.0);
            let t_plus = h * (0.5 + 3f64.sqrt() / 6.0);

            let u = step.define("u", step.v() + rho * (big_h + 6.0 * big_k));
            let w = step.define("w", rho * (big_w - 12.0 * big_k) / h);
            // Where the chain would be at time t without a force.
            let y = |t| step.x() + f(t) * u + g(t) * w;
            let g1 = step.gradient_at("g₁", y(t_minus));
            let g2 = step.gradient_at("g₂", y(t_plus) - h * f(h / 3.0) * g1);

            step.set(
                step.x(),
                y(h) - h / 2.0 * (f(t_plus) * g1 + f(t_minus) * g2),
            );
            let kicks = h / 2.0 * (e(t_plus) * g1 + e(t_minus) * g2);
            step.set(
                step.v(),
                e(h) * u + f(h) * w - kicks - rho * (big_h - 6.0 * big_k),
            );
        },
    },
];
