//! The folder that this process holds, wherever it goes.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use deckhand_core::files::free_name;
use same_file::Handle;
use tracing::warn;

pub(super) const LOCK_FILE: &str = ".lock";

pub(super) struct Lock {
    pub folder: PathBuf,
    /// The system releases it however the process ends, so it never goes stale.
    file: Handle,
}

impl Lock {
    /// Creates the folder if need be.
    pub fn take(folder: &Path) -> Result<Self> {
        let shown = folder.display();
        let file = fs::create_dir_all(folder)
            .and_then(|()| {
                File::options().append(true).read(true).create(true).open(folder.join(LOCK_FILE))
            })
            .with_context(|| format!("cannot use {shown} as a run directory"))?;
        match file.try_lock() {
            Ok(()) => Ok(Self { folder: folder.into(), file: Handle::from_file(file)? }),
            Err(TryLockError::WouldBlock) => bail!(
                "the run directory {shown} is in use by another process; stop that first, or use another directory"
            ),
            Err(TryLockError::Error(cause)) => Err(cause).context(format!("cannot lock {shown}")),
        }
    }

    /// Follows a folder that was moved, and makes one that was deleted again: in its old place,
    /// unless that `has_another_run`.
    pub fn renew(&mut self, has_another_run: impl FnOnce(&Path) -> bool) -> Result<()> {
        if self.is_in(&self.folder)? {
            return Ok(());
        }
        let old = self.folder.clone();
        if let Some(new) =
            folder_of(self.file.as_file()).filter(|new| self.is_in(new).unwrap_or(false))
        {
            warn!("{} was moved to {}, and the run goes on there", old.display(), new.display());
            self.folder = new;
            return Ok(());
        }
        // If it is the same file after all, this lock would stand in the way of the next.
        let _ = self.file.as_file().unlock();
        *self = match Self::take(&old) {
            Ok(lock) if !has_another_run(&old) => lock,
            _ => Self::take(&free_name(&old, "recovered"))?,
        };
        warn!(
            "{} was deleted, and the run is saved anew in {}",
            old.display(),
            self.folder.display()
        );
        Ok(())
    }

    /// Removes a folder that holds nothing but the lock.
    pub fn remove_if_unused(&self) {
        if fs::read_dir(&self.folder).is_ok_and(|entries| entries.count() == 1) {
            // What cannot be removed does no harm.
            let _ = fs::remove_file(self.folder.join(LOCK_FILE))
                .and_then(|()| fs::remove_dir(&self.folder));
        }
    }

    fn is_in(&self, folder: &Path) -> Result<bool> {
        match Handle::from_path(folder.join(LOCK_FILE)) {
            Ok(found) => Ok(found == self.file),
            Err(cause)
                if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Ok(false)
            }
            Err(cause) => Err(cause).context(format!("cannot write in {}", folder.display())),
        }
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn folder_of(file: &File) -> Option<PathBuf> {
    Some(filepath::FilePath::path(file).ok()?.parent()?.into())
}

/// Windows does not move a folder that has an open file in it.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn folder_of(_: &File) -> Option<PathBuf> {
    None
}
