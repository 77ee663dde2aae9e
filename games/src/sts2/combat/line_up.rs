//! Enemies joining and leaving the fight.

use arrayvec::ArrayVec;
use rand::RngExt;

use super::creature::{Slot, Who};
use super::dice::fork;
use super::enemy::{Correction, Enemy, Presence};
use super::hooks::Subject;
use super::{Combat, SLOTS};
use crate::Rng;
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::encounter::{EncounterDef, LineUp, Openers};
use crate::sts2::rules::monster::Place;
use crate::sts2::rules::power::{Blow, Polarity};
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::tables::{MonsterId, PowerId, RelicId};

/// Summons use only the first five slots. The sixth is for a summoner who stands behind them all.
const SUMMON_SLOTS: Slot = 5;
/// What the game gives a monster that has died and has yet to explode.
pub(super) const ENDLESS_HP: i32 = 999_999_999;

impl Combat {
    pub(super) fn enemy(&self, slot: Slot) -> &Enemy {
        &self.enemies[usize::from(slot)]
    }

    pub(super) fn enemy_mut(&mut self, slot: Slot) -> &mut Enemy {
        &mut self.enemies[usize::from(slot)]
    }

    /// The enemies that can be hit, in the order of `State::enemies`.
    pub(super) fn living(&self) -> impl Iterator<Item = Slot> {
        (0..SLOTS as Slot).filter(|&slot| self.is_alive(Who::Enemy(slot)))
    }

    pub(super) fn find_living(&self, id: MonsterId) -> Option<Slot> {
        self.living().find(|&slot| self.enemy(slot).id == id)
    }

    pub(super) fn random_enemy(&mut self) -> Option<Slot> {
        let count = self.living().count() as u32;
        if count <= 1 {
            return self.living().next();
        }
        let forced = self.forced.targets.pop().filter(|&slot| self.is_alive(Who::Enemy(slot)));
        let rolled = self.dice.targets.random_range(0..count);
        forced.or_else(|| self.living().nth(rolled as usize))
    }

    pub(super) fn seat_encounter(&mut self, encounter: &EncounterDef) {
        let mut monsters = ArrayVec::new();
        roll_line_up(&encounter.line_up, &mut self.dice.line_up, &mut monsters);
        let (openers, offset) = match encounter.openers {
            Openers::Usual => (&[][..], 0),
            Openers::ByPlace(names) => (names, 0),
            Openers::Rotated(names) => (names, self.dice.line_up.random_range(0..names.len())),
        };
        for (place, &id) in monsters.iter().enumerate() {
            let slot = encounter.first_slot + place as Slot;
            self.spawn(id, slot);
            if place < openers.len() {
                let opener = openers[(offset + place) % openers.len()];
                self.enemy_mut(slot).current = id.def().move_index(opener);
            }
            if let Some((least, most)) = encounter.wounds {
                self.enemy_mut(slot).body.hp -= self.dice.line_up.random_range(least..=most);
            }
        }
    }

    /// Does nothing if no slot is free, as in the game.
    pub(super) fn summon(&mut self, id: MonsterId, place: Place) -> Option<Slot> {
        let slot = self.free_slot(place)?;
        (self.summons, self.last_summoned) = (self.summons.saturating_add(1), Some(id));
        self.spawn(id, slot);
        Some(slot)
    }

    /// Replaces a dying enemy that has Stock.
    pub(super) fn restock(&mut self, slot: Slot, opener: &str, hp_each: i32) {
        let (id, stock) = (self.enemy(slot).id, self.enemy(slot).body.amount(PowerId::STOCK));
        if stock > 0
            && let Some(slot) = self.summon(id, Place::First)
        {
            let enemy = self.enemy_mut(slot);
            enemy.body.set_power(PowerId::STOCK, stock as i16 - 1);
            enemy.switch_to(opener);
            // Its first roll was from the usual range, and must not bar a value of the higher one.
            enemy.body.max_hp = 0;
            let raise = hp_each * enemy.restocks();
            let hp = self.roll_hp(id, raise);
            let body = &mut self.enemy_mut(slot).body;
            (body.hp, body.max_hp) = (hp, hp);
        }
    }

    pub(super) fn free_slot(&self, place: Place) -> Option<Slot> {
        let mut free =
            (0..SUMMON_SLOTS).filter(|&slot| self.enemy(slot).presence == Presence::Vacant);
        match place {
            Place::First => free.next(),
            Place::Last => free.next_back(),
        }
    }

    pub(super) fn spawn(&mut self, id: MonsterId, slot: Slot) {
        let mut enemy = Enemy::new(id, self.roll_hp(id, 0), fork(&mut self.dice.moves));
        enemy.just_arrived = self.side == Side::Enemies;
        *self.enemy_mut(slot) = enemy;
        let who = Who::Enemy(slot);
        for &(power, amount) in id.def().innate {
            self.change_power(who, power, amount.at(self.ascension));
        }
        self.gain_block(who, self.creature(who).amount(PowerId::PLATING));
        if let Some(strength) = self.passive(RelicId::PHILOSOPHERS_STONE) {
            self.change_power(who, PowerId::STRENGTH, strength);
        }
        self.perform_deeds(slot, id.def().on_arrival, Correction::default());
        self.roll_move(slot, &id.def().opens);
    }

    /// Uniform over the values that no enemy present has as its max HP, if there are any.
    fn roll_hp(&mut self, id: MonsterId, raise: i32) -> i32 {
        let (low, high) = id.def().hp_range(self.ascension);
        let (low, high) = (low + raise, high + raise);
        let present = || self.enemies.iter().filter(|enemy| enemy.presence != Presence::Vacant);
        let mut unused = (low..=high).filter(|&hp| present().all(|enemy| enemy.body.max_hp != hp));
        let hp = match unused.clone().count() {
            0 => self.dice.line_up.random_range(low..=high),
            count => unused.nth(self.dice.line_up.random_range(0..count)).unwrap_or(low),
        };
        if !id.def().has_even_hp {
            return hp;
        }
        let mut even = (hp..=high).chain(low..hp).filter(|hp| hp % 2 == 0);
        even.find(|&hp| present().all(|enemy| enemy.body.max_hp != hp)).unwrap_or(hp)
    }

    pub(super) fn kill(&mut self, slot: Slot) {
        let has_company = self.living().any(|other| other != slot);
        let enemy = self.enemy_mut(slot);
        if enemy.presence != Presence::Standing {
            return;
        }
        let id = enemy.id;
        enemy.body.hp = 0;
        enemy.body.block = 0;
        let last_stand = enemy.body.powers.iter().find_map(|held| {
            let interrupt = held.id.def().interrupt?;
            let applies = match interrupt.on {
                Blow::Death => true,
                Blow::Fall { needs_company, .. } => has_company || !needs_company,
                Blow::Wound | Blow::DeepWound => false,
            };
            applies.then_some((held.id, interrupt))
        });
        if let Some((power, interrupt)) = last_stand {
            if let Blow::Fall { keeps, .. } = interrupt.on {
                (enemy.presence, enemy.stunned) = (Presence::Downed, false);
                enemy.body.keep_powers(|other| other == power || keeps.contains(&other));
            } else {
                (enemy.body.hp, enemy.body.max_hp) = (ENDLESS_HP, ENDLESS_HP);
                enemy.body.keep_powers(|other| other == power);
            }
            enemy.switch_to(interrupt.then);
        } else if enemy.body.has(PowerId::ILLUSION) {
            (enemy.presence, enemy.stunned) = (Presence::Downed, false);
            enemy.body.keep_powers(|power| {
                power.def().polarity != Polarity::Debuff || power.def().lends.is_some()
            });
        } else {
            // The slot is still taken here, so the rest of a card cannot land on a newcomer.
            let releases = enemy.body.powers.iter().map(|held| held.id.def().releases);
            for &newcomer in releases.max_by_key(|monsters| monsters.len()).unwrap_or_default() {
                self.summon(newcomer, Place::First);
            }
            self.perform_deeds(slot, id.def().on_death, Correction::default());
            self.remove_enemy(slot);
        }
        self.fire_about(Event::EnemyDied, Subject { monster: Some(id), ..Subject::default() });
    }

    pub(super) fn escape(&mut self, slot: Slot) {
        self.ledger.has_escape = true;
        self.remove_enemy(slot);
    }

    /// Frees the slot, and wins the fight if only minions remain.
    pub(super) fn remove_enemy(&mut self, slot: Slot) {
        let enemy = self.enemy_mut(slot);
        enemy.presence = Presence::Vacant;
        enemy.body.hp = 0;
        enemy.body.keep_powers(|_| false);
        let holds_out = |enemy: &Enemy| match enemy.presence {
            Presence::Vacant => false,
            Presence::Standing => !enemy.body.has(PowerId::MINION),
            Presence::Downed => enemy.body.has(PowerId::ADAPTABLE),
        };
        if !self.enemies.iter().any(holds_out) {
            self.enemies.fill(Enemy::vacant());
            self.fire(Event::Won);
            self.finish(Outcome::Win);
        }
    }
}

fn roll_line_up(line_up: &LineUp, dice: &mut Rng, monsters: &mut ArrayVec<MonsterId, SLOTS>) {
    match *line_up {
        LineUp::Just(ids) => monsters.extend(ids.iter().copied()),
        LineUp::Chain(parts) => parts.iter().for_each(|part| roll_line_up(part, dice, monsters)),
        LineUp::OneOf(parts) => {
            roll_line_up(&parts[dice.random_range(0..parts.len())], dice, monsters);
        }
        LineUp::Sample(count, ids) => {
            let first = monsters.len();
            while monsters.len() < first + count {
                let id = ids[dice.random_range(0..ids.len())];
                if !monsters[first..].contains(&id) {
                    monsters.push(id);
                }
            }
        }
    }
}
