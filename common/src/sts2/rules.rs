//! The reward and the curriculum of a run.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use deckhand_games::sts2::protocol::Setup;
use serde::{Deserialize, Serialize};

use super::{CurriculumFile, Focus, Veil, fights_file};
use crate::game::EpisodeSeed;
use crate::rollout::Verdict;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    pub reward: RewardWeights,
    pub curriculum: CurriculumFile,
    pub veil: Veil,
    pub focus: Focus,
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

impl RewardWeights {
    /// The least and the most that one step can earn.
    pub(super) fn step_range(&self, verdict: Option<Verdict>) -> RangeInclusive<f32> {
        let extreme = |pick: fn(f64, f64) -> f64| {
            let part = |weight| pick(weight, 0.0);
            let ending = match verdict {
                Some(Verdict::Win) => self.reward_win + part(self.reward_hp_left),
                Some(Verdict::Loss) => self.reward_loss,
                Some(Verdict::Draw) | None => 0.0,
            };
            // A last step pays for the HP of its final state, and again for a death.
            (2.0 * part(self.reward_hp_lost) + part(self.reward_turn) + part(ending)) as f32
        };
        extreme(f64::min)..=extreme(f64::max)
    }
}

fn weight(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|w: &f64| w.abs() <= 100.0)
        .ok_or("expected a number from -100 to 100")
}
