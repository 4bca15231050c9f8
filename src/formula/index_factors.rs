//! Rewrites a formula so that what would be read as an index is read as a factor. Files of format 1
//! need this, since they were made when `x[2]` meant 2x.

use super::characters::{is_name_part, plain};
use super::index::{Index, index_at};
use super::names::{Meaning, Scope};

/// `formula` with a `*` before each index, which makes the index a factor.
pub fn indices_as_factors(formula: &str) -> String {
    let text: Vec<char> = formula.chars().collect();
    let mut rewritten = String::new();
    // The name that ends at the present character, if any.
    let mut name = String::new();
    for (at, &c) in text.iter().enumerate() {
        rewritten.push(c);
        // A name starts with a letter, so the x of 2x is one.
        match plain(c) {
            part if is_name_part(part) && !(name.is_empty() && part.is_ascii_digit()) => {
                name.push(part.to_ascii_lowercase())
            }
            _ => name.clear(),
        }
        let is_function = matches!(Scope::ANY_NAME.meaning(&name), Some(Meaning::Function(_)));
        let ends_variable = (!name.is_empty() && !is_function) || c == '"';
        let is_index = |index: Index| {
            !index.is_round || (index.number.is_some() && matches!(name.as_str(), "x" | "v"))
        };
        if ends_variable && index_at(&text, at + 1).is_some_and(is_index) {
            rewritten.push('*');
        }
    }
    rewritten
}
