//! `sim`: the STS2 simulator as a socket game.

use std::time::Duration;

use anyhow::Result;
use deckhand_actor::source::socket::MAX_GAMES;
use deckhand_actor::source::socket::client::SimClient;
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
    /// Stop when each game has played this many fights
    #[arg(long, value_parser = within(1..=u64::MAX))]
    episodes: Option<u64>,
    /// Seconds to go on trying while the actor cannot be reached
    #[arg(long, default_value = "60", value_parser = super::seconds)]
    patience: Duration,
    /// Mean seconds to wait before each question, as a real game does
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = within(0.0..=3600.0))]
    think: f64,
}

pub async fn run(args: Args, call: &Invocation, stop: CancellationToken) -> Result<()> {
    flags::check(
        &call.given,
        None,
        [Idle::when(call.json, "json", "`sim` has no result to print")],
    )?;
    let client =
        SimClient { address: args.connect, episodes: args.episodes, patience: args.patience };
    let playing = client.run_slowly(args.games, Duration::from_secs_f64(args.think));
    stop.run_until_cancelled(playing).await.unwrap_or(Ok(()))
}
