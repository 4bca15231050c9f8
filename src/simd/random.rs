//! Random streams: one xoshiro128+ generator for each chain, stepped in SIMD lanes.
//!
//! A stream's value is a pure function of its key, the chain's number and the tick. The generator
//! is seeded afresh every [`EPOCH`] batches, so a stream can start at any tick, and no generator
//! state has to travel between workers or into files.

use fearless_simd::{Level, dispatch, prelude::*, u32x8};
use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::rows::{LANES, Row, store};
use super::variates::{Singles, to_normals, to_uniforms, widen};

/// Ticks that are generated together.
const BATCH: usize = 4;
const EPOCH: u64 = 512;

/// Names a family of independent streams. Extend it with whatever tells one use from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamKey(u64);

impl StreamKey {
    pub fn new(seed: u64) -> Self {
        Self(0).with(seed)
    }

    /// A key for `part` within this family. For a fixed family no two parts collide.
    pub fn with(self, part: u64) -> Self {
        Self(Self(self.0.rotate_left(23) ^ part).generator().next_u64())
    }

    /// A scalar generator, for draws that differ in number from chain to chain.
    pub fn generator(self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.0)
    }

    /// The 128 bits that start a chain's generator in an epoch. Keys have only 64 bits, so a long
    /// run would repeat one; chain and epoch are hashed apart and the results combined.
    pub(super) fn seed_words(self, chain: u64, epoch: u64) -> [u32; 4] {
        let (low, high) = (self.with(chain).with(epoch).0, self.with(!epoch).with(chain).0 | 1);
        [low as u32, (low >> 32) as u32, high as u32, (high >> 32) as u32]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Law {
    /// Standard normal, in single precision; never beyond ±6.6.
    Normal,
    /// Uniform on (0, 1), with 23 bits.
    Uniform,
}

/// One row of a stream's draws. They are widened to f64 where they are used.
#[derive(Clone, Copy)]
pub struct Draws<'a>(pub(super) &'a [Singles]);

impl Draws<'_> {
    pub fn copy_to(self, row: Row) {
        dispatch!(row.level, simd => {
            for (cell, draws) in row.groups.iter().zip(self.0) {
                store(cell, widen(simd, draws));
            }
        });
    }
}

/// Yields `width` rows of independent draws at every tick.
pub struct Stream {
    key: StreamKey,
    law: Law,
    level: Level,
    first_chain: u64,
    states: Vec<[[u32; LANES]; 4]>,
    /// The rows of [`BATCH`] ticks: by coordinate, then by tick, then by group.
    buffer: Vec<Singles>,
    scratch: Vec<Singles>,
    /// The batch that `buffer` holds, and the tick within it.
    batch: Option<u64>,
    tick: usize,
}

impl Stream {
    pub fn new(key: StreamKey, law: Law, first_chain: usize, lanes: usize, width: usize) -> Self {
        let groups = lanes.div_ceil(LANES);
        Self {
            key,
            law,
            level: Level::new(),
            first_chain: first_chain as u64,
            states: vec![[[0; LANES]; 4]; groups],
            buffer: vec![Singles::default(); width * BATCH * groups],
            scratch: vec![Singles::default(); BATCH / 2 * groups],
            batch: None,
            tick: 0,
        }
    }

    /// Makes [`Self::row`] show `tick`. The next tick is cheap; a jump replays part of an epoch.
    #[inline]
    pub fn seek(&mut self, tick: u64) {
        if self.batch != Some(tick / BATCH as u64) {
            self.generate_up_to(tick / BATCH as u64);
        }
        self.tick = (tick % BATCH as u64) as usize;
    }

    #[inline(always)]
    pub fn row(&self, coordinate: usize) -> Draws<'_> {
        let groups = self.states.len();
        Draws(&self.buffer[(coordinate * BATCH + self.tick) * groups..][..groups])
    }

    #[inline(never)]
    fn generate_up_to(&mut self, batch: u64) {
        let epoch_start = batch - batch % EPOCH;
        let next = match self.batch {
            Some(held) if (epoch_start..batch).contains(&held) => held + 1,
            _ => {
                self.reseed(batch / EPOCH);
                epoch_start
            }
        };
        for made in next..=batch {
            for rows in self.buffer.chunks_exact_mut(BATCH * self.states.len()) {
                fill_words(self.level, &mut self.states, rows);
                match self.law {
                    _ if made < batch => {}
                    Law::Normal => to_normals(self.level, rows, &mut self.scratch),
                    Law::Uniform => to_uniforms(self.level, rows),
                }
            }
        }
        self.batch = Some(batch);
    }

    #[cold]
    fn reseed(&mut self, epoch: u64) {
        for lane in 0..self.states.len() * LANES {
            let words = self.key.seed_words(self.first_chain + lane as u64, epoch);
            for (row, word) in self.states[lane / LANES].iter_mut().zip(words) {
                row[lane % LANES] = word;
            }
        }
    }
}

/// One step of xoshiro128+ (Blackman and Vigna). Only its lowest four bits are weak, and no draw
/// rests on them.
#[inline(always)]
fn next_word<S: Simd>(s: &mut [u32x8<S>; 4]) -> Singles {
    let word = s[0] + s[3];
    let shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >> 21);
    Singles(word.to_array())
}

#[inline(never)]
fn fill_words(level: Level, states: &mut [[[u32; LANES]; 4]], rows: &mut [Singles]) {
    let groups = states.len();
    let (first, rest) = rows.split_at_mut(groups);
    let (second, rest) = rest.split_at_mut(groups);
    let (third, fourth) = rest.split_at_mut(groups);
    let fourth = &mut fourth[..groups];
    dispatch!(level, simd => {
        for (i, state) in states.iter_mut().enumerate() {
            let mut s = [
                u32x8::load_array(simd, state[0]),
                u32x8::load_array(simd, state[1]),
                u32x8::load_array(simd, state[2]),
                u32x8::load_array(simd, state[3]),
            ];
            first[i] = next_word(&mut s);
            second[i] = next_word(&mut s);
            third[i] = next_word(&mut s);
            fourth[i] = next_word(&mut s);
            *state = [s[0].to_array(), s[1].to_array(), s[2].to_array(), s[3].to_array()];
        }
    });
}
