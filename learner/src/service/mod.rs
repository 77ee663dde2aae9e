//! The gRPC service.

mod registry;
mod wire;

use std::pin::Pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use deckhand_common::rollout::Rollout;
use deckhand_common::text::quote;
use deckhand_proto as proto;
use deckhand_proto::learner_server::{Learner, LearnerServer};
use tokio::net::TcpListener;
use tokio::sync::mpsc;
use tokio_stream::wrappers::{ReceiverStream, WatchStream};
use tokio_stream::{Stream, StreamExt};
use tokio_util::sync::CancellationToken;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic::{Request, Response, Status, Streaming};
use tracing::{info, warn};

pub(crate) use self::registry::Registry;
use crate::inbox;
use crate::publisher::Snapshots;
use crate::telemetry::{self, DropReason};

/// An actor needs two; the rest is for health checks and reflection.
const MAX_STREAMS_PER_CONNECTION: u32 = 16;
const UNREAD_RECEIPTS: usize = 64;

#[derive(Clone)]
pub(crate) struct Service {
    registry: Arc<Registry>,
    snapshots: Snapshots,
    inbox: inbox::Sender,
}

impl Service {
    pub fn new(registry: Arc<Registry>, snapshots: Snapshots, inbox: inbox::Sender) -> Self {
        Self { registry, snapshots, inbox }
    }

    /// Stops at once on `stop`: the streams never end by themselves, so a graceful shutdown would
    /// wait for ever, and actors send again whatever has no receipt.
    pub async fn serve(self, listener: TcpListener, stop: CancellationToken) -> Result<()> {
        let _stop_training = stop.clone().drop_guard();
        let registry = self.registry.clone();
        let (reporter, health) = tonic_health::server::health_reporter();
        reporter.set_serving::<LearnerServer<Self>>().await;
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(proto::DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let server = Server::builder()
            .http2_keepalive_interval(Some(proto::KEEPALIVE_INTERVAL))
            .http2_keepalive_timeout(Some(proto::KEEPALIVE_TIMEOUT))
            .max_concurrent_streams(MAX_STREAMS_PER_CONNECTION)
            .add_service(health)
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .add_service(
                LearnerServer::new(self).max_decoding_message_size(proto::MAX_ROLLOUT_BYTES),
            )
            .serve_with_incoming(TcpIncoming::from(listener).with_nodelay(Some(true)));
        let upkeep = async {
            loop {
                registry.upkeep(Instant::now());
                tokio::time::sleep(Duration::from_millis(250)).await;
            }
        };
        tokio::select! {
            served = server => Ok(served?),
            () = upkeep => Ok(()),
            () = stop.cancelled() => Ok(()),
        }
    }

    /// Checks one rollout and queues it, waiting while the queue is full.
    async fn take(&self, message: proto::Rollout) -> Result<proto::Receipt, Status> {
        let (actor, sequence) = (message.actor_id, message.sequence);
        let checked = self.check(message);
        let steps = checked.as_ref().map_or(0, |rollout| rollout.steps.len());
        let room = self.inbox.reserve(steps).await;

        // No await from here on, so a rollout that is marked as seen is also queued or counted.
        let mut refusal = String::new();
        if self.registry.first_sight(actor, sequence, steps, Instant::now())? {
            match checked {
                Ok(rollout) => self.inbox.send(rollout, room),
                Err(Refusal::LostVersion) => telemetry::dropped(DropReason::LostVersion, 1),
                Err(Refusal::Invalid(cause)) => {
                    telemetry::dropped(DropReason::Invalid, 1);
                    refusal = quote(&format!("{cause:#}"));
                    if let Some(name) = self.registry.note_refusal(actor) {
                        warn!("refused a rollout from {name}: {refusal}");
                    }
                }
            }
        }
        Ok(proto::Receipt { sequence, refusal })
    }

    fn check(&self, message: proto::Rollout) -> Result<Rollout, Refusal> {
        let published = self.snapshots.borrow().clone();
        let newest = &published.snapshot;
        if message.lineage != newest.lineage {
            return Err(Refusal::LostVersion);
        }
        wire::checked_rollout(message, &newest.model).map_err(Refusal::Invalid)
    }
}

enum Refusal {
    LostVersion,
    Invalid(anyhow::Error),
}

#[tonic::async_trait]
impl Learner for Service {
    async fn handshake(
        &self,
        hello: Request<proto::Hello>,
    ) -> Result<Response<proto::Welcome>, Status> {
        let hello = hello.into_inner();
        let game = self.snapshots.borrow().snapshot.model.game.name();
        let mismatch = if hello.protocol != proto::PROTOCOL {
            format!(
                "the learner speaks protocol {} and the actor {}; run the same release on both",
                proto::PROTOCOL,
                hello.protocol
            )
        } else if !hello.game.is_empty() && hello.game != game {
            format!(
                "the learner trains the game {game}, and the actor plays {}",
                quote(&hello.game)
            )
        } else {
            let name = self.registry.join(hello.actor_id, &hello.name, Instant::now())?;
            info!("actor {name} joined");
            return Ok(Response::new(proto::Welcome { game: game.into() }));
        };
        warn!("refused actor {}: {mismatch}", quote(&hello.name));
        Err(Status::failed_precondition(mismatch))
    }

    type SubscribeStream = Pin<Box<dyn Stream<Item = Result<proto::Snapshot, Status>> + Send>>;

    async fn subscribe(
        &self,
        request: Request<proto::Subscription>,
    ) -> Result<Response<Self::SubscribeStream>, Status> {
        let presence = self.registry.connect(request.into_inner().actor_id)?;
        let snapshots = WatchStream::new(self.snapshots.clone()).map(move |published| {
            let _lives_as_long_as_the_stream = &presence;
            Ok(published.wire.clone())
        });
        Ok(Response::new(Box::pin(snapshots)))
    }

    type UploadStream = ReceiverStream<Result<proto::Receipt, Status>>;

    async fn upload(
        &self,
        request: Request<Streaming<proto::Rollout>>,
    ) -> Result<Response<Self::UploadStream>, Status> {
        let (service, mut rollouts) = (self.clone(), request.into_inner());
        let (receipts, stream) = mpsc::channel(UNREAD_RECEIPTS);
        tokio::spawn(async move {
            while let Some(message) = rollouts.next().await {
                let receipt = match message {
                    Ok(rollout) => service.take(rollout).await,
                    Err(unreadable) => Err(unreadable),
                };
                let failed = receipt.is_err();
                if receipts.send(receipt).await.is_err() || failed {
                    break;
                }
            }
        });
        Ok(Response::new(ReceiverStream::new(stream)))
    }
}
