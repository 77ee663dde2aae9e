//! The sums that a player does at a glance: what each card would deal and block, and what the
//! enemies are about to deal. They use the public [`State`] and the card tables alone, so they
//! work on a real game too. Nothing is played out, and they are estimates: triggers are left out,
//! and a card that the tables lack counts as doing nothing.

mod card;
#[cfg(test)]
mod tests;

pub use self::card::Printed;
use super::rules::effect::Aim;
use super::spelling::{Category, find};
use super::state::{Card, Enemy, State};
use super::tables::PowerId::{self, *};
use super::tables::RelicId;

/// Numbers from a state are cut to this, so that no sum of products can overflow.
const LIMIT: i32 = 999;
const MAX_HITS: i32 = 99;

/// The condition of a relic that has none.
const ALWAYS: bool = true;

/// Works out what cards and enemies would do, from a public state alone.
pub struct Forecast<'a> {
    state: &'a State,
    powers: Amounts,
    relics: [bool; RelicId::ALL.len()],
    /// The next Attack is the one that Pen Nib doubles.
    nib_is_ready: bool,
}

/// An enemy, with what bears on hitting it.
pub struct Foe<'a> {
    enemy: &'a Enemy,
    powers: Amounts,
    /// The damage that it will deal, unless its Poison kills it first.
    pub threat: i32,
    /// Its HP after its next tick of Poison.
    pub hp_left: i32,
}

impl Foe<'_> {
    /// The most that one hit can do to it.
    fn damage_cap(&self) -> i32 {
        match self.powers.get(HARD_TO_KILL) {
            _ if self.enemy.intangible > 0 => 1,
            cap @ 1.. => cap,
            _ => LIMIT,
        }
    }
}

/// What one card does to one enemy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Impact {
    /// HP taken off.
    pub dealt: i32,
    /// Taken off its threat, less the damage of its Thorns.
    pub averted: i32,
    /// It dies before it can act.
    pub kills: bool,
}

struct Amounts([i16; PowerId::ALL.len()]);

impl Amounts {
    fn of(powers: &[super::state::Power]) -> Self {
        let mut amounts = [0; PowerId::ALL.len()];
        for power in powers {
            if let Some(id) = find(Category::Power, &power.id, PowerId::parse) {
                amounts[id as usize] = cut(power.amount) as i16;
            }
        }
        Self(amounts)
    }

    fn get(&self, id: PowerId) -> i32 {
        self.0[id as usize].into()
    }
}

impl<'a> Forecast<'a> {
    /// For one state.
    pub fn new(state: &'a State) -> Self {
        let (mut relics, mut nib_is_ready) = ([false; RelicId::ALL.len()], false);
        for relic in &state.relics {
            if let Some(id) = find(Category::Relic, &relic.id, RelicId::parse) {
                relics[id as usize] = true;
                nib_is_ready |= id == RelicId::PEN_NIB && relic.counter == 9;
            }
        }
        Self { state, powers: Amounts::of(&state.player.powers), relics, nib_is_ready }
    }

    /// What an enemy is about to do.
    pub fn foe(&self, enemy: &'a Enemy) -> Foe<'a> {
        let hp_left = (cut(enemy.hp) - self.tick(cut(enemy.poison))).max(0);
        let attack = cut(enemy.intent_damage).max(0) * enemy.intent_hits.clamp(0, MAX_HITS);
        let threat = if hp_left > 0 { attack } else { 0 };
        Foe { enemy, powers: Amounts::of(&enemy.powers), threat, hp_left }
    }

    /// The damage that would get through if the turn ended now; negative if block is left over.
    pub fn exposure(&self, foes: &[Foe], hand: &[Printed]) -> i32 {
        let player = &self.state.player;
        let harm = foes.iter().map(|foe| foe.threat).chain(hand.iter().map(|card| card.when_held));
        let block = cut(player.block)
            + self.powers.get(PLATING)
            + self.relic_block(RelicId::ORICHALCUM, player.block == 0)
            + self.relic_block(RelicId::RIPPLE_BASIN, player.attacks_played == 0)
            + self.relic_block(RelicId::CLOAK_CLASP, ALWAYS);
        harm.sum::<i32>() + self.powers.get(CONSTRICT) + self.powers.get(DISINTEGRATION) - block
    }

    /// Hits at random are shared evenly among the living enemies.
    pub fn impact(&self, card: &Printed, foe: &Foe) -> Impact {
        let share = |amount: i32| match card.aim {
            Aim::Nobody => 0,
            Aim::Random => amount / self.state.enemies.len().clamp(1, 99) as i32,
            Aim::Chosen | Aim::All => amount,
        };
        let (enemy, hits) = (foe.enemy, share(card.hits));
        let (mut block, mut slippery) = (cut(enemy.block).max(0), foe.powers.get(SLIPPERY));
        let damage = if card.is_unpowered { card.damage } else { self.hit(card.damage, foe) };
        let (damage, mut dealt) = (damage.min(foe.damage_cap()), 0);
        for _ in 0..hits {
            let through = (damage - block).max(0);
            block = (block - damage).max(0);
            dealt += if slippery > 0 { through.min(1) } else { through };
            slippery -= i32::from(through > 0);
        }
        let shell = foe.powers.get(HARDENED_SHELL);
        let dealt = dealt.min(if shell > 0 { shell } else { LIMIT }).min(cut(enemy.hp).max(0));

        let lands = |amount: i32| if enemy.artifact > 0 { 0 } else { share(amount) };
        let poison = if card.needs_poison && enemy.poison <= 0 { 0 } else { lands(card.poison) };
        let hp = cut(enemy.hp) - dealt - self.tick(cut(enemy.poison) + poison);
        let stunned_at = foe.powers.get(SHRIEK).max(foe.powers.get(PLOW));
        let mut blow = cut(enemy.intent_damage).max(0) as f32;
        blow -= lands(card.sap) as f32 * factor(WEAK, enemy.weak);
        blow *= factor(WEAK, if enemy.weak > 0 { 0 } else { lands(card.weak) });
        let attack = blow.max(0.0) as i32 * enemy.intent_hits.clamp(0, MAX_HITS);
        let threat = if hp > stunned_at.max(0) { attack } else { 0 };
        Impact {
            dealt,
            averted: (foe.threat - threat).max(0)
                - hits * cut(enemy.thorns) * i32::from(!card.is_unpowered),
            kills: hp <= 0 && foe.hp_left > 0,
        }
    }

    /// One hit of an Attack, before block.
    fn hit(&self, damage: i32, foe: &Foe) -> i32 {
        let (player, enemy) = (&self.state.player, foe.enemy);
        let slow = foe.powers.get(SLOW).signum() * SLOW.def().percent * self.plays();
        let tracking = if enemy.weak > 0 { self.powers.get(TRACKING) } else { 0 };
        let doublings =
            i32::from(self.powers.get(DOUBLE_DAMAGE) > 0) + i32::from(self.nib_is_ready);
        let exact = (damage << doublings) as f32
            * factor(WEAK, player.weak)
            * factor(VULNERABLE, enemy.vulnerable)
            * factor(SHRINK, self.powers.get(SHRINK).abs())
            * factor(GIGANTIFICATION, self.powers.get(GIGANTIFICATION))
            * factor(FLUTTER, foe.powers.get(FLUTTER))
            * factor(SOAR, foe.powers.get(SOAR))
            * (1.0 + slow as f32 / 100.0)
            * (1.0 + tracking as f32 / 100.0);
        // The game multiplies decimals, so a product that is whole must not fall just short.
        ((exact + 1e-3) as i32).max(0)
    }

    /// The HP that this much Poison takes at the start of the enemy's turn.
    fn tick(&self, poison: i32) -> i32 {
        (0..=self.powers.get(ACCELERANT).clamp(0, 9)).map(|spent| (poison - spent).max(0)).sum()
    }

    fn has(&self, relic: RelicId) -> bool {
        self.relics[relic as usize]
    }

    fn plays(&self) -> i32 {
        let player = &self.state.player;
        [player.attacks_played, player.skills_played, player.powers_played].map(cut).iter().sum()
    }

    fn hand(&self) -> &[Card] {
        &self.state.hand
    }
}

fn cut(number: i32) -> i32 {
    number.clamp(-LIMIT, LIMIT)
}

/// What a power multiplies by, if its holder has any.
fn factor(power: PowerId, amount: i32) -> f32 {
    if amount > 0 { power.def().percent as f32 / 100.0 } else { 1.0 }
}
