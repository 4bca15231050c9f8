//! One column of a table, and the form in which it is stored.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// As in the header, and as formulas spell it.
    pub title: String,
    pub key: String,
    /// The numbers, with NaN for an empty cell; or why the column cannot be used.
    pub values: Result<Vec<f64>, String>,
    pub words: Words,
}

/// The words of a column of text, which its values number from 0 in alphabetical order. A column of
/// numbers has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredWords", into = "StoredWords")]
pub struct Words(pub Vec<String>);

/// Format 1 has only columns of two words, and its layout must stay readable. Any other
/// number is stored as an empty word, which no cell can be, and then all the words as JSON.
type StoredWords = Option<[String; 2]>;

impl From<StoredWords> for Words {
    fn from(stored: StoredWords) -> Self {
        Self(match stored {
            None => Vec::new(),
            Some([mark, list]) if mark.is_empty() => {
                serde_json::from_str(&list).unwrap_or_default()
            }
            Some(pair) => pair.into(),
        })
    }
}

impl From<Words> for StoredWords {
    fn from(Words(words): Words) -> Self {
        match <[String; 2]>::try_from(words) {
            Ok(pair) => Some(pair),
            Err(words) if words.is_empty() => None,
            Err(words) => Some([String::new(), serde_json::json!(words).to_string()]),
        }
    }
}

impl Column {
    /// The two words that were read as 0 and 1, if it has exactly two.
    pub fn two_words(&self) -> Option<&[String; 2]> {
        self.words.0[..].try_into().ok()
    }

    /// Whether it is text that can only be tested, and has no use as a number.
    pub fn is_categorical(&self) -> bool {
        !self.words.0.is_empty() && self.two_words().is_none()
    }
}
