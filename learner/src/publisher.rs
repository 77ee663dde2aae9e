//! Hands the newest snapshot from the training thread to every subscriber.

use std::sync::Arc;

use anyhow::Result;
use deckhand_common::model::Model;
use deckhand_common::rules::Rules;
use deckhand_proto as proto;
use tokio::sync::watch;

use crate::ancestry::Ancestry;
use crate::pool::Pool;
use crate::state::TrainingState;
use crate::telemetry;

pub(crate) struct Published {
    pub model: Model,
    pub ancestry: Ancestry,
    pub draft: bool,
    /// Serialised once; clones share the model's bytes.
    wire: proto::Snapshot,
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
    pub fn new(state: &TrainingState, rules: &Rules, pool: &Pool) -> Result<Self> {
        Ok(Self(watch::Sender::new(seal(state, rules, pool)?)))
    }

    pub fn publish(&self, state: &TrainingState, rules: &Rules, pool: &Pool) -> Result<()> {
        self.0.send_replace(seal(state, rules, pool)?);
        Ok(())
    }

    pub fn subscribe(&self) -> Snapshots {
        self.0.subscribe()
    }
}

fn seal(state: &TrainingState, rules: &Rules, pool: &Pool) -> Result<Arc<Published>> {
    let (model, ancestry) = (state.model.clone(), state.counters.ancestry.clone());
    let wire = proto::Snapshot {
        lineage: ancestry.lineage(),
        stage: state.counters.stage,
        model: model.to_bytes()?.into(),
        rules: serde_json::to_string(rules)?,
        pool: pool.members(),
    };
    telemetry::published(model.version, wire.stage, wire.model.len());
    Ok(Arc::new(Published { model, ancestry, draft: rules.draft, wire }))
}
