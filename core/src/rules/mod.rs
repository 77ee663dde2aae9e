//! The settings that shape episodes. The learner owns them and sends them with every snapshot,
//! so all actors play by the same ones.
//!
//! A game's settings are plain data here, since [`Rules`] carries them. What they do is up to the
//! game's own code, and no other module of this crate reads them.

mod opponents;
pub mod sts2;

pub use deckhand_games::dominion::Kingdom;
use serde::{Deserialize, Serialize};

pub use self::opponents::Opponents;

/// The step cap of a game that sets none of its own.
pub const DEFAULT_MAX_EPISODE_STEPS: u32 = 500;

/// The settings of a run that decide how its episodes go.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    /// Decisions after which an episode is truncated.
    pub max_episode_steps: u32,
    /// Episodes are picks of cards, for a frozen network, and not fights.
    pub draft: bool,
    /// The baseline that makes every move, for the network to imitate; or several, between commas.
    pub teacher: Option<String>,
    /// In a two-player game.
    pub opponents: Opponents,
    /// In Dominion.
    pub kingdom: Kingdom,
    /// In Slay the Spire 2.
    pub sts2: sts2::Rules,
}

impl Rules {
    /// Each episode draws one of them.
    pub fn teachers(&self) -> impl Iterator<Item = &str> {
        self.teacher.iter().flat_map(|names| names.split(',')).map(str::trim)
    }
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
