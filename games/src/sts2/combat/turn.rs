//! The order of a round.

use arrayvec::ArrayVec;

use super::creature::Slot;
use super::piles::{CardRef, MAX_CARDS, Zone};
use super::stack::Task;
use super::{Combat, MAX_ENERGY, SLOTS};
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::tables::PowerId;

const HAND_DRAW: i32 = 5;

impl Combat {
    pub(super) fn start_turn(&mut self) {
        self.side = Side::Player;
        self.played = [0; 4];
        for slot in 0..SLOTS as Slot {
            self.advance_move(slot);
        }
        if self.turn > 1 && !self.player.has(PowerId::BLUR) {
            self.player.block = 0;
        }
        self.fire(Event::BlockCleared);
        self.energy = MAX_ENERGY;
        self.fire(Event::EnergyReset);
        self.hand_draw = HAND_DRAW;
        self.fire(Event::BeforeHandDraw);
        let innate = if self.turn == 1 { self.raise_innate_cards() } else { 0 };
        self.draw(self.hand_draw.max(innate), Traits::NONE);
        // Queued because a listener of the next event may prompt.
        self.push(Task::Fire(Event::Started(Side::Player)));
        self.fire(Event::AfterHandDraw);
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
        for card in self.hand() {
            if self.piles[card].is(Traits::ETHEREAL) {
                self.piles.send(card, Zone::Exhaust);
            }
        }
        for card in self.hand() {
            let effects = self.piles[card].def().when_held;
            if !effects.is_empty() {
                self.perform_unpowered(effects);
                self.piles.send(card, Zone::Discard);
            }
        }
        for card in self.hand() {
            if !self.piles[card].is(Traits::RETAIN) {
                self.piles.send(card, Zone::Discard);
            }
        }
    }

    fn enemy_turn(&mut self) {
        self.side = Side::Enemies;
        for enemy in &mut self.enemies {
            enemy.body.block = 0;
        }
        self.fire(Event::Started(Side::Enemies));
        for slot in 0..SLOTS as Slot {
            self.take_enemy_turn(slot);
        }
        self.fire(Event::Ending(Side::Enemies));
        self.fire(Event::Ended(Side::Enemies));
    }
}
