//! The run directory. Every file but the log is replaced whole, so the directory is valid
//! whenever the process is killed.

mod checkpoint;
mod history;
mod log;
mod rollback;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use deckhand_common::Rng;
use deckhand_common::game::Game;
use deckhand_common::model::{self, Model};
use deckhand_common::text::{read_bytes, read_text};
use rand::SeedableRng;
use serde::Deserialize;
use tracing::{info, warn};

pub use self::history::{Milestone, milestones};
use self::log::MetricsLog;
use crate::record::UpdateRecord;
use crate::schedule::Budget;
use crate::settings::Settings;
use crate::state::TrainingState;

pub const CONFIG_FILE: &str = "config.toml";
const CHECKPOINTS: &str = "checkpoints";
const POOL: &str = "pool";

pub struct RunDirectory {
    path: PathBuf,
    log: MetricsLog,
    /// After a failure, the log is not thinned again until it is this large.
    thin_from: u64,
    has_appended: bool,
    /// The system releases it however the process ends, so it never goes stale.
    _lock: File,
}

impl RunDirectory {
    /// Creates the directory if need be, and takes it for this process alone.
    pub fn lock(path: &Path) -> Result<Self> {
        let shown = path.display();
        let lock = fs::create_dir_all(path.join(CHECKPOINTS))
            .and_then(|()| {
                File::options().append(true).read(true).create(true).open(path.join(".lock"))
            })
            .with_context(|| format!("cannot use {shown} as a run directory"))?;
        match lock.try_lock() {
            Ok(()) => Ok(Self {
                path: path.into(),
                log: MetricsLog::new(path),
                thin_from: 0,
                has_appended: false,
                _lock: lock,
            }),
            Err(TryLockError::WouldBlock) => bail!(
                "the run directory {shown} is in use by another process; stop it, or pass another --run"
            ),
            Err(TryLockError::Error(cause)) => Err(cause).context(format!("cannot lock {shown}")),
        }
    }

    /// The newest readable checkpoint; failing that the model file; failing that a new state,
    /// with the weights of `from` if it is given.
    pub fn resume_or_start(
        &mut self,
        game: &'static dyn Game,
        net: &str,
        seed: u64,
        from: Option<&Model>,
    ) -> Result<TrainingState> {
        let (newest, damaged) = self.newest_checkpoint()?;
        let state = match newest {
            Some(state) => state,
            None if self.path.join(model::FILE_NAME).exists() => {
                let model = Model::load(&self.path)?;
                warn!("there is no checkpoint: starting from the model file, with a new optimiser");
                let mut state = TrainingState::from_model(model, Rng::seed_from_u64(seed))?;
                // The run's position went with its checkpoints, and its full rate would undo it.
                if state.model.version > 0 && self.path.join(CONFIG_FILE).exists() {
                    state.counters.schedule = Some(1.0);
                }
                state
            }
            None => match from {
                Some(model) => {
                    let model = Model { version: 0, ..model.clone() };
                    let mut state = TrainingState::from_model(model, Rng::seed_from_u64(seed))?;
                    // Easy stages would make it forget; the curriculum cuts this to its last.
                    state.counters.stage = u32::MAX;
                    state
                }
                None => TrainingState::new(game, net, seed)?,
            },
        };
        let holds = (state.model.game.name(), state.model.network.name());
        ensure!(
            holds == (game.name(), net),
            "{} holds a run of {} with the {} network, not {} with {net}; pass another --run",
            self.path.display(),
            holds.0,
            holds.1,
            game.name()
        );
        for path in damaged {
            fs::rename(&path, path.with_extension("damaged"))?;
        }
        self.log.rewind_to(state.model.version)?;
        if state.model.version > 0 {
            info!("resuming {} at update {}", self.path.display(), state.model.version);
        }
        Ok(state)
    }

    /// That of the learner's previous start, as far as it can be read.
    pub(crate) fn saved_budget(&self) -> Budget {
        #[derive(Default, Deserialize)]
        struct Saved {
            minutes: Option<f64>,
            steps: Option<u64>,
        }
        let text = read_text(&self.path.join(CONFIG_FILE)).unwrap_or_default();
        let Saved { minutes, steps } = toml::from_str(&text).unwrap_or_default();
        let time = minutes.and_then(|minutes| Duration::try_from_secs_f64(60.0 * minutes).ok());
        Budget { time, steps }
    }

    /// Also lists the unreadable ones that were passed over.
    fn newest_checkpoint(&self) -> Result<(Option<TrainingState>, Vec<PathBuf>)> {
        let mut damaged = Vec::new();
        for path in self.checkpoints()? {
            let bytes = read_bytes(&path, 3 * model::MAX_FILE_BYTES)?;
            match checkpoint::decode(&bytes) {
                Ok(state) => return Ok((Some(state), damaged)),
                Err(cause) => warn!("skipping the checkpoint {}: {cause:#}", path.display()),
            }
            damaged.push(path);
        }
        ensure!(
            damaged.is_empty(),
            "no checkpoint in {} is readable; move that folder away to go on from {}",
            self.path.join(CHECKPOINTS).display(),
            model::FILE_NAME
        );
        Ok((None, damaged))
    }

    fn checkpoints(&self) -> Result<Vec<PathBuf>> {
        Ok(self.numbered(CHECKPOINTS)?.into_iter().map(|(_, path)| path).collect())
    }

    /// The past models of a two-player run, with their versions, newest first.
    pub(crate) fn pool(&self) -> Result<Vec<(u64, PathBuf)>> {
        fs::create_dir_all(self.path.join(POOL))?;
        self.numbered(POOL)
    }

    pub(crate) fn add_to_pool(&self, version: u64, model: &[u8]) -> Result<()> {
        self.replace(&numbered(POOL, version), model)
    }

    /// Newest first, by the version in the name: modification times can mislead.
    fn numbered(&self, folder: &str) -> Result<Vec<(u64, PathBuf)>> {
        let mut found = Vec::new();
        for entry in fs::read_dir(self.path.join(folder))? {
            let path = entry?.path();
            let stem =
                path.file_name().and_then(|name| name.to_str()?.strip_suffix(".safetensors"));
            found.extend(stem.and_then(|stem| stem.parse::<u64>().ok()).map(|n| (n, path.clone())));
        }
        found.sort();
        Ok(found.into_iter().rev().collect())
    }

    /// Writes a checkpoint and the model file, then prunes all but `keep` checkpoints.
    pub fn save(&self, state: &TrainingState, keep: usize) -> Result<()> {
        self.replace(&numbered(CHECKPOINTS, state.model.version), &checkpoint::encode(state)?)?;
        self.replace(model::FILE_NAME.as_ref(), &state.model_archive()?.to_bytes()?)?;
        for old in self.checkpoints()?.iter().skip(keep) {
            fs::remove_file(old).with_context(|| format!("cannot remove {}", old.display()))?;
        }
        Ok(())
    }

    /// Goes through the updates logged so far, oldest first.
    pub(crate) fn replay_log(&self, each: impl FnMut(&UpdateRecord)) -> Result<()> {
        self.log.replay(each)
    }

    pub(crate) fn append(&mut self, record: &UpdateRecord) -> Result<()> {
        self.has_appended = true;
        self.log.append(record)
    }

    /// Thins the log to half of its limit, once it has reached that.
    pub(crate) fn bound_log(&mut self, settings: &Settings) -> Result<()> {
        let (bytes, limit) = (self.log.bytes(), (1e6 * settings.max_log_megabytes) as u64);
        if bytes <= limit.max(self.thin_from) {
            return Ok(());
        }
        self.thin_from = bytes + limit / 16;
        let (thinned, whole) = (self.log.thinned(limit / 2)?, self.path.join(log::UNTHINNED));
        if !self.has_appended && !whole.exists() {
            let path = self.path.join(log::FILE_NAME);
            fs::hard_link(&path, &whole)
                .or_else(|_| {
                    fs::copy(&path, &whole).map(drop).inspect_err(|_| drop(fs::remove_file(&whole)))
                })
                .with_context(|| format!("cannot write {}", whole.display()))?;
            info!("{} is thinned from now on; {} has it whole", log::FILE_NAME, whole.display());
        }
        self.replace(log::FILE_NAME.as_ref(), &thinned)?;
        self.thin_from = 0;
        Ok(())
    }

    /// One scratch name serves every write, so kills leave at most one stray file.
    pub(crate) fn replace(&self, name: &Path, bytes: &[u8]) -> Result<()> {
        let (scratch, target) = (self.path.join(".writing"), self.path.join(name));
        let written = File::create(&scratch)
            .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_all()))
            .and_then(|()| fs::rename(&scratch, &target));
        if written.is_err() {
            // Frees the space; the write's error is the one to report.
            let _ = fs::remove_file(&scratch);
        }
        written.with_context(|| format!("cannot write {}", target.display()))
    }
}

fn numbered(folder: &str, version: u64) -> PathBuf {
    Path::new(folder).join(format!("{version:010}.safetensors"))
}
