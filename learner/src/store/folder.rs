//! Every change to a file of a run, and the one rule for it: a file is replaced, cut or deleted only
//! if Deckhand wrote it and nobody has changed it since. Any other is kept, as `NAME.kept-N.EXT`.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use anyhow::{Context, Result};
use bytes::Bytes;
use deckhand_common::model;
use deckhand_core::files::{free_name, is_taken};
use tracing::warn;

use super::lock::Lock;
use super::{MAX_CHECKPOINT_BYTES, authorship};

/// One name serves every write, so kills leave at most one stray file.
pub(super) const SCRATCH: &str = ".writing";

pub(super) struct Folder {
    lock: Mutex<Lock>,
    /// By name within the folder.
    ours: Mutex<HashMap<PathBuf, OurFile>>,
    was_made: bool,
}

struct OurFile {
    checksum: u32,
    /// Of a file that is put back if it is deleted.
    content: Option<Bytes>,
}

impl Folder {
    pub fn lock(path: &Path) -> Result<Self> {
        let was_made = !is_taken(path);
        Ok(Self { lock: Lock::take(path)?.into(), ours: Mutex::default(), was_made })
    }

    /// Where the folder was when it was last used.
    pub fn location(&self) -> PathBuf {
        self.lock.lock().expect("no holder panics").folder.clone()
    }

    /// Where a file of the run is now. Its folder exists.
    pub fn path(&self, name: impl AsRef<Path>) -> Result<PathBuf> {
        let mut lock = self.lock.lock().expect("no holder panics");
        lock.renew(|folder| {
            let model = folder.join(model::FILE_NAME);
            is_taken(&model) && !self.is_ours(model::FILE_NAME.as_ref(), &model).unwrap_or(false)
        })?;
        let path = lock.folder.join(name);
        let made = path.parent().map_or(Ok(()), fs::create_dir_all);
        made.with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    /// Takes a file with these bytes as our own, once the caller has checked that it is.
    pub fn adopt(&self, name: &Path, bytes: &[u8]) {
        self.ours()
            .insert(name.into(), OurFile { checksum: crc32fast::hash(bytes), content: None });
    }

    /// The same, and [`Self::restore`] puts it back if it is deleted.
    pub fn adopt_lasting(&self, name: &Path, bytes: Bytes) {
        let file = OurFile { checksum: crc32fast::hash(&bytes), content: Some(bytes) };
        self.ours().insert(name.into(), file);
    }

    /// Writes a file whole, or not at all.
    pub fn replace(&self, name: &Path, bytes: &[u8]) -> Result<()> {
        let write = || self.write(name, bytes, || self.make_way(name).map(drop));
        let before = self.location();
        // The folder can go in the middle of a write.
        write().or_else(|cause| {
            let is_missing = |io: &io::Error| io.kind() == io::ErrorKind::NotFound;
            let has_gone =
                cause.downcast_ref().is_some_and(is_missing) || self.location() != before;
            if has_gone { write() } else { Err(cause) }
        })?;
        self.adopt(name, bytes);
        Ok(())
    }

    pub fn replace_lasting(&self, name: &Path, bytes: Bytes) -> Result<()> {
        self.replace(name, &bytes).map(|()| self.adopt_lasting(name, bytes))
    }

    /// For a caller that has kept a copy itself, of whatever would be lost.
    pub fn replace_unchecked(&self, name: &Path, bytes: &[u8]) -> Result<()> {
        self.write(name, bytes, || Ok(()))
    }

    pub fn restore(&self) -> Result<()> {
        let lasting =
            |(name, file): (&PathBuf, &OurFile)| Some((name.clone(), file.content.clone()?));
        let files: Vec<_> = self.ours().iter().filter_map(lasting).collect();
        for (name, content) in files {
            if !is_taken(&self.path(&name)?) {
                self.replace_lasting(&name, content)?;
            }
        }
        Ok(())
    }

    pub fn remove(&self, name: &Path) -> Result<()> {
        if let Some(path) = self.make_way(name)? {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        self.ours().remove(name);
        Ok(())
    }

    /// Adds all of `bytes`, or none. A new file gets `header` first.
    pub fn append(&self, name: &Path, header: &[u8], bytes: &[u8]) -> Result<()> {
        let path = self.path(name)?;
        let append = || -> io::Result<()> {
            let mut file = File::options().append(true).create(true).open(&path)?;
            let length = file.metadata()?.len();
            // A full disk can take half a record, which would spoil the next one too. Windows lets
            // no handle for appending cut a file.
            let cut = || File::options().write(true).open(&path)?.set_len(length);
            let header = if length == 0 { header } else { &[] };
            file.write_all(&[header, bytes].concat()).inspect_err(|_| drop(cut()))
        };
        append().with_context(|| format!("cannot write {}", path.display()))
    }

    /// Moves aside a file that is not ours. Returns the path of one that is.
    fn make_way(&self, name: &Path) -> Result<Option<PathBuf>> {
        let path = self.path(name)?;
        if !is_taken(&path) {
            return Ok(None);
        }
        if self.is_ours(name, &path)? {
            return Ok(Some(path));
        }
        keep(&path, |from, to| fs::rename(from, to)).map(|()| None)
    }

    fn is_ours(&self, name: &Path, path: &Path) -> Result<bool> {
        let unreadable = || format!("cannot read {}", path.display());
        let found = path.symlink_metadata().with_context(unreadable)?;
        if !found.is_file() || found.len() > MAX_CHECKPOINT_BYTES {
            return Ok(false);
        }
        let bytes = fs::read(path).with_context(unreadable)?;
        Ok(match self.ours().get(name) {
            Some(file) => file.checksum == crc32fast::hash(&bytes),
            None => authorship::is_evident(name, path, &bytes),
        })
    }

    fn write(
        &self,
        name: &Path,
        bytes: &[u8],
        make_way: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let (scratch, target) = (self.path(SCRATCH)?, self.path(name)?);
        let write = || -> Result<()> {
            let mut file = File::create(&scratch)?;
            file.write_all(bytes).and_then(|()| file.sync_all())?;
            drop(file);
            make_way()?;
            Ok(fs::rename(&scratch, &target)?)
        };
        // Frees the space; the write's error is the one to report.
        let written = write().inspect_err(|_| drop(fs::remove_file(&scratch)));
        written.with_context(|| format!("cannot write {}", target.display()))
    }

    fn ours(&self) -> MutexGuard<'_, HashMap<PathBuf, OurFile>> {
        self.ours.lock().expect("no holder panics")
    }
}

impl Drop for Folder {
    /// A run that was refused leaves no folder behind.
    fn drop(&mut self) {
        if let (true, Ok(lock)) = (self.was_made, self.lock.get_mut()) {
            lock.remove_if_unused();
        }
    }
}

/// Puts a file under a free name beside it, `by` a move or a copy, and says so.
pub(super) fn keep(path: &Path, by: fn(&Path, &Path) -> io::Result<()>) -> Result<()> {
    let kept = free_name(path, "kept");
    by(path, &kept)
        .with_context(|| format!("cannot keep {} as {}", path.display(), kept.display()))?;
    warn!(
        "the run needs the name {}, so what was there is kept as {}",
        path.display(),
        kept.display()
    );
    Ok(())
}

/// Leaves no half of a copy behind.
pub(super) fn copy(from: &Path, to: &Path) -> io::Result<()> {
    fs::copy(from, to).map(drop).inspect_err(|_| drop(fs::remove_file(to)))
}
