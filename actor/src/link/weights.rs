//! Keeps the [`Supply`](super::Supply) up to date with the learner's snapshots.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use deckhand_proto as proto;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Status, Streaming};

use super::address::{Client, FleetClient};
use super::supply::{Demand, Orders};
use super::{Link, wire};

/// After a fetch the link rests as long as that took, up to this, so that half of it is free for
/// receipts and for the user.
const LONGEST_OWN_REST: Duration = Duration::from_secs(2);
const LONGEST_REST: Duration = Duration::from_secs(120);

impl Link {
    pub(super) async fn follow(&self, mut fleet: FleetClient) -> Result<Infallible> {
        let (holdings, stream) = mpsc::channel(1);
        // Marks the actor as connected, and is answered at once.
        holdings.send(proto::Holding { lineage: 0, ..self.holding() }).await?;
        let mut announcements = fleet.follow(ReceiverStream::new(stream)).await?.into_inner();
        announcements.message().await?.context("it has stopped")?;
        self.supply.set_doubtful(true);
        self.outbox.set_connected(true);
        // Weights that are held may be of a version that a crash has lost.
        if self.supply.orders().is_none() {
            self.supply.demand().await;
        }
        loop {
            let rest = self.renew(&mut fleet).await?;
            tokio::time::sleep(rest).await;
            if self.supply.demand().await == Demand::Steady {
                holdings.send(self.holding()).await?;
                announcements.message().await?.context("it has stopped")?;
            }
        }
    }

    /// Fetches a newer snapshot if there is one. Returns how long to rest.
    async fn renew(&self, fleet: &mut FleetClient) -> Result<Duration> {
        let started = Instant::now();
        let mut chunks = fleet.fetch(self.holding()).await?.into_inner();
        let Some(first) = chunks.message().await? else {
            self.supply.set_doubtful(false);
            return Ok(Duration::ZERO);
        };
        let outline = first.snapshot.context("its first chunk has no snapshot")?;
        let snapshot = assemble(outline, chunks).await?;
        let (took, asked) = (started.elapsed(), Duration::from_millis(first.rest_ms.into()));
        let rest = took.min(LONGEST_OWN_REST).max(asked.min(LONGEST_REST));
        self.deliver(&snapshot, took + rest)?;
        Ok(rest)
    }

    /// For an older learner, which sends every snapshot whole.
    pub(super) async fn subscribe(&self, mut client: Client) -> Result<Infallible> {
        let subscription = proto::Subscription { actor_id: self.hello.actor_id };
        let mut snapshots = client.subscribe(subscription).await?.into_inner();
        loop {
            self.deliver(&snapshots.message().await?.context("it has stopped")?, Duration::ZERO)?;
            self.outbox.set_connected(true);
        }
    }

    fn deliver(&self, snapshot: &proto::Snapshot, renewal: Duration) -> Result<(), Status> {
        let pool = self.supply.orders().map(|held| held.agent.pool.clone()).unwrap_or_default();
        let agent = wire::agent(snapshot, &pool, self.options.inference).map_err(|cause| {
            Status::failed_precondition(format!("its snapshot is unusable: {cause:#}"))
        })?;
        let pieces = wire::piece_limits(snapshot);
        self.supply.deliver(Orders { agent: Arc::new(agent), pieces, renewal });
        Ok(())
    }

    fn holding(&self) -> proto::Holding {
        let mut holding = proto::Holding {
            actor_id: self.hello.actor_id,
            has_simulator: self.outbox.games().borrow().simulators > 0,
            ..Default::default()
        };
        if let Some(Orders { agent, .. }) = self.supply.orders() {
            holding.lineage = agent.snapshot.lineage;
            holding.version = agent.snapshot.model.version;
            holding.pool = agent.pool.iter().map(|past| past.snapshot.model.version).collect();
        }
        holding
    }
}

/// Fills the models of `snapshot` in from the chunks after the first.
async fn assemble(
    mut snapshot: proto::Snapshot,
    mut chunks: Streaming<proto::Chunk>,
) -> Result<proto::Snapshot> {
    let (mut own, mut pool, mut bytes) = (Vec::new(), vec![Vec::new(); snapshot.pool.len()], 0);
    while let Some(chunk) = chunks.message().await? {
        bytes += chunk.data.len();
        ensure!(
            bytes <= proto::MAX_SNAPSHOT_BYTES,
            "its snapshot is over {} MiB",
            proto::MAX_SNAPSHOT_BYTES >> 20
        );
        let model = match chunk.past {
            Some(at) => pool.get_mut(at as usize).context("it sent a model outside its pool")?,
            None => &mut own,
        };
        model.extend_from_slice(&chunk.data);
    }
    snapshot.model = own.into();
    snapshot.pool.iter_mut().zip(pool).for_each(|(past, model)| past.model = model.into());
    Ok(snapshot)
}
