//! Classes of characters, and the plain forms of those that are pasted from a PDF or LaTeX.

pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

pub fn digit_in(alphabet: &str, c: char) -> Option<char> {
    alphabet
        .chars()
        .zip("0123456789-".chars())
        .find(|pair| pair.0 == c)
        .map(|pair| pair.1)
}

/// The plain form of a character. Mathematical italics are what a PDF's letters paste as.
pub fn plain(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '·' | '×' | '⋅' | '∗' | '∙' | '•' => '*',
        '÷' | '∕' | '⁄' => '/',
        '[' | '{' => '(',
        ']' | '}' => ')',
        '∣' => '|',
        'ˆ' => '^',
        '𝜋' => 'π',
        'ℎ' => 'h',
        '\u{200b}' | '\u{feff}' | '\u{2061}' | '\u{2062}' | '\\' | '$' => ' ',
        '𝐴'..='𝑍' => char::from(b'a' + (c as u32 - '𝐴' as u32) as u8),
        '𝑎'..='𝑧' => char::from(b'a' + (c as u32 - '𝑎' as u32) as u8),
        _ => digit_in(SUBSCRIPTS, c).unwrap_or(c),
    }
}

pub fn is_name_part(c: char) -> bool {
    (c.is_alphabetic() && c != 'π')
        || ('\u{300}'..='\u{36f}').contains(&c)
        || c.is_ascii_digit()
        || c == '_'
}
