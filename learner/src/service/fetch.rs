//! Announces snapshots, and sends them in chunks to the actors that ask.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use deckhand_common::snapshot::PolicyVersion;
use deckhand_proto::{Announcement, CHUNK_BYTES, Chunk, Holding};
use tokio::sync::mpsc;
use tonic::{Status, Streaming};

use super::Service;
use crate::publisher::{Published, Snapshots};
use crate::telemetry;

/// Transfers under way at once. The others wait their turn, and hold no model meanwhile.
pub(super) const MAX_TRANSFERS: usize = 64;
/// A slower transfer goes on, but no longer counts among them.
const LONGEST_TURN: Duration = Duration::from_secs(1);
/// A transfer ends if no chunk is taken for this long.
const CHUNK_PATIENCE: Duration = Duration::from_secs(30);
/// What all actors with only real games may fetch together: a third of gigabit Ethernet.
pub(super) const REAL_BYTES_PER_S: f64 = 40e6;
/// An actor that skips this many versions may outlast the recent models.
const LONG_SKIP: u64 = 4;

impl Service {
    pub(super) async fn announce(
        &self,
        mut holdings: Streaming<Holding>,
        replies: &mpsc::Sender<Result<Announcement, Status>>,
    ) -> Result<(), Status> {
        let mut presence = None;
        while let Some(holding) = holdings.message().await? {
            if presence.is_none() {
                presence = Some(self.dashboard.actors.connect(holding.actor_id)?);
            }
            let mut feed = self.feed_for(&holding);
            let newer = feed.wait_for(|published| published.is_newer_than(held(&holding))).await;
            let PolicyVersion { lineage, number } = newer.map_err(stopped)?.version();
            replies.send(Ok(Announcement { lineage, version: number })).await.map_err(stopped)?;
        }
        Ok(())
    }

    pub(super) async fn transfer(
        &self,
        holding: Holding,
        replies: &mpsc::Sender<Result<Chunk, Status>>,
    ) -> Result<(), Status> {
        let fetch = self.dashboard.actors.begin_fetch(holding.actor_id)?;
        let sent = fetch.run_until_cancelled(self.send_newer(holding, replies)).await;
        sent.unwrap_or_else(|| Err(Status::aborted("this actor has begun another fetch")))
    }

    async fn send_newer(
        &self,
        holding: Holding,
        replies: &mpsc::Sender<Result<Chunk, Status>>,
    ) -> Result<(), Status> {
        let feed = self.feed_for(&holding);
        if !feed.borrow().is_newer_than(held(&holding)) {
            return Ok(());
        }
        let turn = self.transfers.acquire().await.map_err(stopped)?;
        let published: Arc<Published> = feed.borrow().clone();
        let skipped = published.model.version.saturating_sub(holding.version);
        if !holding.has_simulator || skipped >= LONG_SKIP {
            self.feeds.lend(&published);
        }
        let sharing =
            if holding.has_simulator { 0 } else { self.dashboard.actors.counts().real_only };
        let rest_ms = 1e3 * (sharing * published.wire.model.len()) as f64 / REAL_BYTES_PER_S;
        let chunks = chunks(&published, &holding, rest_ms as u32);
        drop(published);
        let mut sending = pin!(async {
            for chunk in chunks {
                telemetry::sent(chunk.data.len());
                let sent = replies.send_timeout(Ok(chunk), CHUNK_PATIENCE).await;
                sent.map_err(|_| Status::deadline_exceeded("the snapshot was not being read"))?;
            }
            Ok(())
        });
        let in_turn = tokio::time::timeout(LONGEST_TURN, &mut sending).await;
        drop(turn);
        if let Ok(sent) = in_turn { sent } else { sending.await }
    }

    fn feed_for(&self, holding: &Holding) -> Snapshots {
        if holding.has_simulator { self.feeds.every.clone() } else { self.feeds.sparse() }
    }
}

fn held(holding: &Holding) -> PolicyVersion {
    PolicyVersion { lineage: holding.lineage, number: holding.version }
}

/// They share the models' bytes.
fn chunks(published: &Published, holding: &Holding, rest_ms: u32) -> Vec<Chunk> {
    let mut chunks =
        vec![Chunk { snapshot: Some(published.outline()), rest_ms, ..Chunk::default() }];
    let mut add = |model: &Bytes, past| {
        let chunk = |part| Chunk { data: model.slice_ref(part), past, ..Chunk::default() };
        chunks.extend(model.chunks(CHUNK_BYTES).map(chunk));
    };
    add(&published.wire.model, None);
    for (past, position) in published.wire.pool.iter().zip(0..) {
        // After a crash, the same number can name other weights.
        if holding.lineage != published.wire.lineage || !holding.pool.contains(&past.version) {
            add(&past.model, Some(position));
        }
    }
    chunks
}

fn stopped<Cause>(_: Cause) -> Status {
    Status::unavailable("the learner is stopping")
}
