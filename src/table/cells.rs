//! Reads a column's cells as numbers, in whichever convention they are written, or as two words.

use super::formats::{Format, without_marks};
use super::records::Delimiter;
use crate::error::excerpt;
use crate::formula::fold;

/// Which sign is the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Convention {
    Point,
    Comma,
    /// The cells do not tell. `1.234` or `1,234` is then a decimal only if that mark is likely.
    Unknown {
        point_is_likely: bool,
        comma_is_likely: bool,
    },
}

/// What a number's spelling says about the convention.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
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
fn formatted_number(cell: &str) -> Option<(f64, Evidence, Format)> {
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
fn as_thousands(value: f64) -> f64 {
    (1e3 * value).round()
}

/// The decimal point is moved, so that 12.3% has the same bits as 0.123.
fn as_hundredths(value: f64) -> f64 {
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

/// A cell to quote in a message.
#[derive(Clone)]
struct Example(String);

impl Example {
    fn new(cell: &str, line: usize) -> Self {
        Self(format!("`{}` on line {line}", excerpt(cell)))
    }
}

#[derive(Clone, Default)]
pub struct ColumnReader {
    values: Vec<f64>,
    has_number: bool,
    /// For the point and the comma: a cell in which it must be the decimal mark; and the rows, with
    /// an example, in which it could be.
    decimal: [Option<Example>; 2],
    either: [(Vec<u32>, Option<Example>); 2],
    /// Up to three different words, folded and as first seen.
    words: Vec<(String, String, Example)>,
    /// A percentage, and a number other than 0 that is none.
    percentage: Option<Example>,
    other_number: Option<Example>,
    /// Up to two different currencies.
    currencies: Vec<(&'static str, Example)>,
    has_brackets: bool,
    has_lone_point: bool,
}

impl ColumnReader {
    pub fn add(&mut self, cell: &str, line: usize) {
        if self.words.len() > 2 {
            return;
        }
        let example = || Example::new(cell, line);
        let value = if is_missing(cell) {
            self.has_lone_point |= cell == ".";
            f64::NAN
        } else if let Some((value, evidence, format)) = formatted_number(cell) {
            self.has_number = true;
            self.has_brackets |= format.is_bracketed;
            if format.is_percentage {
                self.percentage.get_or_insert_with(example);
            } else if value != 0.0 {
                self.other_number.get_or_insert_with(example);
            }
            if let Some(currency) = format.currency
                && self.currencies.len() < 2
                && self.currencies.iter().all(|known| known.0 != currency)
            {
                self.currencies.push((currency, example()));
            }
            match evidence {
                Evidence::Decimal(mark) => _ = self.decimal[mark].get_or_insert_with(example),
                Evidence::Either(mark) => {
                    self.either[mark].0.push(self.values.len() as u32);
                    self.either[mark].1.get_or_insert_with(example);
                }
                Evidence::None => {}
            }
            value
        } else {
            let lower: String = cell.chars().flat_map(char::to_lowercase).collect();
            let known = self.words.iter().position(|word| word.0 == lower);
            known.unwrap_or_else(|| {
                self.words.push((lower, cell.into(), example()));
                self.words.len() - 1
            }) as f64
        };
        self.values.push(value);
    }

    /// Whether it has numbers and no words.
    pub fn is_numeric(&self) -> bool {
        self.has_number && self.words.is_empty()
    }

    /// What was made of marks in its cells, each as the start of a clause that the column's name ends.
    pub fn readings(&self) -> Vec<&'static str> {
        let readings = [
            (
                self.percentage.is_some(),
                "read percentages as fractions in",
            ),
            (!self.currencies.is_empty(), "dropped the currency sign in"),
            (self.has_brackets, "read numbers in brackets as negative in"),
        ];
        let of_numbers = readings
            .into_iter()
            .filter(|(applies, _)| *applies && self.is_numeric())
            .map(|pair| pair.1);
        of_numbers
            .chain(
                self.has_lone_point
                    .then_some("read a lone `.` as missing in"),
            )
            .collect()
    }

    /// The numbers or why there are none, and the words behind 0 and 1.
    pub fn finish(mut self, file: Convention) -> (Result<Vec<f64>, String>, Option<[String; 2]>) {
        match &self.words[..] {
            [] => (self.numbers(file), None),
            [first, ..] if self.has_number => (
                Err(format!("has {}, which is not a number.", first.2.0)),
                None,
            ),
            [first, second] => {
                let swapped = (fold(&second.1), &second.0) < (fold(&first.1), &first.0);
                let words = if swapped {
                    [second.1.clone(), first.1.clone()]
                } else {
                    [first.1.clone(), second.1.clone()]
                };
                self.values
                    .iter_mut()
                    .filter(|_| swapped)
                    .for_each(|value| *value = 1.0 - *value);
                (Ok(self.values), Some(words))
            }
            [.., last] => (
                Err(format!(
                    "is text, such as {}. Text can be used only if it has exactly two values.",
                    last.2.0
                )),
                None,
            ),
        }
    }

    fn numbers(mut self, file: Convention) -> Result<Vec<f64>, String> {
        if let Some((percentage, other)) = self.percentage.as_ref().zip(self.other_number.as_ref())
        {
            return Err(format!(
                "mixes percentages, as in {}, and other numbers, as in {}.",
                percentage.0, other.0
            ));
        }
        if let [(_, first), (_, second)] = &self.currencies[..] {
            return Err(format!(
                "mixes currencies, as in {} and {}.",
                first.0, second.0
            ));
        }
        let convention = match &self.decimal {
            [Some(point), Some(comma)] => {
                return Err(format!(
                    "mixes decimal points, as in {}, and decimal commas, as in {}.",
                    point.0, comma.0
                ));
            }
            [Some(_), None] => Convention::Point,
            [None, Some(_)] => Convention::Comma,
            [None, None] => file,
        };
        for (mark, (rows, example)) in self.either.iter().enumerate() {
            match (convention, example) {
                (
                    Convention::Unknown {
                        point_is_likely,
                        comma_is_likely,
                    },
                    Some(example),
                ) if ![point_is_likely, comma_is_likely][mark] => {
                    return Err(format!(
                        "has {}, whose separator could mark decimals or thousands. Save it with decimal points and no thousands separators, between commas.",
                        example.0
                    ));
                }
                _ if convention == [Convention::Comma, Convention::Point][mark] => {
                    rows.iter().for_each(|&row| {
                        self.values[row as usize] = as_thousands(self.values[row as usize])
                    });
                }
                _ => {}
            }
        }
        if self.percentage.is_some() {
            self.values
                .iter_mut()
                .for_each(|value| *value = as_hundredths(*value));
        }
        Ok(self.values)
    }
}

impl Convention {
    /// What the columns agree on. Programs put semicolons between decimal commas.
    pub fn of(columns: &[ColumnReader], delimiter: Delimiter) -> Self {
        let numeric = || columns.iter().filter(|column| column.words.is_empty());
        match [0, 1].map(|mark| numeric().any(|column| column.decimal[mark].is_some())) {
            [true, false] => Self::Point,
            [false, true] => Self::Comma,
            [mixed, _] => Self::Unknown {
                point_is_likely: !mixed && delimiter != Delimiter::Sign(';'),
                comma_is_likely: !mixed && delimiter == Delimiter::Sign(';'),
            },
        }
    }
}
