//! A sentence that goes with a result.

use serde::{Deserialize, Serialize};

use crate::keys::Setting;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Note {
    /// Whether it casts doubt on the numbers, or only informs.
    pub warning: bool,
    pub text: String,
    /// The values that the text suggests. Files do not hold them.
    #[serde(skip)]
    pub suggestions: Vec<Suggestion>,
}

/// A value to try for a setting. In the page it is a button.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Suggestion {
    pub label: String,
    pub key: Setting,
    pub value: String,
}

/// Notes are equal if they read the same.
impl PartialEq for Note {
    fn eq(&self, other: &Self) -> bool {
        (self.warning, &self.text) == (other.warning, &other.text)
    }
}

impl Note {
    pub fn new(warning: bool, text: String) -> Self {
        Self {
            warning,
            text,
            suggestions: Vec::new(),
        }
    }

    pub fn warning(text: String) -> Self {
        Self::new(true, text)
    }

    pub fn remark(text: String) -> Self {
        Self::new(false, text)
    }

    pub fn suggesting(mut self, suggestions: impl IntoIterator<Item = Suggestion>) -> Self {
        self.suggestions.extend(suggestions);
        self
    }
}

impl Suggestion {
    pub fn new(key: Setting, value: String) -> Self {
        Self {
            label: format!("Use {key} = {value}"),
            key,
            value,
        }
    }
}
