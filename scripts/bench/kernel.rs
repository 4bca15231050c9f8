//! The yardstick for typed formulas: UBU on the paper's potential, written by hand for SIMD with the
//! engine's own generator and cosine. Prints the rate of each, and of the generator alone, as JSON.
#![allow(dead_code, reason = "only part of each shared module is used")]

#[path = "../../src/simd/elementary.rs"]
mod elementary;
#[path = "../../src/simd/lanes.rs"]
mod lanes;
#[path = "../../src/simd/random.rs"]
mod random;
#[path = "../../src/simd/variates.rs"]
mod variates;

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::time::Instant;

use elementary::{COSINE_ARGUMENT, SIN_TURNS, cosine_argument, reduced_sine};
use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use langevin_lab::{Command, Run, Settings};
use random::{Law, Stream, StreamKey};

const CHAINS: usize = 100;
const GROUPS: usize = CHAINS.div_ceil(lanes::LANES);
const STEPS: u64 = 2_000_000;
const H: f64 = 0.25;
const GAMMA: f64 = 2.0;

fn streams() -> [Stream; 3] {
    [0, 1, 2].map(|slot| Stream::new(StreamKey::new(slot), Law::Normal, 0, CHAINS, 1))
}

/// Returns the mean of x.
fn by_hand() -> f64 {
    let decay = libm::exp(-GAMMA * H / 2.0);
    let drift = (1.0 - decay) / GAMMA;
    let xx = (GAMMA * H - 3.0 + 4.0 * decay - decay * decay) / (GAMMA * GAMMA);
    let (xv, vv) = (GAMMA * drift * drift, 1.0 - decay * decay);
    let (a, b, rest) = (xx.sqrt(), xv / xx.sqrt(), vv - xv * xv / xx);
    let c = (xx + drift * drift * rest).sqrt();
    let d = (xv + drift * decay * rest) / c;
    let e = (vv + decay * decay * rest - d * d).sqrt();

    let mut streams = streams();
    dispatch!(Level::new(), simd => {
        let [mut x, mut v, mut g, mut sum, mut squares] = [0.2, -0.3, 0.0, 0.0, 0.0].map(|start| [f64x8::splat(simd, start); GROUPS]);
        for step in 0..STEPS {
            streams.iter_mut().for_each(|stream| stream.seek(step));
            let [first, second, third] = [0, 1, 2].map(|slot| streams[slot].component(0).first(GROUPS));
            for i in 0..GROUPS {
                sum[i] += x[i];
                squares[i] += x[i] * x[i];
                let normal = first.load(simd, i);
                (x[i], v[i]) = (x[i] + v[i] * drift + normal * a, v[i] * decay + normal * b);
                g[i] = cosine_argument(x[i], COSINE_ARGUMENT);
            }
            for i in 0..GROUPS {
                g[i] = x[i] + reduced_sine(g[i], &SIN_TURNS);
            }
            for i in 0..GROUPS {
                let (w, normal) = (v[i] - g[i] * H, second.load(simd, i));
                (x[i], v[i]) = (x[i] + w * drift + normal * c, w * decay + normal * d + third.load(simd, i) * e);
            }
        }
        black_box(&squares);
        sum.iter().flat_map(|group| group.to_array()).take(CHAINS).sum::<f64>() / (STEPS as f64 * CHAINS as f64)
    })
}

/// The typed formula, with its exact mean already found.
fn typed() -> Run {
    let query = format!(
        "methods=ubu&step={H}&gamma={GAMMA}&chains={CHAINS}&time={}",
        STEPS as f64 * H
    );
    let settings = Settings::from_query(&query).expect("valid keys");
    Run::with_threads(Command::Error, &settings, NonZeroUsize::MIN).expect("valid settings")
}

fn generator() {
    let mut streams = streams();
    (0..STEPS).for_each(|step| streams.iter_mut().for_each(|stream| stream.seek(step)));
    black_box(&streams);
}

/// Raises `best` to the steps per second of `work`.
fn timed<T>(best: &mut f64, work: impl FnOnce() -> T) -> T {
    let (start, result) = (Instant::now(), work());
    *best = best.max(STEPS as f64 * CHAINS as f64 / start.elapsed().as_secs_f64());
    result
}

fn main() {
    let [mut hand, mut engine, mut ceiling] = [0.0; 3];
    for _ in 0..9 {
        let (mut run, expected) = (typed(), timed(&mut hand, by_hand));
        let mean = timed(&mut engine, || run.finish()).rows()[0]
            .number("mean")
            .expect("a mean");
        assert!(
            (mean - expected).abs() < 2e-3,
            "the two should sample the same chain: {mean}, {expected}"
        );
        timed(&mut ceiling, generator);
    }
    println!(r#"{{"hand": {hand}, "typed": {engine}, "generator": {ceiling}}}"#);
}
