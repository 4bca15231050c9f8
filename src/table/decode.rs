//! From a file's bytes to its text.

use std::borrow::Cow;

/// Windows-1252 from 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    char::decode_utf16(bytes.as_chunks::<2>().0.iter().map(|&pair| unit(pair)))
        .map(|c| c.unwrap_or('\u{fffd}'))
        .collect()
}

/// The text, and a remark if its encoding had to be guessed.
pub fn text(bytes: &[u8]) -> Result<(Cow<'_, str>, Vec<String>), String> {
    // UTF-16 without a byte-order mark shows in the zero halves of digits and separators.
    let zeros = |parity: usize| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .take(200)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let mostly_zero =
        |parity: usize| 3 * zeros(parity) > (bytes.len() / 2).min(200) && zeros(1 - parity) == 0;
    let (text, remark) = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err("This is a workbook or an archive. Save the sheet as CSV.".into());
        }
        [0xff, 0xfe, rest @ ..] => (utf16(rest, u16::from_le_bytes), None),
        [0xfe, 0xff, rest @ ..] => (utf16(rest, u16::from_be_bytes), None),
        _ if mostly_zero(1) => (utf16(bytes, u16::from_le_bytes), None),
        _ if mostly_zero(0) => (utf16(bytes, u16::from_be_bytes), None),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => (Cow::Borrowed(text), None),
            Err(_) => {
                let letter = |&byte: &u8| {
                    WINDOWS
                        .chars()
                        .nth(usize::from(byte.wrapping_sub(0x80)))
                        .unwrap_or(byte.into())
                };
                let letter = |byte: &u8| {
                    if byte.is_ascii() {
                        char::from(*byte)
                    } else {
                        letter(byte)
                    }
                };
                (
                    bytes.iter().map(letter).collect(),
                    Some("read it as Windows-1252, since it is not UTF-8".into()),
                )
            }
        },
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err("This is not a text file. Save the table as CSV.".into());
    }
    Ok((text, remark.into_iter().collect()))
}
