//! Several integrators, at any step sizes, on one Brownian path.
//!
//! The path is drawn in short pieces. Over each it is summed up by η, the noise that the flow U
//! would add: two Wiener integrals that every scheme's noise can be made from. The η of a longer
//! stretch is just U applied piece by piece to a state that starts at zero.

use std::ops::Range;

use super::estimator::Estimator;
use super::noise::NoiseSource;
use crate::model::Model;
use crate::numerics::spend;
use crate::scheme::{Dynamics, Linear, Method, Stage, free_map};
use crate::settings::Config;
use crate::simd::{AffineMap, LaneVector, Law, Stream, StreamKey, add_scaled, apply_affine};

/// Positions and velocities of a block.
#[derive(Clone)]
pub struct State {
    pub position: LaneVector,
    pub velocity: LaneVector,
}

impl State {
    pub fn at(position: &[f64], velocity: &[f64], lanes: usize) -> Self {
        Self {
            position: LaneVector::filled(position, lanes),
            velocity: LaneVector::filled(velocity, lanes),
        }
    }

    /// One chain's position, and then its velocity.
    pub fn lane(&self, lane: usize) -> impl Iterator<Item = f64> + '_ {
        self.position.lane(lane).chain(self.velocity.lane(lane))
    }

    pub fn copy_from(&self, other: &Self) {
        self.position.copy_from(&other.position);
        self.velocity.copy_from(&other.velocity);
    }

    fn apply(&self, linear: Linear, gradient: &LaneVector) {
        apply_affine(
            &linear.into(),
            &self.position,
            &self.velocity,
            gradient,
            None,
            None,
        );
    }
}

/// A method that takes its noise from a [`BrownianPath`].
pub struct CoupledChain {
    pub state: State,
    pub steps: u64,
    stages: Vec<Stage>,
    /// The stage that comes next, and how many gradients this step has had.
    next: usize,
    evaluations: usize,
    /// How long each noisy stage listens to the path, and how many have done so.
    window: f64,
    windows: u64,
    heard: State,
    estimator: Estimator,
    draws: NoiseSource,
}

impl CoupledChain {
    pub fn new(
        config: &Config,
        model: &Model,
        method: &Method,
        h: f64,
        chains: Range<usize>,
    ) -> Self {
        let (lanes, zero) = (chains.len(), vec![0.0; config.dimension]);
        let mut draws = NoiseSource::new(config, model, h, chains);
        let (state, mut estimator) = (
            State::at(&config.x0, &config.v0, lanes),
            Estimator::new(model, method, &mut draws),
        );
        estimator.prime(&state.position, &draws);
        let stages = method.scheme.stages(h, config.dynamics);
        let window = stages
            .iter()
            .find_map(Stage::noise)
            .map_or(h, |noise| noise.duration);
        let heard = State::at(&zero, &zero, lanes);
        Self {
            state,
            steps: 0,
            stages,
            next: 0,
            evaluations: 0,
            window,
            windows: 0,
            heard,
            estimator,
            draws,
        }
    }

    /// Between steps, puts it at `state` as if it had started there.
    pub fn move_to(&mut self, state: &State) {
        self.state.copy_from(state);
        self.estimator.prime(&self.state.position, &self.draws);
    }

    /// When it has heard enough of the path for its next noisy stage.
    fn due(&self) -> f64 {
        (self.windows + 1) as f64 * self.window
    }

    /// Runs up to and through its next noisy stage, and on to the end of the step if that was the last.
    fn act(&mut self) {
        if self.next == 0 {
            self.draws.seek(self.steps);
        }
        let noisy: Vec<usize> = (self.next..self.stages.len())
            .filter(|&i| self.stages[i].noise().is_some())
            .collect();
        let end = if noisy.len() > 1 {
            noisy[0] + 1
        } else {
            self.stages.len()
        };
        for stage in &self.stages[self.next..end] {
            let Stage::Move(linear, noise) = stage else {
                self.estimator
                    .evaluate(&self.state.position, &self.draws, self.evaluations);
                self.evaluations += 1;
                continue;
            };
            self.state.apply(*linear, self.estimator.gradient());
            let targets = [&self.state.position, &self.state.velocity];
            for (target, weights) in targets
                .into_iter()
                .zip(noise.iter().flat_map(|noise| noise.weights))
            {
                for (source, weight) in [&self.heard.position, &self.heard.velocity]
                    .into_iter()
                    .zip(weights)
                {
                    target
                        .iter()
                        .zip(source.iter())
                        .for_each(|(target, source)| add_scaled(target, weight, source));
                }
            }
        }
        self.heard
            .position
            .iter()
            .chain(self.heard.velocity.iter())
            .for_each(|row| row.fill(0.0));
        self.windows += 1;
        self.next = end % self.stages.len();
        if self.next == 0 {
            (self.steps, self.evaluations) = (self.steps + 1, 0);
        }
    }
}

/// A step fine enough to stand for the exact solution beside step `h`: its error is a thousandth of
/// UBU's at `h`. It is finer still where `h` is long beside the dynamics' own `time_scale`.
pub fn reference_step(h: f64, time_scale: f64) -> f64 {
    h / 32.0 / (h / time_scale).clamp(1.0, 32.0).ceil()
}

/// A Brownian path, and the exact solution along it: UBU at a step too fine to matter.
pub struct BrownianPath {
    pub exact: State,
    /// −1 mirrors the path.
    pub sign: f64,
    pub time: f64,
    finest: f64,
    dynamics: Dynamics,
    normals: [Stream; 2],
    ticks: u64,
    gradient: Estimator,
    unused: NoiseSource,
    cost: f64,
}

impl BrownianPath {
    /// Paths with the same `name` are the same path.
    pub fn new(
        config: &Config,
        model: &Model,
        name: u64,
        finest: f64,
        chains: Range<usize>,
    ) -> Self {
        let (key, lanes) = (
            StreamKey::new(config.seed).with(u64::MAX).with(name),
            chains.len(),
        );
        let mut unused = NoiseSource::new(config, model, finest, chains.clone());
        Self {
            exact: State::at(&config.x0, &config.v0, lanes),
            sign: 1.0,
            time: 0.0,
            finest,
            dynamics: config.dynamics,
            normals: [0, 1].map(|slot| {
                Stream::new(
                    key.with(slot),
                    Law::Normal,
                    chains.start,
                    lanes,
                    config.dimension,
                )
            }),
            ticks: 0,
            gradient: Estimator::new(model, &config.methods[0].with_full_gradient(), &mut unused),
            unused,
            cost: lanes as f64 * (model.gradient_cost() + 100.0 * config.dimension as f64),
        }
    }

    /// Moves on to the next moment at which one of `riders` can act, and lets those act that can.
    pub async fn advance(&mut self, riders: &mut [&mut CoupledChain]) {
        let end = riders
            .iter()
            .map(|rider| rider.due())
            .fold(f64::INFINITY, f64::min);
        self.cover(end - self.time, riders).await;
        self.time = end;
        riders
            .iter_mut()
            .filter(|rider| rider.due() < end + 1e-6 * self.finest)
            .for_each(|rider| rider.act());
    }

    /// Moves the exact solution on by `duration`, while `riders` listen.
    pub async fn cover(&mut self, duration: f64, riders: &[&mut CoupledChain]) {
        let pieces = (duration / self.finest - 1e-6).ceil().max(1.0);
        let half = free_map(duration / pieces / 2.0, self.dynamics);
        let sign = self.sign;
        let half = AffineMap {
            shared_x: sign * half.shared_x,
            shared_v: sign * half.shared_v,
            own_v: sign * half.own_v,
            ..half
        };
        for _ in 0..pieces as u64 {
            self.free_flow(&half, riders);
            self.gradient
                .evaluate(&self.exact.position, &self.unused, 0);
            self.exact.apply(
                Linear {
                    kick: -duration / pieces,
                    ..Linear::IDENTITY
                },
                self.gradient.gradient(),
            );
            self.free_flow(&half, riders);
            spend(self.cost).await;
        }
    }

    fn free_flow(&mut self, map: &AffineMap, riders: &[&mut CoupledChain]) {
        self.normals
            .iter_mut()
            .for_each(|stream| stream.seek(self.ticks));
        self.ticks += 1;
        for State { position, velocity } in
            riders.iter().map(|rider| &rider.heard).chain([&self.exact])
        {
            apply_affine(
                map,
                position,
                velocity,
                position,
                Some(&self.normals[0]),
                Some(&self.normals[1]),
            );
        }
    }
}
