//! Reads one cell as a number, with a decimal point or a decimal comma.

use super::formats::{Format, without_marks};

/// What a number's spelling says about the convention.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    None,
    /// The decimal mark is a point (0) or a comma (1).
    Decimal(usize),
    /// As in `1.234` (0) or `1,234` (1), that sign could mark decimals or thousands. The value
    /// given is for decimals.
    Either(usize),
}

pub fn is_missing(cell: &str) -> bool {
    cell.len() <= 4
        && ["", ".", "na", "n/a", "#n/a", "nan", "null", "<na>"]
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn is_number(cell: &str) -> bool {
    formatted_number(cell).is_some()
}

/// Whether it is a number with no percent sign, currency or brackets.
pub fn is_plain_number(cell: &str) -> bool {
    number(cell).is_some()
}

/// A percentage's value is still the number before its sign.
pub fn formatted_number(cell: &str) -> Option<(f64, Evidence, Format)> {
    if let Some((value, evidence)) = number(cell) {
        return Some((value, evidence, Format::default()));
    }
    let (format, digits) = without_marks(cell)?;
    let (value, evidence) = match number(digits)? {
        (value, Evidence::Either(0)) if format.has_decimal_point => (value, Evidence::Decimal(0)),
        (value, Evidence::Either(1)) if format.has_decimal_point => {
            (as_thousands(value), Evidence::Decimal(0))
        }
        read => read,
    };
    Some((
        if format.is_negative { -value } else { value },
        evidence,
        format,
    ))
}

/// What a number with three decimals is if its mark separates thousands.
pub fn as_thousands(value: f64) -> f64 {
    (1e3 * value).round()
}

/// The decimal point is moved, so that 12.3% has the same bits as 0.123.
pub fn as_hundredths(value: f64) -> f64 {
    format!("{value}e-2").parse().unwrap_or(value / 100.0)
}

/// Whether `whole` is digits in thousands, with `mark` between them.
fn is_grouped(whole: &str, mark: impl Fn(char) -> bool) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(mark);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0')
    }) && groups.all(|group| group.len() == 3 && digits(group))
}

fn number(cell: &str) -> Option<(f64, Evidence)> {
    const MARKS: [char; 2] = ['.', ','];
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-−.,".contains(c)) {
        return None;
    }
    let parse = |text: &str| text.parse::<f64>().ok().filter(|value| value.is_finite());
    let read = |decimal: usize| {
        if let Some(value) = parse(cell).filter(|_| decimal == 0) {
            return Some(value);
        }
        let cell = cell.replace('−', "-");
        let (whole, fraction) = cell.split_once(MARKS[decimal]).unwrap_or((&cell, ""));
        let groups =
            |c: char| c == MARKS[1 - decimal] || c.is_whitespace() || c == '\'' || c == '’';
        let point = if fraction.is_empty() { "" } else { "." };
        (!whole.contains(groups) || is_grouped(whole, groups))
            .then(|| parse(&format!("{}{point}{fraction}", whole.replace(groups, ""))))?
    };
    match MARKS.map(|mark| cell.contains(mark)) {
        [false, false] => Some((read(0)?, Evidence::None)),
        // The common case is settled without trying the other reading.
        [true, false] if parse(cell).is_some() && !is_grouped(cell, |c| c == '.') => {
            Some((read(0)?, Evidence::Decimal(0)))
        }
        [_, has_comma] => match [read(0), read(1)] {
            [Some(point), Some(comma)] => Some((
                if has_comma { comma } else { point },
                Evidence::Either(usize::from(has_comma)),
            )),
            [point, comma] => point
                .or(comma)
                .map(|value| (value, Evidence::Decimal(usize::from(point.is_none())))),
        },
    }
}
