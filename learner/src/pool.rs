//! The past models that a two-player run plays against. They are kept in the run directory, and
//! sent to actors with the snapshots.

use std::collections::VecDeque;
use std::path::Path;

use anyhow::{Result, ensure};
use deckhand_common::model::{MAX_FILE_BYTES, Model};
use deckhand_core::text::read_bytes;
use deckhand_core::two_player::Opponent;
use deckhand_proto::{MAX_SNAPSHOT_BYTES, PastModel};
use tracing::warn;

use crate::plan::Plan;
use crate::store::RunDirectory;

pub(crate) struct Pool {
    /// Oldest first.
    members: VecDeque<PastModel>,
    capacity: usize,
    interval: u64,
}

impl Pool {
    /// Takes up what the directory holds, except models from updates that a crash has undone.
    pub fn open(directory: &RunDirectory, newest: &Model, plan: &Plan) -> Result<Self> {
        let mut pool =
            Self { members: VecDeque::new(), capacity: 0, interval: plan.settings.pool_interval };
        let opponents = plan.rules.opponents.resolve(plan.game)?;
        if opponents.iter().any(|&(opponent, _)| opponent == Opponent::Pool) {
            // A subscription's first message holds them all, beside the newest model and the rules.
            let room = (MAX_SNAPSHOT_BYTES - (1 << 20)) / newest.to_bytes()?.len();
            pool.capacity = plan.settings.pool_size.min(room.saturating_sub(1));
            let kept =
                directory.pool()?.into_iter().filter(|(version, _)| *version <= newest.version);
            for (version, path) in kept.take(pool.capacity) {
                match read(&path, version, newest) {
                    Ok(member) => pool.members.push_front(member),
                    Err(cause) => warn!("leaving {} out of the pool: {cause:#}", path.display()),
                }
            }
            pool.prune(directory)?;
        }
        Ok(pool)
    }

    /// Takes the model if its turn has come. If writing fails, it is still played against.
    pub fn offer(&mut self, model: &Model, directory: &RunDirectory) -> Result<()> {
        if self.capacity == 0
            || model.players() == 1
            || !model.version.is_multiple_of(self.interval)
        {
            return Ok(());
        }
        if self.members.len() == self.capacity {
            self.members.pop_front();
        }
        let member = PastModel { version: model.version, model: model.to_bytes()?.into() };
        self.members.push_back(member.clone());
        directory.add_to_pool(member.version, member.model)?;
        self.prune(directory)
    }

    /// Clones share the models' bytes.
    pub fn members(&self) -> Vec<PastModel> {
        self.members.iter().cloned().collect()
    }

    fn prune(&self, directory: &RunDirectory) -> Result<()> {
        for (version, _) in directory.pool()? {
            if !self.members.iter().any(|member| member.version == version) {
                directory.remove_from_pool(version)?;
            }
        }
        Ok(())
    }
}

fn read(path: &Path, version: u64, newest: &Model) -> Result<PastModel> {
    let bytes = read_bytes(path, MAX_FILE_BYTES)?;
    let model = Model::from_bytes(&bytes)?;
    ensure!(model.version == version, "it holds version {}", model.version);
    newest.check_shapes(&model.weights)?;
    Ok(PastModel { version, model: bytes.into() })
}
