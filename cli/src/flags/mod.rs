//! What is true of a flag in every command: its group in the help, the games that it applies to,
//! and what the user is told when it does nothing.

mod given;
mod groups;
mod idle;

pub use self::given::{Given, Origin, variable_of};
pub use self::groups::{applies, with_help_groups};
pub use self::idle::{Idle, check, refuse_for_other_games};

/// A flag parser for the name of a game, a network or the like: `Beasty_Bar` is `beasty-bar`.
pub fn name(text: &str) -> Result<String, std::convert::Infallible> {
    Ok(text.trim().to_lowercase().replace(['_', ' '], "-"))
}
