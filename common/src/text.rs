//! Reading what people and peers write, and quoting it safely.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::de::DeserializeOwned;

/// The largest settings or state file, in bytes.
pub const MAX_TEXT_FILE: u64 = 4 << 20;

/// Reads a whole file, refusing one of more than `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(bytes.len() as u64 <= limit, "{} is over {} MiB", path.display(), limit >> 20);
    Ok(bytes)
}

/// Reads a text file in UTF-8 or UTF-16, with or without a BOM, with any line ending.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path, MAX_TEXT_FILE)?;
    // Our formats start with an ASCII character, so a zero byte beside it gives UTF-16 away.
    let (encoding, bom) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let text =
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[bom..]).with_context(
            || format!("{} is not valid {}; save it as UTF-8", path.display(), encoding.name()),
        )?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Parses JSON; an error names the path to the faulty field. Nesting is limited to 128 levels.
pub fn parse_json<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    // Tracking the path allocates for every key, so only a failed parse pays for it.
    serde_json::from_slice(json).map_err(|plain| {
        let input = &mut serde_json::Deserializer::from_slice(json);
        match serde_path_to_error::deserialize::<_, T>(input) {
            Err(error) if error.path().iter().len() > 0 => {
                anyhow!("{}: {}", quote(&error.path().to_string()), quote(&plain.to_string()))
            }
            _ => anyhow!(quote(&plain.to_string())),
        }
    })
}

/// Makes a peer's text fit for one log line: control characters escaped, 300 characters at most.
pub fn quote(text: &str) -> String {
    const LIMIT: usize = 300;
    let mut out = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == LIMIT => return out + "...",
            control if control.is_control() => out.extend(control.escape_default()),
            plain => out.push(plain),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_reads_like_the_clean_one() {
        let windows = "a = 'é'\r\nb = 2\r\n";
        let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{bom}{windows}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let file = tempfile::NamedTempFile::new().unwrap();
        for form in [
            windows.into(),
            format!("\u{feff}{windows}").into(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ] {
            std::fs::write(&file, form).unwrap();
            assert_eq!(read_text(file.path()).unwrap(), "a = 'é'\nb = 2\n");
        }
        std::fs::write(&file, b"a = '\xe9'").unwrap();
        assert!(read_text(file.path()).unwrap_err().to_string().contains("save it as UTF-8"));
    }

    #[test]
    fn quoted_text_stays_on_one_short_line() {
        assert_eq!(quote("a\n\u{1b}[2J"), "a\\n\\u{1b}[2J");
        assert_eq!(quote(&"x".repeat(9000)).len(), 303);
    }
}
