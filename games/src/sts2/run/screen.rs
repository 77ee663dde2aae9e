//! What a player sees between fights. The simulator and real games both report a [`Screen`], so a
//! choice has one encoding whatever its source.
//!
//! A screen asks for exactly one option. Picking several cards is a series of screens, and there is
//! no way to cancel. Gold, relics and potions that cost nothing and fit are taken without asking.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::sts2::lenient::{count_or_zero, or_default, whole, whole_or_zero};
use crate::sts2::state::{Id, Relic};

/// One choice between fights.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Screen {
    /// What is being chosen.
    pub kind: ScreenKind,
    /// The event or Ancient, such as `SUNKEN_STATUE` or `NEOW`; the potion that has no slot; or the
    /// enchantment that a card is picked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<Id>,
    /// Where the run stands.
    pub run: RunState,
    /// Never empty. Only what can be taken and paid for is listed.
    pub options: Vec<RunOption>,
}

impl Screen {
    /// With no subject.
    pub fn new(kind: ScreenKind, run: RunState, options: Vec<RunOption>) -> Self {
        Self { kind, subject: None, run, options }
    }
}

/// What a [`Screen`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ScreenKind {
    /// The next room.
    Map,
    /// New cards, alone or in bundles, from a fight, an event or a relic.
    CardReward,
    /// A potion is offered, and every slot is full.
    Potion,
    /// A rest site.
    Rest,
    /// One purchase, or leaving.
    Shop,
    /// A page of an event.
    Event,
    /// An Ancient's relics.
    Ancient,
    /// A card of the deck.
    Deck,
}

/// One thing that can be chosen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunOption {
    /// What choosing it does.
    pub kind: OptionKind,
    /// See [`OptionKind`]. A card's has its marks, as in `STRIKE_SILENT@SHARP:2+`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<Id>,
    /// In gold; 0 if it is free or no price is shown.
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub price: i32,
    /// The cards of a bundle, or the card that an event's option names.
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub cards: Vec<Id>,
    /// Where [`OptionKind::Travel`] leads.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node: Option<Place>,
    /// The relic or potion that an event's option names beside its `id`: the one that is given up
    /// for it, or the one on show.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub item: Option<Id>,
}

impl RunOption {
    /// Free, and naming nothing.
    pub fn new(kind: OptionKind) -> Self {
        Self { kind, id: None, price: 0, cards: Vec::new(), node: None, item: None }
    }

    /// Free, and naming this id.
    pub fn named(kind: OptionKind, id: impl Into<Id>) -> Self {
        Self { id: Some(id.into()), ..Self::new(kind) }
    }

    /// A step on the map.
    pub fn travel(node: Place, kind: NodeKind) -> Self {
        Self { node: Some(node), ..Self::named(OptionKind::Travel, kind.name()) }
    }

    /// The same at a price.
    pub fn priced(self, price: i32) -> Self {
        Self { price, ..self }
    }
}

/// What a [`RunOption`] does, and what its `id` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OptionKind {
    /// Takes nothing, stops picking or leaves.
    Skip,
    /// Goes to `node`. The id is its [`NodeKind::name`].
    Travel,
    /// Gains or buys the card.
    TakeCard,
    /// Gains all of `cards`.
    TakeBundle,
    /// Gains or buys the relic.
    TakeRelic,
    /// Buys the potion.
    TakePotion,
    /// Throws away the held potion, for the screen's subject.
    DiscardPotion,
    /// Pays a shop to remove a card, which the next screen picks.
    BuyRemoval,
    /// An action of a rest site: `HEAL`, `SMITH`, `DIG`, `LIFT`, `COOK`, `KINDLE`, `CLONE` or
    /// `HATCH`.
    Rest,
    /// An event's option, by the game's key without its page, such as `GRAB_SWORD`. On a card
    /// reward, `REROLL` or `SACRIFICE`.
    Act,
    /// Removes the card from the deck.
    RemoveCard,
    /// Upgrades the card.
    UpgradeCard,
    /// Turns the card into another.
    TransformCard,
    /// Gives the card the screen's subject.
    EnchantCard,
    /// Adds a copy of the card.
    CopyCard,
}

/// What a player knows of the run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunState {
    /// From 0 to 10.
    #[serde(default, deserialize_with = "count_or_zero")]
    pub ascension: u8,
    /// From 1 to 3.
    #[serde(default, deserialize_with = "count_or_zero")]
    pub act: u8,
    /// That of the room that the player is in, or has just left. Neow's is 1.
    #[serde(default, deserialize_with = "count_or_zero")]
    pub floor: u8,
    /// The player's.
    #[serde(deserialize_with = "whole")]
    pub hp: i32,
    /// The most that the player can have.
    #[serde(deserialize_with = "whole")]
    pub max_hp: i32,
    /// What the player holds.
    #[serde(default, deserialize_with = "whole_or_zero")]
    pub gold: i32,
    /// Ids with their marks, in no order that matters.
    #[serde(default, deserialize_with = "or_default")]
    pub deck: Vec<Id>,
    /// Those that act only between fights too.
    #[serde(default, deserialize_with = "or_default")]
    pub relics: Vec<Relic>,
    /// Empty slots are left out.
    #[serde(default, deserialize_with = "or_default")]
    pub potions: Vec<Id>,
    /// Full and empty.
    #[serde(default, deserialize_with = "count_or_zero")]
    pub potion_slots: u8,
    /// The encounter that ends the act, such as `VANTOM_BOSS`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub boss: Option<Id>,
    /// The act's nodes. Those of the Ancient and the boss may be left out.
    #[serde(default, deserialize_with = "or_default")]
    pub map: Arc<[MapNode]>,
    /// The node of `floor`. `None` stands for the Ancient's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub position: Option<Place>,
}

/// Where a node is. Row 0 is the Ancient's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    /// Each is one floor.
    pub row: u8,
    /// From the left.
    pub col: u8,
}

/// A node of an act's map.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MapNode {
    /// Where it is.
    pub at: Place,
    /// What the map shows there.
    pub kind: NodeKind,
    /// The columns of the next row that it leads to.
    #[serde(default, deserialize_with = "or_default")]
    pub next: Vec<u8>,
}

/// The symbol of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "each is the node that it names")]
pub enum NodeKind {
    Ancient,
    Monster,
    Elite,
    Boss,
    Rest,
    Shop,
    Treasure,
    Unknown,
}

impl NodeKind {
    /// In the order of their numbers.
    pub const ALL: [Self; 8] = [
        Self::Ancient,
        Self::Monster,
        Self::Elite,
        Self::Boss,
        Self::Rest,
        Self::Shop,
        Self::Treasure,
        Self::Unknown,
    ];

    /// As logs and the game socket spell it.
    pub fn name(self) -> &'static str {
        ["ancient", "monster", "elite", "boss", "rest", "shop", "treasure", "unknown"]
            [self as usize]
    }

    /// The inverse of [`Self::name`].
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}
