//! `sim`: the STS2 simulator as a socket game.

use std::time::Duration;

use anyhow::Result;
use deckhand_actor::source::socket::MAX_GAMES;
use deckhand_actor::source::socket::client::{RunDeals, SimClient};
use deckhand_core::whole_run::MAX_ASCENSION;
use deckhand_learner::settings::within;
use tokio_util::sync::CancellationToken;

use super::Invocation;
use crate::flags::{self, Idle};

#[derive(clap::Args)]
pub struct Args {
    /// The actor's game socket
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:9999")]
    connect: String,
    /// Games to play at once, each on its own connection
    #[arg(long, default_value_t = 1, value_parser = within(1..=MAX_GAMES))]
    games: usize,
    /// Stop when each game has played this many fights, or runs
    #[arg(long, value_parser = within(1..=u64::MAX))]
    episodes: Option<u64>,
    /// Seconds to go on trying while the actor cannot be reached
    #[arg(long, default_value = "60", value_parser = super::seconds)]
    patience: Duration,
    /// Mean seconds to wait before each question, as a real game does
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = within(0.0..=3600.0))]
    think: f64,
    /// Play whole runs, and ask the actor about the screens between fights too
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    whole_runs: bool,
    /// The ascension of those runs
    #[arg(long, value_name = "A", default_value_t = 0, value_parser = within(0..=MAX_ASCENSION))]
    ascension: u8,
    /// Deal the runs that `eval --suite run` deals with this seed [default: the actor's seeds]
    #[arg(long, value_parser = within(0..=u64::MAX))]
    seed: Option<u64>,
}

pub async fn run(args: Args, call: &Invocation, stop: CancellationToken) -> Result<()> {
    flags::check(
        &call.given,
        None,
        [
            Idle::when(call.json, "json", "`sim` has no result to print"),
            Idle::when(!args.whole_runs, "ascension seed", "it is for --whole-runs"),
        ],
    )?;
    let client =
        SimClient { address: args.connect, episodes: args.episodes, patience: args.patience };
    let think = Duration::from_secs_f64(args.think);
    let playing = async {
        if args.whole_runs {
            client.run_whole_runs(args.games, think, RunDeals::new(args.ascension, args.seed)).await
        } else {
            client.run_slowly(args.games, think).await
        }
    };
    stop.run_until_cancelled(playing).await.unwrap_or(Ok(()))
}
