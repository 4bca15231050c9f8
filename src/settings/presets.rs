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
        ("step", "0.04,0.02,0.01,0.005"), ("step@sample", "0.04"), ("step@theory", "0.04"), ("time@error", "5e4"), ("speed", "3"),
    ] },
    Preset { name: "quartic", title: "Quartic, where EM blows up", values: &[
        ("potential", "x^4/4"), ("observable", "x^2"), ("step", "0.4,0.2,0.1,0.05,0.025"), ("step@sample", "0.4"), ("step@theory", "0.1"),
        ("step@order", "2^-2,2^-3,2^-4,2^-5,2^-6"),
    ] },
    Preset { name: "family", title: "Six integrators", values: &[
        ("methods", "em,ubu,left-point,baoab,obabo,aboba"), ("methods@sample", "em,ubu,baoab,obabo"), ("observable", "x^2"),
    ] },
    Preset { name: "ill-conditioned", title: "Ill-conditioned Gaussian", values: &[
        ("potential", "(x + y)^2/8 + 4(x - y)^2"), ("observable", "(x - y)^2"), ("step", "0.1,0.05,0.025,0.0125"),
        ("step@sample", "0.1"), ("time@error", "2e4"), ("speed", "3"),
    ] },
    Preset { name: "banana", title: "Banana", values: &[
        ("potential", "x^2/2 + (y - x^2/2)^2"), ("observable", "(y - x^2/2)^2"), ("step", "0.04,0.02,0.01,0.005"),
        ("step@sample", "0.04"), ("time@error", "1e4"), ("speed", "3"),
    ] },
    Preset { name: "double-well-2d", title: "Double well in the plane", values: &[
        ("potential", "(x^2-1)^2 + (y - x/2)^2"), ("observable", "x*y"), ("step", "0.04,0.02,0.01,0.005"),
        ("step@sample", "0.04"), ("time@error", "1e4"), ("speed", "3"),
    ] },
    Preset { name: "ring", title: "Ring", values: &[
        ("potential", "(x^2 + y^2 - 4)^2/4"), ("observable", "(x^2 + y^2 - 4)^2"), ("x0", "2,0"),
        ("step", "0.06,0.03,0.015,0.0075"), ("step@sample", "0.06"), ("time@error", "1e4"),
        ("speed", "4"),
    ] },
    Preset { name: "funnel", title: "Funnel", values: &[
        ("potential", "x^2/2 + x/2 + y^2 exp(-x)/2"), ("observable", "y^2 exp(-x)"), ("methods", "ubu,baoab"),
        ("step", "0.12,0.06,0.03,0.015"), ("step@sample", "0.12"), ("time@error", "2e4"),
        ("speed", "4"),
    ] },
    Preset { name: "paper-16", title: "The paper’s, in 16 dimensions", values: &[("potential", PAPER_16), ("time@error", "1e4")] },
    Preset { name: "linear", title: "Linear regression (synthetic)", values: &[
        ("data", "synthetic-linear"), ("loss", "(x1 + x2*a - b)^2/2"), ("potential", "(x1^2 + x2^2)/50"),
        ("observable", "x2^2"), ("methods", "ubu,sg-ubu"), ("batch", "10"),
        ("gamma", "10"), ("step", "0.04,0.02,0.01,0.005"), ("step@sample", "0.02"),
        ("burn-in", "2"), ("time@error", "500"), ("speed", "1"),
    ] },
    Preset { name: "logistic", title: "Logistic regression (synthetic)", values: &[
        ("data", "synthetic-logistic"), ("loss", "log(1 + exp(x1 + x2*a)) - b*(x1 + x2*a)"), ("potential", "(x1^2 + x2^2)/50"),
        ("observable", "x2"), ("methods", "ubu,sg-ubu"), ("batch", "10"),
        ("gamma", "4"), ("step", "0.1,0.05,0.025,0.0125"), ("step@sample", "0.05"),
        ("burn-in", "4"), ("time@error", "500"), ("speed", "2"),
    ] },
    Preset { name: "variance-reduction", title: "Variance reduction (synthetic)", values: &[
        ("data", "synthetic-noisy"), ("loss", "(x*a - b)^2/64"), ("potential", "x^2/50"),
        ("observable", "x^2"), ("methods", "sg-ubu,svrg-ubu,saga-ubu,sms-ubu"), ("batch", "2"),
        ("step", "2^-1,2^-2,2^-3,2^-4"), ("step@sample", "0.25"), ("step@theory", "0.25"), ("step@order", "2^-3,2^-4,2^-5,2^-6"),
        ("burn-in", "10"), ("time@error", "5e4"), ("against", "parts"),
    ] },
    Preset { name: "batch-size", title: "Batch size (synthetic)", values: &[
        ("data", "synthetic-noisy"), ("loss", "(x*a - b)^2/64"), ("potential", "x^2/50"),
        ("observable", "x^2"), ("methods", "ubu,sg-ubu"), ("batch", "1,2,4,8,16"),
        ("batch@sample", "2"), ("batch@theory", "2"), ("step", "0.25"), ("step@order", "2^-3,2^-4,2^-5,2^-6"),
        ("burn-in", "10"), ("time@error", "2e4"), ("against", "batch"),
    ] },
];

const PAPER_16: &str = "x1^2/2 + sin(x1) + x2^2/2 + sin(x2) + x3^2/2 + sin(x3) + x4^2/2 + sin(x4) + \
    x5^2/2 + sin(x5) + x6^2/2 + sin(x6) + x7^2/2 + sin(x7) + x8^2/2 + sin(x8) + \
    x9^2/2 + sin(x9) + x10^2/2 + sin(x10) + x11^2/2 + sin(x11) + x12^2/2 + sin(x12) + \
    x13^2/2 + sin(x13) + x14^2/2 + sin(x14) + x15^2/2 + sin(x15) + x16^2/2 + sin(x16)";
