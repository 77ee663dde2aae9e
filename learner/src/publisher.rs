//! Hands the newest snapshot from the training thread to every subscriber.

use std::sync::{Arc, OnceLock};

use anyhow::Result;
use deckhand_common::model::Model;
use deckhand_common::network::Policy;
use deckhand_common::rollout::Verdict;
use deckhand_common::rules::Rules;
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
const MAX_RECENT_BYTES: usize = 64 << 20;

/// A snapshot, with what the service needs to judge rollouts.
pub(crate) struct Published {
    pub model: Model,
    pub ancestry: Ancestry,
    pub rules: Rules,
    pub cutoffs: Cutoffs,
    /// This model and those just before it, newest first.
    pub recent: Vec<Arc<RecentModel>>,
    /// Serialised once; clones share the model's bytes.
    wire: proto::Snapshot,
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

    /// For one subscriber, who is spared the past models whose versions are in `sent`.
    pub fn message(&self, sent: &mut Vec<u64>) -> proto::Snapshot {
        let mut message = self.wire.clone();
        for past in message.pool.iter_mut().filter(|past| sent.contains(&past.version)) {
            past.model.clear();
        }
        *sent = message.pool.iter().map(|past| past.version).collect();
        message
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
        let first = seal(state, plan, pool, staleness.advance(state.model.version, 0.0))?;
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
        let cutoffs = self.staleness.advance(state.model.version, real_fraction);
        let mut published = seal(state, plan, pool, cutoffs)?;
        let earlier = (MAX_RECENT_BYTES / published.wire.model.len()).clamp(1, MAX_RECENT - 1);
        published.recent.extend(self.newest.borrow().recent.iter().take(earlier).cloned());
        self.newest.send_replace(Arc::new(published));
        Ok(())
    }

    pub fn subscribe(&self) -> Snapshots {
        self.newest.subscribe()
    }
}

fn seal(state: &TrainingState, plan: &Plan, pool: &Pool, cutoffs: Cutoffs) -> Result<Published> {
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
    };
    telemetry::published(model.version, wire.stage, wire.model.len());
    Ok(Published {
        recent: vec![Arc::new(RecentModel { model: model.clone(), policy: OnceLock::new() })],
        model,
        ancestry,
        rules: rules.clone(),
        cutoffs,
        wire,
    })
}
