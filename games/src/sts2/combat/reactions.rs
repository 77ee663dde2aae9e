//! The interpreter of a power's [`Reaction`]s.

use super::Combat;
use super::creature::Who;
use super::effects::Source;
use super::hooks::Subject;
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::Aim;
use crate::sts2::rules::power::Reaction;
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::tables::PowerId;

/// A power that has heard an event.
#[derive(Clone, Copy)]
pub(super) struct Reacting {
    pub owner: Who,
    pub id: PowerId,
    pub amount: i32,
    pub event: Event,
    pub subject: Subject,
}

impl Combat {
    pub(super) fn react(&mut self, how: Reaction, power: Reacting) {
        let Reacting { owner, id, amount, event, subject } = power;
        match how {
            Reaction::Do(effects) => {
                let source = Source::unpowered(Aim::All);
                self.perform_all(
                    effects,
                    &mut Source { x: amount, subject: subject.card, ..source },
                );
            }
            Reaction::Block(each) => self.gain_block(owner, amount * each),
            Reaction::GainIfLacking(other, _) if self.creature(owner).has(other) => {}
            Reaction::Gain(other, each) | Reaction::GainIfLacking(other, each) => {
                self.apply_power(owner, other, amount * each);
            }
            Reaction::Remove(other) => self.remove_power(owner, other),
            Reaction::TakeDamage => self.deal_damage(&[owner], amount),
            Reaction::LoseHp => self.lose_hp(owner, amount),
            Reaction::Heal => self.heal(owner, amount),
            Reaction::Collapse => self.creature_mut(owner).hp = 0,
            Reaction::Damage(aim) => self.damage_enemies(&Source::unpowered(aim), amount),
            Reaction::Shield(_) if self.is_extra_turn => {}
            Reaction::Shield(monster) => self.shield(monster, amount),
            Reaction::Recall => self.recall(),
            Reaction::MakeSly => {
                subject.card.into_iter().for_each(|card| self.piles[card].mark(Traits::SLY))
            }
            Reaction::Bind => self.bind(power),
            Reaction::Fester => self.trigger_poison(owner),
            Reaction::Decay if self.is_first_turn_of(owner.side()) => {}
            Reaction::CountDown if amount <= 1 => {}
            Reaction::Decay | Reaction::CountDown => self.change_power(owner, id, -1),
            Reaction::Stun => self.stun(owner),
            Reaction::WearDown(then) => self.wear_down(owner, id, then),
            Reaction::Escape => {
                if let Who::Enemy(slot) = owner {
                    self.escape(slot);
                }
            }
            Reaction::FaceSurvivor => {
                let survivor = self.living().next();
                self.face(survivor);
            }
            Reaction::SetCount(count) => self.creature_mut(owner).set_count(id, count),
            Reaction::EachCopy(how) if owner == Who::Player => self.tell_copies(id, event, how),
            Reaction::EachCopy(_) => {}
            Reaction::IfCounted(then) => {
                self.react_if(self.creature(owner).count(id) > 0, then, power)
            }
            Reaction::Every(period, then) => {
                let count = (self.creature(owner).count(id) + 1) % period;
                self.creature_mut(owner).set_count(id, count);
                self.react_if(count == 0, then, power);
            }
            Reaction::IfLast(then) => self.react_if(amount == 1, then, power),
            Reaction::IfCard(kind, then) => {
                self.react_if(
                    subject.card.is_some_and(|card| self.kind(card) == kind),
                    then,
                    power,
                );
            }
        }
    }

    fn react_if(&mut self, holds: bool, how: &Reaction, power: Reacting) {
        if holds {
            self.react(*how, power);
        }
    }

    fn bind(&mut self, Reacting { owner, id, amount, subject, .. }: Reacting) {
        let count = self.creature(owner).count(id);
        let is_due = self.side == Side::Player && i32::from(count) < amount;
        if let Some(card) = subject.card.filter(|_| is_due) {
            self.creature_mut(owner).set_count(id, count.saturating_add(1));
            self.piles[card].mark_this_turn(Traits::BOUND);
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
}
