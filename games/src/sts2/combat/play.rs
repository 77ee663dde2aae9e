//! The life of a card play: payment, resolution and where the card ends up.

use super::Combat;
use super::creature::{Slot, Who};
use super::effects::Source;
use super::hooks::Subject;
use super::piles::{CardRef, Zone};
use super::stack::Task;
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::PowerId::*;
use crate::sts2::tables::{CardId, RelicId};

/// A card part of the way through its effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Play {
    card: CardRef,
    pub source: Source,
    /// Energy spent on it, up to 255.
    paid: u8,
    is_by_player: bool,
    /// The index of the next effect. The enchantment's follow the card's.
    step: u8,
    /// How many more times the card resolves after this one.
    replays: u8,
    /// Where it goes if it is not used up.
    pile: Zone,
}

#[derive(Clone, Copy)]
pub(super) struct Payment {
    pub x: i32,
    pub paid: i32,
    /// It is not an auto-play.
    pub is_by_player: bool,
}

impl Combat {
    pub(super) fn play_from_hand(&mut self, card: CardRef, target: Option<Slot>) {
        let payment = self.pay_for(card);
        self.begin_play(card, target, payment);
    }

    pub(super) fn pay_for(&mut self, card: CardRef) -> Payment {
        let paid = if self.piles[card].is(Traits::X_COST) { self.energy } else { self.cost(card) };
        self.energy -= paid;
        Payment { x: paid, paid, is_by_player: true }
    }

    pub(super) fn begin_play(&mut self, card: CardRef, target: Option<Slot>, payment: Payment) {
        let Payment { x, paid, is_by_player } = payment;
        let pile = self.pile_after_play(card);
        self.piles.send(card, Zone::Play);
        self.piles[card].end_turn_cost();
        let copy = self.piles[card];
        self.bound_played |= copy.is(Traits::BOUND);
        if copy.def().kind == Kind::Skill {
            self.spend_stack(Who::Player, FREE_SKILL);
        }
        let replays = self.take_replays(card);
        self.face(target);
        let x = x.saturating_add(self.passive(RelicId::CHEMICAL_X).unwrap_or(0));
        let source = Source { card: Some(card), target, x, ..Source::unpowered(self.aim(card)) };
        let paid = paid.try_into().unwrap_or(u8::MAX);
        self.push(Task::Resolve(Play { card, source, paid, is_by_player, step: 0, replays, pile }));
    }

    /// Uses up whatever makes this play resolve more than once.
    fn take_replays(&mut self, card: CardRef) -> u8 {
        let card = self.piles[card];
        let replays = i32::from(card.replays)
            + card.enchantment_def().map_or(0, |def| def.replays.with_x(card.level))
            + i32::from(std::mem::take(&mut self.forced.replay))
            + i32::from(card.def().kind == Kind::Skill && self.spend_stack(Who::Player, BURST))
            + i32::from(self.spend_stack(Who::Player, DUPLICATION))
            + self.spend_passive(RelicId::THROWING_AXE).unwrap_or(0);
        replays.try_into().unwrap_or(u8::MAX)
    }

    fn pile_after_play(&mut self, card: CardRef) -> Zone {
        if !self.player.has(REBOUND) && !self.player.has(NOSTALGIA) {
            return Zone::Discard;
        }
        let (kind, copy) = (self.kind(card), self.piles[card]);
        let earlier = self.played[Kind::Attack as usize] + self.played[Kind::Skill as usize];
        let begun = earlier + self.piles.zone(Zone::Play).len() as i32;
        let is_used_up = kind == Kind::Power || copy.exhausts() || copy.is(Traits::DUPLICATE);
        let is_missed = kind != Kind::Junk && begun < self.player.amount(NOSTALGIA);
        match !is_used_up && (is_missed || self.spend_stack(Who::Player, REBOUND)) {
            true => Zone::Draw,
            false => Zone::Discard,
        }
    }

    /// Performs effects until one leaves work on the stack, and queues the rest behind that work.
    pub(super) fn resolve(&mut self, mut play: Play) {
        let card = self.piles[play.card];
        let depth = self.stack.len();
        let subject = Subject { paid: play.paid.into(), ..Subject::card(play.card) };
        if play.step == 0 {
            play.source.block_factor = 1;
            play.source.debuff_factor = 1;
            self.fire_about(Event::BeforePlay, subject);
        }
        let own = card.def().effects;
        while let Some(effect) = own.get(usize::from(play.step)) {
            play.step += 1;
            self.perform(effect, &mut play.source);
            if self.stack.len() > depth {
                return self.push_at(depth, Task::Resolve(play));
            }
        }
        let enchanted = card.enchantment_def().map_or(&[][..], |def| def.after_play);
        while let Some(effect) = enchanted.get(usize::from(play.step) - own.len()) {
            play.step += 1;
            self.perform(effect, &mut Source { x: card.level.into(), ..play.source });
            if self.stack.len() > depth {
                return self.push_at(depth, Task::Resolve(play));
            }
        }
        self.count_play(&play);
        self.fire_about(Event::AfterPlay, subject);
        self.copies.iter_mut().for_each(|copy| copy.is_new = false);
        if card.def().kind == Kind::Attack && !card.is(Traits::DUPLICATE) {
            self.last_attack = Some(self.piles[play.card]);
        }
        match play.replays.checked_sub(1) {
            Some(replays) => self.push_at(depth, Task::Resolve(Play { step: 0, replays, ..play })),
            None => self.put_away(play.card, play.pile),
        }
    }

    fn count_play(&mut self, play: &Play) {
        let card = &mut self.piles[play.card];
        card.wear_enchantment();
        let played = &mut self.played[card.def().kind as usize];
        *played = played.saturating_add(1);
        self.hand_plays = self.hand_plays.saturating_add(play.is_by_player.into());
        self.shiv_played |= card.id == CardId::SHIV;
    }

    pub(super) fn put_away(&mut self, card: CardRef, pile: Zone) {
        let copy = &self.piles[card];
        if copy.def().kind == Kind::Power || copy.is(Traits::DUPLICATE) {
            self.piles.send(card, Zone::Gone);
        } else if copy.exhausts() {
            self.exhaust_all(&[card]);
        } else {
            self.piles.send(card, pile);
        }
    }
}
