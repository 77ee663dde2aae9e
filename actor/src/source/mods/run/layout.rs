//! Where each mod keeps the parts of a screen between fights, and its commands there.

use deckhand_core::query::MAX_OPTIONS;
use serde_json::{Value, json};

use crate::source::mods::fields::{Fields, numbered};
use crate::source::mods::{Format, agent, cli, mcp};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Room {
    Map,
    Rewards,
    Shop,
    Rest,
    Event,
    Bundles,
    Relics,
    Other,
}

/// A mod's name for a screen, its room, a JSON pointer to its fields, the key of its list there, and
/// the action that picks from that list.
type Row = (&'static str, Room, &'static str, &'static str, &'static str);

const AGENT: [Row; 7] = [
    ("MAP", Room::Map, "/map", "available_nodes", "choose_map_node"),
    ("REWARD", Room::Rewards, "/reward", "rewards", "claim_reward"),
    ("SHOP", Room::Shop, "/shop", "", ""),
    ("REST", Room::Rest, "/rest", "options", "choose_rest_option"),
    ("EVENT", Room::Event, "/event", "options", "choose_event_option"),
    ("BUNDLE_SELECTION", Room::Bundles, "", "bundles", "choose_bundle"),
    ("CHEST", Room::Relics, "/chest", "relic_options", "choose_treasure_relic"),
];
const MCP: [Row; 10] = [
    ("map", Room::Map, "/map", "next_options", "choose_map_node"),
    ("rewards", Room::Rewards, "/rewards", "items", "claim_reward"),
    ("combat_rewards", Room::Rewards, "/rewards", "items", "claim_reward"),
    ("shop", Room::Shop, "/shop", "items", "shop_purchase"),
    ("fake_merchant", Room::Shop, "/fake_merchant/shop", "items", "shop_purchase"),
    ("rest_site", Room::Rest, "/rest_site", "options", "choose_rest_option"),
    ("event", Room::Event, "/event", "options", "choose_event_option"),
    ("bundle_select", Room::Bundles, "/bundle_select", "bundles", "select_bundle"),
    ("relic_select", Room::Relics, "/relic_select", "relics", "select_relic"),
    ("treasure", Room::Relics, "/treasure", "relics", "claim_treasure_relic"),
];
const CLI: [Row; 5] = [
    ("map_select", Room::Map, "", "choices", "select_map_node"),
    ("shop", Room::Shop, "", "", ""),
    ("rest_site", Room::Rest, "", "options", "choose_option"),
    ("event_choice", Room::Event, "", "options", "choose_option"),
    ("bundle_select", Room::Bundles, "", "bundles", "select_bundle"),
];
const TCP: [Row; 8] = [
    ("map_select", Room::Map, "", "nodes", "choose"),
    ("reward_screen", Room::Rewards, "", "options", "choose"),
    ("shop", Room::Shop, "", "options", "choose"),
    ("rest_site", Room::Rest, "", "options", "choose"),
    ("event", Room::Event, "", "options", "choose"),
    ("card_bundle", Room::Bundles, "", "bundles", "choose"),
    ("boss_relic", Room::Relics, "", "options", "choose"),
    ("treasure", Room::Relics, "", "options", "choose"),
];

/// One message of a mod, taken apart. A part that is missing is null.
pub(super) struct Layout<'a> {
    pub format: Format,
    pub room: Room,
    /// The mod's name for the screen.
    pub name: &'a str,
    pub root: &'a Value,
    /// The screen's own fields.
    pub body: &'a Value,
    /// Has HP, gold, relics and potions.
    pub player: &'a Value,
    /// Has the floor.
    pub run: &'a Value,
    list: &'static str,
    action: &'static str,
}

impl<'a> Layout<'a> {
    pub fn new(format: Format, message: &'a Value) -> Self {
        let root = match format {
            Format::Agent => agent::unwrap(message).unwrap_or(&Value::Null),
            _ => message,
        };
        let (rows, key, player, run): (&[Row], _, _, _) = match format {
            Format::Agent => (&AGENT, "screen", &root["run"], &root["run"]),
            Format::Mcp => (&MCP, "state_type", mcp::player(root), &root["run"]),
            Format::Cli => (&CLI, "decision", &root["player"], root.get("context").unwrap_or(root)),
            Format::Tcp => (&TCP, "type", root, root),
        };
        let name = root.text(key);
        let row = rows.iter().find(|row| row.0 == name);
        let &(_, room, pointer, list, action) = row.unwrap_or(&("", Room::Other, "", "", ""));
        let body = root.pointer(pointer).unwrap_or(&Value::Null);
        Self { format, room, name, root, body, player, run, list, action }
    }

    /// Those of the screen's list, each with the mod's number for it.
    pub fn entries(&self) -> impl Iterator<Item = (i64, &'a Value)> + use<'a> {
        numbered(self.list()).take(MAX_OPTIONS)
    }

    pub fn list(&self) -> &'a [Value] {
        // STS2-Agent lists them before it takes a pick.
        let is_early = self.format == Format::Agent && !self.offers(self.action);
        if is_early { &[] } else { self.body.list(self.list) }
    }

    /// The command that takes one of the [`entries`](Self::entries).
    pub fn pick(&self, index: i64, entry: &Value) -> Value {
        match (self.format, self.room) {
            (Format::Agent, _) => json!({ "action": self.action, "option_index": index }),
            (Format::Mcp | Format::Tcp, _) => json!({ "action": self.action, "index": index }),
            (Format::Cli, Room::Map) => {
                cli::action(self.action, json!({ "col": entry["col"], "row": entry["row"] }))
            }
            (Format::Cli, Room::Bundles) => {
                cli::action(self.action, json!({ "bundle_index": index }))
            }
            (Format::Cli, _) => cli::action(self.action, json!({ "option_index": index })),
        }
    }

    /// Only STS2-Agent lists its actions.
    pub fn offers(&self, action: &str) -> bool {
        self.root.list("available_actions").iter().any(|offered| offered == action)
    }

    /// The command that leaves a rest site or a list of rewards, if there is one now.
    pub fn way_out(&self) -> Option<Value> {
        let plain = |action: &str| json!({ "action": action });
        match self.format {
            Format::Agent => {
                let ways = ["proceed", "collect_rewards_and_proceed"];
                ways.into_iter().find(|action| self.offers(action)).map(plain)
            }
            Format::Mcp => (self.body["can_proceed"] != false).then(|| plain("proceed")),
            Format::Tcp => {
                let exit = self.entries().find(|(_, entry)| entry["action"] == "proceed");
                exit.map(|(index, entry)| self.pick(index, entry))
            }
            Format::Cli => None,
        }
    }

    /// `use_potion` or `discard_potion` outside a fight, where the mod has it. sts2-cli may throw
    /// away a potion that it fails to use.
    pub fn potion_command(&self, action: &str, slot: i64) -> Option<Value> {
        match self.format {
            Format::Agent if self.offers(action) => {
                Some(json!({ "action": action, "option_index": slot }))
            }
            Format::Mcp => Some(json!({ "action": action, "slot": slot })),
            _ => None,
        }
    }
}
