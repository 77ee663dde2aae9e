//! Hands the newest snapshot from the training thread to every subscriber.

use std::sync::Arc;

use anyhow::Result;
use deckhand_common::snapshot::Snapshot;
use deckhand_proto as proto;
use tokio::sync::watch;

use crate::telemetry;

pub(crate) struct Published {
    pub snapshot: Snapshot,
    /// Serialised once; clones share the model's bytes.
    pub wire: proto::Snapshot,
}

/// A watch channel keeps only the newest value, so a subscriber that stops reading costs nothing.
pub(crate) type Snapshots = watch::Receiver<Arc<Published>>;

pub(crate) struct Publisher(watch::Sender<Arc<Published>>);

impl Publisher {
    pub fn new(first: Snapshot) -> Result<Self> {
        Ok(Self(watch::Sender::new(seal(first)?)))
    }

    pub fn publish(&self, snapshot: Snapshot) -> Result<()> {
        self.0.send_replace(seal(snapshot)?);
        Ok(())
    }

    pub fn subscribe(&self) -> Snapshots {
        self.0.subscribe()
    }
}

fn seal(snapshot: Snapshot) -> Result<Arc<Published>> {
    let wire = proto::Snapshot {
        lineage: snapshot.lineage,
        stage: snapshot.stage,
        model: snapshot.model.to_bytes()?.into(),
        rules: serde_json::to_string(&snapshot.rules)?,
    };
    telemetry::published(snapshot.model.version, snapshot.stage);
    Ok(Arc::new(Published { snapshot, wire }))
}
