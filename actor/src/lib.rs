//! The actor: plays games with batch-1 inference and uploads what it played. It owns nothing
//! durable, so it can be killed and started at will.
//!
//! Each game has a thread that runs the acting loop of [`episode`]; tokio runs only the [`link`]
//! to the learner and the listeners. [`evaluate`] and [`play`] use the same loop with no learner.

pub mod episode;
pub mod evaluate;
mod link;
mod peer;
pub mod person;
pub mod play;
mod record;
pub mod recorder;
pub mod source;
mod worker;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use deckhand_common::game::Game;
use deckhand_common::inference::Inference;
use tokio_util::sync::CancellationToken;

pub use self::link::{Credentials, LearnerAddress, Totals};
use self::link::{Link, Outbox, Supply};
pub use self::recorder::INFERENCE_SECONDS;
use self::source::Sources;
use self::worker::Worker;

/// How long a stopping actor waits for its last receipts: under the 10 s that Docker allows.
const FLUSH_PATIENCE: Duration = Duration::from_secs(8);

pub struct Actor {
    pub learner: LearnerAddress,
    pub name: String,
    /// `None` plays whatever the learner trains.
    pub game: Option<&'static dyn Game>,
    /// Fixes the sequence of fights and samples of each game thread.
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ActorOptions {
    pub inference: Inference,
    /// Keep trying a learner that refuses us, instead of failing.
    pub outlasts_refusals: bool,
}

impl ActorOptions {
    pub fn with_inference(self, inference: Inference) -> Self {
        Self { inference, ..self }
    }
}

impl Actor {
    /// Plays until `stop`, through any outage of the learner. Fails if the learner refuses us.
    pub async fn run(self, sources: Sources, stop: CancellationToken) -> Result<Totals> {
        self.run_with(sources, ActorOptions::default(), stop).await
    }

    pub async fn run_with(
        self,
        sources: Sources,
        options: ActorOptions,
        stop: CancellationToken,
    ) -> Result<Totals> {
        let (supply, outbox) = (Arc::new(Supply::default()), Arc::new(Outbox::default()));
        // Starts the metrics, so that an actor with no learner yet shows as disconnected.
        outbox.set_connected(false);
        metrics::gauge!("deckhand_actor_policy_version").set(0);
        let game = self.game.or(sources.game());
        let link =
            Link::new(self.learner, self.name, game, options, supply.clone(), outbox.clone());
        let game = link.game();
        let worker = Arc::new(Worker::new(supply.clone(), outbox.clone(), self.seed));
        let games = async {
            sources
                .serve_named(game, Arc::new(move |game, info| worker.work(game, info)), stop)
                .await?;
            // Past the deadline, the episodes still in the outbox are lost with the process.
            let _ = tokio::time::timeout(FLUSH_PATIENCE, outbox.flushed()).await;
            Ok(())
        };
        let result = tokio::select! {
            refused = link.run() => Err(refused),
            played = games => played,
        };
        outbox.close();
        supply.close();
        result.map(|()| outbox.totals())
    }
}
