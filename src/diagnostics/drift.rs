//! Whether the chains' common start still moves their average.
//!
//! The run is cut at each mark into a head and a tail. The chains are independent, so a t-test across
//! them tells whether head and tail differ. A difference matters only if dropping the head would move
//! the average by more than its error bar: every run without a burn-in has some.

use super::mixing::halves;
use super::{Chains, Earlier};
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
/// The spread of f drifts if its variance in the two halves of the run differs by this share of their mean.
const SPREAD_DRIFT: f64 = 0.25;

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

/// Each chain's sum of f over some steps.
struct Totals {
    steps: f64,
    sums: Vec<f64>,
}

impl Totals {
    /// The sums over the steps that came after those of `earlier`.
    fn since(&self, earlier: &Self) -> Self {
        let pairs = self.sums.iter().zip(&earlier.sums);
        Self {
            steps: self.steps - earlier.steps,
            sums: pairs.map(|(sum, earlier)| sum - earlier).collect(),
        }
    }

    fn means(&self) -> impl Iterator<Item = f64> + Clone {
        self.sums.iter().map(|sum| sum / self.steps)
    }
}

/// A part of the run that reaches to its end: the sums over it, and over its beginning up to each mark.
struct Stretch {
    whole: Totals,
    heads: Vec<Totals>,
}

impl Stretch {
    fn whole_run(chains: &Chains) -> Self {
        let head = |mark: &Earlier| {
            let mut sums = Vec::with_capacity(chains.now.len());
            for block in &mark.by_block {
                sums.extend(block.values.column(mark.observable));
            }
            Totals {
                steps: mark.averaged as f64,
                sums,
            }
        };
        Self {
            whole: Totals {
                steps: chains.averaged as f64,
                sums: chains.sums().map(|sums| sums.sum).collect(),
            },
            heads: chains.earlier.iter().map(head).collect(),
        }
    }

    /// The part from its mark number `mark` on.
    fn after(&self, mark: usize) -> Self {
        let since_mark = |later: &Totals| later.since(&self.heads[mark]);
        Self {
            whole: since_mark(&self.whole),
            heads: self.heads[mark + 1..].iter().map(since_mark).collect(),
        }
    }

    fn share_of(&self, head: &Totals) -> f64 {
        head.steps / self.whole.steps
    }

    /// For each chain, the mean of its head less that of its tail.
    fn gaps(&self, head: &Totals) -> Moments {
        let tail = self.whole.since(head);
        let pairs = head.means().zip(tail.means());
        let gaps: Vec<f64> = pairs.map(|(head, tail)| head - tail).collect();
        Moments::of(gaps.iter().copied())
    }

    fn drifts(&self) -> bool {
        let standard_error = Moments::of(self.whole.means()).error();
        let differs = |head: &Totals| {
            let gaps = self.gaps(head);
            (self.share_of(head) * gaps.mean).abs() > MATTERS * standard_error
                && is_significant(gaps, FALSE_ALARM)
        };
        let mut heads = self
            .heads
            .iter()
            .filter(|head| self.share_of(head) <= LONGEST_HEAD);
        heads.any(differs) || (self.whole.sums.len() < FEW_CHAINS && self.first_head_stands_out())
    }

    /// Compares the shortest head with the spread of the batches that follow it.
    fn first_head_stands_out(&self) -> bool {
        let [head, _, ..] = &self.heads[..] else {
            return false;
        };
        let chain_count = head.sums.len();
        let tail = self.whole.since(head);
        let tail_mean = Moments::of(tail.means()).mean;
        let ends = self.heads[1..].iter().chain([&self.whole]);
        let mut squares = 0.0;
        for (start, end) in self.heads.iter().zip(ends) {
            let batch = end.since(start);
            for mean in batch.means() {
                squares += batch.steps * (mean - tail_mean) * (mean - tail_mean);
            }
        }
        let degrees = self.heads.len() * chain_count - 1;
        // The variance of a mean over n steps is this over n.
        let variance = squares / degrees as f64;
        let error_over = |steps: f64| (variance / (steps * chain_count as f64)).sqrt();
        let gap = self.gaps(head).mean;
        let gap_error = libm::hypot(error_over(head.steps), error_over(tail.steps));
        (self.share_of(head) * gap).abs() > MATTERS * error_over(self.whole.steps)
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

/// Whether f's spread is still changing. Its mean need not be, where chains start at the centre of a symmetric well.
fn spread_drifts(chains: &Chains) -> bool {
    let Some(halves) = halves(chains) else {
        return false;
    };
    let centre = Moments::of(halves.iter().map(|half| half.mean())).mean;
    let spreads: Vec<f64> = halves
        .iter()
        .map(|half| half.variance() + (half.mean() - centre) * (half.mean() - centre))
        .collect();
    let gains = Moments::of(spreads.chunks(2).map(|pair| pair[1] - pair[0]));
    gains.mean.abs() > SPREAD_DRIFT * Moments::of(spreads.iter().copied()).mean
        && is_significant(gains, FALSE_ALARM)
}

impl Drift {
    /// The drift of f, or of one of the `coordinates` that it depends on.
    pub fn of(chains: &Chains, coordinates: &[usize], start: &[f64]) -> Option<Self> {
        if coordinates_drift(chains, coordinates, start) {
            return Some(Self::GoesOn);
        }
        let run = Stretch::whole_run(chains);
        if !run.drifts() {
            return spread_drifts(chains).then_some(Self::GoesOn);
        }
        let mut early_marks = (0..run.heads.len())
            .filter(|&mark| run.share_of(&run.heads[mark]) <= LONGEST_HEAD / 2.0);
        let settled = early_marks.find(|&mark| !run.after(mark).drifts());
        Some(settled.map_or(Self::GoesOn, |mark| Self::EndsAfter(run.heads[mark].steps)))
    }
}
