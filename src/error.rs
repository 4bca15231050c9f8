//! The one error type: what is wrong with the input, and where.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::keys::Setting;

/// Characters that are shown of a mistake, and on each side of it, so that a message fits on a line.
const CONTEXT: usize = 30;
/// Characters of a user's text that a message quotes.
const EXCERPT_LENGTH: usize = 60;
/// Characters of a name that are compared for a suggestion, which takes time quadratic in their number.
const COMPARED_LENGTH: usize = 64;
/// A suggestion may be one edit away, and one more for each so many characters typed. Chosen by trial.
const CHARACTERS_PER_EDIT: usize = 4;

/// A refusal of bad input, in words meant for the person who typed it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Error {
    key: Option<String>,
    message: String,
    place: Option<Box<Place>>,
    /// A name in a formula that means nothing, and could become a constant.
    #[serde(skip)]
    unknown_name: Option<String>,
}

/// Errors are equal if they read the same.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (&self.key, &self.message, &self.place) == (&other.key, &other.message, &other.place)
    }
}

/// The text on either side of a mistake, and the mistake itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Place {
    before: String,
    wrong: String,
    after: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            key: None,
            message: message.into(),
            place: None,
            unknown_name: None,
        }
    }

    pub(crate) fn about(setting: Setting, message: impl Into<String>) -> Self {
        Self::new(message).for_setting(setting)
    }

    /// For a flag that is no setting, or a name that the user took for one.
    pub(crate) fn about_name(name: &str, message: impl Into<String>) -> Self {
        Self {
            key: Some(excerpt(name)),
            ..Self::new(message)
        }
    }

    pub(crate) fn for_setting(mut self, setting: Setting) -> Self {
        self.key.get_or_insert_with(|| setting.name().into());
        self
    }

    pub(crate) fn with_unknown_name(self, name: &str) -> Self {
        Self {
            unknown_name: Some(name.into()),
            ..self
        }
    }

    pub(crate) fn unknown_name(&self) -> Option<&str> {
        self.unknown_name.as_deref()
    }

    /// Says which file is at fault.
    pub(crate) fn within(self, file: &str) -> Self {
        Self {
            message: format!("{file}: {}", self.message),
            ..self
        }
    }

    /// Points at characters `start..end` of `text`.
    pub(crate) fn at(mut self, text: &[char], start: usize, end: usize) -> Self {
        let piece = |from: usize, to: usize| {
            text[from.min(text.len())..to.min(text.len())]
                .iter()
                .collect()
        };
        let end = end.min(start + CONTEXT);
        self.place = Some(Box::new(Place {
            before: piece(start.saturating_sub(CONTEXT), start),
            wrong: piece(start, end),
            after: piece(end, end + CONTEXT),
        }));
        self
    }

    /// The setting at fault, if the error is about one.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// What is wrong, without the key.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(key) = &self.key {
            write!(out, "{key}: ")?;
        }
        out.write_str(&self.message)?;
        if let Some(Place {
            before,
            wrong,
            after,
        }) = self.place.as_deref()
        {
            let indent = " ".repeat(before.chars().count());
            let carets = "^".repeat(wrong.chars().count().max(1));
            write!(out, "\n  {before}{wrong}{after}\n  {indent}{carets}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// The start of a user's text, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let mut short: String = text.chars().take(EXCERPT_LENGTH).map(printable).collect();
    if text.chars().nth(EXCERPT_LENGTH).is_some() {
        short.push('…');
    }
    short
}

/// " Did you mean …?" for the nearest of `known`, or nothing if none is near.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed: Vec<char> = typed
        .to_ascii_lowercase()
        .chars()
        .take(COMPARED_LENGTH)
        .collect();
    let nearest = known
        .into_iter()
        .map(|word| (edit_distance(&typed, word), word))
        .min_by_key(|&(distance, _)| distance);
    let most_edits = 1 + typed.len() / CHARACTERS_PER_EDIT;
    match nearest {
        // Some of what was typed must be left.
        Some((distance, word)) if distance <= most_edits && distance < typed.len() => {
            format!(" Did you mean `{}`?", excerpt(word))
        }
        _ => String::new(),
    }
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`: the
/// optimal string alignment distance.
fn edit_distance(a: &[char], b: &str) -> usize {
    let b: Vec<char> = b.chars().take(COMPARED_LENGTH).collect();
    // Entry (i, j) is the distance between the first i characters of `a` and the first j of `b`.
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            if i == 0 || j == 0 {
                table[i][j] = i + j;
                continue;
            }
            let replace = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let delete = table[i - 1][j] + 1;
            let insert = table[i][j - 1] + 1;
            let mut least = replace.min(delete).min(insert);
            let are_swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            if are_swapped {
                least = least.min(table[i - 2][j - 2] + 1);
            }
            table[i][j] = least;
        }
    }
    table[a.len()][b.len()]
}
