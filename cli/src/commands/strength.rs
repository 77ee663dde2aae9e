//! How well a model plays against a person.

use deckhand_actor::episode::Agent;

use super::players::DEFAULT_SEARCH;

const EASY_MISTAKES: f32 = 0.4;
const EXPERT_SEARCH: u32 = 2048;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Strength {
    /// Takes its second choice in two moves of five
    Easy,
    /// The network alone, as --search 0
    Medium,
    /// As --search 256
    Hard,
    /// As --search 2048
    Expert,
}

impl Strength {
    pub fn search(self) -> u32 {
        match self {
            Self::Easy | Self::Medium => 0,
            Self::Hard => DEFAULT_SEARCH,
            Self::Expert => EXPERT_SEARCH,
        }
    }

    /// `agent` already has the budget of [`Self::search`].
    pub fn applied_to(self, agent: Agent) -> Agent {
        if self == Self::Easy { agent.with_mistakes(EASY_MISTAKES) } else { agent }
    }
}
