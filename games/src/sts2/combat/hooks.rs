//! Telling powers of [`Event`]s. Powers that only change a number are read where that number is
//! computed.

use std::mem;

use arrayvec::ArrayVec;

use super::creature::{Held, MAX_POWERS, Slot, Who};
use super::effects::Source;
use super::piles::CardRef;
use super::stack::Task;
use super::{Combat, MAX_HAND, SLOTS};
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::{Aim, Pick, ShivKind};
use crate::sts2::rules::power::{Expiry, Reaction};
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::{MonsterId, PowerId};

/// What an event concerns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Subject {
    pub card: Option<CardRef>,
    /// Energy that the card's play took.
    pub paid: i32,
    pub monster: Option<MonsterId>,
}

impl Subject {
    pub fn card(card: CardRef) -> Self {
        Self { card: Some(card), ..Self::default() }
    }
}

impl Combat {
    #[inline(always)]
    pub(super) fn fire(&mut self, event: Event) {
        self.fire_about(event, Subject::default());
    }

    /// Tells the player's powers, the relics and then each enemy's powers, oldest first. Inlined,
    /// so that the event's bit is a constant and one that nobody hears costs three tests.
    #[inline(always)]
    pub(super) fn fire_about(&mut self, event: Event, subject: Subject) {
        self.tell_powers(Who::Player, event, subject);
        if self.relics_hear.has(event) {
            self.tell_relics(event, subject);
        }
        if self.enemies_hear.has(event) {
            for slot in 0..SLOTS as Slot {
                self.tell_powers(Who::Enemy(slot), event, subject);
            }
        }
    }

    #[inline(always)]
    pub(super) fn tell_powers(&mut self, owner: Who, event: Event, subject: Subject) {
        if self.creature(owner).heard.has(event) {
            self.tell_listening_powers(owner, event, subject);
        }
    }

    fn tell_listening_powers(&mut self, owner: Who, event: Event, subject: Subject) {
        // Reactions add and remove powers: those added must not hear this event.
        let ids = self.creature(owner).powers.iter().map(|held| held.id);
        let ids: ArrayVec<_, MAX_POWERS> = ids.filter(|id| id.def().hears.has(event)).collect();
        let own = event.side().is_none_or(|side| side == owner.side());
        for id in ids {
            if self.is_over() {
                return;
            }
            let Some(held) = self.creature_mut(owner).held_mut(id) else { continue };
            if event == Event::BeforePlay {
                held.before_play = held.amount;
            }
            let Held { amount, before_play, .. } = *held;
            let amount = if event == Event::AfterPlay { before_play } else { amount };
            for &(on, reaction) in id.def().reactions {
                if on == event && own && amount != 0 && !self.skips_tick(owner, id) {
                    self.react(owner, id, reaction, amount.into(), subject);
                }
            }
            self.wear_off(owner, id, event, subject);
        }
    }

    fn react(&mut self, owner: Who, id: PowerId, how: Reaction, amount: i32, subject: Subject) {
        match how {
            Reaction::Block => self.gain_block(owner, amount),
            Reaction::Gain(power, each) => self.apply_power(owner, power, amount * each),
            Reaction::TakeDamage => self.deal_damage(&[owner], amount),
            Reaction::LoseHp => self.lose_hp(owner, amount),
            Reaction::Damage(aim) => self.damage_enemies(&Source::unpowered(aim), amount),
            Reaction::Spread(power) => {
                self.afflict(&mut Source::unpowered(Aim::All), power, amount)
            }
            Reaction::Energy => self.gain_energy(amount),
            Reaction::HandDraw => self.hand_draw += amount,
            Reaction::Discard => {
                self.push(Task::Ask(Pick::Discard, amount.clamp(0, MAX_HAND as i32) as u8));
            }
            Reaction::Shivs => self.create_shivs(amount, ShivKind::Plain, false),
            Reaction::Recall => self.recall(),
            Reaction::MakeSly => {
                if let Some(card) = subject.card.filter(|&card| self.kind(card) == Kind::Skill) {
                    self.piles[card].mark(Traits::SLY);
                }
            }
            Reaction::Fester => self.trigger_poison(owner),
            Reaction::Decay if self.turn > 1 => self.change_power(owner, id, -1),
            Reaction::LastRemoves(power) if amount == 1 => self.remove_power(owner, power),
            Reaction::Decay | Reaction::LastRemoves(_) => {}
            Reaction::Stun => {
                if let Who::Enemy(slot) = owner {
                    self.enemy_mut(slot).stunned = true;
                }
            }
        }
    }

    pub(super) fn trigger_poison(&mut self, who: Who) {
        let extra = if who == Who::Player { 0 } else { self.player.amount(PowerId::ACCELERANT) };
        for _ in 0..=extra {
            let poison = self.creature(who).amount(PowerId::POISON);
            if poison <= 0 || self.is_over() {
                return;
            }
            self.lose_hp(who, poison);
            self.spend_stack(who, PowerId::POISON);
        }
    }

    fn wear_off(&mut self, owner: Who, id: PowerId, event: Event, subject: Subject) {
        match id.def().expiry {
            Expiry::Ends(at) if at == event => self.remove_power(owner, id),
            Expiry::DiesWith(monster) if subject.monster == Some(monster) => {
                self.remove_power(owner, id);
            }
            Expiry::Ticks(at) if at == event && !self.skips_tick(owner, id) => {
                self.spend_stack(owner, id);
            }
            _ => {}
        }
    }

    /// True once for a fresh power.
    fn skips_tick(&mut self, owner: Who, id: PowerId) -> bool {
        self.creature_mut(owner).held_mut(id).is_some_and(|held| mem::take(&mut held.fresh))
    }
}
