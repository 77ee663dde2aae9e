//! The actor: plays games with batch-1 inference and uploads what it played. It owns nothing
//! durable, so it can be killed and started at will.
//!
//! Each game has a thread that runs the acting loop of [`episode`]; tokio runs only the `link`
//! to the learner and the listeners. [`evaluate`] and [`play`] use the same loop with no learner.
//!
//! Scoring a scripted player, as `deckhand eval` does:
//!
//! ```
//! use deckhand_actor::evaluate::{Contestant, EvalPlan};
//! use deckhand_common::registry;
//! use deckhand_core::rules::Rules;
//!
//! let (game, rules) = (registry::find("sts2")?, &Rules::default());
//! let plan = EvalPlan { game, rules, stage: 0, suite: None, seed: 0, episodes: 5 };
//! let threads = 1;
//! let report = plan.run(&Contestant::Baseline("greedy".into()), threads)?;
//! assert_eq!(report.overall.win_rate, 1.0);
//! # anyhow::Ok(())
//! ```

pub mod collector;
mod dataset;
pub mod episode;
pub mod evaluate;
mod link;
mod mismatches;
mod peer;
pub mod person;
pub mod play;
pub mod source;
mod worker;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use deckhand_common::inference::Inference;
use deckhand_core::game::Game;
use tokio_util::sync::CancellationToken;

#[doc(hidden)]
pub use self::collector as recorder;
pub use self::collector::INFERENCE_SECONDS;
pub use self::link::{Credentials, LearnerAddress, Totals};
use self::link::{Link, Outbox, Supply};
use self::source::Sources;
use self::worker::Worker;

/// How long a stopping actor waits for its last receipts: under the 10 s that Docker allows.
const FLUSH_PATIENCE: Duration = Duration::from_secs(8);

/// Plays games for a learner.
pub struct Actor {
    /// Whom it plays for.
    pub learner: LearnerAddress,
    /// For the learner's table of actors.
    pub name: String,
    /// `None` plays whatever the learner trains.
    pub game: Option<&'static dyn Game>,
    /// Fixes the sequence of fights and samples of each game thread.
    pub seed: u64,
}

/// What most actors leave at its default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ActorOptions {
    /// What runs the network.
    pub inference: Inference,
    /// Keep trying a learner that refuses us, instead of failing.
    pub outlasts_refusals: bool,
}

impl ActorOptions {
    /// The same, but for [`Self::inference`].
    pub fn with_inference(self, inference: Inference) -> Self {
        Self { inference, ..self }
    }
}

impl Actor {
    /// Plays until `stop`, through any outage of the learner. Fails if the learner refuses us.
    pub async fn run(self, sources: Sources, stop: CancellationToken) -> Result<Totals> {
        self.run_with(sources, ActorOptions::default(), stop).await
    }

    /// As [`Self::run`], with options.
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
        let only_listens = sources.only_listens();
        let game = self.game.or(sources.game().filter(|_| !only_listens));
        let link =
            Link::new(self.learner, self.name, game, options, supply.clone(), outbox.clone())
                .listening(only_listens);
        let game = link.game();
        let worker = Arc::new(Worker::new(supply.clone(), outbox.clone(), self.seed));
        let games = async {
            sources.serve_named(game, worker, stop).await?;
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
