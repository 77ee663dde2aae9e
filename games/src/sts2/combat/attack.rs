//! What the player does to enemies: attacks, unpowered damage and debuffs.

use super::Combat;
use super::creature::Who;
use super::damage::Targets;
use super::effects::Source;
use super::piles::CardRef;
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::Aim;
use crate::sts2::tables::{CardId, PowerId, RelicId};

impl Combat {
    /// The living enemies that the source aims at right now.
    pub(super) fn targets(&mut self, source: &Source) -> Targets {
        let mut targets = Targets::new();
        let one = match source.aim {
            Aim::All => return self.living().map(Who::Enemy).collect(),
            Aim::Nobody => None,
            Aim::Chosen => source.target,
            Aim::Random => self.random_enemy(),
        };
        if let Some(who) = one.map(Who::Enemy).filter(|&who| self.is_alive(who)) {
            targets.push(who);
        }
        targets
    }

    pub(super) fn damage_enemies(&mut self, source: &Source, damage: i32) {
        let targets = self.targets(source);
        self.deal_damage(&targets, damage);
    }

    /// One attack. With `echoes`, each kill adds a hit.
    pub(super) fn attack(&mut self, source: &Source, damage: i32, mut hits: i32, echoes: bool) {
        let Some(card) = source.card else {
            return (0..hits).for_each(|_| self.damage_enemies(source, damage));
        };
        let damage = damage.saturating_add(self.flat_bonus(card));
        // Skittish enemies: those hit so far, and those whose first hit cost them HP.
        let (mut struck, mut startled) = (Targets::new(), Targets::new());
        while hits > 0 && !self.is_over() {
            let targets = self.targets(source);
            if targets.is_empty() {
                break;
            }
            let toll = self.hit(Who::Player, &targets, damage);
            hits += if echoes { toll.kills - 1 } else { -1 };
            for &who in &targets {
                if self.creature(who).has(PowerId::SKITTISH) && !struck.contains(&who) {
                    struck.push(who);
                    startled.extend(toll.wounded.contains(&who).then_some(who));
                }
            }
        }
        self.doubled_attack = false;
        self.remove_power(Who::Player, PowerId::VIGOR);
        startled.iter().for_each(|&who| self.startle(who));
    }

    fn startle(&mut self, who: Who) {
        if let Who::Enemy(slot) = who
            && !std::mem::replace(&mut self.enemy_mut(slot).startled, true)
        {
            self.gain_block(who, self.creature(who).amount(PowerId::SKITTISH));
        }
    }

    /// Extra damage per hit that depends on which card hits.
    fn flat_bonus(&self, card: CardRef) -> i32 {
        let card = &self.piles[card];
        let relic = |id, applies: bool| self.passive(id).filter(|_| applies).unwrap_or(0);
        let mut bonus = relic(RelicId::MINIATURE_CANNON, card.upgraded)
            + relic(RelicId::MYSTIC_LIGHTER, card.is(Traits::INKY))
            + relic(RelicId::STRIKE_DUMMY, card.is(Traits::STRIKE));
        if card.id == CardId::SHIV {
            bonus += self.player.amount(PowerId::ACCURACY);
            if !self.shiv_played {
                bonus += self.player.amount(PowerId::PHANTOM_BLADES);
            }
        }
        bonus
    }

    /// Puts a debuff on the enemies aimed at.
    pub(super) fn afflict(&mut self, source: &mut Source, power: PowerId, amount: i32) {
        if amount == 0 {
            return;
        }
        for who in self.targets(source) {
            if source.card.is_some()
                && source.debuff_factor == 1
                && !self.creature(who).has(PowerId::ARTIFACT)
                && let Some(factor) = self.spend_passive(RelicId::UNSETTLING_LAMP)
            {
                source.debuff_factor = factor as u8;
            }
            self.afflict_one(who, power, amount, source.debuff_factor.into());
        }
    }

    pub(super) fn afflict_one(&mut self, who: Who, power: PowerId, amount: i32, factor: i32) {
        let skull = self.passive(RelicId::SNECKO_SKULL).filter(|_| power == PowerId::POISON);
        let amount = amount.saturating_add(skull.unwrap_or(0));
        self.apply_power(who, power, amount.saturating_mul(factor));
    }
}
