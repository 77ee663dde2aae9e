//! Takes a run back to a checkpoint of its history. What came after is moved aside, not deleted.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};
use deckhand_common::model;
use deckhand_common::model::Model;
use deckhand_core::text::read_bytes;

use super::history::{Milestone, milestones};
use super::{
    BEST_FILE, CHECKPOINTS, MAX_CHECKPOINT_BYTES, POOL, RunDirectory, checkpoint, folder, log,
    numbered,
};

pub(super) const ROLLED_BACK: &str = "rolled-back";

impl RunDirectory {
    /// Returns the folder that holds what came after. If it is cut short, it can be run again.
    pub fn roll_back(&mut self, to: Milestone) -> Result<PathBuf> {
        let run = self.location();
        let source = run.join(to.file());
        let bytes = read_bytes(&source, MAX_CHECKPOINT_BYTES)?;
        let state = checkpoint::decode(&bytes)
            .with_context(|| format!("{} is not a usable checkpoint", source.display()))?;

        let nth = |number| run.join(ROLLED_BACK).join(format!("{number}"));
        let aside =
            (1u32..).map(nth).find(|folder| !folder.exists()).context("no folder is free")?;
        fs::create_dir_all(&aside).with_context(|| format!("cannot make {}", aside.display()))?;
        let checkpoint = numbered(CHECKPOINTS, to.update);
        let replaced = [model::FILE_NAME.as_ref(), checkpoint.as_path()];
        for name in replaced.into_iter().chain(log::LOGS.map(Path::new)) {
            if run.join(name).exists() {
                put_aside(&run.join(name), &aside.join(name), folder::copy)?;
            }
        }
        self.folder.replace_unchecked(&checkpoint, &bytes)?;

        let later_history = milestones(&run)?.into_iter().filter(|&each| each > to);
        let mut later: Vec<_> = later_history.map(Milestone::file).collect();
        if Model::load(&run.join(BEST_FILE)).is_ok_and(|best| best.version > to.update) {
            later.push(BEST_FILE.into());
        }
        // The newest checkpoint goes last, so until then the run still resumes where it was.
        for folder in [POOL, CHECKPOINTS] {
            let versions = self.versions(folder)?.into_iter().rev();
            later.extend(versions.filter(|&n| n > to.update).map(|n| numbered(folder, n)));
        }
        for name in later {
            put_aside(&run.join(&name), &aside.join(&name), |from, to| fs::rename(from, to))?;
        }
        let model = state.model_archive()?.to_bytes()?;
        self.folder.replace_unchecked(model::FILE_NAME.as_ref(), &model)?;
        self.rewind_logs(to.update, log::Cut::Discard)?;
        Ok(aside)
    }
}

fn put_aside(path: &Path, target: &Path, by: fn(&Path, &Path) -> io::Result<()>) -> Result<()> {
    let put = target.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| by(path, target));
    put.with_context(|| format!("cannot keep {} as {}", path.display(), target.display()))
}
