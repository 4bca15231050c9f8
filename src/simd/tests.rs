use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::*;

fn draws(
    key: StreamKey,
    law: Law,
    first_chain: usize,
    lanes: usize,
    ticks: std::ops::Range<u64>,
) -> Vec<f64> {
    let mut stream = Stream::new(key, law, first_chain, lanes, 1);
    let storage = LaneVector::new(1, lanes);
    let mut values = Vec::new();
    for tick in ticks {
        stream.seek(tick);
        stream.component(0).copy_to(storage.component(0));
        values.extend(storage.component(0).values().take(lanes));
    }
    values
}

fn normal_tail(x: f64) -> f64 {
    libm::erfc(x / std::f64::consts::SQRT_2) / 2.0
}

/// [`kolmogorov_smirnov`] exceeds this one time in a thousand.
const CRITICAL_VALUE: f64 = 1.95;

/// The Kolmogorov–Smirnov statistic times √n.
fn kolmogorov_smirnov(mut values: Vec<f64>, cdf: impl Fn(f64) -> f64) -> f64 {
    assert!(values.iter().all(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    let n = values.len() as f64;
    values
        .iter()
        .enumerate()
        .map(|(i, &x)| (cdf(x) - (i as f64 + 0.5) / n).abs())
        .fold(0.0, f64::max)
        * n.sqrt()
}

#[test]
fn draws_have_the_right_distribution() {
    let sample = |law: Law| draws(StreamKey::new(1), law, 0, 100, 0..20_000);
    assert!(kolmogorov_smirnov(sample(Law::Normal), |x| normal_tail(-x)) < CRITICAL_VALUE);
    assert!(kolmogorov_smirnov(sample(Law::Uniform), |x| x) < CRITICAL_VALUE);
}

/// No sampling: every cell of the table is checked against the normal law, at evenly spaced words.
#[test]
fn the_table_of_normals_inverts_the_normal_law() {
    // The second, fourth and sixth.
    let mut moments = [0.0; 3];
    let mut worst = 0.0f64;
    for octave in 0..31 {
        let width = f64::from(1u32 << octave) / 65536.0;
        let words: Vec<f32> = (0..65536)
            .map(|index| ((f64::from(index) + 65536.5) * width) as f32)
            .collect();
        let of = |sign: f32| {
            let mut groups: Vec<_> = words
                .chunks(LANES)
                .map(|t| variates::Singles(std::array::from_fn(|i| (sign * t[i]).to_bits())))
                .collect();
            let inverter = variates::Inverter::new();
            fearless_simd::dispatch!(fearless_simd::Level::new(), simd => groups.iter_mut().for_each(|group| inverter.apply(simd, group)));
            groups
                .into_iter()
                .flat_map(|group| group.0)
                .map(|bits| f64::from(f32::from_bits(bits)))
        };
        for ((&t, z), mirrored) in words.iter().zip(of(1.0)).zip(of(-1.0)) {
            assert_eq!(z, -mirrored);
            let density = libm::exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt();
            worst = worst.max((normal_tail(z) - f64::from(t) / 4_294_967_296.0).abs() / density);
            moments = std::array::from_fn(|k| {
                moments[k] + libm::pow(z, 2.0 * (k + 1) as f64) * width / 2_147_483_648.0
            });
        }
    }
    assert!(worst < 1e-5, "{worst}");
    for ((found, exact), tolerance) in moments.iter().zip([1.0, 3.0, 15.0]).zip([1e-7, 1e-6, 1e-5])
    {
        assert!((found / exact - 1.0).abs() < tolerance, "{moments:?}");
    }
}

#[test]
fn normals_have_the_right_moments_and_tails() {
    // Of the first four powers.
    let mut sums = [0.0; 4];
    // Draws beyond 1 to 5 standard deviations, on each side.
    let mut beyond = [[0.0f64; 2]; 5];
    let mut n = 0.0f64;
    for chunk in 0..200 {
        for x in draws(
            StreamKey::new(2),
            Law::Normal,
            0,
            128,
            chunk * 4096..(chunk + 1) * 4096,
        ) {
            sums = [
                sums[0] + x,
                sums[1] + x * x,
                sums[2] + x * x * x,
                sums[3] + x * x * x * x,
            ];
            (0..(x.abs() as usize).min(5))
                .for_each(|level| beyond[level][usize::from(x > 0.0)] += 1.0);
            n += 1.0;
        }
    }
    for (sum, (mean, variance)) in
        sums.iter()
            .zip([(0.0, 1.0), (1.0, 2.0), (0.0, 15.0), (3.0, 96.0)])
    {
        assert!(
            (sum / n - mean).abs() < 4.0 * (variance / n).sqrt(),
            "{} for {mean}",
            sum / n
        );
    }
    for (level, counts) in beyond.iter().enumerate() {
        let expected = n * normal_tail(level as f64 + 1.0);
        assert!(
            counts
                .iter()
                .all(|count| (count - expected).abs() < 4.0 * expected.sqrt()),
            "{counts:?} for {expected}"
        );
    }
}

#[test]
fn streams_chains_and_ticks_are_independent() {
    let key = StreamKey::new(3);
    let base = draws(key.with(0), Law::Normal, 0, 64, 0..16_384);
    let mut others = vec![
        draws(key.with(1), Law::Normal, 0, 64, 0..16_384),
        draws(StreamKey::new(4).with(0), Law::Normal, 0, 64, 0..16_384),
        draws(key.with(0), Law::Normal, 1, 64, 0..16_384),
        draws(key.with(0), Law::Normal, 8, 64, 0..16_384),
    ];
    // Neighbouring ticks, and the same place in the next epoch.
    others.extend(
        [1, 2, 3, 8, 4096].map(|lag| draws(key.with(0), Law::Normal, 0, 64, lag..16_384 + lag)),
    );
    let n = base.len() as f64;
    for (index, other) in others.iter().enumerate() {
        let plain: f64 = base.iter().zip(other).map(|(a, b)| a * b).sum();
        let squared: f64 = base
            .iter()
            .zip(other)
            .map(|(a, b)| (a * a - 1.0) * (b * b - 1.0) / 2.0)
            .sum();
        assert!(
            plain.abs() < 4.0 * n.sqrt() && squared.abs() < 4.0 * n.sqrt(),
            "pair {index}: {plain}, {squared}"
        );
    }
}

#[test]
fn the_components_of_a_wide_stream_are_all_different_and_can_be_sought() {
    for width in [2, 3, 5, 7, 9, 40] {
        let new = || Stream::new(StreamKey::new(6), Law::Normal, 0, 8, width);
        let storage = LaneVector::new(width, 8);
        let at = |stream: &mut Stream, tick: u64| -> Vec<Vec<u64>> {
            stream.seek(tick);
            (0..width).for_each(|i| stream.component(i).copy_to(storage.component(i)));
            storage
                .iter()
                .map(|component| component.values().map(f64::to_bits).collect())
                .collect()
        };
        let mut stream = new();
        let all: Vec<_> = (0..5000).map(|tick| at(&mut stream, tick)).collect();
        assert_eq!(
            all.iter()
                .flatten()
                .collect::<std::collections::HashSet<_>>()
                .len(),
            5000 * width
        );
        assert!(
            [1, 7, 513, 4999]
                .iter()
                .all(|&tick| at(&mut new(), tick) == all[tick as usize])
        );
    }
}

#[test]
fn a_draw_depends_only_on_its_key_chain_and_tick() {
    let all = draws(StreamKey::new(5), Law::Normal, 0, 40, 0..5000);
    for (chain, tick) in [(0, 0), (13, 1), (39, 4095), (7, 4096), (21, 4999)] {
        assert_eq!(
            draws(
                StreamKey::new(5),
                Law::Normal,
                chain,
                1,
                tick as u64..tick as u64 + 1
            ),
            [all[tick * 40 + chain]]
        );
    }
    let far = |tick: u64| draws(StreamKey::new(5), Law::Normal, 0, 8, tick..tick + 1);
    assert_ne!(far(3), far(3 + (1 << 32)));
    assert_ne!(far(3), far(3 + (1 << 44)));
}

/// Special values, and then random ones of many sizes.
fn awkward_values(seed: u64) -> LaneVector {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let storage = LaneVector::new(1, 20_000);
    let special = [
        0.0,
        -0.0,
        1.0,
        -1.0,
        f64::NAN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        800.0,
        -800.0,
        1e-310,
        709.5,
        1e300,
    ];
    storage
        .component(0)
        .fill_with(|lane| match special.get(lane / (1 + seed as usize)) {
            Some(&value) => value,
            None => random.random_range(-1.0..1.0) * libm::exp10(random.random_range(-4.0..3.0)),
        });
    storage
}

/// Whether they are equal to about ten units in the last place, plus `slack`.
fn agree(fast: f64, slow: f64, slack: f64) -> bool {
    let tolerance = 2e-15 * slow.abs() + slack;
    // An infinite tolerance would let anything pass.
    let are_close = tolerance.is_finite() && (fast - slow).abs() <= tolerance;
    fast == slow || (fast.is_nan() && slow.is_nan()) || are_close
}

#[test]
fn vector_functions_agree_with_libm() {
    use Unary::*;
    let input = awkward_values(0);
    let out = LaneVector::new(1, 20_000);
    for op in [
        Abs, Sign, Sqrt, Sin, Cos, Exp, Log, Tanh, Sigmoid, Softplus, LogCosh, Atan,
    ] {
        op.apply(input.component(0), out.component(0));
        for (x, fast) in input.component(0).values().zip(out.component(0).values()) {
            let slack = match op {
                // A subnormal argument has few digits to keep.
                Sin => 4e-16 * x.abs() + 1e-318,
                Cos | LogCosh => 4e-16 * (1.0 + x.abs()),
                Tanh => 2e-16,
                Sigmoid => 2e-16 * x.abs() * fast,
                _ => 0.0,
            };
            assert!(agree(fast, op.scalar(x), slack), "{op:?}({x}) gave {fast}");
            assert!(
                !(matches!(op, Sin | Cos) && fast.abs() > 1.0),
                "{op:?}({x}) gave {fast}"
            );
        }
    }
    let second = awkward_values(1);
    for op in [Binary::Min, Binary::Max, Binary::LogAddExp, Binary::Div] {
        op.apply(input.component(0), second.component(0), out.component(0));
        for ((a, b), fast) in input
            .component(0)
            .values()
            .zip(second.component(0).values())
            .zip(out.component(0).values())
        {
            assert!(
                agree(fast, op.scalar(a, b), 3e-16),
                "{op:?}({a}, {b}) gave {fast}"
            );
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let input = awkward_values(0);
    let best = LaneVector::new(1, 20_000);
    let mut plain = LaneVector::new(1, 20_000);
    plain.level = fearless_simd::Level::baseline();
    for op in [
        Unary::Sin,
        Unary::Cos,
        Unary::Exp,
        Unary::Log,
        Unary::Tanh,
        Unary::Softplus,
    ] {
        op.apply(input.component(0), best.component(0));
        op.apply(input.component(0), plain.component(0));
        for (a, b) in best.component(0).values().zip(plain.component(0).values()) {
            // The sign and payload of a NaN may differ.
            assert!(
                a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan()),
                "{op:?} gave {a} and {b}"
            );
        }
    }
}
