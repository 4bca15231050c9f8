//! Splittings that are typed as a word in A, B, O and U. A letter's occurrences share h equally.

use super::language::{Program, Step};
use crate::error::{Error, Result, excerpt};

const MOST_LETTERS: usize = 32;

pub fn is_word(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|letter| "abou".contains(letter))
}

/// Drift, force and friction must each act for a total time h.
fn inconsistency(word: &str) -> Option<&'static str> {
    let has = |letter: char| word.contains(letter);
    match (has('a'), has('b'), has('o'), has('u')) {
        (_, false, ..) => Some("it has no B, so the force never acts"),
        (true, _, _, true) => Some("U already contains A, so the position would drift twice over"),
        (_, _, true, true) => {
            Some("U already contains O, so friction and noise would act twice over")
        }
        (false, _, _, false) => Some("it has neither A nor U, so the position never moves"),
        (_, _, false, false) => {
            Some("it has neither O nor U, so there is no friction and no noise")
        }
        _ => None,
    }
}

pub fn program(word: &str) -> Result<Program> {
    if let Some(reason) = inconsistency(word) {
        return Err(Error::new(format!(
            "`{}` is not a consistent integrator: {reason}.",
            excerpt(word)
        )));
    }
    if word.len() > MOST_LETTERS {
        return Err(Error::new(format!(
            "The limit for a splitting word is {MOST_LETTERS} letters."
        )));
    }
    Ok(Step::build(1, |step| {
        for letter in word.chars() {
            let duration = step.h() / word.matches(letter).count() as f64;
            match letter {
                'a' => step.drift(duration),
                'b' => step.kick(duration),
                'o' => step.refresh(duration),
                _ => step.free_flight(duration),
            }
        }
    }))
}

/// O gives the position none of the step's noise, which limits a word to strong order 1. A word in
/// U and B has order 2 when its kicks fall, on average, at the middle of the step.
pub fn strong_order(word: &str) -> f64 {
    let flights_in = |part: &str| part.matches('u').count();
    let flights_before_kicks: usize = word
        .match_indices('b')
        .map(|(index, _)| flights_in(&word[..index]))
        .sum();
    let flights = flights_in(word);
    let kicks = word.matches('b').count();
    if flights > 0 && 2 * flights_before_kicks == kicks * flights {
        2.0
    } else {
        1.0
    }
}

/// A symmetric splitting has no odd powers of h in its bias, and no bias has a lower order than the paths.
pub fn bias_order(word: &str) -> i32 {
    match word.chars().eq(word.chars().rev()) {
        true => 2,
        false => strong_order(word) as i32,
    }
}
