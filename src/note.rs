//! A sentence that goes with a result.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Note {
    /// Whether it casts doubt on the numbers, or only informs.
    pub warning: bool,
    pub text: String,
}

impl Note {
    pub fn warning(text: String) -> Self {
        Self {
            warning: true,
            text,
        }
    }

    pub fn remark(text: String) -> Self {
        Self {
            warning: false,
            text,
        }
    }
}
