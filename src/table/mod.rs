//! Data tables, as people save them. Whatever was guessed, mapped or left out is reported, and
//! what cannot be known is refused.

mod cells;
mod decode;
mod records;
mod regression;
mod synthetic;

use cells::{ColumnReader, Convention};
use records::Records;
pub use regression::regression;
use serde::{Deserialize, Serialize};
pub use synthetic::synthetic;

use crate::error::{Error, Result, excerpt};
use crate::formula::fold;
use crate::limits;
use crate::text::listed;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// As in the header, and as formulas spell it.
    pub title: String,
    pub key: String,
    /// The numbers, with NaN for an empty cell; or why the column cannot be used.
    pub values: std::result::Result<Vec<f64>, String>,
    /// The two words that were read as 0 and 1.
    pub words: Option<[String; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub name: String,
    pub rows: usize,
    pub columns: Vec<Column>,
    /// What had to be worked out to read it.
    pub remarks: Vec<String>,
}

/// The used columns of the usable rows.
#[derive(Debug)]
pub struct Dataset {
    pub rows: usize,
    /// Which of the table's columns these are.
    pub used: Vec<usize>,
    /// Row after row.
    pub values: Vec<f64>,
    /// What was read, mapped and left out.
    pub summary: String,
}

fn refusal(message: String) -> Error {
    Error::about("data", message)
}

impl Table {
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.len() > limits::TABLE_BYTES {
            return Err(refusal(format!("The limit for a table is {} MB.", limits::TABLE_BYTES / 1_000_000)));
        }
        let (text, mut remarks) = decode::text(bytes).map_err(refusal)?;
        let mut records = Records::sniff(&text);
        let titles = records.header(&mut remarks).map_err(refusal)?;
        if titles.len() > limits::TABLE_COLUMNS {
            return Err(refusal(format!("The limit for a table is {} columns.", limits::TABLE_COLUMNS)));
        }
        let (mut readers, mut rows, mut cells) = (vec![ColumnReader::default(); titles.len()], 0, Vec::new());
        while let Some(line) = records.next(&mut cells).map_err(refusal)? {
            if cells.len() > titles.len() {
                let hint = if records.delimiter == ',' {
                    " A decimal comma in a comma-separated file needs quotes."
                } else {
                    ""
                };
                return Err(refusal(format!(
                    "Line {line} has {} cells, but the header has {}.{hint}",
                    cells.len(),
                    titles.len()
                )));
            }
            if records.is_at_end() && ["total", "totals", "grand_total", "sum"].contains(&fold(&cells[0]).as_str()) {
                remarks.push(format!("left out the totals on line {line}"));
                break;
            }
            rows += 1;
            if rows > limits::TABLE_ROWS || rows * titles.len() > limits::TABLE_BYTES / 2 {
                return Err(refusal(format!(
                    "The limit for a table is {} rows, and 25 million cells.",
                    limits::TABLE_ROWS
                )));
            }
            readers
                .iter_mut()
                .enumerate()
                .for_each(|(index, reader)| reader.add(cells.get(index).map_or("", |cell| cell), line));
        }
        if rows == 0 {
            return Err(refusal("The table has a header but no rows.".into()));
        }
        let convention = Convention::of(&readers, records.delimiter);
        remarks.extend((convention == Convention::Comma).then(|| "read commas as decimal marks".into()));
        let column = |(title, reader): (String, ColumnReader)| {
            let (values, words) = reader.finish(convention);
            Column { key: fold(&title), title, values, words }
        };
        Ok(Self { name: name.into(), rows, columns: titles.into_iter().zip(readers).map(column).collect(), remarks })
    }

    /// The columns' names as formulas spell them.
    pub fn keys(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.key.clone()).collect()
    }

    /// The same table without the numbers of columns that are not `used`.
    pub fn only(&self, used: &[usize]) -> Self {
        let column = |(index, column): (usize, &Column)| match used.contains(&index) {
            true => column.clone(),
            false => Column { title: String::new(), key: column.key.clone(), values: Err(String::new()), words: None },
        };
        Self {
            columns: self.columns.iter().enumerate().map(column).collect(),
            name: self.name.clone(),
            remarks: self.remarks.clone(),
            ..*self
        }
    }

    pub fn select(&self, used: &[usize]) -> Result<Dataset> {
        let mut remarks = self.remarks.clone();
        let mut columns: Vec<&[f64]> = Vec::new();
        for Column { title, key, values, words } in used.iter().map(|&index| &self.columns[index]) {
            let title = excerpt(title);
            if self.columns.iter().filter(|other| other.key == *key).count() > 1 {
                return Err(refusal(format!("More than one column is called `{title}`. Rename one.")));
            }
            columns.push(values.as_ref().map_err(|reason| refusal(format!("Column `{title}` {reason}")))?);
            remarks.extend(
                words
                    .iter()
                    .map(|[zero, one]| format!("read `{title}` as {} = 0 and {} = 1", excerpt(zero), excerpt(one))),
            );
        }
        let usable: Vec<usize> =
            (0..self.rows).filter(|&row| columns.iter().all(|column| !column[row].is_nan())).collect();
        match self.rows - usable.len() {
            0 => {}
            _ if usable.is_empty() => {
                return Err(refusal("No row has a value in every column that the loss uses.".into()));
            }
            missing => remarks.push(format!("left out {missing} with an empty or NA cell in a used column")),
        }
        let remarks = if remarks.is_empty() { String::new() } else { format!("; {}", listed(remarks)) };
        Ok(Dataset {
            summary: format!("Used {} of {} rows of {}{remarks}.", usable.len(), self.rows, excerpt(&self.name)),
            values: usable.iter().flat_map(|&row| columns.iter().map(move |column| column[row])).collect(),
            rows: usable.len(),
            used: used.to_vec(),
        })
    }
}

impl Dataset {
    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.used.len()..][..self.used.len()]
    }
}

#[cfg(test)]
mod tests;
