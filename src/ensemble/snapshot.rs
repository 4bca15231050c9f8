//! A block's whole state as plain data, and what statistics read of it.

use serde::{Deserialize, Serialize};

use super::marks::Mark;
use super::monitor::{Checks, monitor_size};

/// Random streams need no saving: they follow from `steps`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    /// Steps taken, burn-in included.
    pub steps: u64,
    pub count: usize,
    /// For each method, for each chain, the numbers that `Chains::rows` holds. Empty at the start.
    pub methods: Vec<Vec<f64>>,
    /// For each method, what SAGA remembers of each row.
    pub memories: Vec<Vec<f64>>,
    /// The weight of all checks so far. While it is 0, there are no `monitors`.
    pub checked: u64,
    /// For each method, for each chain, the numbers of its monitor.
    pub monitors: Vec<Vec<f64>>,
    /// In ascending order.
    pub marks: Vec<Mark>,
}

/// The sums of some values and of their squares.
#[derive(Clone, Copy, Debug)]
pub struct Sums {
    pub count: f64,
    pub sum: f64,
    pub squares: f64,
}

impl Sums {
    pub fn mean(self) -> f64 {
        self.sum / self.count
    }

    /// The mean square distance from the mean.
    pub fn variance(self) -> f64 {
        self.squares / self.count - self.mean() * self.mean()
    }

    /// The sums of the values that came after those of `earlier`.
    pub fn since(self, earlier: Self) -> Self {
        Self {
            count: self.count - earlier.count,
            sum: self.sum - earlier.sum,
            squares: self.squares - earlier.squares,
        }
    }
}

/// One chain of one method.
#[derive(Clone, Copy)]
pub struct ChainSummary<'a> {
    /// Of f less the centre.
    pub sums: Sums,
    pub position: &'a [f64],
    pub velocity: &'a [f64],
    /// A file of format 1 has none.
    pub checks: Option<Checks<'a>>,
}

impl Snapshot {
    /// The numbers of each chain of a method.
    pub(super) fn numbers(&self, method: usize) -> impl Iterator<Item = &[f64]> {
        let numbers = &self.methods[method];
        numbers.chunks(numbers.len() / self.count)
    }

    /// The chains of a method, whose sums are over `averaged` steps.
    pub fn chains(
        &self,
        method: usize,
        dimension: usize,
        averaged: u64,
    ) -> impl Iterator<Item = ChainSummary<'_>> {
        let size = monitor_size(dimension);
        self.numbers(method)
            .enumerate()
            .map(move |(chain, numbers)| ChainSummary {
                sums: Sums {
                    count: averaged as f64,
                    sum: numbers[0],
                    squares: numbers[1],
                },
                position: &numbers[2..][..dimension],
                velocity: &numbers[2 + dimension..][..dimension],
                checks: (self.checked > 0).then(|| Checks {
                    numbers: &self.monitors[method][chain * size..][..size],
                    weight: self.checked as f64,
                }),
            })
    }

    /// Each chain's sums after `averaged` steps, if there is a mark there.
    pub fn sums_at(&self, method: usize, averaged: u64) -> Option<impl Iterator<Item = Sums>> {
        let mark = self.marks.iter().find(|mark| mark.averaged == averaged)?;
        Some(mark.sums[method].chunks(2).map(move |pair| Sums {
            count: averaged as f64,
            sum: pair[0],
            squares: pair[1],
        }))
    }

    /// How many numbers it has.
    pub fn size(&self) -> usize {
        let marks = self.marks.iter().flat_map(|mark| &mark.sums);
        self.methods
            .iter()
            .chain(&self.memories)
            .chain(&self.monitors)
            .chain(marks)
            .map(Vec::len)
            .sum()
    }
}
