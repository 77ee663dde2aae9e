//! What a player did in each episode of an evaluation.

use anyhow::{Context, Result};
use deckhand_common::duel::Seat;
use deckhand_common::rollout::{Tally, Verdict};

use super::{Difference, DuelReport, Report};
use crate::episode::{Player, Stop};

/// One episode, from the side of the player who is scored.
pub(super) struct Played {
    pub matchup: String,
    pub stop: Stop,
    pub tally: Tally,
    pub seat: Seat,
    /// In a two-player game: its points less the opponent's.
    pub margin: Option<i32>,
    pub reward: f64,
    /// The decisions that it made.
    pub steps: u32,
}

impl Played {
    pub fn is_win(&self) -> bool {
        self.stop == Stop::Over(Verdict::Win)
    }

    /// Anything but a win loses all HP, so that stalling to the step cap cannot look good.
    pub fn hp_lost(&self) -> u64 {
        let forfeit = if self.is_win() { 0 } else { self.tally.hp_left };
        u64::from(self.tally.hp_lost + forfeit)
    }
}

/// At least one, in the order of their seeds.
pub struct Episodes(pub(super) Vec<Played>);

impl Episodes {
    /// Of a game for one.
    pub fn report(&self) -> Report {
        Report::new(&self.0)
    }

    pub fn duel_report(&self, opponent: &str) -> Result<DuelReport> {
        DuelReport::new(&self.0, opponent).context("no game was played")
    }

    /// These less `others`, which are another player's in the same trial.
    pub fn minus(&self, others: &Self) -> Difference {
        Difference::new(&self.0, &others.0)
    }

    /// The sum of the player's rewards in each.
    pub fn rewards(&self) -> Vec<f64> {
        self.0.iter().map(|played| played.reward).collect()
    }

    /// 1 for each win, and 0 for any other.
    pub fn wins(&self) -> Vec<f64> {
        self.0.iter().map(|played| played.is_win().into()).collect()
    }

    /// In each, with all HP for any but a win.
    pub fn hp_lost(&self) -> Vec<f64> {
        self.0.iter().map(|played| played.hp_lost() as f64).collect()
    }

    pub fn mean_reward(&self) -> f64 {
        self.0.iter().map(|played| played.reward).sum::<f64>() / self.0.len() as f64
    }

    pub fn mean_steps(&self) -> f64 {
        self.0.iter().map(|played| f64::from(played.steps)).sum::<f64>() / self.0.len() as f64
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
    pub(super) fn fight(stop: Stop, hp_lost: u32) -> Self {
        let tally = Tally { turns: 9, hp_lost, hp_left: 70 - hp_lost };
        let (matchup, seat) = (String::new(), Seat::First);
        Self { matchup, stop, tally, seat, margin: None, reward: 0.0, steps: 0 }
    }
}
