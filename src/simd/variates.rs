//! From random words to uniform and normal draws, in place and in single precision.
//!
//! Normals come from the Box–Muller transform, with no branches. It runs as several short passes:
//! in one loop its chain of dependent operations is too long for a processor to overlap.

use fearless_simd::{Level, dispatch, f32x8, f64x8, i32x8, prelude::*, u32x8};

use super::rows::{LANES, hoisted};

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
fn signed<S: Simd>(bits: u32x8<S>) -> f32x8<S> {
    bits.bitcast::<i32x8<S>>().to_float()
}

#[inline(always)]
pub fn widen<S: Simd>(simd: S, singles: &Singles) -> f64x8<S> {
    let (low, high) = floats(simd, singles).widen();
    low.combine(high)
}

#[inline(never)]
pub fn to_uniforms(level: Level, rows: &mut [Singles]) {
    let (one, spacing) = hoisted((1u32, 1.0 / (1 << 24) as f32));
    dispatch!(level, simd => {
        for group in rows {
            *group = packed(signed((words(simd, group) >> 8) | one) * spacing);
        }
    });
}

/// The first half of `rows` gives radii and the second half angles. `scratch` is half as long.
#[inline(never)]
pub fn to_normals(level: Level, rows: &mut [Singles], scratch: &mut [Singles]) {
    let (radii, angles) = rows.split_at_mut(scratch.len());
    split_logarithm(level, radii, scratch);
    finish_logarithm(level, radii, scratch);
    half_angle_sines(level, angles, scratch);
    combine(level, radii, angles, scratch);
}

/// For u uniform on (0, 1] from a word's top 31 bits, writes u = m·2⁻ᵏ with m in [√½, √2) as
/// z = (m − 1)/(m + 1), and k.
#[inline(never)]
fn split_logarithm(level: Level, radii: &mut [Singles], halvings: &mut [Singles]) {
    const HALF_SQRT_2: u32 = std::f32::consts::FRAC_1_SQRT_2.to_bits();
    let (odd, offset, fraction, top, one) = hoisted((1u32, HALF_SQRT_2, 0x007f_ffff_u32, 31u32, 1f32));
    dispatch!(level, simd => {
        for (radius, halvings) in radii.iter_mut().zip(halvings) {
            let bits = signed((words(simd, radius) >> 1) | odd).to_bits() - offset;
            let m = f32x8::from_bits((bits & fraction) + offset);
            *halvings = packed(signed(u32x8::splat(simd, top) - (bits >> 23)));
            *radius = packed((m - one) / (m + one));
        }
    });
}

/// −2 log u = 2k log 2 − 4 artanh z.
#[inline(never)]
fn finish_logarithm(level: Level, radii: &mut [Singles], halvings: &[Singles]) {
    let c = hoisted([4.0, 1.333_336_4, 0.799_496_7, 0.598_496_7, 2.0 * std::f32::consts::LN_2]);
    dispatch!(level, simd => {
        for (radius, halvings) in radii.iter_mut().zip(halvings) {
            let z = floats(simd, radius);
            let z2 = z * z;
            *radius = packed(floats(simd, halvings) * c[4] - z * ((z2 * c[1] + c[0]) + (z2 * z2) * (z2 * c[3] + c[2])));
        }
    });
}

/// s = √2 sin φ, for φ uniform on [−π/4, π/4].
#[inline(never)]
fn half_angle_sines(level: Level, angles: &[Singles], sines: &mut [Singles]) {
    let c = hoisted([1.110_720_8, -0.114_191_29, 3.521_401_4e-3, -5.084_704_4e-5, 1.0 / 2_147_483_648.0]);
    dispatch!(level, simd => {
        for (angle, sine) in angles.iter().zip(sines) {
            let t = signed(words(simd, angle)) * c[4];
            let t2 = t * t;
            *sine = packed(t * ((t2 * c[1] + c[0]) + (t2 * t2) * (t2 * c[3] + c[2])));
        }
    });
}

/// cos 2φ = 1 − s² and sin 2φ = s√(2 − s²) cover half the circle; a spare bit picks which half.
#[inline(never)]
fn combine(level: Level, radii: &mut [Singles], angles: &mut [Singles], sines: &[Singles]) {
    let (one, two, sign) = hoisted((1f32, 2f32, 1u32 << 31));
    dispatch!(level, simd => {
        for ((first, second), s) in radii.iter_mut().zip(angles).zip(sines) {
            let (radius, s) = (floats(simd, first).sqrt(), floats(simd, s));
            let cosine = (f32x8::splat(simd, one) - s * s).to_bits() ^ ((words(simd, second) << 25) & sign);
            *first = packed(radius * f32x8::from_bits(cosine));
            *second = packed((radius * s) * (f32x8::splat(simd, two) - s * s).sqrt());
        }
    });
}
