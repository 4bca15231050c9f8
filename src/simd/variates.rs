//! From random words to uniform and normal draws, in place and in single precision.
//!
//! A normal is the quantile of its word, read from a table of straight lines. A word converted to a
//! float indexes the table by its exponent and leading digits, so the lines get shorter towards the
//! tails, just as the quantile bends more. Each line passes through the two Gauss points of its cell:
//! its miss, at most 10⁻⁵, averages to zero there, and so moments are right to rounding. There is
//! no branch, division or root, which makes this nearly twice as fast as Box–Muller in wasm.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, f32x8, f64x8, i32x8, prelude::*, u32x8, u64x4};

use super::lanes::{LANES, hoisted};

/// A cell for each upper half of a float, so that an index needs no mask. Only 8,192 can occur:
/// 128 to each of 32 exponents and two signs.
const CELLS: usize = 1 << 16;
const CELL_SHIFT: u32 = 16;

/// For each cell, the bits of an intercept and, above them, of a slope.
static LINES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let (mut lines, mut z) = (vec![0; CELLS], 6.23);
    // The z with a mass of t/2³² beyond it, by Newton's method from the previous one.
    let mut quantile = |t: f64| {
        for _ in 0..3 {
            z += (libm::erfc(z * FRAC_1_SQRT_2) / 2.0 - t / 4_294_967_296.0)
                * TAU.sqrt()
                * libm::exp(z * z / 2.0);
        }
        z
    };
    for cell in (1f32.to_bits() >> CELL_SHIFT..).take(128 * 32) {
        let [low, high] =
            [cell, cell + 1].map(|edge| f64::from(f32::from_bits(edge << CELL_SHIFT)));
        let [left, right] =
            [-1.0, 1.0].map(|side| (low + high + side * (high - low) / 3f64.sqrt()) / 2.0);
        let [above, below] = [quantile(left), quantile(right)];
        let slope = ((below - above) / (right - left)) as f32;
        let intercept = ((above + below - f64::from(slope) * (left + right)) / 2.0) as f32;
        for (cell, intercept) in [(cell, intercept), (cell | 1 << 15, -intercept)] {
            lines[cell as usize] =
                u64::from(intercept.to_bits()) | u64::from(slope.to_bits()) << 32;
        }
    }
    lines
});

/// Eight words, or the bits of eight `f32`s.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Singles(pub [u32; LANES]);

#[inline(always)]
fn words<S: Simd>(simd: S, singles: &Singles) -> u32x8<S> {
    u32x8::load_array(simd, singles.0)
}

#[inline(always)]
fn floats<S: Simd>(simd: S, singles: &Singles) -> f32x8<S> {
    words(simd, singles).bitcast()
}

#[inline(always)]
fn packed<S: Simd>(values: f32x8<S>) -> Singles {
    Singles(values.to_bits().to_array())
}

#[inline(always)]
pub fn widen<S: Simd>(simd: S, singles: &Singles) -> f64x8<S> {
    let (low, high) = floats(simd, singles).widen();
    low.combine(high)
}

/// A word as an odd integer, so that its law is symmetric about zero, and then as a float.
#[inline(always)]
pub fn centred<S: Simd>(word: u32x8<S>, one: u32) -> Singles {
    packed((word | one).bitcast::<i32x8<S>>().to_float())
}

/// From [`centred`] words to (0, 1), never at either end.
#[inline(never)]
pub fn to_uniforms(level: Level, rows: &mut [Singles]) {
    let (scale, middle) = hoisted(((1.0 - f32::EPSILON) / 4_294_967_296.0, 0.5f32));
    dispatch!(level, simd => {
        for group in rows {
            *group = packed(floats(simd, group) * scale + middle);
        }
    });
}

/// Turns [`centred`] words into standard normals.
#[derive(Clone, Copy)]
pub struct Inverter {
    lines: &'static [u64; CELLS],
}

impl Inverter {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            lines: &LINES.as_chunks().0[0],
        }
    }

    #[inline(always)]
    pub fn apply<S: Simd>(self, simd: S, group: &mut Singles) {
        let (low, high) = (
            self.four_lines(simd, group, 0),
            self.four_lines(simd, group, 4),
        );
        *group = packed(low.unzip_low(high) + low.unzip_high(high) * floats(simd, group));
    }

    #[inline(always)]
    fn four_lines<S: Simd>(self, simd: S, group: &Singles, first: usize) -> f32x8<S> {
        let line = |lane: usize| self.lines[(group.0[first + lane] >> CELL_SHIFT) as usize];
        u64x4::load_array(simd, [line(0), line(1), line(2), line(3)]).bitcast()
    }
}
