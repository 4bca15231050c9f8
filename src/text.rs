//! Numbers and lists in words that people read.

/// The shortest text that reads back as exactly `value`.
pub fn shortest(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

pub fn superscript(number: i32) -> String {
    let raised = |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(c as usize % 16).unwrap_or('⁻');
    number.to_string().chars().map(raised).collect()
}

/// `value` to `digits` significant figures, with a real minus sign and powers of ten.
pub fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return if value.is_nan() {
            "undefined"
        } else if value > 0.0 {
            "∞"
        } else {
            "−∞"
        }
        .into();
    };
    let text = match (
        exponent.parse().unwrap_or(0),
        mantissa.parse::<f64>().unwrap_or(0.0),
    ) {
        (-4..=4, _) => shortest(scientific.parse::<f64>().unwrap_or(0.0) + 0.0),
        (exponent, 1.0) => format!("10{}", superscript(exponent)),
        (exponent, mantissa) => format!("{mantissa}×10{}", superscript(exponent)),
    };
    text.replace('-', "−")
}

/// `value` to three significant figures.
pub fn brief(value: f64) -> String {
    rounded(value, 3)
}

/// `value` rounded down to two significant figures, for a limit that must not be overstated.
pub fn at_most(value: f64) -> String {
    let unit = libm::pow(10.0, libm::log10(value).floor() - 1.0);
    rounded((value / unit * (1.0 + 1e-6)).floor() * unit, 2)
}

/// The number nearest to `value` that has `digits` significant figures.
pub fn to_figures(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `value` rounded up to one significant figure, for a length that must not be understated.
pub fn at_least(value: f64) -> f64 {
    let unit = libm::pow(10.0, libm::log10(value).floor());
    to_figures((value / unit).ceil() * unit, 1)
}

/// "a", "a and b", "a, b and c".
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub fn subscript(number: usize) -> String {
    number
        .to_string()
        .chars()
        .filter_map(|digit| "₀₁₂₃₄₅₆₇₈₉".chars().nth(digit as usize % 16))
        .collect()
}
