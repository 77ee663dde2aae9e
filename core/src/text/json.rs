//! JSON, from peers and from files.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::tidy::{Syntax, tidy};
use super::{quote, read_text_if};

/// The deepest that arrays and objects may nest.
pub const MAX_NESTING: usize = 128;

/// Reads a file as strict JSON: without the comments, last commas and odd quotes that it may have.
pub fn read_json(path: &Path) -> Result<String> {
    let is_unharmed = |text: &str| !tidy(text, Syntax::Json).contains(char::REPLACEMENT_CHARACTER);
    Ok(tidy(&read_text_if(path, is_unharmed)?, Syntax::Json))
}

/// Parses JSON; an error names the path to the faulty field. Nesting is limited to 128 levels.
pub fn parse_json<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    // serde_json has that limit too, but not in the fields that it skips.
    ensure!(!is_too_deep(json), "the nesting is over the recursion limit of {MAX_NESTING} levels");
    // One check of the encoding is quicker than serde_json's, of each string in turn.
    let parsed = match std::str::from_utf8(json) {
        Ok(text) => serde_json::from_str(text),
        Err(_) => serde_json::from_slice(json),
    };
    // Tracking the path allocates for every key, so only a failed parse pays for it.
    parsed.map_err(|plain| {
        let input = &mut serde_json::Deserializer::from_slice(json);
        match serde_path_to_error::deserialize::<_, T>(input) {
            Err(error) if error.path().iter().len() > 0 => {
                anyhow!("{}: {}", quote(&error.path().to_string()), quote(&plain.to_string()))
            }
            _ => anyhow!(quote(&plain.to_string())),
        }
    })
}

/// The same for what a person typed, whose numbers and truth values may be in quotes.
pub fn parse_typed_json<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    parse_json(json).or_else(|error| {
        let unquoted = parse_json(json).ok().and_then(|value| T::deserialize(unquote(value)).ok());
        unquoted.ok_or(error)
    })
}

fn unquote(value: Value) -> Value {
    match value {
        Value::String(text) => match text.to_lowercase().parse() {
            Ok(plain @ (Value::Number(_) | Value::Bool(_))) => plain,
            _ => text.into(),
        },
        Value::Array(items) => items.into_iter().map(unquote).collect(),
        Value::Object(fields) => {
            fields.into_iter().map(|(key, value)| (key, unquote(value))).collect()
        }
        other => other,
    }
}

fn is_too_deep(json: &[u8]) -> bool {
    let opens = |byte: u8| matches!(byte, b'[' | b'{');
    // Sums of bytes vectorise, so an ordinary message costs next to nothing.
    let count = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(opens(byte))).sum::<u8>();
    if json.chunks(128).map(|chunk| usize::from(count(chunk))).sum::<usize>() <= MAX_NESTING {
        return false;
    }
    let (mut bytes, mut depth, mut in_string) = (json.iter(), 0usize, false);
    while let Some(&byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => drop(bytes.next()),
            _ if in_string => {}
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ if opens(byte) && depth == MAX_NESTING => return true,
            _ => depth += usize::from(opens(byte)),
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use serde::de::IgnoredAny;

    use super::*;

    #[test]
    fn nesting_is_limited_in_fields_that_are_skipped_too() {
        let nested = |levels| "[".repeat(levels) + &"]".repeat(levels);
        let reads = |json: String| parse_json::<IgnoredAny>(json.as_bytes()).is_ok();
        assert!(reads(nested(128)) && !reads(nested(129)) && !reads(nested(100_000)));
        assert!(reads(format!("[\"\\\"{}\", {}[]]", "[".repeat(500), "{},".repeat(500))));
    }
}
