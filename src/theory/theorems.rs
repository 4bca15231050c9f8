//! Which of the paper's theorems covers a method.

use super::Assumption;
use crate::scheme::{Gradient, Method};

/// What one of the paper's theorems says of a method.
#[derive(Debug, PartialEq)]
pub struct Theorem {
    pub name: &'static str,
    /// The power of h in its bound on the statistical error.
    pub power: u8,
    /// Whether its assumptions are met.
    pub applies: bool,
}

/// The theorem that covers `method`, or else the one that would if every assumption were met.
pub fn theorem_for(assumptions: &[Assumption], method: &Method) -> Theorem {
    // The rate is that at small steps, so the limit on h is left out.
    let [a1, a2, convex, a3, a4, friction] = std::array::from_fn(|index| assumptions[index].holds);
    let twice_order = (2.0 * method.scheme.strong_order.unwrap_or(1.0)) as u8;
    match method.gradient {
        Gradient::Full if a2 && !convex => Theorem {
            name: "Theorem 2",
            power: twice_order - 1,
            applies: friction && a1 && a3,
        },
        Gradient::Full => Theorem {
            name: "Theorem 3",
            power: twice_order,
            applies: friction && a1 && convex && a3,
        },
        // Definition 5 wants one fresh draw, used once, in each step.
        gradient => {
            let one_draw = gradient == Gradient::Stochastic
                && method.scheme.gradients_per_step() == 1
                && !method.scheme.carries_gradient();
            Theorem {
                name: "Theorem 4",
                power: 2,
                applies: friction && a1 && convex && a3 && a4 && one_draw,
            }
        }
    }
}
