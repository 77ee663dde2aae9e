//! The settings of Slay the Spire 2: its reward, its curriculum and what is dealt.

mod curriculum_file;
mod fights_file;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use deckhand_games::sts2::protocol::Setup;
use serde::{Deserialize, Serialize};

pub use self::curriculum_file::CurriculumFile;
use crate::episode::EpisodeSeed;

/// How fights are dealt and rewarded.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    /// The weight of each term of the reward.
    pub reward: RewardWeights,
    /// The decks, relics and encounters of each stage.
    pub curriculum: CurriculumFile,
    /// How often the network is not shown the piles or the relics.
    pub veil: HideRates,
    /// How the fights of the usual stage, and of those after it, are mixed.
    pub focus: FightMix,
    /// The simulator offers one of several alike cards, for a network that scores them the same.
    pub merge_copies: bool,
    /// If there are any, the simulator plays these and not the curriculum's. For evaluation.
    #[serde(skip)]
    pub fights: Arc<[Setup]>,
}

impl Rules {
    /// Takes [`Self::fights`] from a file of `reset` messages.
    pub fn read_fights(&mut self, path: &Path) -> Result<()> {
        self.fights = fights_file::read(path)?.into();
        Ok(())
    }

    /// Turns the list, so that the episode with this seed plays what was its first fight.
    pub fn start_fights_at(&mut self, seed: EpisodeSeed) {
        if let Some(place) = seed.get().checked_rem(self.fights.len() as u64) {
            Arc::make_mut(&mut self.fights).rotate_right(place as usize);
        }
    }
}

/// The share of simulated fights in which each is hidden. The rarer is hidden only along with the
/// other, as the bridges do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HideRates {
    /// Hides what is in the piles, but not their sizes.
    pub piles: f64,
    /// Hides the relics.
    pub relics: f64,
}

/// Shares of those fights that training deals differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FightMix {
    /// Against an elite.
    pub elites: f64,
    /// From a random floor of the gauntlet: a small deck, few relics and HP missing.
    pub act: f64,
}

/// The weight of each term of a fight's reward.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[command(next_help_heading = "STS2 reward")]
#[serde(default)]
pub struct RewardWeights {
    /// Reward for losing all of max HP, paid in proportion on every step
    #[arg(long, default_value_t = Self::default().reward_hp_lost, value_parser = weight)]
    pub reward_hp_lost: f64,
    /// Reward for each end of turn
    #[arg(long, default_value_t = Self::default().reward_turn, value_parser = weight)]
    pub reward_turn: f64,
    /// Reward for a win
    #[arg(long, default_value_t = Self::default().reward_win, value_parser = weight)]
    pub reward_win: f64,
    /// Further reward for a win at full HP, paid in proportion
    #[arg(long, default_value_t = Self::default().reward_hp_left, value_parser = weight)]
    pub reward_hp_left: f64,
    /// Reward for a loss
    #[arg(long, default_value_t = Self::default().reward_loss, value_parser = weight)]
    pub reward_loss: f64,
}

impl Default for RewardWeights {
    fn default() -> Self {
        Self {
            reward_hp_lost: -2.0,
            reward_turn: -0.01,
            reward_win: 1.0,
            reward_hp_left: 1.0,
            reward_loss: -1.0,
        }
    }
}

fn weight(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|w: &f64| w.abs() <= 100.0)
        .ok_or("expected a number from -100 to 100")
}
