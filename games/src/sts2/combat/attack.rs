//! What the player does to enemies: attacks, unpowered damage and debuffs.

use super::Combat;
use super::creature::{Slot, Who};
use super::damage::{Boost, Targets};
use super::effects::Source;
use super::enemy::Presence;
use super::piles::CardRef;
use crate::sts2::rules::card::Tag;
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

    /// Unpowered damage to every enemy but the target.
    pub(super) fn damage_others(&mut self, source: &Source, damage: i32) {
        let others = self.living().filter(|&slot| Some(slot) != source.target);
        self.deal_damage(&others.map(Who::Enemy).collect::<Targets>(), damage);
    }

    /// One attack. With `echoes`, each kill adds a hit. Returns its damage, before block.
    pub(super) fn attack(
        &mut self,
        source: &Source,
        damage: i32,
        mut hits: i32,
        echoes: bool,
    ) -> i32 {
        let Some(card) = source.card else {
            (0..hits).for_each(|_| self.damage_enemies(source, damage));
            return 0;
        };
        let damage = self.enchanted_damage(card, damage).saturating_add(self.flat_bonus(card));
        self.boost.is_tripled = self.spend_stack(Who::Player, PowerId::GIGANTIFICATION);
        let hunted = if self.piles[card].id == CardId::THE_HUNT { self.prey(source) } else { None };
        let mut total = 0i32;
        // Skittish enemies: those hit so far, and those whose first hit cost them HP.
        let (mut struck, mut startled) = (Targets::new(), Targets::new());
        while hits > 0 && !self.is_over() {
            let targets = self.targets(source);
            if targets.is_empty() {
                break;
            }
            let toll = self.hit(Who::Player, &targets, damage);
            total = total.saturating_add(toll.damage);
            hits += if echoes { toll.kills - 1 } else { -1 };
            for &who in &targets {
                if self.creature(who).has(PowerId::SKITTISH) && !struck.contains(&who) {
                    struck.push(who);
                    startled.extend(toll.wounded.contains(&who).then_some(who));
                }
            }
        }
        if self.is_slain(hunted) {
            self.ledger.trophies = self.ledger.trophies.saturating_add(1);
        }
        self.boost = Boost::default();
        self.remove_power(Who::Player, PowerId::VIGOR);
        startled.iter().for_each(|&who| self.startle(who));
        total
    }

    /// One hit, which earns gold if it kills for good an enemy that is no minion.
    pub(super) fn attack_for_gold(&mut self, source: &Source, damage: i32, gold: i32) {
        let prey = self.prey(source);
        self.attack(source, damage, 1, false);
        if self.is_slain(prey) {
            self.change_gold(gold);
        }
    }

    /// The target, if killing it would earn anything.
    fn prey(&self, source: &Source) -> Option<Slot> {
        source.target.filter(|&slot| {
            self.is_alive(Who::Enemy(slot)) && !self.enemy(slot).body.has(PowerId::MINION)
        })
    }

    fn is_slain(&self, prey: Option<Slot>) -> bool {
        prey.is_some_and(|slot| self.enemy(slot).presence == Presence::Vacant)
    }

    /// The card's own number, with what it has gained and what its enchantment does to that.
    fn enchanted_damage(&mut self, card: CardRef, printed: i32) -> i32 {
        let card = &self.piles[card];
        let own = printed.saturating_add(card.bonus.into());
        let Some(def) = card.enchantment_def() else { return own };
        let halves = own.saturating_add(def.damage.with_x(card.level));
        let halves = halves.saturating_mul(def.damage_percent / 50);
        self.boost.has_half = halves % 2 != 0;
        halves.div_euclid(2)
    }

    /// A player who is Surrounded turns to this enemy.
    pub(super) fn face(&mut self, target: Option<Slot>) {
        if let Some(slot) = target.filter(|_| self.player.has(PowerId::SURROUNDED)) {
            let faces_left = self.enemy(slot).body.has(PowerId::BACK_ATTACK_LEFT);
            self.player.set_count(PowerId::SURROUNDED, faces_left.into());
        }
    }

    pub(super) fn is_behind(&self, enemy: Who) -> bool {
        let faces_left = self.player.count(PowerId::SURROUNDED) > 0;
        let side = if faces_left { PowerId::BACK_ATTACK_RIGHT } else { PowerId::BACK_ATTACK_LEFT };
        self.creature(enemy).has(side)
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
        let is_strike = card.def().tag == Tag::Strike;
        let mut bonus = relic(RelicId::MINIATURE_CANNON, card.upgraded)
            + relic(RelicId::MYSTIC_LIGHTER, card.enchantment.is_some())
            + relic(RelicId::STRIKE_DUMMY, is_strike)
            + relic(RelicId::FAKE_STRIKE_DUMMY, is_strike);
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
