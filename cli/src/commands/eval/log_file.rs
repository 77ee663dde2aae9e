//! Opening the file of `--log`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use deckhand_learner::store;

use crate::access::ACCESS_FILE;
use crate::saved_run::CURRICULUM_FILE;

/// A log names its floors within this many bytes, whatever the deck before them.
const HEAD_BYTES: u64 = 1 << 16;

/// Replaces an earlier log, and nothing else.
pub fn create(path: &Path) -> Result<File> {
    let name = path.display();
    let place = resolved(path);
    let is_setting = [CURRICULUM_FILE, ACCESS_FILE].iter().any(|file| place.ends_with(file))
        && place.parent().is_some_and(store::holds_run);
    ensure!(
        !store::is_reserved(&place) && !is_setting,
        "{name} is a name that the run keeps for its own files; pass another --log"
    );
    let failure = || format!("cannot write the log {name}");
    // A pipe or a device has nothing to lose, and must not be read.
    if path.is_file() {
        let mut head = Vec::new();
        let read = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
        read.with_context(failure)?;
        ensure!(
            head.is_empty() || is_log(&String::from_utf8_lossy(&head)),
            "{name} exists, and is no log of runs; remove it, or pass another --log"
        );
    }
    File::create(path).with_context(failure)
}

fn is_log(head: &str) -> bool {
    head.starts_with(r#"{"seed":"#) && head.contains(r#""floors":["#)
}

/// Without links or `..`, as far as the file or its folder exists.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || {
        let whole = std::path::absolute(path).ok()?;
        Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
