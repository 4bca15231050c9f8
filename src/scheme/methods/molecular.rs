//! The integrators of molecular dynamics. Their bias is of order 2 but their strong order is 1, so the
//! paper's bound is not sharp for them.

use super::Definition;

pub const METHODS: &[Definition] = &[
    Definition {
        name: "baoab",
        label: "BAOAB",
        source: "Leimkuhler and Matthews (2013)",
        strong_order: Some(1.0),
        gradients_per_step: 1,
        program: |step| {
            let h = step.h();
            step.kick(h / 2.0);
            step.drift(h / 2.0);
            step.refresh(h);
            step.drift(h / 2.0);
            step.kick(h / 2.0);
        },
    },
    Definition {
        name: "obabo",
        label: "OBABO",
        source: "Bussi and Parrinello (2007)",
        strong_order: Some(1.0),
        gradients_per_step: 1,
        program: |step| {
            let h = step.h();
            step.refresh(h / 2.0);
            step.kick(h / 2.0);
            step.drift(h);
            step.kick(h / 2.0);
            step.refresh(h / 2.0);
        },
    },
    Definition {
        name: "aboba",
        label: "ABOBA",
        source: "Leimkuhler and Matthews (2013)",
        strong_order: Some(1.0),
        gradients_per_step: 1,
        program: |step| {
            let h = step.h();
            step.drift(h / 2.0);
            step.kick(h / 2.0);
            step.refresh(h);
            step.kick(h / 2.0);
            step.drift(h / 2.0);
        },
    },
    // BAOAB that does not carry its gradient over. With `sg-`, the two half kicks then have independent
    // draws: the scheme that Ye and Zhou set aside after Definition 5.
    Definition {
        name: "baoab2",
        label: "BAOAB2",
        source: "Ye and Zhou, after Definition 5",
        strong_order: Some(1.0),
        gradients_per_step: 2,
        program: |step| {
            let h = step.h();
            step.kick(h / 2.0);
            step.drift(h / 2.0);
            step.refresh(h);
            step.drift(h / 2.0);
            step.kick(h / 2.0);
            step.forget_gradient();
        },
    },
];
