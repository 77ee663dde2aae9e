//! Takes a run back to a checkpoint of its history. What came after is moved aside, not deleted.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};
use deckhand_common::model;
use deckhand_common::text::read_bytes;

use super::history::{Milestone, milestones};
use super::{CHECKPOINTS, RunDirectory, checkpoint, log, numbered};

impl RunDirectory {
    /// Returns the folder that holds what came after. If it is cut short, it can be run again.
    pub fn roll_back(&mut self, to: Milestone) -> Result<PathBuf> {
        let source = self.path.join(to.file());
        let bytes = read_bytes(&source, 3 * model::MAX_FILE_BYTES)?;
        let state = checkpoint::decode(&bytes)
            .with_context(|| format!("{} is not a usable checkpoint", source.display()))?;

        let folder = |number| self.path.join("rolled-back").join(format!("{number}"));
        let aside =
            (1u32..).map(folder).find(|folder| !folder.exists()).context("no folder is free")?;
        fs::create_dir_all(&aside).with_context(|| format!("cannot make {}", aside.display()))?;
        let checkpoint = numbered(CHECKPOINTS, to.update);
        for name in [model::FILE_NAME.as_ref(), log::FILE_NAME.as_ref(), checkpoint.as_path()] {
            if self.path.join(name).exists() {
                put_aside(&self.path.join(name), &aside.join(name), |from, to| {
                    fs::copy(from, to).map(drop).inspect_err(|_| drop(fs::remove_file(to)))
                })?;
            }
        }
        self.replace(&checkpoint, &bytes)?;

        let later_history = milestones(&self.path)?.into_iter().filter(|&each| each > to);
        let later_pool = self.pool()?.into_iter().filter(|&(version, _)| version > to.update);
        // The newest goes last, so until then the run still resumes where it was.
        let checkpoints = self.numbered(CHECKPOINTS)?.into_iter().rev();
        let later_checkpoints = checkpoints.filter(|&(version, _)| version > to.update);
        let mut later: Vec<_> = later_history.map(|each| self.path.join(each.file())).collect();
        later.extend(later_pool.chain(later_checkpoints).map(|(_, path)| path));
        for path in later {
            put_aside(&path, &aside.join(path.strip_prefix(&self.path)?), |from, to| {
                fs::rename(from, to)
            })?;
        }
        self.replace(model::FILE_NAME.as_ref(), &state.model_archive()?.to_bytes()?)?;
        self.log.rewind_to(to.update)?;
        Ok(aside)
    }
}

fn put_aside(path: &Path, target: &Path, by: fn(&Path, &Path) -> io::Result<()>) -> Result<()> {
    let put = target.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| by(path, target));
    put.with_context(|| format!("cannot keep {} as {}", path.display(), target.display()))
}
