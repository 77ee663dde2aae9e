//! The gRPC service.

mod access;
mod audit;
mod intake;
mod wire;

use std::pin::Pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use deckhand_common::text::quote;
use deckhand_proto as proto;
use deckhand_proto::fleet_server::{Fleet, FleetServer};
use deckhand_proto::learner_server::{Learner, LearnerServer};
use tokio::net::TcpListener;
use tokio::sync::mpsc;
use tokio_stream::wrappers::{ReceiverStream, WatchStream};
use tokio_stream::{Stream, StreamExt};
use tokio_util::sync::CancellationToken;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::TcpIncoming;
use tonic::{Request, Response, Status, Streaming};
use tracing::{info, warn};

pub use self::access::Access;
use crate::dashboard::Dashboard;
use crate::inbox;
use crate::publisher::Snapshots;

/// An actor needs three; the rest is for health checks and reflection.
const MAX_STREAMS_PER_CONNECTION: u32 = 16;
const UNREAD_RECEIPTS: usize = 64;

#[derive(Clone)]
pub(crate) struct Service {
    dashboard: Arc<Dashboard>,
    snapshots: Snapshots,
    inbox: inbox::Sender,
}

impl Service {
    pub fn new(dashboard: Arc<Dashboard>, snapshots: Snapshots, inbox: inbox::Sender) -> Self {
        Self { dashboard, snapshots, inbox }
    }

    /// Stops at once on `stop`: the streams never end by themselves, so a graceful shutdown would
    /// wait for ever, and actors send again whatever has no receipt.
    pub async fn serve(
        self,
        listener: TcpListener,
        access: Access,
        stop: CancellationToken,
    ) -> Result<()> {
        let _stop_training = stop.clone().drop_guard();
        let dashboard = self.dashboard.clone();
        let (reporter, health) = tonic_health::server::health_reporter();
        reporter.set_serving::<LearnerServer<Self>>().await;
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(proto::DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let fleet = FleetServer::new(self.clone());
        let learner = LearnerServer::new(self).max_decoding_message_size(proto::MAX_ROLLOUT_BYTES);
        let server = access
            .server()?
            .http2_keepalive_interval(Some(proto::KEEPALIVE_INTERVAL))
            .http2_keepalive_timeout(Some(proto::KEEPALIVE_TIMEOUT))
            .max_concurrent_streams(MAX_STREAMS_PER_CONNECTION)
            .add_service(health)
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .add_service(InterceptedService::new(fleet, access.clone()))
            .add_service(InterceptedService::new(learner, access))
            .serve_with_incoming(TcpIncoming::from(listener).with_nodelay(Some(true)));
        let upkeep = async {
            loop {
                dashboard.upkeep(Instant::now());
                tokio::time::sleep(Duration::from_millis(250)).await;
            }
        };
        tokio::select! {
            served = server => Ok(served?),
            () = upkeep => Ok(()),
            () = stop.cancelled() => Ok(()),
        }
    }
}

#[tonic::async_trait]
impl Fleet for Service {
    async fn report(
        &self,
        count: Request<proto::GameCount>,
    ) -> Result<Response<proto::GameCountReply>, Status> {
        self.dashboard.actors.report(count.get_ref(), Instant::now())?;
        Ok(Response::new(proto::GameCountReply {}))
    }
}

#[tonic::async_trait]
impl Learner for Service {
    async fn handshake(
        &self,
        hello: Request<proto::Hello>,
    ) -> Result<Response<proto::Welcome>, Status> {
        let hello = hello.into_inner();
        let game = self.snapshots.borrow().model.game.name();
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
            let name = self.dashboard.actors.join(hello.actor_id, &hello.name, Instant::now())?;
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
        let presence = self.dashboard.actors.connect(request.into_inner().actor_id)?;
        let mut sent = Vec::new();
        let snapshots = WatchStream::new(self.snapshots.clone()).map(move |published| {
            let _lives_as_long_as_the_stream = &presence;
            Ok(published.message(&mut sent))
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
