//! Hands the newest snapshot from the training thread to every subscriber.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use anyhow::Result;
use deckhand_common::model::Model;
use deckhand_common::network::Policy;
use deckhand_proto as proto;
use tokio::sync::watch;

use crate::Plan;
use crate::ancestry::Ancestry;
use crate::pool::Pool;
use crate::state::TrainingState;
use crate::telemetry;

/// The most models, and bytes of them, that are kept for audits.
const MAX_RECENT: usize = 8;
const MAX_RECENT_BYTES: usize = 64 << 20;

/// A snapshot, with what the service needs to judge rollouts.
pub(crate) struct Published {
    pub model: Model,
    pub ancestry: Ancestry,
    pub draft: bool,
    pub stages: u32,
    pub reward_range: RangeInclusive<f32>,
    /// The part of the latest batch's new steps that real games played.
    pub real_fraction: f64,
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

pub(crate) struct Publisher(watch::Sender<Arc<Published>>);

impl Publisher {
    pub fn new(state: &TrainingState, plan: &Plan, pool: &Pool) -> Result<Self> {
        Ok(Self(watch::Sender::new(Arc::new(seal(state, plan, pool)?))))
    }

    pub fn publish(
        &self,
        state: &TrainingState,
        plan: &Plan,
        pool: &Pool,
        real_fraction: f64,
    ) -> Result<()> {
        let mut published = Published { real_fraction, ..seal(state, plan, pool)? };
        let earlier = (MAX_RECENT_BYTES / published.wire.model.len()).clamp(1, MAX_RECENT - 1);
        published.recent.extend(self.0.borrow().recent.iter().take(earlier).cloned());
        self.0.send_replace(Arc::new(published));
        Ok(())
    }

    pub fn subscribe(&self) -> Snapshots {
        self.0.subscribe()
    }
}

fn seal(state: &TrainingState, plan: &Plan, pool: &Pool) -> Result<Published> {
    let Plan { game, rules, settings, .. } = plan;
    let (model, ancestry) = (state.model.clone(), state.counters.ancestry.clone());
    let wire = proto::Snapshot {
        lineage: ancestry.lineage(),
        stage: state.counters.stage,
        model: model.to_bytes()?.into(),
        rules: serde_json::to_string(rules)?,
        pool: pool.members(),
        piece_steps: settings.piece_steps,
        real_piece_steps: settings.real_piece_steps,
    };
    telemetry::published(model.version, wire.stage, wire.model.len());
    Ok(Published {
        recent: vec![Arc::new(RecentModel { model: model.clone(), policy: OnceLock::new() })],
        model,
        ancestry,
        draft: rules.draft,
        stages: game.stages(rules),
        reward_range: game.reward_range(rules),
        real_fraction: 0.0,
        wire,
    })
}
