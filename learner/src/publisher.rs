//! Hands the newest snapshot from the training thread to the service.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use anyhow::Result;
use deckhand_common::model::Model;
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::episode::Verdict;
use deckhand_core::nn::Policy;
use deckhand_core::rules::Rules;
use deckhand_proto as proto;
use tokio::sync::watch;

use crate::ancestry::Ancestry;
use crate::plan::Plan;
use crate::pool::Pool;
use crate::staleness::{Cutoffs, Staleness};
use crate::state::TrainingState;
use crate::telemetry;

/// The most models, and bytes of them, that are kept for audits.
const MAX_RECENT: usize = 8;
pub(crate) const MAX_RECENT_BYTES: usize = 64 << 20;

/// A snapshot, with what the service needs to judge rollouts.
pub(crate) struct Published {
    pub model: Model,
    pub ancestry: Ancestry,
    pub rules: Rules,
    pub cutoffs: Cutoffs,
    /// This model and those just before it, newest first.
    pub recent: Vec<Arc<RecentModel>>,
    /// The latest version that completed a batch's worth of real games' steps.
    pub real_tick: Option<u64>,
    /// Serialised once; clones share the model's bytes.
    pub wire: proto::Snapshot,
}

pub(crate) struct RecentModel {
    pub model: Model,
    /// Most versions are never audited, so it is laid out at its first use.
    policy: OnceLock<Box<dyn Policy>>,
}

impl RecentModel {
    pub fn policy(&self) -> Result<&dyn Policy> {
        if let Some(policy) = self.policy.get() {
            return Ok(&**policy);
        }
        let policy = self.model.network.policy(&self.model.weights)?;
        Ok(&**self.policy.get_or_init(|| policy))
    }
}

impl Published {
    /// How far apart the rewards of two steps can be.
    pub fn reward_spread(&self) -> f32 {
        let [win, loss] = [Verdict::Win, Verdict::Loss]
            .map(|verdict| self.model.game.reward_range(&self.rules, Some(verdict)));
        win.end().max(*loss.end()) - win.start().min(*loss.start())
    }

    pub fn version(&self) -> PolicyVersion {
        PolicyVersion { lineage: self.wire.lineage, number: self.model.version }
    }

    /// Any version of an earlier start of the learner counts as older.
    pub fn is_newer_than(&self, other: PolicyVersion) -> bool {
        self.wire.lineage != other.lineage || self.model.version > other.number
    }

    /// The snapshot with every model left empty.
    pub fn outline(&self) -> proto::Snapshot {
        let mut outline = self.wire.clone();
        outline.model.clear();
        outline.pool.iter_mut().for_each(|past| past.model.clear());
        outline
    }
}

/// A watch channel keeps only the newest value, so a subscriber that stops reading costs nothing.
pub(crate) type Snapshots = watch::Receiver<Arc<Published>>;

pub(crate) struct Publisher {
    newest: watch::Sender<Arc<Published>>,
    staleness: Staleness,
}

impl Publisher {
    pub fn new(state: &TrainingState, plan: &Plan, pool: &Pool) -> Result<Self> {
        let mut staleness = Staleness::new(plan.settings.max_lag);
        let first = build_snapshot(state, plan, pool, &mut staleness, 0.0)?;
        Ok(Self { newest: watch::Sender::new(Arc::new(first)), staleness })
    }

    /// `real_fraction` is real games' part of the new steps behind this version.
    pub fn publish(
        &mut self,
        state: &TrainingState,
        plan: &Plan,
        pool: &Pool,
        real_fraction: f64,
    ) -> Result<()> {
        let mut published = build_snapshot(state, plan, pool, &mut self.staleness, real_fraction)?;
        let earlier = (MAX_RECENT_BYTES / published.wire.model.len()).clamp(1, MAX_RECENT - 1);
        published.recent.extend(self.newest.borrow().recent.iter().take(earlier).cloned());
        self.newest.send_replace(Arc::new(published));
        Ok(())
    }

    pub fn subscribe(&self) -> Snapshots {
        self.newest.subscribe()
    }
}

fn build_snapshot(
    state: &TrainingState,
    plan: &Plan,
    pool: &Pool,
    staleness: &mut Staleness,
    real_fraction: f64,
) -> Result<Published> {
    let Plan { rules, settings, .. } = plan;
    let (model, ancestry) = (state.model.clone(), state.counters.ancestry.clone());
    let wire = proto::Snapshot {
        lineage: ancestry.lineage(),
        stage: state.counters.stage,
        model: model.to_bytes()?.into(),
        rules: serde_json::to_string(rules)?,
        pool: pool.members(),
        piece_steps: settings.piece_steps,
        piece_ms: (1000.0 * settings.piece_seconds) as u32,
        search: settings.search,
        search_gamma: settings.gamma as f32,
    };
    telemetry::published(model.version, wire.stage, wire.model.len());
    Ok(Published {
        recent: vec![Arc::new(RecentModel { model: model.clone(), policy: OnceLock::new() })],
        cutoffs: staleness.advance(model.version, real_fraction, Instant::now()),
        real_tick: staleness.last_tick(),
        model,
        ancestry,
        rules: rules.clone(),
        wire,
    })
}
