//! The statistics of a run so far, as figures, notes and reports read them.

use super::Statistics;

/// Every run starts unmixed. Before this much simulated time, an unfinished one is not blamed for it.
const GRACE: f64 = 200.0;

pub struct Record<'a> {
    /// The simulated time that the latest statistics cover.
    pub time: f64,
    pub chains: usize,
    /// By step size, then by milestone, then by method.
    pub levels: Vec<Vec<&'a [Statistics]>>,
}

impl<'a> Record<'a> {
    /// Whether its warnings say more than that the run has only just begun.
    pub fn is_past_its_start(&self, is_done: bool) -> bool {
        is_done || self.time >= GRACE
    }

    /// A method's statistics at a step size, from the first milestone on.
    pub fn history(
        &self,
        level: usize,
        method: usize,
    ) -> impl Iterator<Item = &'a Statistics> + '_ {
        self.levels[level]
            .iter()
            .map(move |methods| &methods[method])
    }

    /// A method's latest statistics, with the step size of each.
    pub fn latest<'b>(
        &'b self,
        method: usize,
        steps: &'b [f64],
    ) -> impl Iterator<Item = (f64, &'a Statistics)> + Clone + 'b {
        self.levels
            .iter()
            .zip(steps)
            .filter_map(move |(level, &h)| Some((h, &level.last()?[method])))
    }
}
