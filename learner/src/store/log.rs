//! `metrics.jsonl`: a line for each update, with the older ones thinned once it is large.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::record::UpdateRecord;

pub(super) const FILE_NAME: &str = "metrics.jsonl";
/// A log that is past its limit when it is opened was written without one, and is kept under this name.
pub(super) const UNTHINNED: &str = "metrics-unthinned.jsonl";
const MAX_LINE_BYTES: u64 = 1 << 16;

pub(super) struct MetricsLog {
    path: PathBuf,
}

#[derive(Deserialize)]
struct Numbered {
    update: u64,
    #[serde(default)]
    stage: u32,
}

impl MetricsLog {
    pub fn new(directory: &Path) -> Self {
        Self { path: directory.join(FILE_NAME) }
    }

    /// Cuts off what a crash left behind: a part line, and updates later than the checkpoint,
    /// whose numbers are about to be used again.
    pub fn rewind_to(&self, version: u64) -> Result<()> {
        let rewind = || -> io::Result<()> {
            let file = File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(&self.path)?;
            let (mut reader, mut line, mut kept) = (BufReader::new(&file), Vec::new(), 0);
            loop {
                let length = next_line(&mut reader, &mut line)?;
                let is_part = length < MAX_LINE_BYTES && !line.ends_with(b"\n");
                if is_part
                    || serde_json::from_slice(&line).is_ok_and(|n: Numbered| n.update > version)
                {
                    return file.set_len(kept);
                }
                kept += length;
            }
        };
        rewind().with_context(|| format!("cannot open {}", self.path.display()))
    }

    /// Passes over lines that it cannot read: they cost a chart a point, and nothing else.
    pub fn replay(&self, mut each: impl FnMut(&UpdateRecord)) -> Result<()> {
        let (mut reader, mut line) = (BufReader::new(File::open(&self.path)?), Vec::new());
        while next_line(&mut reader, &mut line)? > 0 {
            if let Ok(record) = serde_json::from_slice(&line) {
                each(&record);
            }
        }
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        fs::metadata(&self.path).map_or(0, |metadata| metadata.len())
    }

    /// About `bytes` of the log. Half is its newest lines, all of them. The other half is older ones,
    /// evenly spaced, with the first of each stage.
    pub fn thinned(&self, bytes: u64) -> Result<Vec<u8>> {
        let thin = || -> io::Result<Vec<u8>> {
            let old_bytes = self.bytes().saturating_sub(bytes / 2);
            let (mut reader, mut line) = (BufReader::new(File::open(&self.path)?), Vec::new());
            let (mut old, mut read) = (SpacedLines::new(bytes / 2), 0);
            while read < old_bytes && next_line(&mut reader, &mut line)? > 0 {
                read += line.len() as u64;
                if let Ok(numbered) = serde_json::from_slice(&line) {
                    old.offer(numbered, &line);
                }
            }
            let mut kept: Vec<u8> = old.lines.into_iter().flat_map(|line| line.text).collect();
            reader.read_to_end(&mut kept)?;
            Ok(kept)
        };
        thin().with_context(|| format!("cannot read {}", self.path.display()))
    }

    pub fn append(&self, record: &UpdateRecord) -> Result<()> {
        let mut line = serde_json::to_vec(record)?;
        line.push(b'\n');
        let append = || -> io::Result<()> {
            let mut file = File::options().append(true).create(true).open(&self.path)?;
            let length = file.metadata()?.len();
            // A full disk can take half a line, which would spoil the next one too. Windows lets
            // no handle for appending cut a file.
            let cut = || File::options().write(true).open(&self.path)?.set_len(length);
            file.write_all(&line).inspect_err(|_| drop(cut()))
        };
        append().with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// The lines whose update is a multiple of `spacing`, which doubles whenever they outgrow their room.
struct SpacedLines {
    lines: Vec<Line>,
    room: u64,
    used: u64,
    spacing: u64,
    stage: Option<u32>,
}

struct Line {
    update: u64,
    starts_stage: bool,
    text: Vec<u8>,
}

impl SpacedLines {
    fn new(room: u64) -> Self {
        Self { lines: Vec::new(), room, used: 0, spacing: 1, stage: None }
    }

    fn offer(&mut self, Numbered { update, stage }: Numbered, text: &[u8]) {
        // Only a new highest stage, so that there are few such lines.
        let starts_stage = Some(stage) > self.stage;
        self.stage = self.stage.max(Some(stage));
        if starts_stage || update.is_multiple_of(self.spacing) {
            self.lines.push(Line { update, starts_stage, text: text.to_vec() });
            self.used += if starts_stage { 0 } else { text.len() as u64 };
        }
        if self.used > self.room {
            self.spacing = self.spacing.saturating_mul(2);
            self.lines.retain(|line| line.starts_stage || line.update.is_multiple_of(self.spacing));
            let spaced = self.lines.iter().filter(|line| !line.starts_stage);
            self.used = spaced.map(|line| line.text.len() as u64).sum();
        }
    }
}

/// Returns its length. An overlong line comes in pieces.
fn next_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<u64> {
    line.clear();
    Ok(reader.take(MAX_LINE_BYTES).read_until(b'\n', line)? as u64)
}
