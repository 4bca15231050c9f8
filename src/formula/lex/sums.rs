//! The head of a sum, its index, and coordinates whose number is computed from it.

use super::{Construct, Kind, Lexer};
use crate::error::{Result, excerpt};
use crate::formula::characters::is_name_part;
use crate::formula::expr::Shorthand;
use crate::formula::functions::is_reserved;

impl Lexer<'_> {
    /// Reads `name`, which is at `start..end`, if it is one of those three. Returns where that ends.
    pub(super) fn part_of_a_sum(
        &mut self,
        name: &str,
        start: usize,
        end: usize,
    ) -> Result<Option<usize>> {
        if let Some(end) = self.head_of_sum(name, start, end)? {
            return Ok(Some(end));
        }
        let as_value = |name: &str| Kind::Value(Shorthand::Name(name.into()).into());
        if self.is_index(name) {
            return Ok(Some(self.push(as_value(name), start, end)));
        }
        let Some(letter) = name
            .chars()
            .next()
            .filter(|&letter| self.scope.has_vector(letter))
        else {
            return Ok(None);
        };
        let coordinate = Kind::Construct(Construct::Coordinate(letter));
        Ok(match &name[1..] {
            "" | "_" if self.has_computed_index(end) => Some(self.push(coordinate, start, end)),
            // `x_i`
            rest => rest
                .strip_prefix('_')
                .filter(|index| self.is_index(index))
                .map(|index| {
                    self.push(coordinate, start, end);
                    self.push(as_value(index), start, end)
                }),
        })
    }

    /// Whether it is a sum's index, or the `d` of its range.
    fn is_index(&self, name: &str) -> bool {
        let is_dimension = name == "d" && !self.indices.is_empty() && !self.has_meaning(name);
        is_dimension || self.indices.iter().any(|index| index == name)
    }

    fn has_meaning(&self, name: &str) -> bool {
        self.scope.meaning(name).is_some() && !self.scope.takes_any_name()
    }

    /// Reads `sum(i =` or `\sum_{i=`.
    fn head_of_sum(&mut self, name: &str, start: usize, end: usize) -> Result<Option<usize>> {
        let construct = match name {
            "sum" => Construct::Sum,
            "sum_" => Construct::LatexSum,
            _ => return Ok(None),
        };
        let open = self.after_spaces(end);
        let index_start = self.after_spaces(open + 1);
        let (index, index_end) = self.word_at(index_start);
        let equals = self.after_spaces(index_end);
        let is_head = self.text.get(open) == Some(&'(')
            && index.starts_with(char::is_alphabetic)
            && self.text.get(equals) == Some(&'=');
        if !is_head && self.split(name).is_some() {
            return Ok(None);
        }
        if !is_head {
            return Err(self.error(
                "A sum needs an index and a range, as in sum(i = 1..4, x[i]^2).",
                start,
                end,
            ));
        }
        if self.has_meaning(&index) || is_reserved(&index) {
            let message = format!(
                "`{}` already has a meaning. Choose another index.",
                excerpt(&index)
            );
            return Err(self.error(message, index_start, index_end));
        }
        self.indices.push(index.clone());
        Ok(Some(self.push(
            Kind::Construct(construct(index)),
            start,
            equals + 1,
        )))
    }

    /// Whether the brackets after a vector's letter hold an index to be computed. `x(a + 1)` and
    /// `x[y + 1]` are products.
    fn has_computed_index(&self, letter_end: usize) -> bool {
        let open = letter_end;
        if self.text.get(open) != Some(&'(') {
            return false;
        }
        let mut depth = 0;
        let closes = |&c: &char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        let length = self.text[open..].iter().position(closes).unwrap_or(0);
        let inside: String = self.text[open..open + length].iter().collect();
        let inside = inside.to_ascii_lowercase();
        let words = inside
            .split(|c| !is_name_part(c))
            .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()));
        let mut names = words.filter(|word| !word.is_empty());
        let is_round = self.typed[open] == '(';
        let is_constant = |name: &str| self.is_index(name) || self.scope.is_defined(name);
        match is_round {
            true => names.clone().all(is_constant) && names.any(|name| self.is_index(name)),
            false => names.any(is_constant),
        }
    }
}
