//! The explicit stack of unfinished work. It lets a fight pause for a prompt in the middle of
//! nested card plays, and be cloned there.

use super::Combat;
use super::card::Card;
use super::creature::Slot;
use super::draw::Draw;
use super::piles::{CardRef, Zone};
use super::play::Play;
use super::potions::Drink;
use super::turn::Phase;
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::batch::Batch;
use crate::sts2::rules::pick::Pick;
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::CardId;

pub(super) const MAX_TASKS: usize = 64;
/// Tasks that one answer may set off. Only a loop of auto-plays comes near it.
const MAX_WORK: u32 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// Carries on with the round, up to the player's next decision.
    Round(Phase),
    /// Tells the relics from this index on, and then the enemies.
    Announce {
        event: Event,
        relic: u8,
    },
    Draw(Draw),
    Drink(Drink),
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
    PlayFromDrawPile {
        left: u8,
    },
    PlayLeftmost {
        left: u8,
    },
    /// Has the player pick this many cards.
    Ask(Pick, u8),
    /// Has the player pick one of this many new cards.
    Offer {
        batch: Batch,
        count: u8,
        pick: Pick,
    },
    /// Has the player suffer one of two cards, with this X.
    Dilemma([CardId; 2], u8),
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
                if self.stack.is_empty() {
                    return;
                }
                continue;
            };
            match task {
                Task::Round(phase) => self.play_round(phase),
                Task::Announce { event, relic } => self.announce_from(event, relic),
                Task::Draw(draw) => self.resume_draw(draw),
                Task::Drink(drink) => self.drink(drink),
                Task::Resolve(play) => self.resolve(play),
                Task::AutoPlay(card) => self.auto_play(card, None),
                Task::ReplayShivs { left, target, upgrade } => {
                    self.replay_shiv(left, target, upgrade);
                }
                Task::PlayFromDrawPile { left } => self.play_from_draw_pile(left),
                Task::PlayLeftmost { left } => self.play_leftmost(left),
                Task::Ask(pick, count) => self.ask(pick, count.into()),
                Task::Offer { batch, count, pick } => {
                    let cards = self.roll_batch(&batch, count, false);
                    self.offer_new(pick, &cards);
                }
                Task::Dilemma(ids, x) => self.offer_new(Pick::Suffer(x), &ids.map(Card::plain)),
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
