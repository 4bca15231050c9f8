//! Lists of numbers as text, with every bit kept: JSON's own numbers have no NaN and no infinity.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::damaged;
use crate::error::Result;

/// Little-endian doubles, in base 64.
pub fn pack(numbers: &[f64]) -> String {
    BASE64_STANDARD.encode(
        numbers
            .iter()
            .flat_map(|number| number.to_le_bytes())
            .collect::<Vec<u8>>(),
    )
}

pub fn unpack(text: &str) -> Result<Vec<f64>> {
    let bytes = BASE64_STANDARD
        .decode(text)
        .map_err(|_| damaged("its numbers are not base 64"))?;
    Ok(bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f64::from_le_bytes(bytes))
        .collect())
}

/// The 64-bit FNV-1a hash. It guards against accidents, not against forgery.
pub fn fingerprint(bytes: impl IntoIterator<Item = u8>) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!(
        "{:016x}",
        bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, step)
    )
}
