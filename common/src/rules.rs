//! The settings that shape episodes. The learner owns them and sends them with every snapshot,
//! so all actors play by the same ones.

use serde::{Deserialize, Serialize};

use crate::dominion::Kingdom;
use crate::duel::Opponents;
use crate::sts2;

pub const DEFAULT_MAX_EPISODE_STEPS: u32 = 500;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    /// Decisions after which an episode is truncated.
    pub max_episode_steps: u32,
    /// Episodes are picks of cards, for a frozen network, and not fights.
    pub draft: bool,
    /// The baseline that makes every move, for the network to imitate.
    pub teacher: Option<String>,
    /// In a two-player game.
    pub opponents: Opponents,
    pub kingdom: Kingdom,
    pub sts2: sts2::Rules,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            max_episode_steps: DEFAULT_MAX_EPISODE_STEPS,
            draft: false,
            teacher: None,
            opponents: Opponents::default(),
            kingdom: Kingdom::default(),
            sts2: sts2::Rules::default(),
        }
    }
}
