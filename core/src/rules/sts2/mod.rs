//! The settings of Slay the Spire 2: its reward, its curriculum and what is dealt.

mod curriculum_file;
mod fights_file;
mod runs;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use deckhand_games::sts2::protocol::Setup;
use serde::{Deserialize, Serialize};

pub use self::curriculum_file::CurriculumFile;
pub use self::runs::RunRules;
use crate::episode::EpisodeSeed;

/// How fights are dealt and rewarded.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "RulesFields", into = "RulesFields")]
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
    pub fights: Arc<[Setup]>,
}

/// On the wire, whole runs have a field of their own.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct RulesFields {
    reward: RewardWeights,
    curriculum: CurriculumFile,
    veil: HideRates,
    focus: FightMix,
    merge_copies: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    runs: Option<RunRules>,
}

impl From<Rules> for RulesFields {
    fn from(rules: Rules) -> Self {
        let runs = rules.runs();
        let Rules { reward, curriculum, veil, focus, merge_copies, fights: _ } = rules;
        Self { reward, curriculum, veil, focus, merge_copies, runs }
    }
}

impl From<RulesFields> for Rules {
    fn from(fields: RulesFields) -> Self {
        let RulesFields { reward, mut curriculum, veil, focus, merge_copies, runs } = fields;
        curriculum.runs = runs;
        Self { reward, curriculum, veil, focus, merge_copies, fights: Arc::default() }
    }
}

impl Rules {
    /// `None` unless the simulator's episodes are whole runs.
    pub fn runs(&self) -> Option<RunRules> {
        self.curriculum.runs
    }

    /// Has the simulator deal whole runs in place of the fights of [`Self::curriculum`]. Replacing
    /// that field undoes it.
    pub fn set_runs(&mut self, runs: Option<RunRules>) {
        self.curriculum.runs = runs;
    }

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
