//! Slay the Spire 2 combat as a [`Game`].
//!
//! A [`Bridge`] reaches a fight, simulated or real; [`Table`] turns it into an environment.
//! [`offer`] decides what may be picked, [`observation`] packs the state into integers, and
//! [`features`] scales those into the 583 inputs of [`mlp`]. [`pair`] reads the [`facts`] too.

mod curriculum_file;
mod deal;
mod dense;
mod draft;
pub mod explain;
pub mod facts;
pub mod features;
mod fights_file;
mod gauntlet;
pub mod mlp;
mod narrate;
pub mod observation;
pub mod offer;
pub mod pair;
mod picker;
mod rules;
mod session;
mod simulator;
mod spelling;
mod table;
#[cfg(test)]
mod tests;
mod veil;

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::Result;
use deckhand_games::sts2::Combat;

pub use self::curriculum_file::CurriculumFile;
pub use self::deal::Focus;
pub use self::rules::{RewardWeights, Rules};
pub use self::session::GAUNTLET;
pub use self::table::{Bridge, Table};
pub use self::veil::Veil;
use crate::Rng;
use crate::dataset::{Dense, Spaces};
use crate::game::{Game, Promotion, Simulator, Start};
use crate::network::Network;
use crate::query::Query;
use crate::rollout::{MAX_MAGNITUDE, Verdict};

pub const NAME: &str = "sts2";

/// The vocabulary lists.
pub const CARDS: usize = 0;
pub const ENEMIES: usize = 1;
pub const RELICS: usize = 2;
pub const POWERS: usize = 3;

pub const MAX_HAND: usize = 10;
pub const MAX_ENEMIES: usize = 6;
/// End turn, then each card at each target.
pub const ACTIONS: usize = 1 + MAX_HAND * MAX_ENEMIES;

pub struct Sts2;

impl Game for Sts2 {
    fn name(&self) -> &'static str {
        NAME
    }

    fn vocabulary_lists(&self) -> &'static [&'static str] {
        &["cards", "enemies", "relics", "powers"]
    }

    fn networks(&self) -> Vec<Arc<dyn Network>> {
        vec![Arc::new(pair::Pair), Arc::new(mlp::Mlp)]
    }

    fn baselines(&self) -> &'static [&'static str] {
        &["random", "greedy"]
    }

    fn stages(&self, rules: &crate::rules::Rules) -> u32 {
        rules.sts2.curriculum.get().stages()
    }

    fn promotion(&self, rules: &crate::rules::Rules) -> Option<Promotion> {
        Some(rules.sts2.curriculum.get().promotion())
    }

    fn reward_range(
        &self,
        rules: &crate::rules::Rules,
        verdict: Option<Verdict>,
    ) -> RangeInclusive<f32> {
        // A pick earns a difference of two values, which no weight bounds.
        if rules.draft {
            -MAX_MAGNITUDE..=MAX_MAGNITUDE
        } else {
            rules.sts2.reward.step_range(verdict)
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
