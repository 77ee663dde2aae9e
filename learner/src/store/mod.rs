//! The run directory. Every file but the logs is replaced whole, so the directory is valid
//! whenever the process is killed. No file that someone else put there is lost: see `folder`.

mod authorship;
mod best;
mod checkpoint;
mod folder;
mod history;
mod lock;
mod log;
mod resume;
mod rollback;
#[cfg(test)]
mod tests;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bytes::Bytes;
use deckhand_common::model;
use deckhand_core::text::read_text;

pub use self::authorship::{are_resolved, stamped};
pub(crate) use self::best::Best;
use self::folder::Folder;
pub use self::history::{Milestone, milestones};
use crate::state::TrainingState;

/// The run's settings.
pub const CONFIG_FILE: &str = "config.toml";
/// The best model by the run's own evaluation.
pub const BEST_FILE: &str = "best.safetensors";
const CHECKPOINTS: &str = "checkpoints";
pub(crate) const TENSORBOARD: &str = "tensorboard";
const POOL: &str = "pool";
/// Two of Adam's moments lie beside each weight.
const MAX_CHECKPOINT_BYTES: u64 = 3 * model::MAX_FILE_BYTES;

/// A run's folder, locked for this process.
pub struct RunDirectory {
    folder: Folder,
    /// After a failure, the log is not thinned again until it is this large.
    thin_from: u64,
    has_appended: bool,
}

impl RunDirectory {
    /// Creates the directory if need be, and takes it for this process alone.
    pub fn lock(path: &Path) -> Result<Self> {
        Ok(Self { folder: Folder::lock(path)?, thin_from: 0, has_appended: false })
    }

    /// Not where it was locked, if it has been moved since.
    pub(crate) fn location(&self) -> PathBuf {
        self.folder.location()
    }

    /// Writes a checkpoint and the model file, then prunes all but `keep` checkpoints.
    pub fn save(&self, state: &TrainingState, keep: usize) -> Result<()> {
        let name = numbered(CHECKPOINTS, state.model.version);
        self.folder.replace(&name, &checkpoint::encode(state)?)?;
        self.folder.replace(model::FILE_NAME.as_ref(), &state.model_archive()?.to_bytes()?)?;
        self.folder.restore()?;
        // A later one is not this run's, which would have resumed from it.
        let ours = self.versions(CHECKPOINTS)?.into_iter().filter(|&n| n <= state.model.version);
        ours.skip(keep).try_for_each(|old| self.folder.remove(&numbered(CHECKPOINTS, old)))
    }

    /// A file that already says this stays as it is, in whatever encoding.
    pub(crate) fn keep_settings(&self, name: &str, text: &str) -> Result<()> {
        let bytes = Bytes::from(text.to_owned());
        if read_text(&self.folder.path(name)?).is_ok_and(|found| found == text) {
            self.folder.adopt_lasting(name.as_ref(), bytes);
            return Ok(());
        }
        self.folder.replace_lasting(name.as_ref(), bytes)
    }

    pub(crate) fn has(&self, name: &Path) -> bool {
        self.location().join(name).exists()
    }

    /// Adds all of `bytes`, or none. A new file gets `header` first.
    pub(crate) fn append_to(&self, name: &Path, header: &[u8], bytes: &[u8]) -> Result<()> {
        self.folder.append(name, header, bytes)
    }

    /// The past models of a two-player run, with their versions, newest first.
    pub(crate) fn pool(&self) -> Result<Vec<(u64, PathBuf)>> {
        let with_path = |version| Ok((version, self.folder.path(numbered(POOL, version))?));
        self.versions(POOL)?.into_iter().map(with_path).collect()
    }

    pub(crate) fn add_to_pool(&self, version: u64, model: Bytes) -> Result<()> {
        self.folder.replace_lasting(&numbered(POOL, version), model)
    }

    pub(crate) fn remove_from_pool(&self, version: u64) -> Result<()> {
        self.folder.remove(&numbered(POOL, version))
    }

    fn versions(&self, folder: &str) -> Result<Vec<u64>> {
        numbered_in(&self.folder.path(folder)?)
    }
}

/// Whether training in `path` would go on from something.
pub fn holds_run(path: &Path) -> bool {
    path.join(model::FILE_NAME).exists() || has_checkpoint(path)
}

/// Whether `path` has a checkpoint, readable or not.
pub fn has_checkpoint(path: &Path) -> bool {
    numbered_in(&path.join(CHECKPOINTS)).is_ok_and(|found| !found.is_empty())
}

/// Whether `file` lies where a run keeps one of its own, written yet or not.
pub fn is_reserved(file: &Path) -> bool {
    let names = [
        model::FILE_NAME,
        BEST_FILE,
        CONFIG_FILE,
        log::UPDATES,
        log::EVALUATIONS,
        log::UNTHINNED,
        lock::LOCK_FILE,
        folder::SCRATCH,
        CHECKPOINTS,
        TENSORBOARD,
        POOL,
        history::HISTORY,
        rollback::ROLLED_BACK,
    ];
    let is_ours = |path: &Path| names.iter().any(|name| path.ends_with(name));
    file.ancestors().any(|path| is_ours(path) && path.parent().is_some_and(holds_run))
}

/// The directory that `model` is, or that has it under one of a run's own names.
pub fn directory_of(model: &Path) -> Option<&Path> {
    let (folder, name) = (model.parent(), model.file_name().unwrap_or_default());
    let is_in_ours = |folder: &&Path| {
        [CHECKPOINTS, POOL, history::HISTORY].iter().any(|ours| folder.ends_with(ours))
    };
    let directory = match folder.filter(is_in_ours) {
        _ if model.is_dir() => model,
        Some(folder) => folder.parent()?,
        None => folder.filter(|_| name == model::FILE_NAME || name == BEST_FILE)?,
    };
    let rolled_back = directory.parent().filter(|folder| folder.ends_with(rollback::ROLLED_BACK));
    rolled_back.map_or(Some(directory), Path::parent)
}

fn numbered(folder: &str, version: u64) -> PathBuf {
    Path::new(folder).join(format!("{version:010}.safetensors"))
}

/// Newest first, by the version in the name: modification times can mislead.
fn numbered_in(folder: &Path) -> Result<Vec<u64>> {
    let entries = match fs::read_dir(folder) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.with_context(|| format!("cannot read {}", folder.display()))?,
    };
    let mut found = Vec::new();
    for entry in entries {
        let name = PathBuf::from(entry?.file_name());
        let version = name.file_stem().and_then(|stem| stem.to_str()?.parse().ok());
        found.extend(version.filter(|&version| numbered("", version) == name));
    }
    found.sort_by(|a, b| b.cmp(a));
    Ok(found)
}
