//! The explicit stack of unfinished work. It lets a fight pause for a prompt in the middle of
//! nested card plays, and be cloned there.

use super::Combat;
use super::creature::Slot;
use super::piles::{CardRef, Zone};
use super::play::Play;
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::effect::Pick;
use crate::sts2::rules::trigger::Event;

pub(super) const MAX_TASKS: usize = 64;
/// Tasks that one answer may set off. Only a loop of auto-plays comes near it.
const MAX_WORK: u32 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    StartTurn,
    /// Includes the enemy turn.
    EndTurn,
    Fire(Event),
    /// Tells the relics, from this index on, that the hand has been drawn.
    TellRelics {
        first: u8,
    },
    /// Carries on with a card from its next effect.
    Resolve(Play),
    /// Plays a card for free, at a random enemy if it needs one.
    AutoPlay(CardRef),
    /// Auto-plays the oldest exhausted Shiv, `left` times over.
    ReplayShivs {
        left: u8,
        target: Option<Slot>,
        upgrade: bool,
    },
    /// Has the player pick this many cards from the hand.
    Ask(Pick, u8),
}

impl Combat {
    /// Works until the player is needed or the fight ends.
    pub(super) fn run(&mut self) {
        for _ in 0..MAX_WORK {
            if self.is_over() || self.prompt.is_some() {
                return;
            }
            let Some(task) = self.stack.pop() else {
                if self.piles.zone(Zone::Hand).is_empty() {
                    self.fire(Event::HandEmptied);
                }
                return;
            };
            match task {
                Task::StartTurn => self.start_turn(),
                Task::EndTurn => self.end_turn(),
                Task::Fire(event) => self.fire(event),
                Task::TellRelics { first } => self.tell_relics_of_hand_draw(first),
                Task::Resolve(play) => self.resolve(play),
                Task::AutoPlay(card) => self.auto_play(card, None),
                Task::ReplayShivs { left, target, upgrade } => {
                    self.replay_shiv(left, target, upgrade);
                }
                Task::Ask(pick, count) => self.ask(pick, count.into()),
            }
        }
        self.prompt = None;
        self.finish(Outcome::Aborted);
    }

    /// The task runs before everything already waiting.
    pub(super) fn push(&mut self, task: Task) {
        if !self.stack.push(task) {
            self.finish(Outcome::Aborted);
        }
    }

    /// The task runs after everything pushed since the stack was `depth` deep.
    pub(super) fn push_at(&mut self, depth: usize, task: Task) {
        if !self.stack.insert(depth, task) {
            self.finish(Outcome::Aborted);
        }
    }
}
