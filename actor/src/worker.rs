//! What each game's thread does in an actor: wait for room, play, post.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use anyhow::Result;
use deckhand_common::Rng;
use deckhand_common::game::Environment;
use rand::SeedableRng;

use crate::link::{Outbox, Pace, Policies};
use crate::recorder::Recorder;

pub(crate) struct Worker {
    policies: Policies,
    outbox: Arc<Outbox>,
    /// Seeds each thread's own generator.
    seeds: Mutex<Rng>,
}

impl Worker {
    pub fn new(policies: Policies, outbox: Arc<Outbox>, seed: u64) -> Self {
        Self { policies, outbox, seeds: Mutex::new(Rng::seed_from_u64(seed)) }
    }

    /// Plays until the actor stops or the game is gone.
    pub fn work(&self, game: &mut dyn Environment) -> Result<()> {
        let rng = Rng::from_rng(&mut *self.seeds.lock().expect("seeding cannot panic"));
        let newest = || self.policies.borrow().clone().expect("the outbox opens after a snapshot");
        let mut recorder = Recorder::new(newest, rng);
        loop {
            let idle_since = Instant::now();
            if !self.outbox.wait_for_room() {
                return Ok(());
            }
            let started = Instant::now();
            recorder.episode(game, |recording| {
                let pace = Pace { waiting: started - idle_since, playing: started.elapsed() };
                self.outbox.post(recording, pace);
            })?;
        }
    }
}
