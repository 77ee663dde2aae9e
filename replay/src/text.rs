//! Reading recordings as text, and as one JSON value a line.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use deckhand_core::text::Decoded;
use flate2::read::MultiGzDecoder;
use serde::de::DeserializeOwned;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const MAX_UNPACKED_BYTES: u64 = 1 << 30;

/// The file may be compressed with gzip.
pub fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    unpack(bytes).and_then(|bytes| decode(&bytes)).with_context(|| path.display().to_string())
}

fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(bytes);
    }
    let (mut packed, mut unpacked) =
        (MultiGzDecoder::new(&bytes[..]).take(MAX_UNPACKED_BYTES), Vec::new());
    packed.read_to_end(&mut unpacked).context("the gzip data is damaged")?;
    ensure!(packed.limit() > 0, "it unpacks to 1 GiB or more");
    Ok(unpacked)
}

/// An error names the line that is neither UTF-8 nor UTF-16.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let Decoded { text, encoding, is_damaged } = deckhand_core::text::decode(bytes);
    let line = || text.split('\u{fffd}').next().unwrap_or_default().split('\n').count();
    ensure!(!is_damaged, "line {}: not valid {encoding} text", line());
    Ok(text)
}

/// The lines that are not blank, trimmed and numbered from 1.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

pub fn json_lines<T: DeserializeOwned>(text: &str) -> Result<Vec<(usize, T)>> {
    lines(text).map(|(number, line)| Ok((number, json_line(number, line)?))).collect()
}

pub fn json_line<T: DeserializeOwned>(number: usize, line: &str) -> Result<T> {
    // Every line is line 1 to the JSON parser.
    let reword = |error: &serde_json::Error| error.to_string().replace(" line 1 column", " column");
    let mut parser = serde_json::Deserializer::from_str(line);
    let value = serde_path_to_error::deserialize(&mut parser).map_err(|error| {
        match error.path().to_string().trim_end_matches(['.', '?']) {
            "" => anyhow!("line {number}: {}", reword(error.inner())),
            field => anyhow!("line {number}, field `{field}`: {}", reword(error.inner())),
        }
    })?;
    parser.end().map_err(|error| anyhow!("line {number}: {}", reword(&error)))?;
    Ok(value)
}
