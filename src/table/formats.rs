//! The marks that spreadsheets put round a number: `42%`, `$1,200.00`, and `(120)` for −120.

/// Longer ones first, where one ends in another.
const CURRENCIES: [&str; 16] = [
    "US$", "R$", "A$", "C$", "$", "£", "€", "¥", "₹", "₩", "₽", "USD", "EUR", "GBP", "CHF", "zł",
];
/// Before a number, these go with a decimal point.
const WITH_DECIMAL_POINT: [&str; 3] = ["US$", "$", "£"];

#[derive(Clone, Copy, Default)]
pub struct Format {
    pub is_percentage: bool,
    pub currency: Option<&'static str>,
    pub is_bracketed: bool,
    pub is_negative: bool,
    pub has_decimal_point: bool,
}

impl Format {
    /// Notes a minus sign or brackets, unless there has been one, and returns the rest of `text`.
    fn take_sign<'a>(&mut self, text: &'a str) -> &'a str {
        let bracketed = text
            .strip_prefix('(')
            .and_then(|inside| inside.strip_suffix(')'));
        let signed = text
            .strip_prefix(['-', '−'])
            .filter(|digits| !digits.is_empty());
        match bracketed.or(signed) {
            Some(inside) if !self.is_negative => {
                self.is_negative = true;
                self.is_bracketed = bracketed.is_some();
                inside.trim()
            }
            _ => text,
        }
    }

    /// Notes a percent sign or a currency, and returns the rest of `text`.
    fn take_unit<'a>(&mut self, text: &'a str) -> &'a str {
        if let Some(number) = text.strip_suffix('%') {
            self.is_percentage = true;
            return number.trim_end();
        }
        for currency in CURRENCIES {
            if let Some(number) = text.strip_prefix(currency) {
                self.currency = Some(currency);
                self.has_decimal_point = WITH_DECIMAL_POINT.contains(&currency);
                return number.trim_start();
            }
        }
        for currency in CURRENCIES {
            if let Some(number) = text.strip_suffix(currency) {
                self.currency = Some(currency);
                return number.trim_end();
            }
        }
        text
    }
}

/// The marks on `cell` and the text inside them, if it has any.
pub fn without_marks(cell: &str) -> Option<(Format, &str)> {
    let mut format = Format::default();
    // The sign may stand on either side of the currency: -$5, $-5, ($5) and $(5).
    let rest = format.take_sign(cell);
    let rest = format.take_unit(rest);
    let rest = format.take_sign(rest);
    // The accounting format writes zero as a dash.
    let rest = if rest == "-" && format.currency.is_some() {
        "0"
    } else {
        rest
    };
    let has_marks = format.is_percentage || format.is_bracketed || format.currency.is_some();
    (has_marks && !rest.starts_with(['-', '−'])).then_some((format, rest))
}
