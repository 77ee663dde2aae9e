//! The order of a round.

use arrayvec::ArrayVec;

use super::creature::{Slot, Who};
use super::effects::Source;
use super::hooks::Subject;
use super::piles::{CardRef, MAX_CARDS, Zone};
use super::stack::Task;
use super::{Combat, SLOTS};
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::Aim;
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::tables::{PowerId, RelicId};

pub(super) const HAND_DRAW: i32 = 5;
const MAX_ENERGY: i32 = 3;

impl Combat {
    pub(super) fn start_turn(&mut self) {
        self.side = Side::Player;
        self.reset_tallies();
        for slot in 0..SLOTS as Slot {
            self.advance_move(slot);
        }
        if self.turn > 1 && !self.player.has(PowerId::BLUR) {
            let kept = self.passive(RelicId::STURDY_CLAMP).unwrap_or(0);
            self.player.block = self.player.block.min(kept);
        }
        self.fire(Event::BlockCleared);
        if self.passive(RelicId::ICE_CREAM).is_none() {
            self.energy = 0;
        }
        self.gain_energy(self.max_energy());
        self.fire(Event::EnergyReset);
        self.hand_draw = HAND_DRAW;
        self.fire(Event::BeforeHandDraw);
        let innate = if self.turn == 1 { self.raise_innate_cards() } else { 0 };
        for _ in 0..self.hand_draw.max(innate) {
            self.draw_one();
        }
        // Queued, last first, because a listener of the hand draw may prompt.
        self.push(Task::Fire(Event::Started(Side::Player)));
        if self.relics_hear.has(Event::AfterHandDraw) {
            self.push(Task::TellRelics { first: 0 });
        }
        self.tell_powers(Who::Player, Event::AfterHandDraw, Subject::default());
    }

    pub(super) fn max_energy(&self) -> i32 {
        MAX_ENERGY + self.passive(RelicId::BREAD).filter(|_| self.turn > 1).unwrap_or(0)
    }

    fn reset_tallies(&mut self) {
        self.played_last_turn = std::mem::take(&mut self.played);
        self.shiv_played = false;
        self.discarded = 0;
        self.player.lost = 0;
        for enemy in &mut self.enemies {
            enemy.body.lost = 0;
        }
        self.reset_relics_for_turn();
    }

    /// Puts them on top of the draw pile, and returns their number.
    fn raise_innate_cards(&mut self) -> i32 {
        let pile = self.piles.zone(Zone::Draw).iter().copied();
        let innate: ArrayVec<CardRef, MAX_CARDS> =
            pile.filter(|&card| self.piles[card].is(Traits::INNATE)).collect();
        for &card in &innate {
            self.piles.send(card, Zone::Draw);
        }
        innate.len() as i32
    }

    pub(super) fn end_turn(&mut self) {
        self.fire(Event::Acted(Side::Player));
        self.fire(Event::Ending(Side::Player));
        self.clear_hand();
        self.piles.expire_turn_marks();
        self.fire(Event::Ended(Side::Player));
        self.enemy_turn();
        if !self.is_over() {
            self.turn = self.turn.saturating_add(1);
            self.push(Task::StartTurn);
        }
    }

    /// None of this counts as discarding, so Sly cards stay quiet.
    fn clear_hand(&mut self) {
        let (hand, mut exhausted) = (self.hand(), 0);
        for &card in &hand {
            if self.piles[card].is(Traits::ETHEREAL) {
                self.exhaust(card);
                exhausted += 1;
            }
        }
        for &card in &hand {
            let effects = self.piles[card].def().when_held;
            if !effects.is_empty() {
                let mut source = Source::unpowered(Aim::Nobody);
                effects.iter().for_each(|effect| self.perform(effect, &mut source));
                self.piles.send(card, Zone::Discard);
            }
        }
        let triangle =
            self.passive(RelicId::RINGING_TRIANGLE).is_some_and(|last| self.turn <= last);
        if !triangle && !self.player.has(PowerId::WELL_LAID_PLANS) {
            for card in self.hand() {
                if !self.is_retained(card) {
                    self.piles.send(card, Zone::Discard);
                }
            }
        }
        (0..exhausted).for_each(|_| self.fire(Event::ExhaustCounted));
    }

    fn enemy_turn(&mut self) {
        self.side = Side::Enemies;
        for enemy in &mut self.enemies {
            enemy.body.block = 0;
            enemy.body.lost = 0;
        }
        self.fire(Event::Started(Side::Enemies));
        for slot in 0..SLOTS as Slot {
            self.take_enemy_turn(slot);
        }
        self.fire(Event::Acted(Side::Enemies));
        self.fire(Event::Ending(Side::Enemies));
        self.fire(Event::Ended(Side::Enemies));
    }
}
