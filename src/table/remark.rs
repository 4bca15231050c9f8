//! What had to be worked out to read a table.

use serde::{Deserialize, Serialize};

use crate::text::listed;

/// Items past this many are counted, not named, so that a remark stays one readable sentence.
const MOST_NAMED: usize = 5;
/// Stored tables hold each remark as one text. A warning's starts with this.
const WARNING_MARK: &str = "warning: ";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum Remark {
    /// A clause that says what was done, such as "read commas as decimal marks".
    Note(String),
    /// Whole sentences about a reading that may be wrong.
    Warning(String),
}

impl From<String> for Remark {
    fn from(text: String) -> Self {
        match text.strip_prefix(WARNING_MARK) {
            Some(warning) => Self::Warning(warning.into()),
            None => Self::Note(text),
        }
    }
}

impl From<Remark> for String {
    fn from(remark: Remark) -> Self {
        match remark {
            Remark::Note(text) => text,
            Remark::Warning(text) => format!("{WARNING_MARK}{text}"),
        }
    }
}

/// "1 line" or "3 lines".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `items` as a list, with a count of the rest.
pub fn first_few(items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = items.len().saturating_sub(MOST_NAMED);
    listed(
        items
            .take(MOST_NAMED)
            .chain((rest > 0).then(|| format!("{rest} more"))),
    )
}

/// "line 4" or "lines 4 and 5".
pub fn on_lines(lines: &[usize]) -> String {
    format!(
        "line{} {}",
        if lines.len() == 1 { "" } else { "s" },
        first_few(lines.iter().map(usize::to_string))
    )
}
