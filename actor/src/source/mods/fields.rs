//! The parts of a state that every mod has under one name or another. Forks add, drop and rename
//! fields, so each is looked for under all its names, and only HP and ids are required.

use anyhow::{Context, Result, ensure};
use deckhand_common::query::MAX_OPTIONS;
use deckhand_common::text::quote;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::protocol::Action;
use deckhand_games::sts2::state::{Card, Enemy, Id, Player, Power, Relic, State};
use serde_json::Value;

use super::screen::{Combat, Offered};

/// Reads that never fail. `keys` are alternatives, separated by spaces.
pub(super) trait Fields {
    fn any(&self, keys: &str) -> &Value;

    fn number(&self, keys: &str) -> Option<i32> {
        let value = self.any(keys);
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).map(|number| number as i32)
    }

    fn required(&self, keys: &str) -> Result<i32> {
        self.number(keys).with_context(|| format!("`{}` is missing", keys.replace(' ', "` or `")))
    }

    /// Some builds send a name as an object with one text for each language.
    fn text(&self, keys: &str) -> &str {
        let value = self.any(keys);
        value.as_str().or(value["en"].as_str()).unwrap_or_default()
    }

    fn list(&self, keys: &str) -> &[Value] {
        self.any(keys).as_array().map_or(&[], Vec::as_slice)
    }

    fn flag(&self, keys: &str) -> bool {
        self.any(keys) == true
    }
}

impl Fields for Value {
    fn any(&self, keys: &str) -> &Value {
        keys.split(' ').map(|key| &self[key]).find(|value| !value.is_null()).unwrap_or(&Value::Null)
    }
}

/// An id without its category, or else the one that the English name implies.
pub(super) fn id(entry: &Value, keys: &str) -> String {
    match entry.as_str().unwrap_or_else(|| entry.text(keys)) {
        "" => lookup::id_of_name(entry.text("name")),
        id => id.rsplit('.').next().unwrap_or(id).into(),
    }
}

/// A list's entries, each with the mod's number for it.
pub(super) fn numbered(entries: &[Value]) -> impl Iterator<Item = (i64, &Value)> {
    (0..).zip(entries).map(|(place, entry)| (entry["index"].as_i64().unwrap_or(place), entry))
}

/// Our tables give the printed card, and whatever the mod says is laid over it.
pub(super) fn card(entry: &Value) -> Result<Card> {
    let id = id(entry, "card_id id");
    ensure!(!id.is_empty(), "a card has no id");
    let upgraded = entry.flag("upgraded is_upgraded")
        || id.ends_with('+')
        || entry.text("name").ends_with('+');
    let id = id.trim_end_matches('+');
    let printed =
        upgraded.then(|| lookup::card(&format!("{id}+"))).flatten().or_else(|| lookup::card(id));
    let mut card = Card {
        upgraded,
        ..printed.unwrap_or_else(|| Card { id: id.to_owned().into(), ..Card::default() })
    };
    if let kind @ ("Attack" | "Skill" | "Power") = entry.text("card_type type") {
        (card.is_attack, card.is_skill, card.is_power) =
            (kind == "Attack", kind == "Skill", kind == "Power");
    }

    // Only whole sentences count, and never the keyword objects of STS2MCP, which are tooltips.
    let sentences = entry.text("resolved_rules_text rules_text description").split(['.', '\n']);
    let words: Vec<_> =
        sentences.chain(entry.list("keywords").iter().filter_map(Value::as_str)).collect();
    let has = |keyword: &str| words.iter().any(|word| word.trim().eq_ignore_ascii_case(keyword));
    card.exhaust |= has("Exhaust");
    card.ethereal |= has("Ethereal");
    card.innate |= has("Innate");
    card.retain |= has("Retain");
    card.sly |= has("Sly");
    card.x_cost |= entry.flag("costs_x") || entry["cost"] == "X";
    card.cost = match entry.number("energy_cost cost") {
        _ if card.x_cost => 0,
        _ if card.cost < 0 || has("Unplayable") => -1,
        cost => cost.unwrap_or(card.cost),
    };
    Ok(card)
}

pub(super) fn cards(entries: &[Value]) -> Result<Vec<Card>> {
    entries.iter().map(card).collect()
}

/// The cards that can still be picked.
pub(super) fn options(entries: &[Value]) -> Result<Vec<Offered>> {
    ensure!(entries.len() <= MAX_OPTIONS, "a choice has more than {MAX_OPTIONS} cards");
    let open = numbered(entries).filter(|(_, entry)| !entry.flag("selected"));
    open.map(|(index, entry)| Ok(Offered { card: card(entry)?, index })).collect()
}

pub(super) fn pile(entries: &[Value]) -> Vec<Id> {
    entries
        .iter()
        .map(|entry| id(entry, "card_id id").trim_end_matches('+').to_owned().into())
        .collect()
}

/// Sets the pile sizes from the `_pile_count` fields of `owner`.
pub(super) fn pile_counts(state: &mut State, owner: &Value) {
    state.draw_size = owner.number("draw_pile_count");
    state.discard_size = owner.number("discard_pile_count");
    state.exhaust_size = owner.number("exhaust_pile_count");
}

pub(super) fn relics(entries: &[Value]) -> Vec<Relic> {
    let relic = |entry: &Value| Relic {
        id: id(entry, "relic_id id").into(),
        counter: entry.number("counter stack").unwrap_or(0),
        active: false,
    };
    entries.iter().map(relic).collect()
}

/// Puts each power in its own field if it has one, and returns the rest.
fn sort_powers(entries: &[Value], mut own_fields: Vec<(&str, &mut i32)>) -> Vec<Power> {
    let mut others: Vec<Power> = Vec::new();
    for entry in entries {
        let (id, amount) = (id(entry, "power_id id"), entry.number("amount").unwrap_or(1));
        let id = id.strip_suffix("_POWER").unwrap_or(&id);
        let own =
            own_fields.iter_mut().find(|(name, _)| *name == id).map(|(_, field)| &mut **field);
        match own.or(others.iter_mut().find(|power| power.id == id).map(|power| &mut power.amount))
        {
            Some(total) => *total = total.saturating_add(amount),
            // These only keep count of rewards, and the simulator never shows them.
            None if ["HEIST", "THE_HUNT"].contains(&id) => {}
            None => others.push(Power { id: id.to_owned().into(), amount }),
        }
    }
    others
}

/// `energy` is the object that holds the energy, which is 0 of 3 outside fights.
pub(super) fn player(body: &Value, energy: &Value, powers: &[Value]) -> Result<Player> {
    let mut p = Player {
        hp: body.required("current_hp hp run_hp").context("the player")?,
        max_hp: body.required("max_hp run_max_hp").context("the player")?,
        block: body.number("block").unwrap_or(0),
        energy: energy.number("energy").unwrap_or(0),
        max_energy: energy.number("max_energy").unwrap_or(3),
        ..Player::default()
    };
    let own_fields = vec![
        ("STRENGTH", &mut p.strength),
        ("DEXTERITY", &mut p.dexterity),
        ("VULNERABLE", &mut p.vulnerable),
        ("WEAK", &mut p.weak),
        ("FRAIL", &mut p.frail),
        ("INTANGIBLE", &mut p.intangible),
        ("THORNS", &mut p.thorns),
    ];
    p.powers = sort_powers(powers, own_fields);
    Ok(p)
}

/// A state with the player and relics, for screens outside fights. The deck is its draw pile.
pub(super) fn traveller(body: &Value) -> Option<State> {
    let player = player(body, &Value::Null, &[]).ok()?;
    let (draw_pile, relics) = (pile(body.list("deck")), relics(body.list("relics")));
    Some(State { player, draw_pile, relics, ..State::default() })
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
        ..Enemy::default()
    };
    let own_fields = vec![
        ("VULNERABLE", &mut e.vulnerable),
        ("WEAK", &mut e.weak),
        ("POISON", &mut e.poison),
        ("STRENGTH", &mut e.strength),
        ("ARTIFACT", &mut e.artifact),
        ("INTANGIBLE", &mut e.intangible),
        ("THORNS", &mut e.thorns),
        ("RITUAL", &mut e.ritual),
    ];
    e.powers = sort_powers(entry.list("powers status"), own_fields);
    Ok(e)
}

/// `damage` is for one hit.
pub(super) fn add_intent(enemy: &mut Enemy, kind: &str, damage: Option<i32>, hits: Option<i32>) {
    match kind {
        "Attack" | "DeathBlow" => {
            enemy.intends_attack = true;
            (enemy.intent_damage, enemy.intent_hits) = (damage.unwrap_or(0), hits.unwrap_or(1));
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
    end_turn: Value,
    play: impl Fn(i64, Option<i64>) -> Value,
) -> Combat {
    let mut moves = vec![(Action::EndTurn, end_turn)];
    for (card_idx, (index, entry)) in numbered(hand).enumerate() {
        if !entry.flag("playable can_play") {
            continue;
        }
        if entry.text("target_type target") != "AnyEnemy" && !entry.flag("requires_target") {
            moves.push((Action::Play { card_idx, target_idx: -1 }, play(index, None)));
            continue;
        }
        let valid = entry["valid_target_indices"].as_array();
        for (target_idx, &target) in (0..).zip(targets) {
            if valid.is_none_or(|valid| valid.contains(&target.into())) {
                moves.push((Action::Play { card_idx, target_idx }, play(index, Some(target))));
            }
        }
    }
    Combat { state, moves }
}

/// The numbers of the entries that are not locked, disabled or taken.
pub(super) fn open_choices(entries: &[Value]) -> impl Iterator<Item = i64> {
    let is_open = |entry: &Value| {
        !entry.flag("is_locked") && entry.any("is_enabled enabled claimable") != false
    };
    numbered(entries).filter(move |(_, entry)| is_open(entry)).map(|(index, _)| index)
}

/// A setup's cards or relics without upgrades and counters, which no mod can set.
pub(super) fn bare_ids(ids: &[Id]) -> Vec<&str> {
    ids.iter().filter_map(|id| id.split(['+', ':']).next()).collect()
}
