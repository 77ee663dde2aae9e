//! Which fight a seed deals.

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::environment::Start;
use deckhand_games::sts2::Suite;
use deckhand_games::sts2::protocol::Setup;
use rand::{RngExt, SeedableRng};

use super::FightMix;

/// `suite` replaces the stage's encounters.
pub(super) fn deal(start: Start, suite: Option<Suite>) -> Result<Setup> {
    let (rules, seed) = (&start.rules.sts2, start.seed.get());
    let (curriculum, FightMix { elites, act }) = (rules.curriculum.get(), rules.focus);
    // Turned, so that the rolls are unrelated to those of the fight and of what it hides.
    let rng = &mut Rng::seed_from_u64(seed.rotate_left(16));
    let roll: f64 = if start.stage >= curriculum.usual_stage() { rng.random() } else { 1.0 };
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
