//! Each game as an environment: its observations, its reward and its networks, in a folder of its
//! own. The rules are in `deckhand_games`, and `deckhand_common::registry` lists the games.

pub mod beasty_bar;
pub mod custom;
pub mod dominion;
pub mod nim;
pub mod sts2;
