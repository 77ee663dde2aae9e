//! The game spells an id `CARD.SURVIVOR` or `ACCURACY_POWER`, where our tables have `SURVIVOR` and
//! `ACCURACY`. This is the one rule that turns the first kind into the second.

use std::borrow::Cow;

use super::state::{Enemy, Id, Player, Power, State};
use super::tables::PowerId::{self, *};

/// What an id names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the kind of id that it names")]
pub enum Category {
    Card,
    Enemy,
    Relic,
    Power,
}

const PREFIXES: [&str; 4] = ["CARD.", "MONSTER.", "RELIC.", "POWER."];
const POWER_SUFFIX: &str = "_POWER";

/// In capitals, without the game's prefix, and for a power without `_POWER`. A card keeps its `+`.
pub fn canonical(category: Category, id: &str) -> Cow<'_, str> {
    if id.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return bare(category, &id.to_ascii_uppercase()).to_owned().into();
    }
    bare(category, id).into()
}

fn bare(category: Category, id: &str) -> &str {
    let entry = PREFIXES.iter().find_map(|prefix| id.strip_prefix(prefix)).unwrap_or(id);
    let stem = entry.strip_suffix(POWER_SUFFIX).filter(|_| category == Category::Power);
    Some(stem.unwrap_or(entry)).filter(|stem| !stem.is_empty()).unwrap_or(id)
}

/// Looks an id up in a table. Only a miss pays for the rule, and the simulator never misses.
pub(super) fn find<T>(
    category: Category,
    id: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Option<T> {
    parse(id).or_else(|| parse(&canonical(category, id)))
}

/// Rewrites ids in their canonical spelling, and moves listed powers to the fields that they have.
/// Its function says which ids to leave exactly as they are.
pub struct Speller<F: Fn(Category, &str) -> bool>(pub F);

impl<F: Fn(Category, &str) -> bool> Speller<F> {
    /// Respells every id of a state.
    pub fn state(&self, state: &mut State) {
        let piles = [&mut state.draw_pile, &mut state.discard_pile, &mut state.exhaust_pile];
        let hand = state.hand.iter_mut().map(|card| &mut card.id);
        hand.chain(piles.into_iter().flatten()).for_each(|id| self.id(Category::Card, id));
        state.relics.iter_mut().for_each(|relic| self.id(Category::Relic, &mut relic.id));
        state.enemies.iter_mut().for_each(|enemy| self.enemy(enemy));
        self.player(&mut state.player);
    }

    /// Respells the player's powers.
    pub fn player(&self, player: &mut Player) {
        let fields = [
            (STRENGTH, &mut player.strength),
            (DEXTERITY, &mut player.dexterity),
            (VULNERABLE, &mut player.vulnerable),
            (WEAK, &mut player.weak),
            (FRAIL, &mut player.frail),
            (INTANGIBLE, &mut player.intangible),
            (THORNS, &mut player.thorns),
        ];
        self.powers(&mut player.powers, fields);
    }

    /// Respells an enemy and its powers.
    pub fn enemy(&self, enemy: &mut Enemy) {
        self.id(Category::Enemy, &mut enemy.id);
        let fields = [
            (VULNERABLE, &mut enemy.vulnerable),
            (WEAK, &mut enemy.weak),
            (POISON, &mut enemy.poison),
            (STRENGTH, &mut enemy.strength),
            (ARTIFACT, &mut enemy.artifact),
            (INTANGIBLE, &mut enemy.intangible),
            (THORNS, &mut enemy.thorns),
            (RITUAL, &mut enemy.ritual),
        ];
        self.powers(&mut enemy.powers, fields);
    }

    /// Respells one id.
    pub fn id(&self, category: Category, id: &mut Id) {
        let ours = canonical(category, id);
        if ours != *id && !self.0(category, id) {
            *id = ours.into_owned().into();
        }
    }

    fn powers<const N: usize>(&self, listed: &mut Vec<Power>, fields: [(PowerId, &mut i32); N]) {
        for (own, field) in fields {
            let is_own = |power: &mut Power| {
                canonical(Category::Power, &power.id) == own.name()
                    && !self.0(Category::Power, &power.id)
            };
            let amounts = listed.extract_if(.., is_own).map(|power| power.amount);
            let total = amounts.fold(0, i32::saturating_add);
            // A sender that fills the field and lists the power has said one thing twice.
            if *field == 0 {
                *field = total;
            }
        }
        listed.iter_mut().for_each(|power| self.id(Category::Power, &mut power.id));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sts2::tables::{CardId, MonsterId, RelicId};

    #[test]
    fn every_id_of_the_tables_is_found_under_the_games_spelling_and_its_own() {
        let check = |category, ours: &str, theirs: String| {
            for spelling in [ours, &theirs, &theirs.to_lowercase()] {
                assert_eq!(canonical(category, spelling), ours);
            }
        };
        for id in CardId::ALL.iter().map(|id| id.name()) {
            check(Category::Card, &format!("{id}+"), format!("CARD.{id}+"));
        }
        for id in MonsterId::ALL.iter().map(|id| id.name()) {
            check(Category::Enemy, id, format!("MONSTER.{id}"));
        }
        for id in RelicId::ALL.iter().map(|id| id.name()) {
            check(Category::Relic, id, format!("RELIC.{id}"));
        }
        for id in PowerId::ALL.iter().map(|id| id.name()) {
            check(Category::Power, id, format!("POWER.{id}_POWER"));
            check(Category::Power, id, format!("{id}_POWER"));
        }
    }

    #[test]
    fn nothing_else_is_taken_off_an_id() {
        for id in ["WILL_POWER", "MY_MOD.ZAP", "CARD.", "", "É"] {
            assert_eq!(canonical(Category::Card, id), id);
        }
        assert_eq!(canonical(Category::Power, "_POWER"), "_POWER");
    }

    #[test]
    fn a_listed_power_fills_only_an_empty_field_of_its_owner() {
        let power = |(id, amount): (&'static str, i32)| Power { id: id.into(), amount };
        let listed =
            [("strength_power", 2), ("WEAK_POWER", 3), ("POISON_POWER", 4), ("THORNS_POWER", 5)];
        let mut player = Player { weak: 3, powers: listed.map(power).into(), ..Player::default() };
        Speller(|_, id: &str| id == "THORNS_POWER").player(&mut player);
        assert_eq!((player.strength, player.weak, player.thorns), (2, 3, 0));
        assert_eq!(player.powers, [("POISON", 4), ("THORNS_POWER", 5)].map(power));
    }
}
