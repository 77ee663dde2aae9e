//! What a run was trained on, for the commands that are given it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use deckhand_common::model;
use deckhand_core::text::read_text;
use deckhand_core::whole_run::MAX_ASCENSION;
use deckhand_envs::sts2::CurriculumFile;
use deckhand_learner::store::{self, CONFIG_FILE};
use serde::de::DeserializeOwned;
use toml::Table;
use tracing::warn;

use crate::settings_file;

/// A run's own copy of a custom curriculum.
pub const CURRICULUM_FILE: &str = "curriculum.toml";

pub struct SavedRun {
    pub directory: PathBuf,
    pub settings: Table,
}

impl SavedRun {
    /// The run that `model` is, or is a file of. `None` for any other model. Playing needs the model
    /// alone, so settings that cannot be read are only warned of.
    pub fn of(model: &Path) -> Option<Self> {
        // A folder may merely share its name with a built-in agent.
        if !model.is_file() && !model.join(model::FILE_NAME).exists() {
            return None;
        }
        let whole = std::path::absolute(model).ok()?;
        let is_run = |directory: &&Path| directory.join(CONFIG_FILE).exists();
        let directory =
            store::directory_of(model).filter(is_run).or(store::directory_of(&whole))?;
        let path = Some(directory.join(CONFIG_FILE)).filter(|path| path.exists())?;
        let settings = settings_file::read(&path)
            .inspect_err(|cause| warn!("the run's own settings are not used: {cause:#}"));
        let directory = if directory == "" { ".".into() } else { directory.into() };
        Some(Self { directory, settings: settings.ok()? })
    }

    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let value = self.settings.get(key).map(|value| value.clone().try_into()).transpose();
        value.with_context(|| format!("`{key}` in {}", self.directory.join(CONFIG_FILE).display()))
    }

    /// Whether it was trained with `--whole-runs`.
    pub fn has_whole_runs(&self) -> bool {
        self.settings.get("whole_runs") == Some(&true.into())
    }

    /// That of all its whole runs, if it pinned one.
    pub fn ascension(&self) -> Result<Option<u8>> {
        let pinned = self.get("ascension")?.filter(|_| self.has_whole_runs());
        ensure!(
            pinned.is_none_or(|level| level <= MAX_ASCENSION),
            "{} pins an ascension above {MAX_ASCENSION}; pass --ascension",
            self.directory.display()
        );
        Ok(pinned)
    }

    /// `None` if it keeps no history.
    pub fn stage_reached(&self) -> Option<u32> {
        Some(store::milestones(&self.directory).ok()?.last()?.stage)
    }

    pub fn curriculum(&self) -> Option<PathBuf> {
        Some(self.directory.join(CURRICULUM_FILE)).filter(|copy| copy.exists())
    }
}

/// The first release cut a longer range to its first two numbers. A run that it trained on such a
/// file goes on as it was.
pub fn read_curriculum(path: &Path) -> Result<CurriculumFile> {
    CurriculumFile::read(path).or_else(|cause| {
        let is_a_runs =
            path.ends_with(CURRICULUM_FILE) && path.parent().is_some_and(store::has_checkpoint);
        let as_trained = || CurriculumFile::try_from(read_text(path).ok()?).ok();
        let Some(curriculum) = is_a_runs.then(as_trained).flatten() else { return Err(cause) };
        warn!("{cause:#}; going on with the first two numbers, as the run did");
        Ok(curriculum)
    })
}
