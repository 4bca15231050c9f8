//! The sampler's inner loops: the affine Gaussian map, and running sums.

use fearless_simd::dispatch;

use super::random::Draws;
use super::rows::{Row, load, store};
use super::variates::widen;

/// With gradient g and independent standard normals ξ₁, ξ₂:
///
/// x′ = x + drift·v + push·g + shared_x·ξ₁
///
/// v′ = decay·v + kick·g + shared_v·ξ₁ + own_v·ξ₂
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AffineMap {
    pub drift: f64,
    pub push: f64,
    pub decay: f64,
    pub kick: f64,
    pub shared_x: f64,
    pub shared_v: f64,
    pub own_v: f64,
}

/// Applies `map` to one coordinate of every chain. An absent normal's terms are left out.
#[inline]
pub fn apply_affine(map: &AffineMap, x: Row, v: Row, g: Row, shared: Option<Draws>, own: Option<Draws>) {
    let forced = map.push != 0.0 || map.kick != 0.0;
    let kernel = match (forced, shared.is_some(), own.is_some()) {
        (false, false, false) => affine::<false, false, false>,
        (false, false, true) => affine::<false, false, true>,
        (false, true, false) => affine::<false, true, false>,
        (false, true, true) => affine::<false, true, true>,
        (true, false, false) => affine::<true, false, false>,
        (true, false, true) => affine::<true, false, true>,
        (true, true, false) => affine::<true, true, false>,
        (true, true, true) => affine::<true, true, true>,
    };
    kernel(map, x, v, g, shared.unwrap_or(Draws(&[])), own.unwrap_or(Draws(&[])));
}

fn affine<const FORCED: bool, const SHARED: bool, const OWN: bool>(
    map: &AffineMap,
    x: Row,
    v: Row,
    g: Row,
    shared: Draws,
    own: Draws,
) {
    let (map, count) = (*map, x.groups.len());
    let (xs, vs, gs) = (x.groups, &v.groups[..count], &g.groups[..count]);
    let (shareds, owns) = (&shared.0[..if SHARED { count } else { 0 }], &own.0[..if OWN { count } else { 0 }]);
    dispatch!(x.level, simd => {
        for i in 0..count {
            let old_v = load(simd, &vs[i]);
            let mut x = load(simd, &xs[i]) + old_v * map.drift;
            let mut v = old_v * map.decay;
            if FORCED {
                let g = load(simd, &gs[i]);
                x += g * map.push;
                v += g * map.kick;
            }
            if SHARED {
                let normal = widen(simd, &shareds[i]);
                x += normal * map.shared_x;
                v += normal * map.shared_v;
            }
            if OWN {
                v += widen(simd, &owns[i]) * map.own_v;
            }
            store(&xs[i], x);
            store(&vs[i], v);
        }
    });
}

/// Adds `value − centre` to `sum`, and its square to `squares`.
pub fn accumulate(value: Row, centre: f64, sum: Row, squares: Row) {
    dispatch!(sum.level, simd => {
        for ((value, sum), squares) in value.groups.iter().zip(sum.groups).zip(squares.groups) {
            let deviation = load(simd, value) - centre;
            store(sum, load(simd, sum) + deviation);
            store(squares, load(simd, squares) + deviation * deviation);
        }
    });
}

/// `total += factor · term`.
pub fn add_scaled(total: Row, factor: f64, term: Row) {
    dispatch!(total.level, simd => {
        for (total, term) in total.groups.iter().zip(term.groups) {
            store(total, load(simd, total) + load(simd, term) * factor);
        }
    });
}
