//! Chooses a table's delimiter, by trying each on the first records.

use super::header::Header;
use super::preview::Preview;
use super::records::Delimiter;

impl Header {
    /// Takes the delimiter under which the most records fit a header.
    pub fn find(text: &str) -> Result<Self, String> {
        let signs = Delimiter::SIGNS.map(|delimiter| Preview::new(text, delimiter));
        let fitted = signs.iter().filter_map(|preview| {
            let header = preview.header().ok()?;
            let fit = preview.fit(&header);
            (fit > 0).then_some((fit, header))
        });
        let best = fitted.max_by_key(|&(fit, _)| fit).map(|(_, header)| header);
        let spaced = Preview::new(text, Delimiter::Spaces);
        let single = Preview::new(text, Delimiter::None);
        let by_spaces = spaced
            .header()
            .ok()
            .filter(|header| spaced.is_rectangle_under(header));
        match (best, by_spaces) {
            // Decimal commas between spaces can pass for delimiters, but then the header has numbers or quotes.
            (Some(best), Some(by_spaces)) if best.has_number() || best.has_quotes() => {
                Ok(by_spaces)
            }
            (Some(best), _) => Ok(best),
            (None, Some(by_spaces)) if by_spaces.is_marked || !single.is_column_of_numbers() => {
                Ok(by_spaces)
            }
            (None, _) if single.is_column_of_numbers() => single.header(),
            // Rows that split into numbers are no column of text, so the fault is in their header.
            (None, _) => signs
                .iter()
                .chain([&spaced])
                .find(|preview| preview.splits_into_numbers())
                .unwrap_or(&single)
                .header(),
        }
    }
}
