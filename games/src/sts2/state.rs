//! What a player can see of a fight. The simulator and real games both report this one type, so
//! a position has one encoding whatever its source.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::lenient::{one, or_default, whole, whole_or_none, whole_or_one, whole_or_zero};

/// A game id such as `STRIKE_SILENT`. The simulator borrows them from its tables.
pub type Id = Cow<'static, str>;

/// The `state` object of the game socket.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "these are the fields of docs/game-socket.md")]
pub struct State {
    /// The first turn is 1.
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub turn: i32,
    pub player: Player,
    #[serde(default, deserialize_with = "or_default")]
    pub hand: Vec<Card>,
    /// Living enemies only, in line-up order.
    #[serde(default, deserialize_with = "or_default")]
    pub enemies: Vec<Enemy>,
    /// Unordered: the simulator never reveals the draw order here. In every pile, a trailing `+`
    /// marks an upgraded card.
    #[serde(default, deserialize_with = "or_default")]
    pub draw_pile: Vec<Id>,
    #[serde(default, deserialize_with = "or_default")]
    pub discard_pile: Vec<Id>,
    #[serde(default, deserialize_with = "or_default")]
    pub exhaust_pile: Vec<Id>,
    /// Stands in for the pile's length where its contents are unknown.
    #[serde(default, deserialize_with = "whole_or_none", skip_serializing_if = "Option::is_none")]
    pub draw_size: Option<i32>,
    #[serde(default, deserialize_with = "whole_or_none", skip_serializing_if = "Option::is_none")]
    pub discard_size: Option<i32>,
    #[serde(default, deserialize_with = "whole_or_none", skip_serializing_if = "Option::is_none")]
    pub exhaust_size: Option<i32>,
    #[serde(default, deserialize_with = "or_default")]
    pub relics: Vec<Relic>,
}

/// The player. The `_played` counters cover this turn.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "these are the fields of docs/game-socket.md")]
pub struct Player {
    #[serde(deserialize_with = "whole")]
    pub hp: i32,
    #[serde(deserialize_with = "whole")]
    pub max_hp: i32,
    #[serde(deserialize_with = "whole")]
    pub energy: i32,
    #[serde(deserialize_with = "whole")]
    pub max_energy: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub block: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub strength: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub dexterity: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub vulnerable: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub weak: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub frail: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub intangible: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub thorns: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub attacks_played: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub skills_played: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub powers_played: i32,
    /// Only powers without a field of their own.
    #[serde(default, deserialize_with = "or_default")]
    pub powers: Vec<Power>,
}

/// A card in hand.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "these are the fields of docs/game-socket.md")]
pub struct Card {
    pub id: Id,
    /// What playing it costs now; 0 for an X cost, -1 if it is unplayable.
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub cost: i32,
    #[serde(default, deserialize_with = "or_default")]
    pub upgraded: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub is_attack: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub is_skill: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub is_power: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub x_cost: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub exhaust: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub ethereal: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub innate: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub retain: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub sly: bool,
}

/// A living enemy.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "these are the fields of docs/game-socket.md")]
pub struct Enemy {
    pub id: Id,
    #[serde(deserialize_with = "whole")]
    pub hp: i32,
    #[serde(deserialize_with = "whole")]
    pub max_hp: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub block: i32,
    /// Per hit, after every modifier, as the game shows it.
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub intent_damage: i32,
    /// 1 when the enemy does not attack.
    #[serde(default = "one", deserialize_with = "whole_or_one")]
    pub intent_hits: i32,
    #[serde(default, deserialize_with = "or_default")]
    pub intends_attack: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub intends_buff: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub intends_debuff: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub intends_block: bool,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub vulnerable: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub weak: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub poison: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub strength: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub artifact: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub intangible: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub thorns: i32,
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub ritual: i32,
    /// Only powers without a field of their own.
    #[serde(default, deserialize_with = "or_default")]
    pub powers: Vec<Power>,
}

/// A buff or debuff.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Power {
    /// Such as `PLATING`.
    pub id: Id,
    /// Its stacks.
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub amount: i32,
}

/// A relic, with the counter that the game displays on it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Relic {
    /// Such as `PEN_NIB`.
    pub id: Id,
    /// The number on its icon, or 0.
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub counter: i32,
    /// Whether the game shows it as active.
    #[serde(default, deserialize_with = "or_default")]
    pub active: bool,
}
