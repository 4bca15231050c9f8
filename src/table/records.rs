//! Splits text into records of cells, and finds the delimiter and the header.

use std::borrow::Cow;

use super::cells::{is_missing, is_number};

/// Records that are looked at before deciding.
const SAMPLE: usize = 200;
/// Stands for the delimiter of a table with one column.
const NONE: char = '\0';

type Cells<'a> = Vec<Cow<'a, str>>;

#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a str,
    pub delimiter: char,
    line: usize,
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
}

impl<'a> Records<'a> {
    /// Takes the delimiter under which the most records fit a header. In a tie the comma comes
    /// last, since it may be a decimal mark.
    pub fn sniff(text: &'a str) -> Self {
        let with = |delimiter: char| Self { rest: text, delimiter, line: 1 };
        let fitting = |delimiter: &char| {
            let mut records = with(*delimiter);
            let width = records.header(&mut Vec::new()).map_or(0, |titles| titles.len());
            let sample = records.sample();
            // A row whose last cells are empty is short, but still fits.
            let fits = sample.iter().filter(|cells| width > 1 && (2..=width).contains(&cells.len())).count();
            1000 * fits / sample.len().max(1)
        };
        let best =
            [',', '|', ';', '\t'].iter().map(|delimiter| (fitting(delimiter), *delimiter)).max_by_key(|pair| pair.0);
        with(best.filter(|best| best.0 > 0).map_or(NONE, |best| best.1))
    }

    fn sample(&self) -> Vec<Cells<'a>> {
        let (mut records, mut cells) = (self.clone(), Vec::new());
        std::iter::from_fn(|| records.next(&mut cells).ok()?.map(|_| cells.clone())).take(SAMPLE).collect()
    }

    /// Reads up to the end of the header, passing over any title.
    pub fn header(&mut self, remarks: &mut Vec<String>) -> Result<Vec<String>, String> {
        let sample = self.sample();
        let usual = |width: usize| sample.iter().filter(|cells| cells.len() == width).count();
        let width = sample.iter().map(Vec::len).max_by_key(|&width| (usual(width), width)).unwrap_or(0);
        let has_number = |cells: &Cells| cells.iter().any(|cell| is_number(cell));
        let mut index = sample.iter().position(|cells| cells.len() >= width).unwrap_or(0);
        // A line of words above another, and above rows with numbers, is a title.
        let is_words = |cells: &Cells| {
            cells.len() >= width && !has_number(cells) && !cells.iter().skip(1).any(|cell| is_missing(cell))
        };
        while sample.get(index + 1).is_some_and(is_words) && sample[index + 2..].iter().take(5).any(has_number) {
            index += 1;
        }
        let mut cells = Vec::new();
        for _ in 0..=index {
            self.next(&mut cells)?.ok_or("The table is empty.")?;
        }
        if cells.iter().all(|cell| is_number(cell) || is_missing(cell)) {
            return Err("The first row is all numbers. The table needs a header that names its columns.".into());
        }
        remarks.extend(
            (index > 0)
                .then(|| format!("passed over {index} line{} above the header", if index > 1 { "s" } else { "" })),
        );
        Ok(cells.iter().map(|cell| cell.to_string()).collect())
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.chars().all(|c| is_padding(c) || c == self.delimiter)
    }

    /// Reads the next record that is not blank, without its trailing empty cells. Returns its line.
    pub fn next(&mut self, cells: &mut Cells<'a>) -> Result<Option<usize>, String> {
        while !self.rest.is_empty() {
            let line = self.line;
            cells.clear();
            while cells.len() <= crate::limits::TABLE_COLUMNS && self.cell(cells)? {}
            cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
            let is_comment = cells.first().is_some_and(|first| first.starts_with("# "));
            if !cells.is_empty() && !is_comment {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Reads one cell, and says whether the record goes on.
    fn cell(&mut self, cells: &mut Cells<'a>) -> Result<bool, String> {
        let delimiter = self.delimiter;
        let ends = |c: char| c == delimiter || c == '\n' || c == '\r';
        let mut rest = self.rest.trim_start_matches(|c| is_padding(c) && !ends(c));
        let mut quoted = String::new();
        while let Some(inside) = rest.strip_prefix('"') {
            let close = inside.find('"').ok_or_else(|| format!("A quote on line {} is never closed.", self.line))?;
            // Two quotes in a row stand for one.
            quoted += &inside[..close + usize::from(inside[close + 1..].starts_with('"'))];
            rest = &inside[close + 1..];
        }
        self.line += quoted.bytes().filter(|&byte| byte == b'\n').count();
        let (plain, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        cells.push(match quoted.is_empty() {
            true => plain.trim_matches(is_padding).into(),
            false => (quoted + plain).trim_matches(is_padding).to_string().into(),
        });
        let goes_on = rest.starts_with(delimiter);
        self.line += usize::from(!goes_on);
        self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
        Ok(goes_on)
    }
}
