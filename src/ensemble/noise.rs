//! The random numbers of a block, drawn once a step and shared by its methods.
//!
//! Each use has a stream of its own, keyed by seed, step size and purpose, so a method sees the
//! same numbers whichever others run beside it.

use std::ops::Range;

use crate::model::Model;
use crate::settings::Config;
use crate::simd::{LaneVector, Law, Stream, StreamKey};

const THERMAL: u64 = 0;
const GRADIENT: u64 = 1;
const ROWS: u64 = 2;

/// The draws that a stochastic gradient reads at one of a step's evaluations.
pub struct GradientDraws {
    streams: Vec<Stream>,
    rows: LaneVector,
}

impl GradientDraws {
    pub fn seek(&mut self, tick: u64) -> &LaneVector {
        let calls = self.streams.len();
        for (call, stream) in self.streams.iter_mut().enumerate() {
            stream.seek(tick);
            for coordinate in 0..self.rows.count() / calls {
                stream
                    .component(coordinate)
                    .copy_to(self.rows.component(coordinate * calls + call));
            }
        }
        &self.rows
    }
}

pub struct NoiseSource {
    key: StreamKey,
    pub chains: Range<usize>,
    /// The step that the draws are for.
    pub step: u64,
    dimension: usize,
    laws: Vec<Law>,
    normals: Vec<Stream>,
    draws: Vec<GradientDraws>,
}

impl NoiseSource {
    pub fn new(config: &Config, model: &Model, h: f64, chains: Range<usize>) -> Self {
        let key = StreamKey::new(config.seed).with(h.to_bits());
        Self {
            key,
            chains,
            step: 0,
            dimension: model.dimension,
            laws: model.draws.clone(),
            normals: Vec::new(),
            draws: Vec::new(),
        }
    }

    fn stream(&self, key: StreamKey, law: Law) -> Stream {
        Stream::new(
            key,
            law,
            self.chains.start,
            self.chains.len(),
            self.dimension,
        )
    }

    /// Makes sure of `count` normals for each coordinate at every step.
    pub fn reserve_normals(&mut self, count: usize) {
        for slot in self.normals.len()..count {
            self.normals
                .push(self.stream(self.key.with(THERMAL).with(slot as u64), Law::Normal));
        }
    }

    /// Makes sure of draws for `count` stochastic gradients at every step.
    pub fn reserve_draws(&mut self, count: usize) {
        for evaluation in self.draws.len()..count {
            self.draws.push(self.new_draws(evaluation as u64));
        }
    }

    pub fn new_draws(&self, evaluation: u64) -> GradientDraws {
        let key = self.key.with(GRADIENT).with(evaluation);
        let streams = self
            .laws
            .iter()
            .enumerate()
            .map(|(call, &law)| self.stream(key.with(call as u64), law))
            .collect();
        GradientDraws {
            streams,
            rows: LaneVector::new(self.laws.len() * self.dimension, self.chains.len()),
        }
    }

    /// The key for choosing mini-batches.
    pub fn rows_key(&self) -> StreamKey {
        self.key.with(ROWS)
    }

    #[inline(always)]
    pub fn seek(&mut self, step: u64) {
        self.step = step;
        for stream in &mut self.normals {
            stream.seek(step);
        }
        for draws in &mut self.draws {
            draws.seek(step);
        }
    }

    #[inline(always)]
    pub fn normals(&self, slot: Option<usize>) -> Option<&Stream> {
        Some(&self.normals[slot?])
    }

    pub fn draws(&self, evaluation: usize) -> &LaneVector {
        &self.draws[evaluation].rows
    }
}
