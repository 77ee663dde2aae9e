//! The gRPC server.

mod access;
mod audit;
mod calls;
mod feeds;
mod fetch;
mod handshake;
mod intake;
mod listener;
mod subscribe;
mod wire;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use deckhand_proto as proto;
use deckhand_proto::fleet_server::{self, FleetServer};
use deckhand_proto::learner_server::{self, LearnerServer};
use tokio::net::TcpListener;
use tokio::sync::{Semaphore, mpsc, watch};
use tokio_stream::wrappers::ReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::service::interceptor::InterceptedService;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;
use tower::util::MapResponseLayer;
use tracing::{error, info};

pub use self::access::Access;
use self::feeds::Feeds;
use crate::dashboard::Dashboard;
use crate::inbox;
use crate::publisher::Snapshots;

/// An actor needs four; the rest is for health checks and reflection.
const MAX_STREAMS_PER_CONNECTION: u32 = 16;
/// A `Holding` of the largest pool is under a kilobyte.
const MAX_FLEET_MESSAGE_BYTES: usize = 16 << 10;
const UPKEEP_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub(crate) struct Service {
    dashboard: Arc<Dashboard>,
    feeds: Arc<Feeds>,
    transfers: Arc<Semaphore>,
    /// Each `Subscribe` call holds a receiver, so that they are counted.
    subscribers: watch::Sender<()>,
    inbox: inbox::Sender,
    has_token: bool,
}

impl Service {
    pub fn new(dashboard: Arc<Dashboard>, snapshots: Snapshots, inbox: inbox::Sender) -> Self {
        let feeds = Arc::new(Feeds::new(snapshots));
        let transfers = Arc::new(Semaphore::new(fetch::MAX_TRANSFERS));
        Self {
            dashboard,
            feeds,
            transfers,
            subscribers: watch::Sender::new(()),
            inbox,
            has_token: false,
        }
    }

    /// Stops at once on `stop`: the streams never end by themselves, so a graceful shutdown would
    /// wait for ever, and actors send again whatever has no receipt.
    pub async fn serve(
        mut self,
        listener: TcpListener,
        access: Access,
        stop: CancellationToken,
    ) -> Result<()> {
        let _stop_training = stop.clone().drop_guard();
        self.has_token = access.has_token();
        let (reporter, health) = tonic_health::server::health_reporter();
        report(&reporter, ServingStatus::Serving).await;
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(proto::DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let fleet =
            FleetServer::new(self.clone()).max_decoding_message_size(MAX_FLEET_MESSAGE_BYTES);
        let learner =
            LearnerServer::new(self.clone()).max_decoding_message_size(proto::MAX_ROLLOUT_BYTES);
        let (accepted, connections) = mpsc::channel(1);
        let server = access
            .server()?
            .http2_keepalive_interval(Some(proto::KEEPALIVE_INTERVAL))
            .http2_keepalive_timeout(Some(proto::KEEPALIVE_TIMEOUT))
            .max_concurrent_streams(MAX_STREAMS_PER_CONNECTION)
            .layer(MapResponseLayer::new(subscribe::with_frames))
            .add_service(health)
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .add_service(InterceptedService::new(fleet, access.clone()))
            .add_service(InterceptedService::new(learner, access))
            .serve_with_incoming(ReceiverStream::new(connections));
        tokio::select! {
            served = server => Ok(served?),
            () = stop.cancelled() => Ok(()),
            never = listener::accept(listener, accepted) => match never {},
            never = self.feeds.keep_up() => match never {},
            never = self.upkeep(&reporter) => match never {},
        }
    }

    async fn upkeep(&self, reporter: &HealthReporter) -> Infallible {
        let mut was_hung = false;
        loop {
            self.dashboard.upkeep(Instant::now());
            let fault = self.dashboard.health.fault();
            match (std::mem::replace(&mut was_hung, fault.is_some()), fault) {
                (false, Some(fault)) => {
                    error!("{fault}");
                    report(reporter, ServingStatus::NotServing).await;
                }
                (true, None) => {
                    info!("the training thread is running again");
                    report(reporter, ServingStatus::Serving).await;
                }
                _ => {}
            }
            tokio::time::sleep(UPKEEP_INTERVAL).await;
        }
    }
}

/// The empty name stands for the whole server.
async fn report(reporter: &HealthReporter, status: ServingStatus) {
    for service in ["", learner_server::SERVICE_NAME, fleet_server::SERVICE_NAME] {
        reporter.set_service_status(service, status).await;
    }
}
