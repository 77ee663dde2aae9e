//! The order of a round.

use super::auto_play::is_imbued;
use super::creature::{Slot, Who};
use super::draw::Draw;
use super::effects::Source;
use super::enemy::Presence;
use super::hooks::Subject;
use super::piles::{CardRef, Zone};
use super::stack::Task;
use super::{Combat, MAX_HAND, SLOTS};
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::Aim;
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::tables::{CardId, EnchantmentId, PowerId, RelicId};

pub(super) const HAND_DRAW: i32 = 5;
const MAX_ENERGY: i32 = 3;

/// The steps from one decision of the player's to the next. A prompt may come after any of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    StartFight,
    StartTurn,
    DrawHand,
    AfterHandDraw,
    Started,
    Ready,
    Imbue,
    TakeOver,
    EndTurn,
    ClearHand,
    HandOver,
    /// This slot's enemy moves, or after the last one the round ends.
    Enemy(Slot),
}

impl Combat {
    /// Goes from phase to phase until one leaves work on the stack, and queues the rest behind it.
    pub(super) fn play_round(&mut self, mut phase: Phase) {
        let depth = self.stack.len();
        while let Some(next) = self.play_phase(phase).filter(|_| !self.is_over()) {
            if self.stack.len() > depth {
                return self.push_at(depth, Task::Round(next));
            }
            phase = next;
        }
    }

    /// Returns the next phase, or `None` when it is the player's move.
    #[inline(always)]
    fn play_phase(&mut self, phase: Phase) -> Option<Phase> {
        Some(match phase {
            Phase::StartFight => {
                self.announce(Event::CombatStart);
                Phase::StartTurn
            }
            Phase::StartTurn => {
                self.start_turn();
                Phase::DrawHand
            }
            Phase::DrawHand => {
                self.draw_hand();
                Phase::AfterHandDraw
            }
            Phase::AfterHandDraw => {
                self.announce(Event::AfterHandDraw);
                Phase::Started
            }
            Phase::Started => {
                self.announce(Event::Started(Side::Player));
                Phase::Ready
            }
            Phase::Ready => {
                self.announce(Event::Ready(Side::Player));
                if self.turn == 1 && self.piles.has_special_cards {
                    Phase::Imbue
                } else {
                    Phase::TakeOver
                }
            }
            Phase::Imbue => {
                self.play_imbued_cards();
                Phase::TakeOver
            }
            Phase::TakeOver => {
                self.announce(Event::TakingOver);
                return None;
            }
            Phase::EndTurn => {
                self.had_energy_left = self.energy > 0;
                let ending = Subject { had_no_block: self.player.block == 0, ..Subject::default() };
                self.fire_about(Event::Acted(Side::Player), ending);
                self.announce(Event::Ending(Side::Player));
                Phase::ClearHand
            }
            Phase::ClearHand => {
                self.clear_hand();
                Phase::HandOver
            }
            Phase::HandOver => self.hand_over(),
            Phase::Enemy(slot) if usize::from(slot) < SLOTS => {
                self.take_enemy_turn(slot);
                self.next_enemy(slot + 1)
            }
            Phase::Enemy(_) => {
                self.fire(Event::Acted(Side::Enemies));
                self.fire(Event::Ending(Side::Enemies));
                self.fire(Event::Ended(Side::Enemies));
                self.next_turn()
            }
        })
    }

    /// The enemies' first turn comes later for each extra turn before it.
    pub(super) fn is_first_turn_of(&self, side: Side) -> bool {
        self.turn <= 1 + if side == Side::Enemies { self.extra_turns.into() } else { 0 }
    }

    fn next_enemy(&self, first: Slot) -> Phase {
        let is_there = |&slot: &Slot| self.enemy(slot).presence != Presence::Vacant;
        Phase::Enemy((first..SLOTS as Slot).find(is_there).unwrap_or(SLOTS as Slot))
    }

    fn next_turn(&mut self) -> Phase {
        self.turn = self.turn.saturating_add((!self.is_over()).into());
        Phase::StartTurn
    }

    fn start_turn(&mut self) {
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
        self.return_cards();
        self.announce(Event::BeforeHandDraw);
    }

    fn draw_hand(&mut self) {
        let mut count = self.hand_draw.max(0) as usize;
        if self.turn == 1 {
            if self.piles.zone(Zone::Draw).iter().any(|&card| is_imbued(&self.piles[card])) {
                self.raise_cards(|card| !is_imbued(card));
            }
            count = count.max(self.raise_cards(|card| card.is(Traits::INNATE) && !is_imbued(card)));
        }
        self.draw(Draw::hand(count.min(MAX_HAND) as u8));
    }

    pub(super) fn max_energy(&self) -> i32 {
        (MAX_ENERGY + self.relic_energy() - self.player.amount(PowerId::WASTE_AWAY)).max(0)
    }

    fn reset_tallies(&mut self) {
        self.earlier_plays = self.earlier_plays.saturating_add(self.plays());
        self.played_last_turn = std::mem::take(&mut self.played);
        self.last_turns_attack = self.last_attack.take();
        (self.shiv_played, self.bound_played) = (false, false);
        (self.discarded, self.hand_plays, self.player.lost) = (0, 0, 0);
        for enemy in &mut self.enemies {
            enemy.body.lost = 0;
        }
        self.reset_relics_for_turn();
    }

    pub(super) fn is_retained(&self, card: CardRef) -> bool {
        let card = &self.piles[card];
        card.is(Traits::RETAIN)
            || card.id == CardId::SHIV && self.player.has(PowerId::PHANTOM_BLADES)
    }

    pub(super) fn is_ethereal(&self, card: CardRef) -> bool {
        self.piles[card].is(Traits::ETHEREAL) || self.player.has(PowerId::HEX)
    }

    /// None of this counts as discarding, so Sly cards stay quiet.
    fn clear_hand(&mut self) {
        let (hand, mut exhausted) = (self.hand(), 0);
        for &card in &hand {
            let held = &mut self.piles[card];
            if held.enchantment == Some(EnchantmentId::SLUMBERING_ESSENCE) {
                held.level = held.level.saturating_add(1);
            }
            if held.def().when_held.is_empty() && self.is_ethereal(card) {
                self.exhaust(card);
                exhausted += 1;
            }
        }
        for &card in &hand {
            let effects = self.piles[card].def().when_held;
            if effects.is_empty() {
                continue;
            }
            self.perform_all(
                effects,
                &mut Source { x: hand.len() as i32, ..Source::unpowered(Aim::Nobody) },
            );
            if self.is_ethereal(card) {
                self.exhaust(card);
                exhausted += 1;
            } else {
                self.piles.send(card, Zone::Discard);
            }
        }
        if !self.keeps_hand() {
            for card in self.hand() {
                if !self.is_retained(card) {
                    self.piles.send(card, Zone::Discard);
                }
            }
        }
        (0..exhausted).for_each(|_| self.fire(Event::ExhaustCounted));
    }

    fn keeps_hand(&self) -> bool {
        self.passive(RelicId::RINGING_TRIANGLE).is_some_and(|last| self.turn <= last)
            || self.passive(RelicId::RUNIC_PYRAMID).is_some()
            || self.player.has(PowerId::WELL_LAID_PLANS)
            || self.player.has(PowerId::RETAIN_HAND)
    }

    /// Ends the player's turn. An extra one leaves the enemies' out.
    fn hand_over(&mut self) -> Phase {
        self.piles.expire_turn_marks();
        self.fire(Event::Ended(Side::Player));
        self.fire(Event::HandingOver);
        self.is_extra_turn = self.spend_stack(Who::Player, PowerId::AMBERGRIS);
        if self.is_extra_turn {
            self.extra_turns = self.extra_turns.saturating_add(1);
            return self.next_turn();
        }
        self.side = Side::Enemies;
        for body in self.enemies.iter_mut().map(|enemy| &mut enemy.body) {
            if !body.has(PowerId::BURROWED) && !body.has(PowerId::BLUR) {
                body.block = 0;
            }
            body.lost = 0;
        }
        self.fire(Event::Started(Side::Enemies));
        self.fire(Event::Ready(Side::Enemies));
        self.next_enemy(0)
    }
}
