//! Reading what people and peers write, and quoting it safely.

mod json;
mod number;
mod quote;
mod tidy;
mod toml;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

pub use self::json::{MAX_NESTING, parse_json, parse_typed_json, read_json};
pub use self::number::plain_whole_number;
pub use self::quote::{nearest, one_line, quote, shell_word};
pub use self::toml::{parse_toml, read_toml};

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
    read_text_if(path, |_| false)
}

/// The same, but takes a file in another encoding if it `is_unharmed` by the U+FFFD that then stand
/// for its accents.
fn read_text_if(path: &Path, is_unharmed: impl FnOnce(&str) -> bool) -> Result<String> {
    let Decoded { text, encoding, is_damaged } = decode(&read_bytes(path, MAX_TEXT_FILE)?);
    ensure!(
        !is_damaged || is_unharmed(&text),
        "{} is not valid {encoding}; save it as UTF-8",
        path.display()
    );
    Ok(text)
}

/// What [`decode`] makes of some bytes.
pub struct Decoded {
    /// With `\n` for every line ending.
    pub text: String,
    /// The name of the encoding that it was taken for.
    pub encoding: &'static str,
    /// Some bytes were not valid in that encoding, and became U+FFFD.
    pub is_damaged: bool,
}

/// Decodes UTF-8 or UTF-16, with or without a BOM.
pub fn decode(bytes: &[u8]) -> Decoded {
    // Our formats start with an ASCII character, so a zero byte beside it gives UTF-16 away.
    let (encoding, bom) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[bom..]);
    Decoded {
        text: text.replace("\r\n", "\n").replace('\r', "\n"),
        encoding: encoding.name(),
        is_damaged,
    }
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
    fn an_old_encoding_is_refused_only_where_it_could_change_a_value() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, b"# r\xe9glages\na = 1").unwrap();
        assert_eq!(parse_toml(&read_toml(file.path()).unwrap()).unwrap()["a"], 1.into());
        std::fs::write(&file, b"// \xe9tat\n[1]").unwrap();
        assert_eq!(read_json(file.path()).unwrap(), "\n[1]");
        std::fs::write(&file, b"a = \"\xe9\"").unwrap();
        for error in [read_toml(file.path()), read_json(file.path())] {
            assert!(error.unwrap_err().to_string().contains("save it as UTF-8"));
        }
    }
}
