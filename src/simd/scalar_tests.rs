//! Property tests of the affine kernel and the random streams against plain scalar code.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// The same cases on every run, and no files written.
fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The draws of one tick, with a component for each coordinate.
fn draws_at(stream: &mut Stream, tick: u64, width: usize, lanes: usize) -> LaneVector {
    let draws = LaneVector::new(width, lanes);
    stream.seek(tick);
    for coordinate in 0..width {
        stream
            .component(coordinate)
            .copy_to(draws.component(coordinate));
    }
    draws
}

/// Zero is common, since the kernel picks its loop by which coefficients are zero.
fn coefficient() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 2 => -2.0..2.0]
}

fn affine_map() -> impl Strategy<Value = AffineMap> {
    let coefficients = prop::array::uniform8(coefficient());
    (coefficients, any::<bool>()).prop_map(|(coefficients, has_impulse)| {
        let [
            impulse,
            drift,
            push,
            decay,
            kick,
            first_x,
            first_v,
            second_v,
        ] = coefficients;
        let unforced = AffineMap {
            drift,
            decay,
            first_x,
            first_v,
            second_v,
            ..AffineMap::default()
        };
        if has_impulse {
            AffineMap {
                impulse,
                ..unforced
            }
        } else {
            AffineMap {
                push,
                kick,
                ..unforced
            }
        }
    })
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn the_affine_kernel_is_its_formula(
        map in affine_map(),
        dimension in 1..5usize,
        lanes in 1..30usize,
        has_shared: bool,
        has_own: bool,
        seed: u64,
        tick in 0..20u64,
    ) {
        let stream = |purpose: u64| {
            Stream::new(StreamKey::new(seed).with(purpose), Law::Normal, 0, lanes, dimension)
        };
        let [x, v, g] = [0, 1, 2].map(|purpose| draws_at(&mut stream(purpose), 0, dimension, lanes));
        let [old_x, old_v] = [x.clone(), v.clone()];
        let [mut first, mut second] = [stream(3), stream(4)];
        let shared_draws = draws_at(&mut first, tick, dimension, lanes);
        let own_draws = draws_at(&mut second, tick, dimension, lanes);

        apply_affine(&map, &x, &v, &g, has_shared.then_some(&first), has_own.then_some(&second));

        for coordinate in 0..dimension {
            for lane in 0..lanes {
                let at = |vector: &LaneVector| vector.component(coordinate).get(lane);
                let xi_1 = if has_shared { at(&shared_draws) } else { 0.0 };
                let xi_2 = if has_own { at(&own_draws) } else { 0.0 };
                let w = at(&old_v) + map.impulse * at(&g);
                let new_x = at(&old_x) + map.drift * w + map.push * at(&g) + map.first_x * xi_1;
                let new_v = map.decay * w + map.kick * at(&g) + map.first_v * xi_1 + map.second_v * xi_2;
                // Exactly: the kernel adds in this order, and fuses nothing.
                prop_assert_eq!(at(&x), new_x);
                prop_assert_eq!(at(&v), new_v);
            }
        }
    }
}

/// xoshiro128+, one word at a time.
fn xoshiro128_plus(s: &mut [u32; 4]) -> u32 {
    let result = s[0].wrapping_add(s[3]);
    let t = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= t;
    s[3] = s[3].rotate_left(11);
    result
}

/// Widths of a stream, each with its ticks in one refill. The layout is written out here, and not
/// imported, since a change to it changes every sampled result.
const LAYOUTS: [(usize, u64); 7] = [(1, 8), (2, 4), (3, 5), (5, 3), (8, 1), (9, 4), (40, 1)];
const REFILLS_PER_EPOCH: u64 = 512;
const WORDS_PER_BATCH: u64 = 8;

/// The words behind one chain's draws at `tick`, as odd signed numbers in single precision.
fn scalar_words(
    key: StreamKey,
    chain: usize,
    tick: u64,
    (width, ticks_per_refill): (usize, u64),
) -> Vec<f32> {
    let refill = tick / ticks_per_refill;
    let words_per_refill = (ticks_per_refill * width as u64).next_multiple_of(WORDS_PER_BATCH);
    let earlier_words =
        refill % REFILLS_PER_EPOCH * words_per_refill + tick % ticks_per_refill * width as u64;
    let mut state = key.seed_words(chain as u64, refill / REFILLS_PER_EPOCH);
    let words = std::iter::repeat_with(|| xoshiro128_plus(&mut state));
    let own_words = words.skip(earlier_words as usize).take(width);
    own_words.map(|word| (word | 1) as i32 as f32).collect()
}

const WORD_COUNT: f64 = 4_294_967_296.0;

fn scalar_uniform(word: f32) -> f64 {
    f64::from(word * ((1.0 - f32::EPSILON) / WORD_COUNT as f32) + 0.5)
}

/// The z with the word's sign and a mass of |word|/2³² beyond it, by bisection.
fn scalar_normal(word: f32) -> f64 {
    let mass = f64::from(word.abs()) / WORD_COUNT;
    let mut low = 0.0;
    let mut high = 8.0;
    while high - low > 1e-8 {
        let middle = (low + high) / 2.0;
        if libm::erfc(middle / std::f64::consts::SQRT_2) / 2.0 > mass {
            low = middle;
        } else {
            high = middle;
        }
    }
    low * f64::from(word.signum())
}

/// The accuracy that the table of normals promises.
const NORMAL_TOLERANCE: f64 = 1e-5;

proptest! {
    #![proptest_config(seeded(64))]

    /// Each stream jumps about, and then runs tick by tick across the end of an epoch.
    #[test]
    fn a_stream_is_one_scalar_generator_for_each_chain(
        seed: u64,
        layout in prop::sample::select(&LAYOUTS[..]),
        first_chain in 0..1000usize,
        lanes in 1..20usize,
        jumps in prop::collection::vec(prop_oneof![0..5000u64, 0..1u64 << 53], 1..4),
        epoch in 1..4u64,
    ) {
        let key = StreamKey::new(seed);
        let (width, ticks_per_refill) = layout;
        let mut uniforms = Stream::new(key, Law::Uniform, first_chain, lanes, width);
        let mut normals = Stream::new(key, Law::Normal, first_chain, lanes, width);
        let epoch_start = epoch * REFILLS_PER_EPOCH * ticks_per_refill;
        for tick in jumps.into_iter().chain(epoch_start - 2..epoch_start + 10) {
            let uniform_draws = draws_at(&mut uniforms, tick, width, lanes);
            let normal_draws = draws_at(&mut normals, tick, width, lanes);
            for lane in 0..lanes {
                let words = scalar_words(key, first_chain + lane, tick, layout);
                for (coordinate, word) in words.into_iter().enumerate() {
                    let uniform = uniform_draws.component(coordinate).get(lane);
                    let normal = normal_draws.component(coordinate).get(lane);
                    prop_assert_eq!(uniform, scalar_uniform(word));
                    prop_assert!((normal - scalar_normal(word)).abs() < NORMAL_TOLERANCE);
                }
            }
        }
    }
}
