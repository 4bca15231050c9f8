//! Whether the chains' common start still moves their average.
//!
//! The run is cut at each mark into a head and a tail. The chains are independent, so a t-test across
//! them tells whether head and tail differ. A difference matters only if dropping the head would move
//! the average by more than its error bar: every run without a burn-in has some.

use super::Chains;
use crate::ensemble::Sums;
use crate::numerics::{Moments, student_tail};

/// The chance that one test finds drift where there is none. A sweep makes some hundreds of them.
const FALSE_ALARM: f64 = 1e-5;
/// Drift matters if it moves the average by this many standard errors.
const MATTERS: f64 = 2.0;
/// A head is at most this share of what is tested.
const LONGEST_HEAD: f64 = 0.6;
/// With fewer chains than this a t-test across them has little power, so the stretches between marks
/// serve as batches too.
const FEW_CHAINS: usize = 8;
/// A coordinate drifts if the chains end this many of its standard deviations from their average, all on one side.
const COORDINATE_DRIFT: f64 = 0.5;

#[derive(Clone, Copy)]
pub enum Drift {
    /// None can be seen after this many steps.
    EndsAfter(f64),
    GoesOn,
}

/// Whether values from independent chains have a mean other than 0.
fn is_significant(values: Moments, false_alarm: f64) -> bool {
    values.count > 1.0
        && student_tail(values.mean / values.error(), values.count as usize - 1) < false_alarm
}

/// A part of the run that reaches to its end: each chain's sums over it, and over its beginning up to each mark.
struct Stretch {
    wholes: Vec<Sums>,
    heads: Vec<Vec<Sums>>,
}

impl Stretch {
    /// The part from its mark number `mark` on.
    fn after(&self, mark: usize) -> Self {
        let since = |sums: &Vec<Sums>| {
            sums.iter()
                .zip(&self.heads[mark])
                .map(|(later, &start)| later.since(start))
                .collect()
        };
        Self {
            wholes: since(&self.wholes),
            heads: self.heads[mark + 1..].iter().map(since).collect(),
        }
    }

    fn share_of(&self, head: &[Sums]) -> f64 {
        head[0].count / self.wholes[0].count
    }

    /// For each chain, the mean of its head less that of its tail.
    fn gaps(&self, head: &[Sums]) -> Moments {
        Moments::of(
            head.iter()
                .zip(&self.wholes)
                .map(|(&head, whole)| head.mean() - whole.since(head).mean()),
        )
    }

    fn drifts(&self) -> bool {
        let standard_error = Moments::of(self.wholes.iter().map(|sums| sums.mean())).error();
        let differs = |head: &Vec<Sums>| {
            let gaps = self.gaps(head);
            (self.share_of(head) * gaps.mean).abs() > MATTERS * standard_error
                && is_significant(gaps, FALSE_ALARM)
        };
        let mut heads = self
            .heads
            .iter()
            .filter(|head| self.share_of(head) <= LONGEST_HEAD);
        heads.any(differs) || (self.wholes.len() < FEW_CHAINS && self.first_head_stands_out())
    }

    /// Compares the shortest head with the spread of the batches that follow it.
    fn first_head_stands_out(&self) -> bool {
        let [head, _, ..] = &self.heads[..] else {
            return false;
        };
        let tail = self.after(0);
        let tail_mean = Moments::of(tail.wholes.iter().map(|sums| sums.mean())).mean;
        let ends = self.heads[1..].iter().chain([&self.wholes]);
        let batches = self.heads.iter().zip(ends).flat_map(|(starts, ends)| {
            ends.iter()
                .zip(starts)
                .map(|(end, &start)| end.since(start))
        });
        // The variance of a mean over n steps is this over n.
        let degrees = batches.clone().count() - 1;
        let variance = batches
            .map(|batch| batch.count * (batch.mean() - tail_mean) * (batch.mean() - tail_mean))
            .sum::<f64>()
            / degrees as f64;
        let error_over = |steps: f64| (variance / (steps * head.len() as f64)).sqrt();
        let gap = self.gaps(head).mean;
        let gap_error = libm::hypot(error_over(head[0].count), error_over(tail.wholes[0].count));
        (self.share_of(head) * gap).abs() > MATTERS * error_over(self.wholes[0].count)
            && student_tail(gap / gap_error, degrees) < FALSE_ALARM
    }
}

/// Whether the chains all end on one side of their averages in some coordinate. `start` is where they began.
fn coordinates_drift(chains: &Chains, coordinates: &[usize], start: &[f64]) -> bool {
    coordinates.iter().any(|&i| {
        let Some(displacements) = chains.displacements(i) else {
            return false;
        };
        let leads = Moments::of(
            chains
                .now
                .iter()
                .zip(&displacements)
                .map(|(chain, sums)| chain.position[i] - start[i] - sums.mean()),
        );
        let spread = Moments::of(displacements.iter().map(|sums| sums.variance()))
            .mean
            .sqrt();
        leads.mean.abs() > COORDINATE_DRIFT * spread
            && is_significant(leads, FALSE_ALARM / coordinates.len() as f64)
    })
}

impl Drift {
    /// The drift of f, or of one of the `coordinates` that it depends on.
    pub fn of(chains: &Chains, coordinates: &[usize], start: &[f64]) -> Option<Self> {
        if coordinates_drift(chains, coordinates, start) {
            return Some(Self::GoesOn);
        }
        let run = Stretch {
            wholes: chains.sums().collect(),
            heads: chains.earlier.clone(),
        };
        if !run.drifts() {
            return None;
        }
        let mut early_marks = (0..run.heads.len())
            .filter(|&mark| run.share_of(&run.heads[mark]) <= LONGEST_HEAD / 2.0);
        let settled = early_marks.find(|&mark| !run.after(mark).drifts());
        Some(settled.map_or(Self::GoesOn, |mark| {
            Self::EndsAfter(run.heads[mark][0].count)
        }))
    }
}
