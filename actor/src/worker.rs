//! What each game's thread does in an actor: wait for room, play, post.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::Result;
use deckhand_common::rollout::SourceKind;
use deckhand_core::Rng;
use deckhand_core::environment::Environment;
use rand::SeedableRng;

use crate::collector::Collector;
use crate::link::{Outbox, Pace, Supply};
use crate::source::GameInfo;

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

    /// Plays until the actor stops or the game is gone.
    pub fn work(&self, game: &mut dyn Environment, info: &GameInfo) -> Result<()> {
        let _counted = self.outbox.add_game(info.source);
        let rng = Rng::from_rng(&mut *self.seeds.lock().expect("seeding cannot panic"));
        let mut collector = Collector::new(|| self.supply.take_agent().expect(READY), rng);
        while let Some(mut waiting) = self.wait_for_room(info) {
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

    /// And then for weights. Returns how long that took; `None` once the actor is stopping.
    fn wait_for_room(&self, info: &GameInfo) -> Option<Duration> {
        let since = Instant::now();
        (self.outbox.wait_for_room(info.source) && self.supply.wait_until_ready())
            .then(|| since.elapsed())
    }
}
