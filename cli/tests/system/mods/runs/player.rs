//! What each mod says of the player and the map, on any screen of a run.

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::run::{MapNode, NodeKind, Place, RunState};
use deckhand_games::sts2::state::{Id, Relic};
use serde_json::{Value, json};

use crate::mods::render::{self, merge, name};

/// Outside a fight, where sts2-cli shows no enchantment.
pub fn card(format: Format, index: usize, id: &str) -> Value {
    let (card, marked) = (lookup::card(id).unwrap(), MarkedId::read(id));
    let entry = render::card(format, index, &card, false, false, &[]);
    match format {
        Agent => merge(
            entry,
            json!({"enchantment_id": marked.enchantment, "enchantment_amount": marked.level}),
        ),
        Cli => merge(entry, json!({"enchantment": null, "upgraded": card.upgraded})),
        Mcp | Tcp => entry,
    }
}

pub fn cards(format: Format, ids: &[Id]) -> Value {
    ids.iter().enumerate().map(|(at, id)| card(format, at, id)).collect()
}

pub fn relic_name(id: &str) -> String {
    id.strip_prefix("FAKE_").map_or_else(|| name(id), |real| name(real) + "???")
}

/// Adds it to a screen's message. A fight's has its own HP and potions, and `counters`.
pub fn add(format: Format, message: &mut Value, run: &RunState, counters: Option<&[Relic]>) {
    let relic = |Relic { id, counter, .. }: &Relic| {
        let own = counters.into_iter().flatten().find(|own| own.id == *id);
        let counter = own.map_or(*counter, |own| own.counter);
        match format {
            Agent => json!({"relic_id": id, "counter": counter}),
            Mcp => json!({"id": id, "counter": counter}),
            Cli => json!({"name": relic_name(id)}),
            Tcp => json!(id),
        }
    };
    let potion = |slot: usize| match (format, run.potions.get(slot)) {
        (Agent, id) => Some(json!({"index": slot, "potion_id": id, "occupied": id.is_some()})),
        (Cli, id) => id.map(|id| json!({"index": slot, "name": name(id)})),
        (Mcp | Tcp, id) => id.map(|id| json!({"slot": slot, "id": id})),
    };
    let RunState { act, floor, ascension, boss, .. } = run;
    let mut own =
        json!({"gold": run.gold, "relics": Value::from_iter(run.relics.iter().map(relic))});
    if counters.is_none() {
        own[if format == Agent { "current_hp" } else { "hp" }] = run.hp.into();
        own["max_hp"] = run.max_hp.into();
        own["potions"] = (0..run.potion_slots.into()).filter_map(potion).collect();
    }
    let deck = cards(format, &run.deck);
    let (holder, more) = match format {
        Agent => (
            &mut message["data"]["run"],
            json!({"deck": deck, "floor": floor, "ascension": ascension, "act_id": (act - 1).to_string(), "boss_id": boss}),
        ),
        Mcp => {
            message["run"] = json!({"act": act, "floor": floor, "ascension": ascension});
            (&mut message["player"], json!({"max_potion_slots": run.potion_slots}))
        }
        Cli => {
            let floor = floor - [0, 17, 33][usize::from(act - 1)].min(*floor);
            let room = if counters.is_some() { "Monster" } else { "Map" };
            message["context"] =
                json!({"act": act, "floor": floor, "room_type": room, "boss": {"id": boss}});
            (&mut message["player"], json!({"deck": deck}))
        }
        Tcp => {
            let is_fighting = counters.is_some();
            let map = if is_fighting { Value::Null } else { nodes(format, run) };
            let more = json!({"run_deck": deck, "act": act, "floor": floor, "act_map": map, "in_combat": is_fighting});
            (message, more)
        }
    };
    let given = if holder.is_object() { holder.take() } else { json!({}) };
    *holder = merge(merge(given, own), more);
}

pub fn point(at: Place, kind: NodeKind) -> Value {
    let kind = if kind == NodeKind::Rest { "RestSite".into() } else { format!("{kind:?}") };
    json!({"row": at.row, "col": at.col, "type": kind})
}

pub fn position(run: &RunState) -> Value {
    json!(run.position.unwrap_or(Place { row: 0, col: 3 }))
}

pub fn nodes(format: Format, run: &RunState) -> Value {
    let node = |MapNode { at, kind, next }: &MapNode| {
        let child = |col: &u8| match format {
            Mcp => json!([col, at.row + 1]),
            _ => json!({"row": at.row + 1, "col": col}),
        };
        merge(point(*at, *kind), json!({"children": Value::from_iter(next.iter().map(child))}))
    };
    run.map.iter().map(node).collect()
}
