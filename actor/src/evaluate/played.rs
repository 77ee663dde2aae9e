//! One episode of an evaluation.

use anyhow::Result;
use deckhand_core::episode::{Seat, Verdict};
use deckhand_core::whole_run::{RoomKind, RunCounts, RunRecord, RunResult};

use super::timing::Decisions;
use crate::episode::{Player, Stop};

/// One episode, from the side of the player who is scored.
pub(super) struct Played {
    pub matchup: String,
    pub stop: Stop,
    pub turns: u32,
    /// See [`deckhand_core::game::Game::cost`].
    pub cost: u32,
    pub seat: Seat,
    /// In a two-player game: its points less the opponent's.
    pub margin: Option<i32>,
    pub reward: f64,
    pub decisions: Decisions,
    /// If the episode is a whole run.
    pub run: Option<Box<PlayedRun>>,
}

/// What a report needs of a run. Its floors would not fit in memory by the million.
pub(super) struct PlayedRun {
    pub result: RunResult,
    pub counts: RunCounts,
    pub elites: u32,
    pub deck_size: u32,
}

impl PlayedRun {
    pub fn of(RunRecord { result, counts, deck, floors }: &RunRecord) -> Self {
        let elites = floors.iter().filter(|floor| floor.room == RoomKind::Elite).count() as u32;
        Self { result: *result, counts: *counts, elites, deck_size: deck.len() as u32 }
    }
}

impl Played {
    pub fn is_win(&self) -> bool {
        self.stop == Stop::Over(Verdict::Win)
    }
}

/// Adds up the rewards of a game for one, or of the first seat.
pub(super) struct Rewarded<P> {
    pub player: P,
    pub reward: f64,
}

impl<E: ?Sized, P: Player<E>> Player<E> for Rewarded<P> {
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()> {
        self.player.answer(game, counts)
    }

    fn reward(&mut self, reward: f32) {
        self.reward += f64::from(reward);
    }
}

#[cfg(test)]
impl Played {
    pub(super) fn fight(stop: Stop, cost: u32) -> Self {
        let (matchup, seat) = (String::new(), Seat::First);
        Self {
            matchup,
            stop,
            turns: 9,
            cost,
            seat,
            margin: None,
            reward: 0.0,
            decisions: Decisions::default(),
            run: None,
        }
    }
}
