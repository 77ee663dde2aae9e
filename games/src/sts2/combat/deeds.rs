//! Enemies making their moves: the interpreter of [`Deed`]s.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::Combat;
use super::card::Card;
use super::creature::{Slot, Who};
use super::enemy::{Correction, Presence};
use super::piles::{CardRef, Zone};
use super::stack::Task;
use crate::sts2::rules::batch::Pile;
use crate::sts2::rules::card::{Pool, Rarity};
use crate::sts2::rules::monster::{Deed, Place};
use crate::sts2::tables::{CardId, EnchantmentId, MonsterId, PowerId};

impl Combat {
    #[inline]
    pub(super) fn take_enemy_turn(&mut self, slot: Slot) {
        let enemy = self.enemy_mut(slot);
        match enemy.presence {
            Presence::Vacant => {}
            Presence::Downed if enemy.body.has(PowerId::ILLUSION) => {
                enemy.presence = Presence::Standing;
                enemy.body.hp = enemy.body.max_hp;
            }
            _ if enemy.just_arrived => {}
            _ if enemy.stunned => {
                enemy.stunned = false;
                let deeds = enemy.id.def().on_stun;
                self.perform_deeds(slot, deeds, Correction::default());
            }
            _ => {
                enemy.moved = true;
                let (deeds, extra) = (enemy.current_move().deeds, enemy.extra());
                self.perform_deeds(slot, deeds, extra);
            }
        }
    }

    /// An enemy that falls part of the way through leaves the rest undone.
    pub(super) fn perform_deeds(&mut self, slot: Slot, deeds: &[Deed], extra: Correction) {
        let stood = self.is_alive(Who::Enemy(slot));
        for deed in deeds {
            if !self.is_over() && (self.is_alive(Who::Enemy(slot)) || !stood) {
                self.perform_deed(slot, deed, extra);
            }
        }
    }

    fn perform_deed(&mut self, slot: Slot, deed: &Deed, extra: Correction) {
        let (who, level, stored) = (Who::Enemy(slot), self.ascension, self.enemy(slot).stored);
        match *deed {
            Deed::Attack(damage, hits) => {
                self.enemy_attack(who, damage.at(level) + extra.damage, hits.at(level) + extra.hits)
            }
            Deed::Block(block) => _ = self.gain_powered_block(who, block.at(level), 1),
            Deed::Shield(monster, block) => self.shield(monster, block.at(level)),
            Deed::Gain(power, amount) => self.apply_power(who, power, amount.at(level)),
            Deed::GainPerStored(power, each) => {
                self.apply_power(who, power, each.at(level) * stored)
            }
            Deed::GainPerRestock(power, each) => {
                self.apply_power(who, power, each.at(level) * self.enemy(slot).restocks());
            }
            Deed::Rally(power, amount) => {
                for other in (0..self.enemies.len() as Slot).filter(|&other| other != slot) {
                    self.apply_power(Who::Enemy(other), power, amount.at(level));
                }
            }
            Deed::Remove(power) => self.remove_power(who, power),
            Deed::Inflict(power, amount) => self.apply_power(Who::Player, power, amount.at(level)),
            Deed::GiveBack(power) => self.apply_power(Who::Player, power, stored),
            Deed::AddCards(id, count, pile) => {
                (0..count.at(level)).for_each(|_| self.create_in(Card::plain(id), pile));
            }
            Deed::Steal(power) => {
                if self.steal_card() {
                    self.apply_power(who, power, 1);
                }
            }
            Deed::Dampen => self.dampen(),
            Deed::Undampen => self.undampen(),
            Deed::Dilemma(pairs) => {
                let round = stored.clamp(0, pairs.len() as i32 - 1) as u8;
                self.push(Task::Dilemma(pairs[usize::from(round)], round));
            }
            Deed::Heal(hp) => self.heal(who, hp.at(level)),
            Deed::Revive(hp) => {
                let enemy = self.enemy_mut(slot);
                (enemy.presence, enemy.body.hp) = (Presence::Standing, hp.at(level));
                enemy.body.max_hp = enemy.body.max_hp.max(enemy.body.hp);
            }
            Deed::Hatch(ranges) => {
                let (low, high) = ranges[usize::from(level >= 8)];
                let hp = self.dice.line_up.random_range(low..=high);
                let body = self.creature_mut(who);
                (body.hp, body.max_hp) = (hp, hp);
                body.keep_powers(|power| power == PowerId::MINION);
            }
            Deed::Store(number) => self.enemy_mut(slot).stored += number.at(level),
            Deed::StorePower(power) => {
                self.enemy_mut(slot).stored = self.creature(who).amount(power);
                self.remove_power(who, power);
            }
            Deed::Summon(id, place) => _ = self.summon(id, place),
            Deed::SummonOneOf(ids) => {
                let others = ids.iter().copied().filter(|&id| Some(id) != self.last_summoned);
                if let Some(id) = others.choose(&mut self.dice.line_up) {
                    self.summon(id, Place::First);
                }
            }
            Deed::Restock(opener, hp_each) => self.restock(slot, opener, hp_each),
            Deed::Redirect(monster, from, to) => {
                let other = self.find_living(monster).map(|slot| self.enemy_mut(slot));
                if let Some(other) = other.filter(|it| !it.moved && it.current_move().name == from)
                {
                    other.switch_to(to);
                }
            }
            Deed::Escape => self.escape(slot),
            Deed::Die => self.kill(slot),
            Deed::When(condition, yes, no) => {
                self.perform_deeds(slot, if self.holds(slot, condition) { yes } else { no }, extra);
            }
        }
    }

    fn enemy_attack(&mut self, who: Who, damage: i32, hits: i32) {
        let mut wounds = 0;
        for _ in 0..hits {
            if !self.is_over() && self.is_alive(who) {
                wounds += self.hit(who, &[Who::Player], damage).wounded.len() as i32;
            }
        }
        let theft = self.creature(who).amount(PowerId::THIEVERY);
        self.ledger.gold_stolen = self.ledger.gold_stolen.saturating_add(theft);
        self.remove_power(who, PowerId::VIGOR);
        self.apply_power(who, PowerId::STRENGTH, wounds * self.creature(who).amount(PowerId::SUCK));
        for _ in 0..wounds * self.creature(who).amount(PowerId::PAINFUL_STABS) {
            self.create_in(Card::plain(CardId::WOUND), Pile::Discard);
        }
    }

    pub(super) fn shield(&mut self, monster: MonsterId, block: i32) {
        if let Some(slot) = self.find_living(monster) {
            self.gain_block(Who::Enemy(slot), block);
        }
    }

    /// Returns whether the draw pile or the discard pile had a card of the deck to take.
    fn steal_card(&mut self) -> bool {
        let piles = [Zone::Draw, Zone::Discard].map(|zone| self.piles.zone(zone));
        let cards =
            piles.into_iter().flatten().copied().filter(|&card| self.piles.is_of_deck(card));
        let rank = |card: CardRef| theft_rank(&self.piles[card]);
        let best = cards.clone().map(rank).min();
        let stolen = cards.filter(|&card| Some(rank(card)) == best).choose(&mut self.dice.targets);
        self.ledger.card_stolen = stolen.and_then(|card| self.piles.place_in_deck(card));
        stolen.inspect(|&card| self.piles.send(card, Zone::Gone)).is_some()
    }
}

/// A thief takes a card of the lowest rank that there is.
fn theft_rank(card: &Card) -> u8 {
    match (card.def().rarity, card.def().pool) {
        _ if card.enchantment == Some(EnchantmentId::IMBUED) => 3,
        (Rarity::Uncommon, _) => 0,
        (Rarity::Ancient, _) => 3,
        (Rarity::Common | Rarity::Rare, _) | (_, Pool::Event) => 1,
        (Rarity::Basic, _) | (_, Pool::Quest) => 2,
        _ => 4,
    }
}
