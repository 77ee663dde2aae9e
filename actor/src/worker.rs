//! What each game's thread does in an actor: wait for room, play, post.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use deckhand_common::rollout::SourceKind;
use deckhand_core::Rng;
use deckhand_core::environment::Environment;
use rand::{RngExt, SeedableRng};

use crate::collector::table::{Dealer, Table};
use crate::collector::{Collector, PieceLimits, inference_histogram};
use crate::episode::Agent;
use crate::link::{Orders, Outbox, Pace, Supply};
use crate::source::socket::custom::{CustomGame, TRAINING_SEEDS};
use crate::source::{GameInfo, Host};

const READY: &str = "an episode starts after the first snapshot";

pub(crate) struct Worker {
    supply: Arc<Supply>,
    outbox: Arc<Outbox>,
    /// Seeds each thread's own generator.
    seeds: Mutex<Rng>,
}

impl Worker {
    pub fn new(supply: Arc<Supply>, outbox: Arc<Outbox>, seed: u64) -> Self {
        Self { supply, outbox, seeds: Mutex::new(Rng::seed_from_u64(seed)) }
    }

    fn rng(&self) -> Rng {
        Rng::from_rng(&mut *self.seeds.lock().expect("seeding cannot panic"))
    }

    /// Answers frame after frame, each with the newest weights.
    fn deal(
        &self,
        game: &mut CustomGame,
        info: &GameInfo,
        tables: &mut [Table],
        dealer: &mut Dealer,
    ) -> Result<()> {
        let (mut waiting, mut since) = (Duration::ZERO, Instant::now());
        loop {
            let records = game.receive()?;
            let Some(waited) = self.wait_for_room(info) else { return Ok(()) };
            waiting += waited;
            let Orders { agent, pieces, .. } = self.supply.orders().expect(READY);
            // The learner may have come back with another run.
            let is_checked = agent.snapshot.lineage == dealer.agent.snapshot.lineage;
            let agent = if is_checked { Some(agent) } else { self.agent_for(game)? };
            let Some(agent) = agent else { return Ok(()) };
            (dealer.agent, dealer.limits) = (agent, pieces);
            let mut actions = Vec::with_capacity(records.len());
            for record in records {
                actions.extend(tables[record.table].take(record, dealer)?);
            }
            game.answer(&actions)?;
            if !dealer.pieces.is_empty() {
                let passed = std::mem::replace(&mut since, Instant::now()).elapsed();
                self.post_all(dealer, passed, std::mem::take(&mut waiting), info);
            }
        }
    }

    /// Waits for weights that are made for a custom game, and refuses one that they do not fit. `None`
    /// once the actor is stopping.
    fn agent_for(&self, game: &CustomGame) -> Result<Option<Arc<Agent>>> {
        self.outbox.describe(serde_json::to_string(&game.description)?);
        let Some(agent) = self.supply.wait_until_described() else { return Ok(None) };
        game.check_played_by(&agent.snapshot.model)?;
        Ok(Some(agent))
    }

    /// The pieces share the time that has `passed`, of which some was spent `waiting`.
    fn post_all(&self, dealer: &mut Dealer, passed: Duration, waiting: Duration, info: &GameInfo) {
        let count = dealer.pieces.len().max(1) as u32;
        let pace =
            Pace { waiting: waiting / count, playing: passed.saturating_sub(waiting) / count };
        dealer.pieces.drain(..).for_each(|piece| self.outbox.post(piece, pace, info));
    }

    /// And then for weights. Returns how long that took; `None` once the actor is stopping.
    fn wait_for_room(&self, info: &GameInfo) -> Option<Duration> {
        let since = Instant::now();
        (self.outbox.wait_for_room(info.source) && self.supply.wait_until_ready())
            .then(|| since.elapsed())
    }
}

impl Host for Worker {
    /// Plays until the actor stops or the game is gone.
    fn play(&self, game: &mut dyn Environment, info: &GameInfo) -> Result<()> {
        let _counted = self.outbox.add_game(info.source);
        let mut collector = Collector::new(|| self.supply.take_agent().expect(READY), self.rng());
        while let Some(mut waiting) = self.wait_for_room(info) {
            // It may have connected before the learner said what it trains.
            let is_custom =
                self.supply.orders().expect(READY).agent.snapshot.model.game.is_custom();
            ensure!(!is_custom, "the learner trains a custom game");
            let mut started = Instant::now();
            collector.episode_in_pieces(
                game,
                self.supply.orders().expect(READY).pieces,
                |piece| {
                    let pace =
                        Pace { waiting: std::mem::take(&mut waiting), playing: started.elapsed() };
                    let continues = piece.continues;
                    self.outbox.post(piece, pace, info);
                    // A real game may time out, or have a person watching, so it waits only between fights.
                    if continues && info.source == SourceKind::Simulator {
                        waiting = self.wait_for_room(info).unwrap_or_default();
                    }
                    started = Instant::now();
                },
            )?;
        }
        Ok(())
    }

    fn play_custom(&self, game: &mut CustomGame, info: &GameInfo) -> Result<()> {
        let _counted: Vec<_> =
            (0..game.tables).map(|_| self.outbox.add_game(info.source)).collect();
        let Some(agent) = self.agent_for(game)? else { return Ok(()) };
        let mut dealer = Dealer {
            agent,
            limits: PieceLimits::WHOLE_EPISODES,
            rng: self.rng(),
            inference_seconds: inference_histogram(),
            pieces: Vec::new(),
        };
        let seeds: Vec<_> =
            (0..game.tables).map(|_| dealer.rng.random_range(TRAINING_SEEDS)).collect();
        game.welcome(&seeds)?;
        let mut tables: Vec<_> =
            seeds.iter().map(|_| Table::new(&mut dealer)).collect::<Result<_>>()?;
        let dealt = self.deal(game, info, &mut tables, &mut dealer);
        tables.into_iter().for_each(|table| table.finish(&mut dealer.pieces));
        self.post_all(&mut dealer, Duration::ZERO, Duration::ZERO, info);
        dealt
    }
}
