//! Reads a column's cells as numbers, in whichever convention they are written, or as two words.

use super::number::{Evidence, as_hundredths, as_thousands, formatted_number, is_missing};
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
