//! Tests of the engine and its tables. Expected numbers are written out, never read from a table.

mod cards;
mod enchantments;
mod encounters;
mod input;
mod later_encounters;
mod later_monsters;
mod later_powers;
mod later_relics;
mod monsters;
mod other_cards;
mod potions;
mod powers;
mod prompts;
mod properties;
mod relics;
mod rules;
mod script;

use std::collections::BTreeMap;

use super::Combat;
use super::creature::Who;
use super::piles::Zone;
use crate::sts2::protocol::{Action, Outcome, Setup};
use crate::sts2::state::{Id, State};

/// Named numbers, without those that are 0.
type Facts = BTreeMap<String, i32>;

fn ids(names: &[&'static str]) -> Vec<Id> {
    names.iter().map(|&name| name.into()).collect()
}

/// 500 HP, no relics, and a deck of 20 Wounds, which do nothing.
fn setup(encounter: &'static str, seed: u64) -> Setup {
    Setup {
        seed,
        stage: 0,
        encounter: encounter.into(),
        ascension: 0,
        hp: 500,
        max_hp: 500,
        deck: ids(&["WOUND"; 20]),
        relics: Vec::new(),
    }
}

fn start(encounter: &'static str, seed: u64) -> Combat {
    Combat::new(&setup(encounter, seed)).unwrap()
}

/// Turn 1 with this hand, against these monsters with 100 HP each.
fn fight(monsters: &[&str], hand: &[&str]) -> Combat {
    let mut combat = start("NIBBITS_WEAK", 0);
    combat.force_line_up(monsters).unwrap();
    for enemy in 0..monsters.len() {
        combat.force_hp(Some(enemy), 100, 100).unwrap();
    }
    combat.force_hand(hand).unwrap();
    combat
}

/// Sets powers written as `STRENGTH=3 e0.WEAK=1`.
fn give(combat: &mut Combat, powers: &str) {
    for (name, amount) in terms(powers, 0) {
        let (enemy, name) = match name.split_once('.') {
            Some((enemy, name)) => (Some(enemy[1..].parse().unwrap()), name),
            None => (None, name),
        };
        combat.force_power(enemy, name, amount as i16).unwrap();
    }
}

/// Hits for 10 every turn, and does nothing else.
const DUMMY: &str = "ASSASSIN_RUBY_RAIDER";

impl Combat {
    /// The first legal play of a card, which aims at the first enemy.
    fn offer(&self, id: &str) -> Option<Action> {
        let hand = self.state().hand;
        self.legal_actions().into_iter().find(
            |action| matches!(*action, Action::Play { card_idx, .. } if hand[card_idx].id == id),
        )
    }

    #[track_caller]
    fn play(&mut self, id: &str) {
        self.act(self.offer(id).expect("the card is playable")).unwrap();
    }

    #[track_caller]
    fn pass(&mut self) {
        self.act(Action::EndTurn).unwrap();
    }

    fn hand_ids(&self) -> Vec<Id> {
        self.state().hand.into_iter().map(|card| card.id).collect()
    }

    fn enemy_ids(&self) -> Vec<Id> {
        self.state().enemies.into_iter().map(|enemy| enemy.id).collect()
    }

    fn move_names(&self) -> Vec<&'static str> {
        self.living().map(|slot| self.enemy(slot).current_move().name).collect()
    }

    /// Asserts the [`facts`] named in `expected`, written as `hp=490 e0.weak=0`. There are more:
    /// the first relic's `counter`, the fields of a card in hand as `c0.cost`, and those below.
    #[track_caller]
    fn check(&self, expected: &str) {
        let state = self.state();
        let mut facts = facts(&state);
        facts.extend(state.relics.first().map(|relic| ("counter".into(), relic.counter)));
        let mut piles = self.piles;
        let upgrades = piles.cards_mut().iter().filter(|card| card.upgraded).count();
        for (place, card) in state.hand.iter().enumerate() {
            facts.extend(fields(card).into_iter().map(|(name, n)| (format!("c{place}.{name}"), n)));
        }
        let more = [
            ("upgrades", upgrades as i32),
            ("turn", state.turn),
            ("gold", self.gold),
            ("potions", self.potions.len() as i32),
            ("enemies", state.enemies.len() as i32),
            ("options", self.prompt().map_or(0, |prompt| prompt.count() as i32)),
            ("won", (self.outcome() == Some(Outcome::Win)).into()),
            ("lost", (self.outcome() == Some(Outcome::Loss)).into()),
        ];
        facts.extend(more.map(|(name, n)| (name.to_owned(), n)));
        for (name, value) in terms(expected, 0) {
            assert_eq!(facts.get(name).copied().unwrap_or(0), value, "{name} in {facts:?}");
        }
    }
}

/// Reads `name=value` terms. A bare name is 1, and `a/b/c` gives a value per column.
fn terms(text: &str, column: usize) -> impl Iterator<Item = (&str, i32)> {
    text.split_whitespace().map(move |term| {
        let (name, values) = term.split_once('=').unwrap_or((term, "1"));
        (name, values.split('/').nth(column).unwrap_or(values).parse().unwrap())
    })
}

fn parse(text: &str, column: usize) -> Facts {
    let nonzero = terms(text, column).filter(|&(_, value)| value != 0);
    nonzero.map(|(name, value)| (name.to_owned(), value)).collect()
}

/// The numbers, flags and powers of one object of the state, as it goes on the wire.
fn fields(object: &impl serde::Serialize) -> Facts {
    let mut facts = Facts::new();
    for (name, value) in serde_json::to_value(object).unwrap().as_object().unwrap() {
        let number = value.as_i64().or(value.as_bool().map(i64::from));
        facts.insert(name.clone(), number.unwrap_or(0) as i32);
        for power in value.as_array().into_iter().flatten() {
            let amount = power["amount"].as_i64().unwrap() as i32;
            facts.insert(power["id"].as_str().unwrap().to_owned(), amount);
        }
    }
    facts.retain(|_, value| *value != 0);
    facts
}

/// The player's fields, each enemy's as `e0.hp`, and card counts as `hand` and `hand.SHIV+`.
fn facts(state: &State) -> Facts {
    let mut facts = fields(&state.player);
    for (index, enemy) in state.enemies.iter().enumerate() {
        facts.extend(fields(enemy).into_iter().map(|(name, n)| (format!("e{index}.{name}"), n)));
    }
    let hand = state.hand.iter().map(|card| card.id.clone() + if card.upgraded { "+" } else { "" });
    let hand = hand.collect();
    for (pile, cards) in [
        ("hand", &hand),
        ("draw", &state.draw_pile),
        ("discard", &state.discard_pile),
        ("exhaust", &state.exhaust_pile),
    ] {
        for name in cards.iter().flat_map(|id| [pile.to_owned(), format!("{pile}.{id}")]) {
            *facts.entry(name).or_default() += 1;
        }
    }
    facts
}

/// How the facts changed, leaving out intents and the counts that follow from other facts.
fn changes(before: &State, after: &State) -> Facts {
    let mut changes = facts(after);
    for (name, value) in facts(before) {
        *changes.entry(name).or_default() -= value;
    }
    let implied = ["hand", "discard", "exhaust", "hand.WOUND", "draw.WOUND"];
    changes.retain(|name, change| {
        *change != 0
            && !implied.contains(&name.as_str())
            && !name.contains(".inten")
            && !name.ends_with("_played")
    });
    changes
}
