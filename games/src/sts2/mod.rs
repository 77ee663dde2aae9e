//! Slay the Spire 2 combat.

mod lenient;
pub mod protocol;
pub mod state;
