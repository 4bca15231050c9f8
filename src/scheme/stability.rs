//! Linear stability: the largest step at which a scheme does not amplify a harmonic well's motion.

use super::{Dynamics, Scheme, Stage};
use crate::numerics::linspace;

const CURVATURES_TRIED: usize = 5;
/// A step within this share of the stable one counts as past it.
const BORDERLINE: f64 = 1e-9;

impl Scheme {
    /// The mean map of one step on U = curvature·x²/2: the images of a unit x and of a unit v.
    pub fn harmonic_map(&self, h: f64, dynamics: Dynamics, curvature: f64) -> [[f64; 2]; 2] {
        let stages = self.stages(h, dynamics);
        [[1.0, 0.0], [0.0, 1.0]].map(|start| {
            stages.iter().fold(start, |[x, v], stage| match stage {
                Stage::Gradient => [x, v],
                Stage::Move(linear, _) => {
                    let ([moved_x, moved_v], g) = (linear.carry([x, v]), curvature * x);
                    [moved_x + linear.push * g, moved_v + linear.kick * g]
                }
            })
        })
    }

    fn is_stable(&self, h: f64, dynamics: Dynamics, curvature: f64) -> bool {
        let [[a, c], [b, d]] = self.harmonic_map(h, dynamics, curvature);
        // Jury's criterion. The slack keeps a map that preserves energy on the stable side.
        let determinant = a * d - b * c;
        determinant <= 1.0 + 1e-13 && (a + d).abs() <= 1.0 + determinant + 1e-13
    }

    /// Whether step `h` is stable for every curvature in `lowest..=highest`. It is far quicker than
    /// [`Self::stable_step`]. Stability can come back at a larger step or curvature, so some between are tried too.
    pub fn is_stable_throughout(
        &self,
        h: f64,
        dynamics: Dynamics,
        [lowest, highest]: [f64; 2],
    ) -> bool {
        let curvatures = linspace([lowest.max(0.0), highest.max(0.0)], CURVATURES_TRIED);
        curvatures
            .into_iter()
            .all(|curvature| self.is_stable(h * (1.0 + BORDERLINE), dynamics, curvature))
    }

    /// The step below which every curvature in `lowest..=highest` is stable: 0 if no step is, and
    /// infinite if every step is. Negative curvature is the potential's doing, and counts as none.
    pub fn stable_step(&self, dynamics: Dynamics, [lowest, highest]: [f64; 2]) -> f64 {
        let stable = |h: f64| {
            [lowest, highest]
                .iter()
                .all(|curvature| self.is_stable(h, dynamics, curvature.max(0.0)))
        };
        let rate = highest.max(0.0).sqrt().max(1e-100);
        let mut low = 1e-5 / rate.max(dynamics.gamma);
        if !stable(low) {
            return 0.0;
        }
        // Stability can come back at larger steps, so look for the first failure.
        while stable(low * 1.05) {
            low *= 1.05;
            if low > 1e15 {
                return f64::INFINITY;
            }
        }
        let mut high = low * 1.05;
        for _ in 0..40 {
            let middle = (low + high) / 2.0;
            *(if stable(middle) { &mut low } else { &mut high }) = middle;
        }
        low
    }
}
