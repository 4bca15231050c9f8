//! The part of a table that a loss uses.

use super::{Column, Remark, Table, refusal};
use crate::error::{Result, excerpt};
use crate::note::Note;
use crate::numerics::extent;
use crate::text::{listed, shortest};

/// Numbers that files use for a missing value.
const MISSING_CODES: [f64; 6] = [-99.0, -999.0, -9999.0, -99999.0, 9999.0, 99999.0];
/// Such a number is suspect if it is so many times as large as any other in its column.
const CODE_RATIO: f64 = 3.0;

/// The used columns of the usable rows.
#[derive(Debug)]
pub struct Dataset {
    pub rows: usize,
    /// Which of the table's columns these are, and their names in formulas.
    pub used: Vec<usize>,
    keys: Vec<String>,
    /// Which of the table's rows these are.
    usable: Vec<usize>,
    /// Row after row.
    pub values: Vec<f64>,
    /// What was read, mapped and left out; and then any doubts about it.
    pub notes: Vec<Note>,
}

/// A warning if a column's cells may not mean what they were read as.
fn doubt(
    Column {
        title,
        values,
        words,
        ..
    }: &Column,
) -> Option<String> {
    let title = excerpt(title);
    if let Some([zero, one]) = words {
        let starts_with_number = |word: &String| {
            word.trim_start_matches(['<', '>', '~', '-', ' '])
                .starts_with(|c: char| c.is_ascii_digit())
        };
        return (starts_with_number(zero) && starts_with_number(one)).then(|| {
            format!(
                "Column `{title}` is text with two values, so `{}` is read as 0 and `{}` as 1. For the numbers in them, remove the rest of the text.",
                excerpt(zero),
                excerpt(one)
            )
        });
    }
    let values = values.as_ref().ok()?;
    let is_suspect = |code: &&f64| {
        let others = || {
            values
                .iter()
                .filter(|value| value != code)
                .map(|value| value.abs())
        };
        let is_only_negative = **code < 0.0
            && values
                .iter()
                .all(|value| value == *code || !value.is_sign_negative());
        values.contains(code) && (is_only_negative || code.abs() > CODE_RATIO * extent(others())[1])
    };
    let code = shortest(*MISSING_CODES.iter().find(is_suspect)?);
    Some(format!(
        "Column `{title}` has {code}, which is used as a number. If it marks a missing value, write NA."
    ))
}

impl Table {
    pub fn select(&self, used: &[usize]) -> Result<Dataset> {
        let chosen = || used.iter().map(|&index| &self.columns[index]);
        let mut remarks: Vec<String> = self.notes().map(String::from).collect();
        let mut columns: Vec<&[f64]> = Vec::new();
        for Column {
            title,
            key,
            values,
            words,
        } in chosen()
        {
            let title = excerpt(title);
            if self
                .columns
                .iter()
                .filter(|other| other.key == *key)
                .count()
                > 1
            {
                return Err(refusal(format!(
                    "More than one column is called `{title}`. Rename one."
                )));
            }
            columns.push(
                values
                    .as_ref()
                    .map_err(|reason| refusal(format!("Column `{title}` {reason}")))?,
            );
            if let Some([zero, one]) = words {
                remarks.push(format!(
                    "read `{title}` as {} = 0 and {} = 1",
                    excerpt(zero),
                    excerpt(one)
                ));
            }
        }
        let usable: Vec<usize> = (0..self.rows)
            .filter(|&row| columns.iter().all(|column| !column[row].is_nan()))
            .collect();
        match self.rows - usable.len() {
            0 => {}
            _ if usable.is_empty() => {
                return Err(refusal(
                    "No row has a value in every column that the loss uses.".into(),
                ));
            }
            missing => remarks.push(format!(
                "left out {missing} with an empty or NA cell in a used column"
            )),
        }
        let remarks = if remarks.is_empty() {
            String::new()
        } else {
            format!("; {}", listed(remarks))
        };
        let summary = format!(
            "Used {} of {} rows of {}{remarks}.",
            usable.len(),
            self.rows,
            excerpt(&self.name)
        );
        let of_rows = self.remarks.iter().filter_map(|remark| match remark {
            Remark::Warning(text) => Some(text.clone()),
            Remark::Note(_) => None,
        });
        let warnings = of_rows
            .chain(chosen().filter_map(doubt))
            .map(|text| Note::warning(format!("data: {text}")));
        Ok(Dataset {
            notes: [Note::remark(summary)]
                .into_iter()
                .chain(warnings)
                .collect(),
            values: usable
                .iter()
                .flat_map(|&row| columns.iter().map(move |column| column[row]))
                .collect(),
            rows: usable.len(),
            usable,
            used: used.to_vec(),
            keys: chosen().map(|column| column.key.clone()).collect(),
        })
    }
}

impl Dataset {
    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.used.len()..][..self.used.len()]
    }

    /// "row 7 (dose = 2.5)", counting the table's rows from 1.
    pub fn describe_row(&self, index: usize) -> String {
        let cell =
            |(key, value): (&String, &f64)| format!("{} = {}", excerpt(key), shortest(*value));
        let cells = super::remark::first_few(self.keys.iter().zip(self.row(index)).map(cell));
        format!("row {} ({cells})", self.usable[index] + 1)
    }
}
