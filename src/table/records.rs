//! Splits text into records of cells.

use std::borrow::Cow;

use crate::limits;

#[derive(Clone, Copy, PartialEq)]
pub enum Delimiter {
    Sign(char),
    /// Any run of spaces and tabs, as numpy and R write by default.
    Spaces,
    /// The table has one column.
    None,
}

impl Delimiter {
    pub const COMMA: Self = Self::Sign(',');
    /// In a tie the later one is taken. The comma is first, since it may be a decimal mark.
    pub const SIGNS: [Self; 4] = [
        Self::COMMA,
        Self::Sign('|'),
        Self::Sign(';'),
        Self::Sign('\t'),
    ];

    fn is(self, c: char) -> bool {
        match self {
            Self::Sign(sign) => c == sign,
            Self::Spaces => c == ' ' || c == '\t',
            Self::None => false,
        }
    }
}

/// A line that is not blank, or several if a quoted cell has line breaks.
#[derive(Clone, Default)]
pub struct Record<'a> {
    pub line: usize,
    /// Without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
    /// How many cells there are with those.
    pub written_cells: usize,
    pub starts_quoted: bool,
    /// As it stands in the file.
    pub text: &'a str,
}

impl Record<'_> {
    /// What follows an unquoted `#` in the first cell.
    pub fn after_hash(&self) -> Option<&str> {
        self.cells[0]
            .strip_prefix('#')
            .filter(|_| !self.starts_quoted)
    }

    /// Whether it starts as comments do. `#5` and `#N/A` may be cells.
    pub fn looks_like_comment(&self) -> bool {
        self.after_hash().is_some_and(|rest| rest.starts_with(' '))
            || self.text.trim_start_matches(is_padding).starts_with("# ")
    }

    /// Whether it is only a line drawn with dashes, as under the header of a Markdown table.
    fn is_rule(&self) -> bool {
        self.cells
            .iter()
            .all(|cell| cell.chars().all(|c| "-=:+".contains(c)))
            && self.text.contains("---")
    }
}

#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a str,
    pub delimiter: Delimiter,
    line: usize,
}

/// Spaces, a byte-order mark, a zero-width space, DOS's end-of-file mark, or NUL.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
}

fn is_line_break(c: char) -> bool {
    c == '\n' || c == '\r'
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: Delimiter) -> Self {
        Self {
            rest: text,
            delimiter,
            line: 1,
        }
    }

    /// Reads the next record into `record`, and says whether there was one.
    pub fn next(&mut self, record: &mut Record<'a>) -> Result<bool, String> {
        while !self.rest.is_empty() {
            let start = self.rest;
            record.line = self.line;
            record.starts_quoted = self.after_padding().starts_with('"');
            record.cells.clear();
            while record.cells.len() <= limits::TABLE_COLUMNS && self.cell(&mut record.cells)? {}
            record.text = &start[..start.len() - self.rest.len()];
            let width = record
                .cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1);
            record.written_cells = record.cells.len();
            record.cells.truncate(width);
            if width > 0 && !record.is_rule() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The text from the next cell's first character on.
    fn after_padding(&self) -> &'a str {
        let is_delimiter = |c: char| self.delimiter == Delimiter::Sign(c);
        self.rest
            .trim_start_matches(|c| is_padding(c) && !is_line_break(c) && !is_delimiter(c))
    }

    /// Reads one cell, and says whether the record goes on.
    fn cell(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result<bool, String> {
        let delimiter = self.delimiter;
        let mut rest = self.after_padding();
        let mut quoted = String::new();
        while let Some(inside) = rest.strip_prefix('"') {
            let close = inside
                .find('"')
                .ok_or_else(|| format!("A quote on line {} is never closed.", self.line))?;
            // Two quotes in a row stand for one.
            rest = &inside[close + 1..];
            let is_doubled = rest.starts_with('"');
            quoted += &inside[..close + usize::from(is_doubled)];
        }
        self.line += quoted.bytes().filter(|&byte| byte == b'\n').count();
        let end = rest.find(|c| delimiter.is(c) || is_line_break(c));
        let (plain, rest) = rest.split_at(end.unwrap_or(rest.len()));
        cells.push(match quoted.is_empty() {
            true => plain.trim_matches(is_padding).into(),
            false => (quoted + plain).trim_matches(is_padding).to_string().into(),
        });
        let goes_on = rest.starts_with(|c| delimiter.is(c));
        self.line += usize::from(!goes_on);
        self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
        Ok(goes_on)
    }
}
