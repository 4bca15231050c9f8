//! Settings as the query of a link.

use super::{KEYS, Settings};
use crate::error::Error;

/// Keys that sites and mail programs add to links, and that mean nothing here.
fn is_tracking(key: &str) -> bool {
    key.starts_with("utm_") || ["fbclid", "gclid", "msclkid"].contains(&key)
}

pub(crate) fn encode(text: &str) -> String {
    let escape = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-._~,/".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(escape).collect()
}

/// A form encoder writes a space as `+`, but a person who types `x^2/2+sin(x)` into a link means
/// plus. The encoder is known by escaping every sign that the person leaves as it is.
fn plus_means_space(raw: &str) -> bool {
    let raw = raw.to_ascii_uppercase();
    let has = |marks: &[&str]| marks.iter().any(|mark| raw.contains(mark));
    has(&["%2B", "%28", "%2F", "%2C", "%5E"]) && !has(&["(", "/", ",", "^", "%20"])
}

fn decode(raw: &str) -> Option<String> {
    let raw = if plus_means_space(raw) { raw.replace('+', " ") } else { raw.into() };
    let mut pieces = raw.split('%');
    let mut bytes = Vec::from(pieces.next()?);
    for piece in pieces {
        let (hex, rest) = piece.split_at_checked(2).filter(|pair| pair.0.bytes().all(|b| b.is_ascii_hexdigit()))?;
        bytes.push(u8::from_str_radix(hex, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}

/// The keys and values of a query, unchecked.
pub(crate) fn pairs(query: &str) -> Result<Vec<(String, String)>, Error> {
    let pairs = query.strip_prefix('?').unwrap_or(query).split('&').filter(|pair| !pair.is_empty());
    let split = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, ""))).filter(|pair| !is_tracking(pair.0));
    split
        .map(|(key, value)| {
            decode(key).zip(decode(value)).ok_or_else(|| Error::about(key, "The link has a broken % escape here."))
        })
        .collect()
}

impl Settings {
    /// Reads a link's query, such as `?potential=x^4/4&gamma=1`.
    pub fn from_query(query: &str) -> Result<Self, Error> {
        let mut settings = Self::new();
        for (key, value) in pairs(query)? {
            settings.set(&key, &value)?;
        }
        Ok(settings)
    }

    /// The settings that were set, as a query without its `?`.
    pub fn to_query(&self) -> String {
        let pairs = KEYS
            .iter()
            .zip(&self.typed)
            .filter_map(|(key, value)| Some(format!("{}={}", key.name, encode(value.as_ref()?))));
        pairs.collect::<Vec<_>>().join("&")
    }
}
