//! The connection to the learner: snapshots in, rollouts out, and reconnection.

mod address;
mod outbox;
mod supply;
mod weights;
mod wire;

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow};
use deckhand_common::registry;
use deckhand_common::registry::REVISION;
use deckhand_core::game::Game;
use deckhand_core::text::quote;
use deckhand_envs::sts2;
use deckhand_proto as proto;
use tokio::sync::{mpsc, watch};
use tokio::time::error::Elapsed;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Status};
use tracing::{info, warn};

use self::address::{Client, Connection, FleetClient};
pub use self::address::{Credentials, LearnerAddress};
use self::outbox::Games;
pub(crate) use self::outbox::Outbox;
pub use self::outbox::Totals;
pub(crate) use self::supply::{Orders, Supply};
pub(crate) use self::wire::Pace;
use crate::ActorOptions;

const FIRST_RETRY: Duration = Duration::from_millis(100);
const LONGEST_RETRY: Duration = Duration::from_secs(4);
const RETRY_AFTER_REFUSAL: Duration = Duration::from_secs(60);

pub(crate) struct Link {
    address: LearnerAddress,
    hello: proto::Hello,
    options: ActorOptions,
    /// The learner's, once it has said.
    game: watch::Sender<Option<&'static dyn Game>>,
    run_id: Option<u64>,
    supply: Arc<Supply>,
    outbox: Arc<Outbox>,
    /// Since the last good handshake.
    failures: u32,
    /// On the latest connection.
    is_admitted: bool,
    /// Its sources can play no game but those that connect to a socket.
    only_listens: bool,
}

impl Link {
    pub fn new(
        address: LearnerAddress,
        name: String,
        game: Option<&dyn Game>,
        options: ActorOptions,
        supply: Arc<Supply>,
        outbox: Arc<Outbox>,
    ) -> Self {
        let game = game.map_or("", |game| game.name()).into();
        let hello =
            proto::Hello { protocol: proto::PROTOCOL, game, name, actor_id: rand::random() };
        let game = watch::Sender::new(None);
        Self {
            address,
            hello,
            options,
            game,
            run_id: None,
            supply,
            outbox,
            failures: 0,
            is_admitted: false,
            only_listens: false,
        }
    }

    /// Takes a learner of any game that can connect to the game socket, and no other.
    pub fn listening(self, only_listens: bool) -> Self {
        Self { only_listens, ..self }
    }

    /// The game that the learner trains.
    pub fn game(&self) -> impl Future<Output = Result<&'static dyn Game>> + use<> {
        let mut game = self.game.subscribe();
        async move { game.wait_for(Option::is_some).await?.context("just waited for") }
    }

    /// Stays connected. Returns only with a failure that retrying cannot cure.
    pub async fn run(mut self) -> Error {
        loop {
            self.is_admitted = false;
            let Err(cause) = self.session().await;
            self.outbox.set_connected(false);
            self.supply.set_doubtful(false);
            let mut reason = match cause.downcast_ref::<Status>() {
                Some(status) => quote(status.message()),
                None => quote(&cause.root_cause().to_string()),
            };
            let is_reported = is_final(&cause) || (self.failures + 1).is_power_of_two();
            if is_reported
                && !self.is_admitted
                && suggests_another_protocol(&cause)
                && let Some(mistake) = self.address.mistake().await
            {
                reason = format!("{reason}; {mistake}");
            }
            if is_final(&cause) {
                let refusal = anyhow!("cannot work with the learner at {}: {reason}", self.address);
                let unsent = self.outbox.totals().unacknowledged;
                if !self.options.outlasts_refusals {
                    return match unsent {
                        0 => refusal,
                        _ => anyhow!(
                            "{refusal}. {unsent} episodes had no receipt and are lost; with \
                             --supervised an actor keeps them and tries again"
                        ),
                    };
                }
                warn!("{refusal}; trying again in a minute, with {unsent} episodes waiting");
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
        let can_fetch = self.join(&mut connection).await?;
        info!("connected to the learner at {}", self.address);
        self.failures = 0;
        self.is_admitted = true;
        let Connection { learner, fleet } = connection;
        tokio::select! {
            ended = self.follow(fleet.clone()), if can_fetch => ended,
            ended = self.subscribe(learner.clone()), if !can_fetch => ended,
            ended = self.upload(learner) => ended,
            ended = self.report_games(fleet) => ended,
        }
    }

    /// Returns whether the learner is new enough to be fetched from.
    async fn join(&mut self, connection: &mut Connection) -> Result<bool> {
        let application =
            proto::Application { hello: Some(self.hello.clone()), revision: REVISION };
        let admission = match connection.fleet.join(application).await {
            Err(status) if status.code() == Code::Unimplemented => None,
            reply => Some(reply?.into_inner()),
        };
        let name = match &admission {
            Some(admission) => admission.game.clone(),
            None => connection.learner.handshake(self.hello.clone()).await?.into_inner().game,
        };
        let game = registry::find(&name)
            .map_err(|cause| Status::failed_precondition(cause.to_string()))?;
        if self.only_listens && !game.is_custom() && game.name() != sts2::NAME {
            let (ours, theirs) = (sts2::NAME, game.name());
            let mismatch = format!(
                "the learner trains the game {theirs}, and the actor plays {ours} or a custom game"
            );
            return Err(Status::failed_precondition(mismatch).into());
        }
        self.game.send_replace(Some(game));
        // From now on a learner that comes back with another game is a mismatch.
        self.hello.game = name;
        match &admission {
            Some(admission) => self.warn_of_surprises(admission),
            None => warn!(
                "the learner at {} is of an older release, whose simulator and encoder may differ",
                self.address
            ),
        }
        Ok(admission.is_some())
    }

    fn warn_of_surprises(
        &mut self,
        &proto::Admission { run_id, has_token, .. }: &proto::Admission,
    ) {
        let address = &self.address;
        if address.has_token() && !has_token {
            warn!(
                "this actor has a token, but the learner at {address} asks for none, so anyone who \
                 can reach it may join; check that it is the right learner"
            );
        }
        if let Some(earlier) = self.run_id.replace(run_id).filter(|&earlier| earlier != run_id) {
            warn!(
                "the learner at {address} now trains a different run ({run_id:016x}, not \
                 {earlier:016x}); playing for that one, which drops what was played for the other"
            );
        }
    }

    async fn report_games(&self, mut fleet: FleetClient) -> Result<Infallible> {
        let mut games = self.outbox.games();
        loop {
            let Games { real, simulators } = *games.borrow_and_update();
            let count = proto::GameCount {
                actor_id: self.hello.actor_id,
                real_games: real as u32,
                simulators: simulators as u32,
                description: self.outbox.description(),
            };
            match fleet.report(count).await {
                // An older learner trains without knowing.
                Err(status) if status.code() == Code::Unimplemented => {
                    return std::future::pending().await;
                }
                reply => reply?,
            };
            games.changed().await?;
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
                let renewal = self.supply.orders().map_or(Duration::ZERO, |orders| orders.renewal);
                let (actor_id, renewal_ms) = (self.hello.actor_id, renewal.as_millis() as u32);
                let rollout = proto::Rollout { actor_id, renewal_ms, ..rollout };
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

/// Something answered, but not as a learner does.
fn suggests_another_protocol(cause: &Error) -> bool {
    let is_silence = |io: &io::Error| {
        matches!(io.kind(), io::ErrorKind::ConnectionRefused | io::ErrorKind::TimedOut)
    };
    match cause.downcast_ref::<Status>() {
        Some(status) => !matches!(status.code(), Code::FailedPrecondition | Code::Unauthenticated),
        None => {
            !cause.is::<Elapsed>() && !cause.root_cause().downcast_ref().is_some_and(is_silence)
        }
    }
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
