//! What a game supplies to be searched.

use anyhow::Result;

use crate::episode::{Seat, Verdict};
use crate::query::{Menu, Query};
use crate::vocabulary::Tokenizer;

/// A copy of a game in progress, for a search to play on.
pub trait World: Clone {
    /// Deals again all that the player to move cannot see. The result must depend only on `seed`
    /// and on what that player knows.
    fn redeal(&mut self, seed: u64);

    /// The options of the open question.
    fn menu(&self) -> Result<Menu>;

    /// The open question, with that menu, as the player to move sees it.
    fn query(&self, tokens: &mut Tokenizer) -> Result<Query>;

    /// Answers it with positions in the menu.
    fn play(&mut self, picks: &[usize]) -> Result<Step>;

    /// What this answer uses up that outlasts the episode, in the unit of [`Step::cost`].
    fn price(&self, _picks: &[usize]) -> f32 {
        0.0
    }

    /// Whose question is open.
    fn to_move(&self) -> Seat {
        Seat::First
    }

    /// For a game whose close moves the network's value ranks worse than its policy does. A tree then
    /// plays this many turns ahead, and leaves the move to the policy unless that reaches the end.
    /// A search that [explores](super::Searcher::exploring) does not.
    fn playout_turns(&self) -> Option<usize> {
        None
    }

    /// A hash of the position. Two worlds with the same key have the same query.
    fn key(&self) -> u64;
}

/// What came of one answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// The first seat's.
    pub reward: f32,
    /// What it cost, in the unit that people count, such as HP.
    pub cost: f32,
    /// Whether the result may differ in another deal.
    pub used_chance: bool,
    /// Whether a new turn has begun.
    pub ends_turn: bool,
    /// The first seat's, if the episode has ended.
    pub verdict: Option<Verdict>,
}
