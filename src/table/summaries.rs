//! Finds rows that sum or average the others, and so are no data.
//!
//! A row is left out only if its label says what it is. One that merely equals a sum or a mean may do
//! so by chance, so it stays, with a warning.

use super::labels::{Label, LabelledRow};
use super::remark::{Remark, first_few, on_lines};
use crate::error::excerpt;

/// Chance matches are common among small whole numbers. So a row without a label counts only near the
/// end of the table, or where it matches in two columns, or where its value is at least this large.
const LARGE_VALUE: f64 = 50.0;
const NEAR_THE_END: usize = 3;
/// The rounding of a sum, as a share of it.
const ROUNDING: f64 = 1e-9;

/// The sum of one column over some rows, without its empty cells.
#[derive(Clone, Copy, Default)]
struct Sum {
    total: f64,
    count: usize,
    nonzero: usize,
    first: f64,
    varies: bool,
}

impl Sum {
    fn add(&mut self, value: f64) {
        if !value.is_nan() {
            self.first = if self.count == 0 { value } else { self.first };
            self.varies |= value != self.first;
            self.total += value;
            self.count += 1;
            self.nonzero += usize::from(value != 0.0);
        }
    }

    fn mean(self) -> f64 {
        self.total / self.count as f64
    }
}

/// Whether `shown` is `exact`, or is that rounded to its own decimals, of which it has at least `fewest`.
fn is_rounded_from(shown: f64, exact: f64, fewest: usize) -> bool {
    let miss = (shown - exact).abs();
    let decimals = || {
        shown
            .to_string()
            .split_once('.')
            .map_or(0, |parts| parts.1.len())
    };
    miss <= ROUNDING * exact.abs()
        || (miss <= 0.5 && decimals() >= fewest && miss <= 0.5 * libm::exp10(-(decimals() as f64)))
}

// The rows that a summary may be of: all that were kept; those under no suspicion; those since the
// last summary or suspect; and those since the last summary that was left out.
const KEPT: usize = 0;
const UNSUSPECTED: usize = 1;
const SINCE_SUSPECT: usize = 2;
const SINCE_LEFT_OUT: usize = 3;
const EVERY_SUM: [usize; 4] = [KEPT, UNSUSPECTED, SINCE_SUSPECT, SINCE_LEFT_OUT];

/// The numeric columns, and what the rows so far add up to.
struct Search<'a> {
    columns: &'a [&'a [f64]],
    row_count: usize,
    /// Over each of the sets of rows in [`EVERY_SUM`].
    sums: [Vec<Sum>; 4],
}

impl Search<'_> {
    fn values<'s>(&'s self, row: usize, sums: &'s [Sum]) -> impl Iterator<Item = (f64, Sum)> + 's {
        self.columns
            .iter()
            .map(move |column| column[row])
            .zip(sums.iter().copied())
            .filter(|pair| !pair.0.is_nan())
    }

    /// Whether the numbers of `row` bear out its label.
    fn confirms(&self, row: usize, label: Label, sums: &[Sum]) -> bool {
        let fewest_rows = if label == Label::Total { 1 } else { 2 };
        let matches = |(value, sum): &(f64, Sum)| {
            // A statistic's label may be a name, whose value is near the mean by chance.
            let decimals = if label == Label::Total { 0 } else { 2 };
            let is_mean = (sum.varies || label == Label::Total)
                && is_rounded_from(*value, sum.mean(), decimals);
            sum.count >= fewest_rows
                && (is_mean || (*value != 0.0 && is_rounded_from(*value, sum.total, decimals)))
        };
        let (given, matching) = (
            self.values(row, sums).count(),
            self.values(row, sums).filter(matches).count(),
        );
        matching > 0
            && if label == Label::Total {
                2 * matching >= given
            } else {
                matching == given
            }
    }

    /// Whether `row` holds the count of the values above it, in every column.
    fn counts(&self, row: usize) -> bool {
        let mut values = self.values(row, &self.sums[KEPT]).peekable();
        values.peek().is_some() && values.all(|(value, sum)| value == sum.count as f64)
    }

    /// Whether every number of `row` is the sum or the mean of its column, and that is unlikely to be chance.
    fn suspects(&self, row: usize, sums: &[Sum]) -> bool {
        let is_near_the_end = row + NEAR_THE_END >= self.row_count;
        let matches = |(value, sum): (f64, Sum)| {
            let is_sum = sum.nonzero >= 2 && is_rounded_from(value, sum.total, 2);
            is_sum || (is_near_the_end && sum.varies && is_rounded_from(value, sum.mean(), 2))
        };
        // A first column of row numbers goes on counting in a summary.
        let counts_rows = self.columns.len() > 1
            && self.columns[0].len() > 1
            && self.columns[0][row] == self.columns[0][0] + row as f64;
        let values = || self.values(row, sums).skip(usize::from(counts_rows));
        if !values().all(matches) {
            return false;
        }
        match values().collect::<Vec<_>>()[..] {
            [] => false,
            [(value, sum)] => sum.count >= 3 && (is_near_the_end || value.abs() >= LARGE_VALUE),
            ref several => {
                is_near_the_end || several.iter().any(|pair| pair.0.abs() >= LARGE_VALUE)
            }
        }
    }

    fn add(&mut self, row: usize, to: &[usize]) {
        for &which in to {
            self.sums[which]
                .iter_mut()
                .zip(self.columns)
                .for_each(|(sum, column)| sum.add(column[row]));
        }
    }

    fn restart(&mut self, which: usize) {
        self.sums[which].fill(Sum::default());
    }
}

/// The rows to leave out, and what to say. `columns` are the numeric ones, and `lines` has each row's line.
pub fn find(
    columns: &[&[f64]],
    labelled: &[LabelledRow],
    lines: &[usize],
) -> (Vec<usize>, Vec<Remark>) {
    let row_count = lines.len();
    let empty = vec![Sum::default(); columns.len()];
    let mut search = Search {
        columns,
        row_count,
        sums: std::array::from_fn(|_| empty.clone()),
    };
    // A total may also stand above the rows that it sums.
    let mut of_unlabelled = vec![Sum::default(); columns.len()];
    let label_of = |row: usize| {
        labelled
            .binary_search_by_key(&row, |found| found.row)
            .ok()
            .map(|at| &labelled[at])
    };
    for row in (0..row_count).filter(|&row| label_of(row).is_none()) {
        of_unlabelled
            .iter_mut()
            .zip(columns)
            .for_each(|(sum, column)| sum.add(column[row]));
    }
    let footer_start = (0..row_count)
        .rfind(|&row| label_of(row).is_none())
        .map_or(row_count, |last| last + 1);
    let mut uses = std::collections::HashMap::<&str, usize>::new();
    labelled
        .iter()
        .for_each(|found| *uses.entry(&found.text).or_default() += 1);

    let (mut left_out, mut doubted, mut matching) =
        (Vec::<&LabelledRow>::new(), Vec::new(), Vec::new());
    for (row, &line) in lines.iter().enumerate() {
        if let Some(found @ &LabelledRow { label, .. }) = label_of(row) {
            // A label that many rows have is a category, such as `mean` in a column of statistics.
            let is_unique = uses[found.text.as_str()] == 1;
            let in_footer = row >= footer_start;
            let follows_summary = left_out.last().is_some_and(|last| last.row + 1 == row);
            let is_confirmed = search
                .sums
                .iter()
                .chain([&of_unlabelled])
                .any(|sums| search.confirms(row, label, sums));
            let is_summary = match label {
                Label::Total => is_confirmed || (in_footer && is_unique),
                Label::MentionsTotal => is_confirmed,
                Label::Statistic => {
                    in_footer && (is_confirmed || follows_summary || search.counts(row))
                }
            };
            if is_summary {
                left_out.push(found);
                search.restart(SINCE_SUSPECT);
                search.restart(SINCE_LEFT_OUT);
                continue;
            }
            if label == Label::Total || (in_footer && is_unique) {
                doubted.push(found);
                search.add(row, &EVERY_SUM);
                continue;
            }
        }
        if search.sums.iter().any(|sums| search.suspects(row, sums)) {
            matching.push(line);
            search.add(row, &[KEPT, SINCE_LEFT_OUT]);
            search.restart(SINCE_SUSPECT);
        } else {
            search.add(row, &EVERY_SUM);
        }
    }

    let named = |rows: &[&LabelledRow]| {
        first_few(
            rows.iter()
                .map(|found| format!("`{}` on line {}", excerpt(&found.text), lines[found.row])),
        )
    };
    let mut remarks = Vec::new();
    if !left_out.is_empty() {
        remarks.push(Remark::Note(format!(
            "left out the summary rows ({})",
            named(&left_out)
        )));
    }
    if !doubted.is_empty() {
        remarks.push(Remark::Warning(format!(
            "Some rows are labelled like summaries, but are used as data: {}. Remove them if they are no data.",
            named(&doubted)
        )));
    }
    if !matching.is_empty() {
        remarks.push(Remark::Warning(format!(
            "The numbers on {} are the sum or the mean of rows above, but are used as data. Remove any row that is a total or an average.",
            on_lines(&matching)
        )));
    }
    (left_out.iter().map(|found| found.row).collect(), remarks)
}
