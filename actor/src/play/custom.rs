//! Answers custom games with a model's best moves, in every seat.

use std::sync::Arc;

use anyhow::{Result, bail};
use deckhand_core::distribution;
use deckhand_core::environment::Environment;
use deckhand_core::episode::EpisodeSeed;
use deckhand_envs::custom::NO_SIMULATOR;
use tokio_util::sync::CancellationToken;

use crate::episode::Agent;
use crate::source::socket::custom::{CustomGame, RecordKind, TRAINING_SEEDS};
use crate::source::{GameInfo, Host, Sources};

/// A model of a custom game, for games to connect to.
pub struct CustomPlay {
    /// What plays.
    pub agent: Agent,
    /// The series of the seeds that games are given, which training never gives.
    pub seed: u64,
}

impl CustomPlay {
    /// Plays until `stop`.
    pub async fn run(self, sources: Sources, stop: CancellationToken) -> Result<()> {
        let game = self.agent.snapshot.model.game;
        sources.serve_named(async move { Ok(game) }, Arc::new(self), stop).await
    }
}

impl Host for CustomPlay {
    fn play(&self, _: &mut dyn Environment, _: &GameInfo) -> Result<()> {
        bail!(NO_SIMULATOR)
    }

    fn play_custom(&self, game: &mut CustomGame, _: &GameInfo) -> Result<()> {
        game.check_played_by(&self.agent.snapshot.model)?;
        let seed =
            |table| EpisodeSeed::evaluation(self.seed, table).get() as u32 % TRAINING_SEEDS.start;
        game.welcome(&(0..game.tables as u64).map(seed).collect::<Vec<_>>())?;
        loop {
            let mut actions = Vec::new();
            for record in game.receive()? {
                let RecordKind::Move(query) = record.kind else { continue };
                let scores = self.agent.guide().policy.evaluate(&query)?.scores;
                actions
                    .push(query.menu.options()[distribution::best(&scores, &query.menu).picks[0]]);
            }
            game.answer(&actions)?;
        }
    }
}
