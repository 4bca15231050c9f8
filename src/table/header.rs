//! A table's header: its column names and its delimiter.

use super::number::is_number;
use super::records::{Delimiter, Record};
use super::remark::Remark;

pub struct Header {
    pub delimiter: Delimiter,
    /// A column of row names has an empty one.
    pub titles: Vec<String>,
    /// The rows start after this line.
    pub last_line: usize,
    pub remarks: Vec<Remark>,
    /// Whether a `#`, quotes or a delimiter of its own show that the line was written as names.
    pub is_marked: bool,
}

impl Header {
    pub fn has_quotes(&self) -> bool {
        self.titles.iter().any(|title| title.contains('"'))
    }

    pub fn has_number(&self) -> bool {
        self.titles.iter().any(|title| is_number(title))
    }
}

pub fn wrong_width(record: &Record, width: usize, delimiter: Delimiter) -> String {
    let hint = match delimiter {
        Delimiter::COMMA => " A decimal comma in a comma-separated file needs quotes.",
        Delimiter::Spaces => {
            " Where spaces separate cells, a cell that is empty or has a space needs quotes."
        }
        _ => "",
    };
    format!(
        "Line {} has {} cells, but the header has {width}.{hint}",
        record.line,
        record.cells.len()
    )
}
