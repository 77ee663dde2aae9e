//! The life of a card play: cost, legality, resolution and where the card ends up.

use super::Combat;
use super::creature::{Slot, Who};
use super::effects::Source;
use super::hooks::Subject;
use super::piles::{CardRef, Zone};
use super::stack::Task;
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::{Aim, Effect, flat};
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::PowerId::*;
use crate::sts2::tables::{CardId, RelicId};

const INK: Effect = Effect::Apply(WEAK, flat(1));

/// A card part of the way through its effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Play {
    card: CardRef,
    source: Source,
    /// Energy spent on it, up to 255.
    paid: u8,
    /// The index of the next effect.
    step: u8,
    /// How many more times the card resolves after this one.
    replays: u8,
}

impl Combat {
    pub(super) fn kind(&self, card: CardRef) -> Kind {
        self.piles[card].def().kind
    }

    pub(super) fn aim(&self, card: CardRef) -> Aim {
        let card = &self.piles[card];
        let fanned = card.id == CardId::SHIV && self.player.has(FAN_OF_KNIVES);
        if fanned { Aim::All } else { card.def().aim }
    }

    pub(super) fn is_retained(&self, card: CardRef) -> bool {
        let card = &self.piles[card];
        card.is(Traits::RETAIN) || card.id == CardId::SHIV && self.player.has(PHANTOM_BLADES)
    }

    /// The energy that the card needs; 0 for an X cost.
    #[inline]
    pub(super) fn cost(&self, card: CardRef) -> i32 {
        let card = &self.piles[card];
        let kind = card.def().kind;
        let free = card.is(Traits::FREE) || kind == Kind::Skill && self.player.has(FREE_SKILL);
        if free || card.is(Traits::X_COST) {
            return 0;
        }
        let mut own =
            i32::from(card.def().cost[usize::from(card.upgraded)]) - i32::from(card.discount);
        if card.is(Traits::CHEAPER_PER_SKILL) {
            own -= self.played[Kind::Skill as usize];
        }
        own.max(0) + if kind == Kind::Attack { self.player.amount(TANGLED) } else { 0 }
    }

    pub(super) fn can_play(&self, card: CardRef) -> bool {
        self.cost(card) <= self.energy && !self.is_barred(card)
    }

    /// Bars hold for auto-plays too.
    #[inline]
    fn is_barred(&self, card: CardRef) -> bool {
        let card = &self.piles[card];
        let second_skill = card.def().kind == Kind::Skill && self.played[Kind::Skill as usize] > 0;
        let card_begun = || self.played != [0; 4] || !self.piles.zone(Zone::Play).is_empty();
        card.is(Traits::UNPLAYABLE)
            || card.is(Traits::NEEDS_EMPTY_DRAW_PILE) && !self.piles.zone(Zone::Draw).is_empty()
            || second_skill && self.player.has(SMOGGY)
            || self.player.has(RINGING) && card_begun()
    }

    /// The card and target of a play action, if it is legal.
    pub(super) fn find_play(
        &self,
        card_idx: usize,
        target_idx: i32,
    ) -> Option<(CardRef, Option<Slot>)> {
        let card = *self.piles.zone(Zone::Hand).get(card_idx)?;
        let target = match self.aim(card) {
            Aim::Chosen => Some(self.living().nth(target_idx.try_into().ok()?)?),
            _ if target_idx == -1 => None,
            _ => return None,
        };
        self.can_play(card).then_some((card, target))
    }

    pub(super) fn play_from_hand(&mut self, card: CardRef, target: Option<Slot>) {
        let spent = if self.piles[card].is(Traits::X_COST) { self.energy } else { self.cost(card) };
        self.energy -= spent;
        self.begin_play(card, target, spent, spent);
    }

    pub(super) fn auto_play(&mut self, card: CardRef, target: Option<Slot>) {
        // A nested play can draw, discard and play a Power that was already waiting its turn.
        if self.piles.zone(Zone::Gone).contains(&card) {
            return;
        }
        if self.is_barred(card) {
            return self.put_away(card);
        }
        let aimed = self.aim(card) == Aim::Chosen;
        let target = if aimed { target.or_else(|| self.random_enemy()) } else { None };
        self.begin_play(card, target, self.energy, 0);
    }

    /// A played Shiv rejoins the exhaust pile at its end, so taking the first visits each once.
    pub(super) fn replay_shiv(&mut self, left: u8, target: Option<Slot>, upgrade: bool) {
        let Some(shiv) = self.exhausted_shivs().next().filter(|_| left > 0) else { return };
        self.push(Task::ReplayShivs { left: left - 1, target, upgrade });
        self.piles[shiv].upgraded |= upgrade;
        self.auto_play(shiv, target);
    }

    pub(super) fn exhausted_shivs(&self) -> impl Iterator<Item = CardRef> {
        let exhausted = self.piles.zone(Zone::Exhaust).iter().copied();
        exhausted.filter(|&card| self.piles[card].id == CardId::SHIV)
    }

    fn begin_play(&mut self, card: CardRef, target: Option<Slot>, x: i32, paid: i32) {
        self.piles.send(card, Zone::Play);
        let copy = &mut self.piles[card];
        copy.this_turn = copy.this_turn.without(Traits::FREE);
        let def = copy.def();
        let mut replays = u8::from(std::mem::take(&mut self.forced.replay));
        if def.kind == Kind::Skill {
            self.spend_stack(Who::Player, FREE_SKILL);
            replays += u8::from(self.spend_stack(Who::Player, BURST));
        }
        let x = x.saturating_add(self.passive(RelicId::CHEMICAL_X).unwrap_or(0));
        let source = Source { card: Some(card), target, x, ..Source::unpowered(self.aim(card)) };
        let paid = paid.try_into().unwrap_or(u8::MAX);
        self.push(Task::Resolve(Play { card, source, paid, step: 0, replays }));
    }

    /// Performs effects until one leaves work on the stack, and queues the rest behind that work.
    pub(super) fn resolve(&mut self, mut play: Play) {
        let def = self.piles[play.card].def();
        let depth = self.stack.len();
        let subject = Subject { paid: play.paid.into(), ..Subject::card(play.card) };
        if play.step == 0 {
            play.source.block_factor = 1;
            play.source.debuff_factor = 1;
            self.fire_about(Event::BeforePlay, subject);
        }
        while let Some(effect) = def.effects.get(usize::from(play.step)) {
            play.step += 1;
            self.perform(effect, &mut play.source);
            if self.stack.len() > depth {
                return self.push_at(depth, Task::Resolve(play));
            }
        }
        if self.piles[play.card].is(Traits::INKY) {
            self.perform(&INK, &mut play.source);
        }
        self.played[def.kind as usize] = self.played[def.kind as usize].saturating_add(1);
        self.shiv_played |= self.piles[play.card].id == CardId::SHIV;
        self.fire_about(Event::AfterPlay, subject);
        match play.replays.checked_sub(1) {
            Some(replays) => self.push_at(depth, Task::Resolve(Play { step: 0, replays, ..play })),
            None => self.put_away(play.card),
        }
    }

    fn put_away(&mut self, card: CardRef) {
        match self.kind(card) {
            Kind::Power => self.piles.send(card, Zone::Gone),
            _ if self.piles[card].is(Traits::EXHAUST) => {
                self.exhaust(card);
                self.fire(Event::ExhaustCounted);
            }
            _ => self.piles.send(card, Zone::Discard),
        }
    }
}
