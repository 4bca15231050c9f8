//! The schemes that stand for the exact solution, at a step too fine to matter.

use super::Scheme;
use super::methods::definitions;

impl Scheme {
    /// For the underdamped dynamics, at a step of this many friction times 1/γ. QUICSORT is the more
    /// accurate while the step resolves the friction, and UBU has the right noise in v at any step.
    pub fn underdamped_reference(friction_times: f64) -> Self {
        let name = if friction_times <= 1.0 {
            "quicsort"
        } else {
            "ubu"
        };
        let definition = definitions().find(|definition| definition.name == name);
        definition.expect("both are registered").scheme(None)
    }

    /// For the overdamped dynamics: SRA1, of strong order 3/2 (Rößler 2010).
    pub fn overdamped_reference() -> Self {
        Self::written("sra1", Some(1.5), |step| {
            let (h, x) = (step.h(), step.x());
            let sigma = (2.0 * step.temperature()).sqrt();
            let [big_w, big_h, _] = step.brownian_integrals(h);
            let g1 = step.gradient("g₁");
            let g2 = step.gradient_at(
                "g₂",
                x - 0.75 * h * g1 + sigma * (0.75 * big_w + 1.5 * big_h),
            );
            step.set(x, x - h * (g1 + 2.0 * g2) / 3.0 + sigma * big_w);
        })
    }
}
