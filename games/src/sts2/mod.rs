//! Slay the Spire 2 combat: the types that every source of fights shares, a simulator of game
//! version v0.111.0, and the curriculum that deals its fights.

mod combat;
mod curriculum;
pub mod forecast;
pub mod greedy;
mod lenient;
pub mod lookup;
pub mod marks;
pub mod potion;
mod prompts;
pub mod protocol;
mod rules;
pub mod run;
pub mod spelling;
pub mod state;
mod tables;

pub use combat::{
    Check, Combat, ForceError, IllegalAnswer, LegalActions, Luck, Obstacle, Outlook, Picking,
    PotionUses, Prompt, SetupError, Sighting, Tracker, Vitals,
};
pub use curriculum::{Act, Curriculum, CurriculumError, Promotion};
pub use prompts::picks_outside_hand;
pub use rules::encounter::{Suite, UnknownSuite};

/// The version of the game whose rules and numbers the simulator follows.
pub const GAME_VERSION: &str = "v0.111.0";
