//! The reward of a fight, for the simulator, real games and search alike. Its weights are the
//! `--reward-*` flags, whose defaults are in [`RewardWeights`].

use std::ops::RangeInclusive;

use deckhand_core::environment::{Event, EventKind};
use deckhand_core::episode::{EpisodeStats, Verdict};
use deckhand_games::sts2::Vitals;
use deckhand_games::sts2::protocol::Outcome;

use super::RewardWeights;

/// Follows one fight, and pays for what has happened since it last paid.
#[derive(Clone, Copy, Default)]
pub(super) struct RewardTracker {
    pub weights: RewardWeights,
    first_hp: Option<u32>,
    hp: u32,
    max_hp: u32,
    turn: u32,
    /// Reward not yet reported.
    owed: f64,
}

impl RewardTracker {
    pub fn new(weights: RewardWeights) -> Self {
        Self { weights, ..Self::default() }
    }

    pub fn on_end_of_turn(&mut self) {
        self.owed += self.weights.reward_turn;
    }

    /// Charges what it would have been worth later in a run, as a loss of that much HP.
    pub fn on_potion_use(&mut self, worth: u32) {
        self.owed += self.weights.reward_hp_lost * self.share_of_max(worth);
    }

    pub fn on_question(&mut self, vitals: Vitals) -> Event {
        self.note(vitals);
        self.pay(EventKind::Question)
    }

    pub fn on_result(&mut self, outcome: Outcome, vitals: Option<Vitals>) -> Event {
        if let Some(vitals) = vitals {
            self.note(vitals);
        }
        let RewardWeights { reward_win, reward_hp_left, reward_loss, .. } = self.weights;
        match outcome {
            Outcome::Win => {
                self.owed += reward_win + reward_hp_left * self.share_of_max(self.hp);
                self.pay(EventKind::Over(Verdict::Win))
            }
            Outcome::Loss => {
                self.set_hp(0);
                self.owed += reward_loss;
                self.pay(EventKind::Over(Verdict::Loss))
            }
            Outcome::Aborted => Event { reward: 0.0, kind: EventKind::Aborted },
        }
    }

    pub fn stats(&self) -> EpisodeStats {
        let hp_lost = self.first_hp.unwrap_or(0).saturating_sub(self.hp);
        EpisodeStats { turns: self.turn, hp_lost, hp_left: self.hp }
    }

    fn note(&mut self, vitals: Vitals) {
        let hp = vitals.hp.max(0) as u32;
        self.max_hp = vitals.max_hp.max(1) as u32;
        self.turn = self.turn.max(vitals.turn.max(0) as u32);
        self.first_hp.get_or_insert(hp);
        self.set_hp(hp);
    }

    fn set_hp(&mut self, hp: u32) {
        self.owed += self.weights.reward_hp_lost * self.share_of_max(self.hp.saturating_sub(hp));
        self.hp = hp;
    }

    fn share_of_max(&self, hp: u32) -> f64 {
        (f64::from(hp) / f64::from(self.max_hp.max(1))).min(1.0)
    }

    fn pay(&mut self, kind: EventKind) -> Event {
        Event { reward: std::mem::take(&mut self.owed) as f32, kind }
    }
}

/// The least and the most that one step can earn. The learner refuses a reward outside this, so a
/// new term above belongs here too.
pub(super) fn step_range(weights: RewardWeights, verdict: Option<Verdict>) -> RangeInclusive<f32> {
    let extreme = |pick: fn(f64, f64) -> f64| {
        let part = |weight| pick(weight, 0.0);
        let ending = match verdict {
            Some(Verdict::Win) => weights.reward_win + part(weights.reward_hp_left),
            Some(Verdict::Loss) => weights.reward_loss,
            Some(Verdict::Draw) | None => 0.0,
        };
        // A last step pays for the HP of its final state, and again for a death. A step that uses a
        // potion instead of ending the turn loses at most all HP, and pays for the potion.
        (2.0 * part(weights.reward_hp_lost) + part(weights.reward_turn) + part(ending)) as f32
    };
    extreme(f64::min)..=extreme(f64::max)
}
