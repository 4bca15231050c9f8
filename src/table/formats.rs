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

/// The marks on `cell` and the text inside them, if it has any.
pub fn without_marks(cell: &str) -> Option<(Format, &str)> {
    let (mut format, mut rest) = (Format::default(), cell);
    // The sign may stand on either side of the currency: -$5, $-5, ($5) and $(5).
    let take_sign = |format: &mut Format, rest: &mut &'_ str| {
        let bracketed = rest
            .strip_prefix('(')
            .and_then(|inside| inside.strip_suffix(')'));
        let signed = rest
            .strip_prefix(['-', '−'])
            .filter(|digits| !digits.is_empty());
        if let Some(inside) = bracketed.or(signed).filter(|_| !format.is_negative) {
            (format.is_negative, format.is_bracketed, *rest) =
                (true, bracketed.is_some(), inside.trim());
        }
    };
    take_sign(&mut format, &mut rest);
    if let Some(number) = rest.strip_suffix('%') {
        (format.is_percentage, rest) = (true, number.trim_end());
    } else if let Some((currency, number)) = CURRENCIES
        .iter()
        .find_map(|&sign| Some((sign, rest.strip_prefix(sign)?)))
    {
        (format.currency, rest) = (Some(currency), number.trim_start());
        format.has_decimal_point = WITH_DECIMAL_POINT.contains(&currency);
    } else if let Some((currency, number)) = CURRENCIES
        .iter()
        .find_map(|&sign| Some((sign, rest.strip_suffix(sign)?)))
    {
        (format.currency, rest) = (Some(currency), number.trim_end());
    }
    take_sign(&mut format, &mut rest);
    // The accounting format writes zero as a dash.
    let rest = if rest == "-" && format.currency.is_some() {
        "0"
    } else {
        rest
    };
    let has_marks = format.is_percentage || format.is_bracketed || format.currency.is_some();
    (has_marks && !rest.starts_with(['-', '−'])).then_some((format, rest))
}
