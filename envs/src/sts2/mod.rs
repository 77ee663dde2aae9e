//! Slay the Spire 2 combat as a [`Game`].
//!
//! A [`Bridge`] reaches a fight, simulated or real; [`FightEnv`] turns it into an environment.
//! [`question`] decides what may be picked, [`observation`] packs the state into integers, and
//! [`features`] scales those into the 583 inputs of [`mlp`]. [`pair`] reads the [`facts`] too.
//! [`spire`] has an observation of its own, with potions and enchantments, and [`spire_run`] adds
//! the choices between fights to it.

mod between;
mod bridge;
mod deal;
mod dense;
mod draft;
pub mod explain;
pub mod facts;
pub mod features;
mod fight_env;
mod gauntlet;
mod heads;
mod hiding;
pub mod mlp;
mod narrate;
pub mod observation;
pub mod pair;
mod picker;
pub mod question;
mod record;
mod reward;
mod run_story;
mod scorer;
pub mod search;
mod session;
mod simulator;
mod spelling;
pub mod spire;
pub mod spire_run;
mod whole_run;

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::dense::{Dense, Spaces};
use deckhand_core::environment::{Simulator, Start};
use deckhand_core::episode::{EpisodeStats, MAX_MAGNITUDE, Verdict};
use deckhand_core::game::{Credit, Game, Promotion};
use deckhand_core::nn::Network;
use deckhand_core::query::{Head, Query};
pub use deckhand_core::rules::sts2::{
    CurriculumFile, FightMix, HideRates, RewardWeights, Rules, RunRules,
};
use deckhand_games::sts2::Combat;

pub use self::bridge::{Bridge, Message, RunPlan};
pub use self::fight_env::FightEnv;
pub use self::session::{GAUNTLET, WHOLE_RUNS};

/// What `--game` and model files call it.
pub const NAME: &str = "sts2";

/// The vocabulary lists.
pub const CARDS: usize = 0;
/// The list of monsters.
pub const ENEMIES: usize = 1;
/// The list of relics.
pub const RELICS: usize = 2;
/// The list of powers.
pub const POWERS: usize = 3;

/// Cards past this many are left out of an observation.
pub const MAX_HAND: usize = 10;
/// Enemies past this many are left out of an observation.
pub const MAX_ENEMIES: usize = 6;
/// End turn, then each card at each target.
pub const ACTIONS: usize = 1 + MAX_HAND * MAX_ENEMIES;

/// The game.
pub struct Sts2;

impl Game for Sts2 {
    fn name(&self) -> &'static str {
        NAME
    }

    fn vocabulary_lists(&self) -> &'static [&'static str] {
        &["cards", "enemies", "relics", "powers"]
    }

    fn networks(&self) -> Vec<Arc<dyn Network>> {
        vec![
            Arc::new(pair::Pair),
            Arc::new(mlp::Mlp),
            Arc::new(spire::Spire),
            Arc::new(spire_run::SpireRun),
        ]
    }

    fn baselines(&self) -> &'static [&'static str] {
        &["random", "greedy"]
    }

    fn stages(&self, rules: &deckhand_core::rules::Rules) -> u32 {
        rules.sts2.curriculum.get().usual_stage() + 1
    }

    fn all_stages(&self, rules: &deckhand_core::rules::Rules) -> u32 {
        rules.sts2.curriculum.get().stages()
    }

    fn promotion(&self, rules: &deckhand_core::rules::Rules) -> Option<Promotion> {
        Some(rules.sts2.curriculum.get().promotion())
    }

    fn progress(&self, stats: EpisodeStats, verdict: Option<Verdict>) -> u32 {
        // Stalling must not look like survival.
        if verdict.is_some() { stats.hp_left } else { 0 }
    }

    fn progress_unit(&self) -> &'static str {
        "HP"
    }

    /// Anything but a win loses all HP, so that stalling to the step cap cannot look good.
    fn cost(&self, stats: EpisodeStats, verdict: Option<Verdict>) -> u32 {
        stats.hp_lost + if verdict == Some(Verdict::Win) { 0 } else { stats.hp_left }
    }

    fn cost_name(&self) -> Option<&'static str> {
        Some("HP lost")
    }

    fn credit(&self, head: Head) -> Credit {
        match head {
            // A pick's reward is already its gain in value over skipping.
            Head::DRAFT => Credit::Immediate,
            heads::RUN => Credit::Outer,
            _ => Credit::Discounted,
        }
    }

    fn reward_range(
        &self,
        rules: &deckhand_core::rules::Rules,
        verdict: Option<Verdict>,
    ) -> RangeInclusive<f32> {
        // A pick earns a difference of two values, which no weight bounds.
        if rules.draft {
            return -MAX_MAGNITUDE..=MAX_MAGNITUDE;
        }
        let (fight, run) =
            (reward::step_range(rules.sts2.reward, verdict), whole_run::reward::STEP_RANGE);
        match rules.sts2.runs() {
            Some(_) => fight.start().min(*run.start())..=fight.end().max(*run.end()),
            None => fight,
        }
    }

    fn simulator(&self, suite: Option<&str>) -> Result<Box<dyn Simulator>> {
        Ok(Box::new(session::Session::new(suite)?))
    }

    fn spaces(&self) -> Spaces {
        dense::SPACES
    }

    fn dense(&self, query: &Query) -> Result<Dense> {
        dense::of(query)
    }

    fn playout(&self, start: Start, rng: &mut Rng) -> Result<usize> {
        let setup = start.rules.sts2.curriculum.get().setup(start.stage, start.seed.get(), None)?;
        Ok(Combat::new(&setup)?.play_randomly(rng))
    }
}
