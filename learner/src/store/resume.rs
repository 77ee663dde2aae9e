//! What a learner goes on from.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use deckhand_common::model;
use deckhand_common::model::Model;
use deckhand_core::Rng;
use deckhand_core::files::{free_name, is_taken};
use deckhand_core::game::Game;
use deckhand_core::text::{read_bytes, read_text, shell_word};
use rand::SeedableRng;
use serde::Deserialize;
use tracing::{info, warn};

use super::folder::keep;
use super::history::{HISTORY, milestones};
use super::log::Cut;
use super::{
    CHECKPOINTS, CONFIG_FILE, MAX_CHECKPOINT_BYTES, RunDirectory, TENSORBOARD, are_resolved,
    checkpoint, numbered,
};
use crate::schedule::Budget;
use crate::state::TrainingState;

impl RunDirectory {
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
        let has_checkpoint = newest.is_some();
        let state = match (newest, from) {
            (Some(state), _) => self.check_model_file(&state.model).map(|()| state)?,
            (None, _) if self.has(model::FILE_NAME.as_ref()) => self.start_from_model_file(seed)?,
            (None, Some(model)) => {
                let model = Model { version: 0, ..model.clone() };
                let mut state = TrainingState::from_model(model, Rng::seed_from_u64(seed))?;
                // Easy stages would make it forget; the curriculum cuts this to its last.
                state.counters.stage = u32::MAX;
                state
            }
            (None, None) => TrainingState::new(game, net, seed)?,
        };
        let holds = (state.model.game.name(), state.model.network.name());
        ensure!(
            holds == (game.name(), net),
            "{} holds a run of {} with the {} network, not {} with {net}; pass another --run",
            self.location().display(),
            holds.0,
            holds.1,
            game.name()
        );
        for path in damaged {
            let name = path.with_extension("damaged");
            fs::rename(&path, if is_taken(&name) { free_name(&name, "kept") } else { name })?;
        }
        let goes_on =
            has_checkpoint || (self.has(model::FILE_NAME.as_ref()) && self.has_resolved_settings());
        if !goes_on {
            self.set_logs_aside()?;
            self.set_history_aside()?;
        }
        // With no checkpoint, the later lines were not left by a crash.
        let cut = if has_checkpoint { Cut::Discard } else { Cut::KeepACopy };
        self.rewind_logs(state.model.version, cut)?;
        if state.model.version > 0 {
            info!("resuming {} at update {}", self.location().display(), state.model.version);
        }
        Ok(state)
    }

    /// Of an earlier run in this folder, which a rollback or a chart would take for this one's.
    fn set_history_aside(&self) -> Result<()> {
        if !milestones(&self.location())?.is_empty() {
            for name in [HISTORY, TENSORBOARD].into_iter().filter(|name| self.has(name.as_ref())) {
                keep(&self.folder.path(name)?, |from, to| fs::rename(from, to))?;
            }
        }
        Ok(())
    }

    /// That of the learner's previous start, as far as it can be read.
    pub(crate) fn saved_budget(&self) -> Budget {
        #[derive(Default, Deserialize)]
        struct Saved {
            minutes: Option<f64>,
            steps: Option<u64>,
        }
        let Saved { minutes, steps } = toml::from_str(&self.settings_text()).unwrap_or_default();
        let time = minutes.and_then(|minutes| Duration::try_from_secs_f64(60.0 * minutes).ok());
        Budget { time, steps }
    }

    fn settings_text(&self) -> String {
        read_text(&self.location().join(CONFIG_FILE)).unwrap_or_default()
    }

    fn has_resolved_settings(&self) -> bool {
        self.settings_text().parse().is_ok_and(|settings| are_resolved(&settings))
    }

    /// The file is not taken as ours, so a copy of it is kept.
    fn start_from_model_file(&self, seed: u64) -> Result<TrainingState> {
        let model = Model::load(&self.location())?;
        warn!("there is no checkpoint: starting from the model file, with a new optimiser");
        let mut state = TrainingState::from_model(model, Rng::seed_from_u64(seed))?;
        // The run's position went with its checkpoints, and its full rate would undo it.
        if state.model.version > 0 && self.has_resolved_settings() {
            state.counters.schedule = Some(1.0);
        }
        Ok(state)
    }

    /// The model file is ours if a checkpoint has its weights. A damaged one, and one whose
    /// checkpoint has gone, are kept at the next save. Any other was put there to be trained.
    fn check_model_file(&self, newest: &Model) -> Result<()> {
        let path = self.folder.path(model::FILE_NAME)?;
        if !path.is_file() {
            return Ok(());
        }
        let Ok(found) = Model::load(&path) else { return Ok(()) };
        let its_checkpoint = self.folder.path(numbered(CHECKPOINTS, found.version))?;
        let bytes = read_bytes(&path, model::MAX_FILE_BYTES)?;
        // A kill can leave an older model file, but only a person puts a checkpoint or the best there.
        let is_left_over = checkpoint::unseal(&bytes).is_err()
            && Model::load(&its_checkpoint).is_ok_and(|ours| found.has_weights_of(&ours));
        if found.has_weights_of(newest) || is_left_over {
            if found.version <= newest.version {
                self.folder.adopt(model::FILE_NAME.as_ref(), &bytes);
            }
            return Ok(());
        }
        let is_later =
            found.version > newest.version && found.network.name() == newest.network.name();
        ensure!(
            is_later && (its_checkpoint.exists() || self.has_logged(found.version)?),
            "{} is not the model of this run's newest checkpoint. To train it, pass `--from {}` and \
             another --run; to resume this run, move that file away",
            path.display(),
            shell_word(&path)
        );
        Ok(())
    }

    /// Also lists the unreadable ones that were passed over.
    fn newest_checkpoint(&self) -> Result<(Option<TrainingState>, Vec<PathBuf>)> {
        let mut damaged = Vec::new();
        for version in self.versions(CHECKPOINTS)? {
            let path = self.folder.path(numbered(CHECKPOINTS, version))?;
            let bytes = read_bytes(&path, MAX_CHECKPOINT_BYTES)?;
            match checkpoint::decode(&bytes).with_context(|| path.display().to_string()) {
                Ok(state) => return Ok((Some(state), damaged)),
                Err(cause) => warn!("skipping the checkpoint {cause:#}"),
            }
            damaged.push(path);
        }
        ensure!(
            damaged.is_empty(),
            "no checkpoint in {} is readable; move that folder away to go on from {}",
            self.location().join(CHECKPOINTS).display(),
            model::FILE_NAME
        );
        Ok((None, damaged))
    }
}
