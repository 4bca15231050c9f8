//! Folds a line onto a half line, an interval or a circle.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::lanes::{Lanes, load, store};

#[derive(Clone, Copy, Debug)]
pub struct Fold {
    pub origin: f64,
    /// After this length the line repeats. It is infinite for a half line.
    pub period: f64,
    /// 1 or −1 for a mirror at the origin whose image lies above it or below it, and 0 for a circle.
    pub side: f64,
    /// The image is then moved into this range.
    pub limits: [f64; 2],
}

impl Fold {
    /// Replaces `x` by its image, and sets `signs` to −1 where that is a mirror image and to 1 elsewhere.
    #[inline(never)]
    pub fn apply(self, x: Lanes, signs: Lanes) {
        let Self {
            origin,
            period,
            side,
            limits,
        } = self;
        dispatch!(x.level, simd => {
            let one = f64x8::splat(simd, 1.0);
            let [low, high] = [one * limits[0], one * limits[1]];
            for (cell, sign_cell) in x.groups.iter().zip(signs.groups) {
                let mut offset = load(simd, cell) - origin;
                let mut sign = one;
                if side == 0.0 {
                    offset -= (offset / period).floor() * period;
                } else {
                    if period.is_finite() {
                        offset -= (offset / period + 0.5).floor() * period;
                    }
                    sign = (offset * side).simd_lt(0.0).select(-one, one);
                }
                let image = offset * sign + origin;
                // NaN stays, so that a chain that has overflowed is seen to.
                let image = image.simd_lt(low).select(low, image);
                store(cell, image.simd_gt(high).select(high, image));
                store(sign_cell, sign);
            }
        });
    }
}
