//! Refuses a time that holds too few steps, or too many.

use super::Config;
use crate::error::{Error, Result};
use crate::keys::{Setting, View};
use crate::limits;
use crate::scheme::Method;
use crate::text::brief;

impl Config {
    pub(super) fn check_step_counts(&self) -> Result<()> {
        for &h in &self.step_sizes {
            if self.step_count(self.time, h) == 0 {
                let message = format!(
                    "A time of {} holds no step of size {}.",
                    brief(self.time),
                    brief(h)
                );
                return Err(Error::about(Setting::Time, message));
            }
            let is_run = |method: &Method| match self.view {
                View::Order => method.scheme.strong_order.is_some(),
                View::Theory => method.scheme.is_in_theory(),
                View::Step | View::Sample | View::Error => true,
            };
            let step_count = self.step_count(self.time, h);
            let has_no_iteration =
                |method: &&Method| is_run(method) && method.scheme.iterations(step_count) == 0;
            if let Some(method) = self.methods.iter().find(has_no_iteration) {
                let message = format!(
                    "A time of {} holds no iteration of {}, which takes {} leaps of size {}.",
                    brief(self.time),
                    method.label(),
                    method.scheme.program.leaps,
                    brief(h)
                );
                return Err(Error::about(Setting::Time, message));
            }
            if (self.time + self.burn_in) / h > limits::STEP_COUNT {
                let key = if self.burn_in > self.time {
                    Setting::BurnIn
                } else {
                    Setting::Time
                };
                return Err(Error::about(
                    key,
                    format!("At step {} this is past the limit of 2⁵³ steps.", brief(h)),
                ));
            }
        }
        Ok(())
    }
}
