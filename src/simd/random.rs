//! Random streams: one xoshiro128+ generator for each chain, stepped in SIMD lanes.
//!
//! A stream's value is a pure function of its key, the chain's number and the tick. The generator
//! is seeded afresh every [`EPOCH`] refills of its buffer, so a stream can start at any tick, and no generator
//! state has to travel between workers or into files.

use fearless_simd::{Level, dispatch, f64x8, prelude::*, u32x8};
use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::lanes::{LANES, Lanes, hoisted, store};
use super::variates::{Inverter, Singles, centred, to_uniforms, widen};

/// Rows that are generated together.
const BATCH: usize = 8;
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
        let (low, high) = (
            self.with(chain).with(epoch).0,
            self.with(!epoch).with(chain).0 | 1,
        );
        [
            low as u32,
            (low >> 32) as u32,
            high as u32,
            (high >> 32) as u32,
        ]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Law {
    /// Standard normal, in single precision; never beyond ±6.3.
    Normal,
    /// Uniform on (0, 1), in single precision.
    Uniform,
}

/// One group's generators.
type State = [[u32; LANES]; 4];
/// One group's draws for the rows of a batch.
type Batch = [Singles; BATCH];

/// One row of a stream's draws. They are widened to f64 where they are used.
#[derive(Clone, Copy)]
pub struct Draws<'a> {
    groups: &'a [Batch],
    row: usize,
}

impl<'a> Draws<'a> {
    pub(super) const NONE: Self = Self {
        groups: &[],
        row: 0,
    };

    #[inline(always)]
    pub(super) fn of(stream: Option<&'a Stream>, coordinate: usize) -> Self {
        match stream {
            Some(stream) => stream.component(coordinate),
            None => Self::NONE,
        }
    }

    /// Just so many groups. A loop over them then needs no checks of its own.
    #[inline(always)]
    pub(super) fn first(self, count: usize) -> Self {
        Self {
            groups: &self.groups[..count],
            ..self
        }
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(self, simd: S, group: usize) -> f64x8<S> {
        widen(simd, &self.groups[group][self.row % BATCH])
    }

    pub fn copy_to(self, row: Lanes) {
        dispatch!(row.level, simd => {
            let draws = self.first(row.groups.len());
            for (group, cell) in row.groups.iter().enumerate() {
                store(cell, draws.load(simd, group));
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
    states: Vec<State>,
    width: usize,
    /// The rows of `ticks` ticks in turn: by batch, and then by group.
    buffer: Vec<Batch>,
    ticks: u64,
    /// The number of the refill that `buffer` holds, and the present tick's first row within it.
    held: Option<u64>,
    first_row: usize,
}

impl Stream {
    pub fn new(key: StreamKey, law: Law, first_chain: usize, lanes: usize, width: usize) -> Self {
        let groups = lanes.div_ceil(LANES);
        // As few ticks as nearly fill whole batches, so that the buffer stays in the processor's cache.
        let fills =
            |ticks: &usize| 10 * ticks * width >= 9 * (ticks * width).next_multiple_of(BATCH);
        let ticks = (1..BATCH).find(fills).unwrap_or(BATCH);
        Self {
            key,
            law,
            level: Level::new(),
            first_chain: first_chain as u64,
            states: vec![[[0; LANES]; 4]; groups],
            width,
            buffer: vec![Batch::default(); (ticks * width).div_ceil(BATCH) * groups],
            ticks: ticks as u64,
            held: None,
            first_row: 0,
        }
    }

    /// Makes [`Self::component`] show `tick`. The next tick is cheap; a jump replays part of an epoch.
    #[inline(always)]
    pub fn seek(&mut self, tick: u64) {
        let within = self
            .held
            .map(|held| tick.wrapping_sub(held * self.ticks))
            .filter(|&within| within < self.ticks);
        self.first_row = self.width * within.unwrap_or_else(|| self.refill(tick)) as usize;
    }

    #[inline(always)]
    pub fn component(&self, coordinate: usize) -> Draws<'_> {
        let (groups, row) = (self.states.len(), self.first_row + coordinate);
        Draws {
            groups: &self.buffer[row / BATCH * groups..][..groups],
            row,
        }
    }

    /// Returns the place of `tick` among those that the buffer then holds.
    #[inline(never)]
    fn refill(&mut self, tick: u64) -> u64 {
        let wanted = tick / self.ticks;
        let epoch_start = wanted - wanted % EPOCH;
        let next = match self.held {
            Some(held) if (epoch_start..wanted).contains(&held) => held + 1,
            _ => {
                self.reseed(wanted / EPOCH);
                epoch_start
            }
        };
        for made in next..=wanted {
            for rows in self.buffer.chunks_exact_mut(self.states.len()) {
                match self.law {
                    _ if made < wanted => fill_words(self.level, &mut self.states, rows),
                    Law::Normal => fill_normals(self.level, &mut self.states, rows),
                    Law::Uniform => {
                        fill_words(self.level, &mut self.states, rows);
                        to_uniforms(self.level, rows.as_flattened_mut());
                    }
                }
            }
        }
        self.held = Some(wanted);
        tick % self.ticks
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

/// One step of xoshiro128+ (Blackman and Vigna). Only its lowest four bits are weak, and they
/// are the last digits of a draw.
#[inline(always)]
fn next_word<S: Simd>(s: &mut [u32x8<S>; 4], one: u32) -> Singles {
    let word = s[0] + s[3];
    let shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >> 21);
    centred(word, one)
}

/// Fills a group's batch with words, and calls `between` before each.
#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    state: &mut State,
    one: u32,
    batch: &mut Batch,
    mut between: impl FnMut(usize),
) {
    let [a, b, c, d] = *state;
    let mut s = [
        u32x8::load_array(simd, a),
        u32x8::load_array(simd, b),
        u32x8::load_array(simd, c),
        u32x8::load_array(simd, d),
    ];
    for (row, word) in batch.iter_mut().enumerate() {
        between(row);
        *word = next_word(&mut s, one);
    }
    *state = [
        s[0].to_array(),
        s[1].to_array(),
        s[2].to_array(),
        s[3].to_array(),
    ];
}

#[inline(never)]
fn fill_words(level: Level, states: &mut [State], rows: &mut [Batch]) {
    let one = hoisted(1);
    dispatch!(level, simd => {
        for (state, batch) in states.iter_mut().zip(rows) {
            fill(simd, state, one, batch, |_| {});
        }
    });
}

/// Each group's words are made while the group before it is turned into normals: the one needs the
/// processor's vector units, and the other mostly its scalar ones.
#[inline(never)]
fn fill_normals(level: Level, states: &mut [State], rows: &mut [Batch]) {
    let (one, inverter) = (hoisted(1), Inverter::new());
    let Some((mut previous, rest)) = rows.split_first_mut() else {
        return;
    };
    fill_words(level, &mut states[..1], std::slice::from_mut(previous));
    dispatch!(level, simd => {
        for (state, batch) in states[1..].iter_mut().zip(rest) {
            fill(simd, state, one, batch, #[inline(always)] |row| inverter.apply(simd, &mut previous[row]));
            previous = batch;
        }
        for group in previous {
            inverter.apply(simd, group);
        }
    });
}
