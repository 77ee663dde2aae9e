//! The connection to the learner: snapshots in, rollouts out, and reconnection.

mod address;
mod outbox;
mod wire;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow};
use deckhand_common::game::Game;
use deckhand_common::text::quote;
use deckhand_proto as proto;
use tokio::sync::{mpsc, watch};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Status};
use tracing::{info, warn};

use self::address::{Client, Connection};
pub use self::address::{Credentials, LearnerAddress};
use self::outbox::Games;
pub use self::outbox::Totals;
pub(crate) use self::outbox::{Outbox, Pace};
use crate::ActorOptions;
use crate::episode::Agent;
use crate::recorder::PieceLimits;

const FIRST_RETRY: Duration = Duration::from_millis(100);
const LONGEST_RETRY: Duration = Duration::from_secs(4);
const RETRY_AFTER_REFUSAL: Duration = Duration::from_secs(60);

/// What the learner wants played, and how it wants it sent.
#[derive(Clone)]
pub(crate) struct Orders {
    pub agent: Arc<Agent>,
    pub pieces: PieceLimits,
}

/// `None` until the first snapshot arrives.
pub(crate) type NewestOrders = watch::Receiver<Option<Orders>>;

pub(crate) struct Link {
    address: LearnerAddress,
    hello: proto::Hello,
    options: ActorOptions,
    orders: watch::Sender<Option<Orders>>,
    outbox: Arc<Outbox>,
    /// Since the last good handshake.
    failures: u32,
}

impl Link {
    pub fn new(
        address: LearnerAddress,
        name: String,
        game: Option<&dyn Game>,
        options: ActorOptions,
        outbox: Arc<Outbox>,
    ) -> Self {
        let game = game.map_or("", |game| game.name()).into();
        let hello =
            proto::Hello { protocol: proto::PROTOCOL, game, name, actor_id: rand::random() };
        Self { address, hello, options, orders: watch::Sender::new(None), outbox, failures: 0 }
    }

    pub fn orders(&self) -> NewestOrders {
        self.orders.subscribe()
    }

    /// Stays connected. Returns only with a failure that retrying cannot cure.
    pub async fn run(mut self) -> Error {
        loop {
            let Err(cause) = self.session().await;
            self.outbox.set_connected(false);
            let reason = match cause.downcast_ref::<Status>() {
                Some(status) => quote(status.message()),
                None => quote(&cause.root_cause().to_string()),
            };
            if is_final(&cause) {
                let refusal = anyhow!("cannot work with the learner at {}: {reason}", self.address);
                if !self.options.outlasts_refusals {
                    return refusal;
                }
                warn!("{refusal}; trying again in a minute");
                tokio::time::sleep(RETRY_AFTER_REFUSAL).await;
                continue;
            }
            self.failures += 1;
            if self.failures.is_power_of_two() {
                warn!("no learner at {} ({reason}); trying again", self.address);
            }
            tokio::time::sleep(backoff(self.failures, rand::random())).await;
        }
    }

    async fn session(&mut self) -> Result<Infallible> {
        let mut connection = self.address.connect().await?;
        let mut client = connection.learner.clone();
        // From now on a learner that comes back with another game is a mismatch.
        self.hello.game = client.handshake(self.hello.clone()).await?.into_inner().game;
        info!("connected to the learner at {}", self.address);
        self.failures = 0;
        tokio::select! {
            ended = self.follow(client.clone()) => ended,
            ended = self.upload(client) => ended,
            ended = self.report_games(&mut connection) => ended,
        }
    }

    async fn report_games(&self, connection: &mut Connection) -> Result<Infallible> {
        let mut games = self.outbox.games();
        loop {
            let Games { real, simulators } = *games.borrow_and_update();
            let count = proto::GameCount {
                actor_id: self.hello.actor_id,
                real_games: real as u32,
                simulators: simulators as u32,
            };
            match connection.fleet.report(count).await {
                // An older learner trains without knowing.
                Err(status) if status.code() == Code::Unimplemented => {
                    return std::future::pending().await;
                }
                reply => reply?,
            };
            games.changed().await?;
        }
    }

    async fn follow(&self, mut client: Client) -> Result<Infallible> {
        let subscription = proto::Subscription { actor_id: self.hello.actor_id };
        let mut snapshots = client.subscribe(subscription).await?.into_inner();
        let mut pool = Vec::new();
        loop {
            let message = snapshots.message().await?.context("it has stopped")?;
            let agent = wire::agent(&message, &pool, self.options.inference).map_err(|cause| {
                Status::failed_precondition(format!("its snapshot is unusable: {cause:#}"))
            })?;
            pool.clone_from(&agent.pool);
            metrics::gauge!("deckhand_actor_policy_version")
                .set(agent.snapshot.model.version as f64);
            let pieces = wire::piece_limits(&message);
            self.orders.send_replace(Some(Orders { agent: Arc::new(agent), pieces }));
            self.outbox.set_connected(true);
        }
    }

    /// Starts from the oldest unacknowledged rollout; the learner ignores any that it has.
    async fn upload(&self, mut client: Client) -> Result<Infallible> {
        let (rollouts, stream) = mpsc::channel(8);
        let send = async {
            let mut sent = 0;
            loop {
                let rollout = self.outbox.next_after(sent).await;
                sent = rollout.sequence;
                let rollout = proto::Rollout { actor_id: self.hello.actor_id, ..rollout };
                if rollouts.send(rollout).await.is_err() {
                    // The receipts' side learns why.
                    return std::future::pending().await;
                }
            }
        };
        let acknowledge = async {
            let mut receipts = client.upload(ReceiverStream::new(stream)).await?.into_inner();
            let (mut refusals, mut drops) = (0u64, 0u64);
            loop {
                let receipt = receipts.message().await?.context("it has stopped")?;
                self.outbox.acknowledge(&receipt);
                if !receipt.refusal.is_empty() {
                    refusals += 1;
                    if refusals.is_power_of_two() {
                        warn!("the learner refused an episode: {}", quote(&receipt.refusal));
                    }
                } else if !receipt.dropped.is_empty() {
                    drops += 1;
                    if drops.is_power_of_two() {
                        let reason = quote(&receipt.dropped);
                        warn!("the learner dropped a rollout as {reason} ({drops} so far)");
                    }
                }
            }
        };
        tokio::select! {
            ended = send => ended,
            ended = acknowledge => ended,
        }
    }
}

fn is_final(cause: &Error) -> bool {
    const FINAL: [Code; 4] =
        [Code::FailedPrecondition, Code::Unauthenticated, Code::Unimplemented, Code::OutOfRange];
    cause.downcast_ref::<Status>().is_some_and(|status| FINAL.contains(&status.code()))
}

/// Doubles with each failure. `jitter`, from 0 to 1, keeps a fleet from returning all at once.
fn backoff(failures: u32, jitter: f64) -> Duration {
    let ceiling = FIRST_RETRY * (1 << failures.min(16));
    ceiling.min(LONGEST_RETRY).mul_f64(0.5 + jitter / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backoff_doubles_to_a_ceiling_and_is_spread_by_jitter() {
        let millis = |failures, jitter| backoff(failures, jitter).as_millis();
        assert_eq!(
            [1, 2, 3, 6, u32::MAX].map(|failures| millis(failures, 1.0)),
            [200, 400, 800, 4000, 4000]
        );
        assert_eq!(millis(u32::MAX, 0.0), 2000);
    }
}
