//! Suggests the known name that a misspelt one is nearest to.

use super::excerpt;

/// Characters of a name that are compared for a suggestion, which takes time quadratic in their number.
const COMPARED_LENGTH: usize = 64;
/// A suggestion may be one edit away, and one more for each so many characters typed. Chosen by trial.
const CHARACTERS_PER_EDIT: usize = 4;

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
