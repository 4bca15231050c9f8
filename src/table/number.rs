//! Reads one cell as a number, with a decimal point or a decimal comma.

use super::formats::{Format, without_marks};

/// Cells that mean a missing value, in any case.
const MISSING: [&str; 8] = ["", ".", "na", "n/a", "#n/a", "nan", "null", "<na>"];
/// The length of the longest of them. Most cells are longer, and need no comparison.
const LONGEST_MISSING: usize = 4;

/// A sign that may mark decimals or separate thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn character(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// What a number's spelling says about the decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    None,
    /// It must be this one.
    Decimal(Mark),
    /// As in `1.234` or `1,234`, this sign could mark decimals or thousands. The value given is for decimals.
    Either(Mark),
}

pub fn is_missing(cell: &str) -> bool {
    cell.len() <= LONGEST_MISSING && MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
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
        (value, Evidence::Either(Mark::Point)) if format.has_decimal_point => {
            (value, Evidence::Decimal(Mark::Point))
        }
        (value, Evidence::Either(Mark::Comma)) if format.has_decimal_point => {
            (as_thousands(value), Evidence::Decimal(Mark::Point))
        }
        read => read,
    };
    let signed = if format.is_negative { -value } else { value };
    Some((signed, evidence, format))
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
    let is_leading_group =
        |group: &str| (1..=3).contains(&group.len()) && digits(group) && !group.starts_with('0');
    groups.next().is_some_and(is_leading_group)
        && groups.all(|group| group.len() == 3 && digits(group))
}

fn parse_finite(text: &str) -> Option<f64> {
    text.parse::<f64>().ok().filter(|value| value.is_finite())
}

/// The value of `cell` if `decimal` is its decimal mark. The other mark, spaces or apostrophes may
/// separate thousands.
fn read_with(cell: &str, decimal: Mark) -> Option<f64> {
    if decimal == Mark::Point
        && let Some(value) = parse_finite(cell)
    {
        return Some(value);
    }
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_once(decimal.character()).unwrap_or((&cell, ""));
    let is_separator =
        |c: char| c == decimal.other().character() || c.is_whitespace() || c == '\'' || c == '’';
    if whole.contains(is_separator) && !is_grouped(whole, is_separator) {
        return None;
    }
    let digits = whole.replace(is_separator, "");
    let point = if fraction.is_empty() { "" } else { "." };
    parse_finite(&format!("{digits}{point}{fraction}"))
}

fn number(cell: &str) -> Option<(f64, Evidence)> {
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-−.,".contains(c)) {
        return None;
    }
    let has_comma = cell.contains(',');
    if !has_comma {
        if !cell.contains('.') {
            return Some((read_with(cell, Mark::Point)?, Evidence::None));
        }
        // The common case is settled without trying the other reading.
        if let Some(value) = parse_finite(cell)
            && !is_grouped(cell, |c| c == '.')
        {
            return Some((value, Evidence::Decimal(Mark::Point)));
        }
    }
    match (read_with(cell, Mark::Point), read_with(cell, Mark::Comma)) {
        (Some(_), Some(value)) if has_comma => Some((value, Evidence::Either(Mark::Comma))),
        (Some(value), Some(_)) => Some((value, Evidence::Either(Mark::Point))),
        (Some(value), None) => Some((value, Evidence::Decimal(Mark::Point))),
        (None, Some(value)) => Some((value, Evidence::Decimal(Mark::Comma))),
        (None, None) => None,
    }
}
