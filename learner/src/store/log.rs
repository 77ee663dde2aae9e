//! `metrics.jsonl` and `evaluations.jsonl`: a line for each update, and for each evaluation. The
//! older lines of the first are thinned once it is large.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tracing::info;

use super::RunDirectory;
use super::folder::{copy, keep};
use crate::settings::Settings;
use crate::stats::{EvaluationRecord, UpdateRecord};

pub(super) const UPDATES: &str = "metrics.jsonl";
pub(super) const EVALUATIONS: &str = "evaluations.jsonl";
pub(super) const LOGS: [&str; 2] = [UPDATES, EVALUATIONS];
/// A log that is past its limit when it is opened was written without one, and is kept under this name.
pub(super) const UNTHINNED: &str = "metrics-unthinned.jsonl";
const MAX_LINE_BYTES: u64 = 1 << 16;
/// Of every line that we write.
const LINE_START: &[u8] = b"{\"update\":";

/// What becomes of our own lines when a log is rewound.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    Discard,
    KeepACopy,
}

#[derive(Deserialize)]
struct Numbered {
    update: u64,
    #[serde(default)]
    stage: u32,
}

impl RunDirectory {
    pub(crate) fn append(&mut self, record: &UpdateRecord) -> Result<()> {
        self.has_appended = true;
        self.append_line(UPDATES, record)
    }

    pub(crate) fn append_evaluation(&self, record: &EvaluationRecord) -> Result<()> {
        self.append_line(EVALUATIONS, record)
    }

    /// Goes through the updates logged so far, oldest first.
    pub(crate) fn replay_log(&self, each: impl FnMut(UpdateRecord)) -> Result<()> {
        self.replay(UPDATES, each)
    }

    pub(crate) fn replay_evaluations(&self, each: impl FnMut(EvaluationRecord)) -> Result<()> {
        self.replay(EVALUATIONS, each)
    }

    pub(super) fn has_logged(&self, update: u64) -> Result<bool> {
        let mut found = false;
        self.replay(UPDATES, |line: Numbered| found |= line.update == update)?;
        Ok(found)
    }

    /// For a folder with no run in it, whose logs are therefore someone else's.
    pub(super) fn set_logs_aside(&self) -> Result<()> {
        for name in LOGS {
            let path = self.folder.path(name)?;
            if length(&path) > 0 {
                keep(&path, |from, to| fs::rename(from, to))?;
            }
        }
        Ok(())
    }

    /// Cuts off what a crash left behind: a part line, and updates later than the checkpoint,
    /// whose numbers are about to be used again.
    pub(super) fn rewind_logs(&self, version: u64, cut: Cut) -> Result<()> {
        for name in LOGS {
            let path = self.folder.path(name)?;
            let rewind = || -> Result<()> {
                let end = if length(&path) > 0 { end_of(&path, version)? } else { 0 };
                if end < length(&path) {
                    if cut == Cut::KeepACopy || has_foreign_line(&path, end)? {
                        keep(&path, copy)?;
                    }
                    File::options().write(true).open(&path)?.set_len(end)?;
                }
                Ok(())
            };
            rewind().with_context(|| format!("cannot open {}", path.display()))?;
        }
        Ok(())
    }

    /// Thins the log to half of its limit, once it has reached that.
    pub(crate) fn bound_log(&mut self, settings: &Settings) -> Result<()> {
        let bytes = length(&self.location().join(UPDATES));
        let limit = (1e6 * settings.max_log_megabytes) as u64;
        if bytes <= limit.max(self.thin_from) {
            return Ok(());
        }
        self.thin_from = bytes + limit / 16;
        let (path, whole) = (self.folder.path(UPDATES)?, self.folder.path(UNTHINNED)?);
        let unreadable = || format!("cannot read {}", path.display());
        let thinned = thinned(&path, limit / 2).with_context(unreadable)?;
        if !self.has_appended && !whole.exists() {
            fs::hard_link(&path, &whole)
                .or_else(|_| copy(&path, &whole))
                .with_context(|| format!("cannot write {}", whole.display()))?;
            info!("{UPDATES} is thinned from now on; {} has it whole", whole.display());
        } else if has_foreign_line(&path, 0).with_context(unreadable)? {
            keep(&path, copy)?;
        }
        self.folder.replace_unchecked(UPDATES.as_ref(), &thinned)?;
        self.thin_from = 0;
        Ok(())
    }

    fn append_line(&self, name: &str, record: &impl Serialize) -> Result<()> {
        let mut line = serde_json::to_vec(record)?;
        line.push(b'\n');
        self.folder.append(name.as_ref(), &[], &line)
    }

    /// Passes over lines that it cannot read: they cost a chart a point, and nothing else. Makes
    /// the log if there is none.
    fn replay<T: DeserializeOwned>(&self, name: &str, mut each: impl FnMut(T)) -> Result<()> {
        let path = self.folder.path(name)?;
        let file = File::options().read(true).append(true).create(true).open(&path);
        let file = file.with_context(|| format!("cannot open {}", path.display()))?;
        let (mut reader, mut line) = (BufReader::new(file), Vec::new());
        while next_line(&mut reader, &mut line)? > 0 {
            serde_json::from_slice(&line).into_iter().for_each(&mut each);
        }
        Ok(())
    }
}

pub(super) fn length(path: &Path) -> u64 {
    fs::metadata(path).map_or(0, |metadata| metadata.len())
}

/// In bytes: where the whole lines of the updates up to `version` end.
fn end_of(path: &Path, version: u64) -> io::Result<u64> {
    let (mut reader, mut line, mut end) = (BufReader::new(File::open(path)?), Vec::new(), 0);
    loop {
        let length = next_line(&mut reader, &mut line)?;
        let is_part = length < MAX_LINE_BYTES && !line.ends_with(b"\n");
        if is_part || serde_json::from_slice(&line).is_ok_and(|n: Numbered| n.update > version) {
            return Ok(end);
        }
        end += length;
    }
}

/// From byte `from` on. A power cut can leave zeros in place of our last lines.
fn has_foreign_line(path: &Path, from: u64) -> io::Result<bool> {
    let (mut reader, mut line) = (BufReader::new(File::open(path)?), Vec::new());
    reader.seek(SeekFrom::Start(from))?;
    while next_line(&mut reader, &mut line)? > 0 {
        if !(line.starts_with(LINE_START) || LINE_START.starts_with(&line) || line[0] == 0) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// About `bytes` of the log. Half is its newest lines, all of them. The other half is older ones,
/// evenly spaced, with the first of each stage.
fn thinned(path: &Path, bytes: u64) -> io::Result<Vec<u8>> {
    let old_bytes = length(path).saturating_sub(bytes / 2);
    let (mut reader, mut line) = (BufReader::new(File::open(path)?), Vec::new());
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
