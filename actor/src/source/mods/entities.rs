//! The player, the enemies and the fight, from the fields that the mods have in common.

use anyhow::{Context, Result};
use deckhand_core::text::quote;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::protocol::Action;
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::{Enemy, Player, Relic, State};
use serde_json::Value;

use super::fields::{Fields, HP, SPELLER, id, numbered};
use super::screen::{Combat, Potions};
use super::{cards, powers};

/// Sets the pile sizes from the `_pile_count` fields of `owner`.
pub(super) fn pile_counts(state: &mut State, owner: &Value) {
    state.draw_size = owner.number("draw_pile_count");
    state.discard_size = owner.number("discard_pile_count");
    state.exhaust_size = owner.number("exhaust_pile_count");
}

pub(super) fn relics(entries: &[Value]) -> Vec<Relic> {
    let relic = |entry: &Value| Relic {
        id: lookup::relic_of_name(&id(Category::Relic, entry, "relic_id id")).into(),
        counter: entry.number("counter stack").unwrap_or(0),
        active: false,
    };
    entries.iter().map(relic).collect()
}

/// `energy` is the object that holds the energy, which is 0 of 3 outside fights.
pub(super) fn player(body: &Value, energy: &Value, listed: &[Value]) -> Result<Player> {
    let mut p = Player {
        hp: body.required(HP).context("the player")?,
        max_hp: body.required("max_hp run_max_hp").context("the player")?,
        block: body.number("block").unwrap_or(0),
        energy: energy.number("energy").unwrap_or(0),
        max_energy: energy.number("max_energy").unwrap_or(3),
        powers: powers::read(listed),
        ..Player::default()
    };
    SPELLER.player(&mut p);
    Ok(p)
}

/// A state with the player and relics, for screens outside fights. The deck is its draw pile.
pub(super) fn traveller(body: &Value) -> Option<State> {
    let player = player(body, &Value::Null, &[]).ok()?;
    let draw_pile = cards::pile(body.list(cards::DECK), body.text("character character_id"));
    Some(State { player, draw_pile, relics: relics(body.list("relics")), ..State::default() })
}

/// Some mods keep the dead in their list.
pub(super) fn is_alive(entry: &Value) -> bool {
    entry["is_alive"] != false && entry.number("current_hp hp").is_none_or(|hp| hp > 0)
}

/// Everything but its intents.
pub(super) fn enemy(id: String, entry: &Value) -> Result<Enemy> {
    let whose = || format!("the enemy {}", quote(&id));
    let mut e = Enemy {
        hp: entry.required("current_hp hp").with_context(whose)?,
        max_hp: entry.required("max_hp").with_context(whose)?,
        block: entry.number("block").unwrap_or(0),
        intent_hits: 1,
        id: id.into(),
        powers: powers::read(entry.list("powers status")),
        ..Enemy::default()
    };
    SPELLER.enemy(&mut e);
    Ok(e)
}

/// `damage` is for one hit.
pub(super) fn add_intent(enemy: &mut Enemy, kind: &str, damage: Option<i32>, hits: Option<i32>) {
    match kind {
        "Attack" | "DeathBlow" => {
            enemy.intends_attack = true;
            enemy.intent_damage = damage.unwrap_or(0);
            enemy.intent_hits = hits.unwrap_or(1);
        }
        "Buff" => enemy.intends_buff = true,
        "Debuff" | "DebuffStrong" | "CardDebuff" => enemy.intends_debuff = true,
        "Defend" => enemy.intends_block = true,
        _ => {}
    }
}

/// Lists the moves: `end_turn`, then each playable card of `hand` at each target that it accepts.
/// `targets` has the mod's number for each of the state's enemies, and `play` builds a command from
/// the mod's numbers for a card and a target.
pub(super) fn combat(
    state: State,
    hand: &[Value],
    targets: &[i64],
    potions: Potions,
    end_turn: Value,
    play: impl Fn(i64, Option<i64>) -> Value,
) -> Combat {
    let mut moves = vec![(Action::EndTurn, end_turn)];
    for (card_idx, (index, entry)) in numbered(hand).enumerate() {
        if !entry.flag("playable can_play") {
            continue;
        }
        for (target_idx, target) in aims(entry, needs_target(entry), targets) {
            moves.push((Action::Play { card_idx, target_idx }, play(index, target)));
        }
    }
    Combat { state, moves, potions }
}

/// Of a card or a potion.
pub(super) fn needs_target(entry: &Value) -> bool {
    entry.text("target_type target") == "AnyEnemy" || entry.flag("requires_target")
}

/// Each target that a card or a potion accepts, by our number and the mod's.
pub(super) fn aims(entry: &Value, is_aimed: bool, targets: &[i64]) -> Vec<(i32, Option<i64>)> {
    if !is_aimed {
        return vec![(-1, None)];
    }
    let valid = entry["valid_target_indices"].as_array();
    let accepts = |target: i64| valid.is_none_or(|valid| valid.contains(&target.into()));
    let accepted = (0..).zip(targets).filter(|&(_, &target)| accepts(target));
    accepted.map(|(place, &target)| (place, Some(target))).collect()
}
