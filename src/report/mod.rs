//! Results as plain data, and as CSV and JSON.

mod rows;

pub(crate) use rows::{order_rows, predicted_rows, sampled_rows, term_rows};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::experiment::Note;
use crate::settings::{Role, Settings};
use crate::text::shortest;

/// The version of the JSON formats. It rises only when an older reader would misread a file.
pub(crate) const FORMAT: u64 = 1;

/// One line of a result table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Row(Map<String, Value>);

impl Row {
    /// The number in a column; `None` if the value is unknown or there is no such column.
    pub fn number(&self, column: &str) -> Option<f64> {
        self.0.get(column)?.as_f64()
    }

    /// The text in a column such as `method` or `warning`.
    pub fn text(&self, column: &str) -> Option<&str> {
        self.0.get(column)?.as_str()
    }

    pub(crate) fn new<const N: usize>(cells: [(&str, Value); N]) -> Self {
        Self(cells.into_iter().map(|(column, value)| (column.into(), value)).collect())
    }
}

/// The result of a run: a table, the settings that made it, and notes on how far to trust it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    format: u64,
    command: String,
    settings: Map<String, Value>,
    /// False while the run is still going.
    complete: bool,
    rows: Vec<Row>,
    notes: Vec<Note>,
}

impl Report {
    pub(crate) fn new(command: &str, settings: &Settings, complete: bool, rows: Vec<Row>, notes: Vec<Note>) -> Self {
        let settings =
            settings.resolved(&[Role::Numbers]).into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        Self { format: FORMAT, command: command.into(), settings, complete, rows, notes }
    }

    /// The table: one row for each method and step size.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Each note as a sentence, with whether it is a warning.
    pub fn notes(&self) -> impl Iterator<Item = (bool, &str)> {
        self.notes.iter().map(|note| (note.warning, note.text.as_str()))
    }

    /// The table with a header. Numbers have full precision, and an unknown value is an empty cell.
    pub fn to_csv(&self) -> String {
        let header = self.rows.first().map(|row| row.0.keys().map(|column| Value::from(column.as_str())).collect());
        csv(header.into_iter().chain(self.rows.iter().map(|row| row.0.values().cloned().collect())))
    }

    /// Everything, with a format version.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}

fn csv_cell(value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => number.as_f64().map(shortest).unwrap_or_default(),
        Value::Null => String::new(),
        Value::String(text) => {
            // A spreadsheet would run a cell that starts like a formula.
            let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
                "'"
            } else {
                ""
            };
            match text.contains([',', ';', '"', '\n', '\r', '\t']) {
                true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
                false => format!("{guard}{text}"),
            }
        }
        other => other.to_string(),
    }
}

pub(crate) fn csv(lines: impl Iterator<Item = Vec<Value>>) -> String {
    lines.map(|cells| cells.iter().map(csv_cell).collect::<Vec<_>>().join(",") + "\n").collect()
}
