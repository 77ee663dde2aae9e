//! What a search may read of a fight, without the allocations of a `State`.
//! All of it is on the screen, or in the monsters' known move lists.

use super::Combat;
use super::creature::Creature;
use super::piles::Zone;
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::monster::Deed;
use crate::sts2::tables::PowerId;

/// The player or an enemy.
#[derive(Clone, Copy)]
pub(in crate::sts2) struct Body<'a>(&'a Creature);

impl Body<'_> {
    pub fn hp(self) -> i32 {
        self.0.hp
    }

    pub fn block(self) -> i32 {
        self.0.block
    }

    pub fn amount(self, id: PowerId) -> i32 {
        self.0.amount(id)
    }

    pub fn powers(self) -> impl Iterator<Item = (PowerId, i32)> {
        self.0.powers.iter().map(|held| (held.id, held.amount.into()))
    }
}

pub(in crate::sts2) struct Foe<'a> {
    pub body: Body<'a>,
    /// All hits of its intent together.
    pub incoming: i32,
    /// Means over its moves: damage before Strength, hits, and Strength gained.
    pub damage: f32,
    pub hits: f32,
    pub growth: f32,
}

impl Combat {
    pub(in crate::sts2) fn hero(&self) -> Body<'_> {
        Body(&self.player)
    }

    pub(in crate::sts2) fn energy_left(&self) -> i32 {
        self.energy
    }

    pub(in crate::sts2) fn potion_count(&self) -> i32 {
        self.potions.len() as i32
    }

    pub(in crate::sts2) fn hand_size(&self) -> usize {
        self.piles.zone(Zone::Hand).len()
    }

    /// Cards that will come round again: useful ones, then statuses and curses.
    pub(in crate::sts2) fn cards_in_play(&self) -> (usize, usize) {
        let cards = [Zone::Draw, Zone::Hand, Zone::Discard].map(|zone| self.piles.zone(zone));
        let is_junk = |&&card: &&_| self.piles[card].def().kind == Kind::Junk;
        let junk = cards.into_iter().flatten().filter(is_junk).count();
        (cards.iter().map(|zone| zone.len()).sum::<usize>() - junk, junk)
    }

    pub(in crate::sts2) fn foes(&self) -> impl Iterator<Item = Foe<'_>> {
        self.living().map(|slot| {
            let (enemy, level) = (self.enemy(slot), self.ascension);
            let moves = enemy.id.def().moves;
            let share = 1.0 / moves.len() as f32;
            let incoming = self.intended_attack(slot).map_or(0, |(damage, hits)| damage * hits);
            let mut foe =
                Foe { body: Body(&enemy.body), incoming, damage: 0.0, hits: 0.0, growth: 0.0 };
            for deed in moves.iter().flat_map(|each| each.deeds) {
                match *deed {
                    Deed::Attack(damage, hits) => {
                        foe.damage += share * (damage.at(level) * hits.at(level)) as f32;
                        foe.hits += share * hits.at(level) as f32;
                    }
                    Deed::Gain(PowerId::STRENGTH, amount) => {
                        foe.growth += share * amount.at(level) as f32
                    }
                    _ => {}
                }
            }
            foe
        })
    }

    /// Equal for positions that differ only in the order of cards or powers, so that a search
    /// visits each once.
    pub(in crate::sts2) fn fingerprint(&self) -> u64 {
        let body = |body: &Creature| {
            let powers = body.powers.iter().map(|held| mix([held.id as i32, held.amount.into()]));
            powers.fold(mix([body.hp, body.block]), u64::wrapping_add)
        };
        let [attacks, skills, powers, _] = self.played;
        let waiting = self.stack.len() as i32 + i32::from(self.prompt.is_some());
        let mut print = mix([self.energy, attacks, skills, powers, waiting]) ^ body(&self.player);
        for &potion in self.potions.iter() {
            print = print.wrapping_add(mix([potion as i32]));
        }
        if self.player.has(PowerId::SURROUNDED) {
            print ^= mix([self.player.count(PowerId::SURROUNDED).into()]).rotate_left(9);
        }
        for slot in self.living() {
            print ^= body(&self.enemy(slot).body).rotate_left(1 + u32::from(slot));
        }
        for zone in [Zone::Hand, Zone::Play, Zone::Discard] {
            for &held in self.piles.zone(zone) {
                let card = &self.piles[held];
                let cost = if zone == Zone::Hand { self.cost(held) } else { 0 };
                let sly = card.is(Traits::SLY);
                let enchantment = card.enchantment.map_or(-1, |id| id as i32);
                let parts = [
                    zone as i32,
                    card.id as i32,
                    card.upgraded.into(),
                    sly.into(),
                    cost,
                    enchantment,
                ];
                print = print.wrapping_add(mix(parts));
            }
        }
        print
    }
}

pub(super) fn mix<const N: usize>(parts: [i32; N]) -> u64 {
    parts.into_iter().fold(N as u64, |state, part| {
        let spread = (state ^ part as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        spread ^ spread >> 29
    })
}
