//! Which fight a seed deals.

use anyhow::Result;
use deckhand_games::sts2::Suite;
use deckhand_games::sts2::protocol::Setup;
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use crate::Rng;
use crate::game::Start;

/// Shares of the last stage's fights that training deals differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Focus {
    pub elites: f64,
    /// From a random floor of the gauntlet: a small deck, few relics and HP missing.
    pub act: f64,
}

/// `suite` replaces the stage's encounters.
pub(super) fn deal(start: Start, suite: Option<Suite>) -> Result<Setup> {
    let (rules, seed) = (&start.rules.sts2, start.seed.get());
    let (curriculum, Focus { elites, act }) = (rules.curriculum.get(), rules.focus);
    // Turned, so that the rolls are unrelated to those of the fight and the veil.
    let rng = &mut Rng::seed_from_u64(seed.rotate_left(16));
    let roll: f64 = if start.stage + 1 == curriculum.stages() { rng.random() } else { 1.0 };
    if roll < act {
        let mut act = curriculum.act(seed);
        act.wander(rng);
        return Ok(Setup { seed, ..act.fight() });
    }
    Ok(curriculum.setup(
        start.stage,
        seed,
        suite.or((roll < act + elites).then_some(Suite::Elite)),
    )?)
}
