//! Named sets of settings. A preset is only formulas and numbers, as a user would type them.

use serde::Serialize;

#[derive(Serialize)]
pub struct Preset {
    pub name: &'static str,
    pub title: &'static str,
    /// Keys and values. `key@view` applies in that view alone, and wins over the plain key.
    #[serde(skip)]
    pub values: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
pub const PRESETS: &[Preset] = &[
    Preset { name: "paper", title: "The paper’s example", values: &[] },
    Preset { name: "paper-full", title: "The paper at full scale", values: &[("time@error", "1e7"), ("time@sample", "1e7")] },
    Preset { name: "harmonic", title: "Harmonic well", values: &[("potential", "x^2/2"), ("observable", "x^2")] },
    Preset { name: "double-well", title: "Double well", values: &[
        ("potential", "(x^2-1)^2"), ("observable", "x^2"),
        ("step", "2^-4,2^-5,2^-6,2^-7"), ("step@sample", "0.06"), ("step@theory", "0.06"), ("time@error", "5e4"), ("speed", "3"),
    ] },
    Preset { name: "quartic", title: "Quartic, where EM blows up", values: &[
        ("potential", "x^4/4"), ("observable", "x^2"), ("step", "0.4,0.2,0.1,0.05,0.025"), ("step@sample", "0.4"), ("step@theory", "0.1"),
        ("step@order", "2^-2,2^-3,2^-4,2^-5,2^-6"),
    ] },
    Preset { name: "family", title: "Six integrators", values: &[
        ("methods", "em,ubu,left-point,baoab,obabo,aboba"), ("methods@sample", "em,ubu,baoab,obabo"), ("observable", "x^2"),
    ] },
];
