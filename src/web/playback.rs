//! Turns the time between frames into steps of the sample view.

use super::countdown;
use crate::experiment::LiveRun;

#[derive(Default)]
pub struct Playback {
    /// The step being shown, with its fraction.
    shown: f64,
    /// A step to reach as fast as possible, playing or not.
    jump: u64,
}

impl Playback {
    pub fn jump(&mut self, live: &LiveRun, steps: u64) {
        self.jump = self
            .jump
            .max(live.steps())
            .saturating_add(steps)
            .min(live.total_steps());
    }

    pub fn cancel_jump(&mut self) {
        self.jump = 0;
    }

    pub fn is_jumping(&self, live: &LiveRun) -> bool {
        live.steps() < self.jump
    }

    /// Lets `time` of simulated time pass, or as much of it as fits in `milliseconds`.
    pub fn pass(&mut self, live: &mut LiveRun, time: f64, milliseconds: f64) {
        let wanted = (self.shown + time / live.h).max(self.jump as f64);
        live.advance(wanted.ceil() as u64, countdown(milliseconds));
        self.shown = if live.is_done() {
            live.steps() as f64
        } else {
            wanted.min(live.steps() as f64)
        };
    }

    /// How far the latest step has been shown, from 0 to 1.
    pub fn phase(&self, live: &LiveRun) -> f64 {
        (1.0 - (live.steps() as f64 - self.shown)).clamp(0.0, 1.0)
    }
}
