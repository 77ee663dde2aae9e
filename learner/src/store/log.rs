//! `metrics.jsonl`: a line for each update.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::record::UpdateRecord;

pub(super) const FILE_NAME: &str = "metrics.jsonl";
const MAX_LINE_BYTES: u64 = 1 << 16;

pub(super) struct MetricsLog {
    path: PathBuf,
}

impl MetricsLog {
    pub fn new(directory: &Path) -> Self {
        Self { path: directory.join(FILE_NAME) }
    }

    /// Cuts off what a crash left behind: a part line, and updates later than the checkpoint,
    /// whose numbers are about to be used again.
    pub fn rewind_to(&self, version: u64) -> Result<()> {
        #[derive(Deserialize)]
        struct Numbered {
            update: u64,
        }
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

    pub fn append(&self, record: &UpdateRecord) -> Result<()> {
        let mut line = serde_json::to_vec(record)?;
        line.push(b'\n');
        let append = || -> io::Result<()> {
            let mut file = File::options().append(true).create(true).open(&self.path)?;
            let length = file.metadata()?.len();
            // A full disk can take half a line, which would spoil the next one too.
            file.write_all(&line).inspect_err(|_| drop(file.set_len(length)))
        };
        append().with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// Returns its length. An overlong line comes in pieces.
fn next_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<u64> {
    line.clear();
    Ok(reader.take(MAX_LINE_BYTES).read_until(b'\n', line)? as u64)
}
