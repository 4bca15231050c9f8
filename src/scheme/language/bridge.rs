//! Free flight's noise at a time within a step, given its noise over the whole step.
//!
//! "Randomized midpoint" in `docs/derivations.md` derives it. Variances here are in units of ρ².

use super::expression::{Function, Node, Scalar, Vector, decay as e, decay_integral as f};
use super::step::Step;
use crate::simd::Binary;

impl Step {
    /// The noise that free flight has added to x by a time `tau`, which may differ by chain. The two
    /// vectors are the result of [`Self::free_noise`] over a longer time `t`.
    pub fn free_noise_until<'s>(
        &'s self,
        tau: Scalar<'s>,
        t: Scalar<'s>,
        [noise_x, noise_v]: [Vector<'s>; 2],
    ) -> Vector<'s> {
        // The whole noise, as two independent parts: v's, and what v's leaves unexplained of x's.
        let regression = f(t) / (1.0 + e(t));
        let residual = noise_x - regression * noise_v;
        let variance_of_v = f(t) * (1.0 + e(t)) / 2.0;
        let variance_of_residual = t.call(Function::ResidualVariance);

        // The covariance of the noise at τ.
        let carried = self.define_scalar("Fₘ", f(tau));
        let xv = self.define_scalar("Σₓᵥ", carried * carried / 2.0);
        let explained = xv * carried / (1.0 + e(tau));
        let xx = self.define_scalar("Σₓₓ", explained + tau.call(Function::ResidualVariance));

        // Its x part's covariance with each of the two.
        let with_v = self.define_scalar("Cᵥ", e(t - tau) * xv);
        let with_residual = self.define_scalar("Cᵣ", xx + f(t - tau) * xv - regression * with_v);
        let slope_on_v = with_v / variance_of_v;
        let slope_on_residual = with_residual / variance_of_residual;

        // Rounding can take what is left just below 0, when τ is nearly t.
        let left = xx - slope_on_v * with_v - slope_on_residual * with_residual;
        let left = self.scalar(Node::Binary(Binary::Max, left.node, self.number(0.0).node));
        slope_on_v * noise_v
            + slope_on_residual * residual
            + left.sqrt() * (self.rho() * self.normal("ξ"))
    }
}
