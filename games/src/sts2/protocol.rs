//! The conversation of one fight: a [`Setup`], then [`Request`]s and [`Answer`]s until a result.
//!
//! The types serialise to the messages of the game socket, less their `id`.

use serde::{Deserialize, Serialize};

use super::lenient::{count, count_or_zero, or_default, whole, whole_or_none};
use super::lookup::{known_id, potion_of_name};
use super::state::{Id, State};

/// Everything that determines a fight: the body of a `reset` message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "SetupFields", into = "SetupFields")]
pub struct Setup {
    /// Decides the line-up, the shuffles and every roll.
    pub seed: u64,
    /// The stage of the curriculum that dealt it.
    pub stage: u32,
    /// Such as `NIBBITS_WEAK`.
    pub encounter: Id,
    /// From 0 to 10.
    pub ascension: u8,
    /// The player's, at the start.
    pub hp: i32,
    /// The most that the player can have.
    pub max_hp: i32,
    /// A trailing `+` marks an upgraded card. For enchantments, see [`marks`](super::marks).
    pub deck: Vec<Id>,
    /// One may name its counter, as in `PEN_NIB:7`. Potions are listed here too, as in
    /// `POTION.FIRE_POTION`: see [`potions`](Self::potions).
    pub relics: Vec<Id>,
}

/// Marks a potion among [`Setup::relics`].
pub const POTION_PREFIX: &str = "POTION.";

impl Setup {
    /// The potions that the player brings, such as `FIRE_POTION`.
    pub fn potions(&self) -> impl Iterator<Item = &str> {
        self.relics.iter().filter_map(|name| name.strip_prefix(POTION_PREFIX))
    }

    /// The same fight, with these potions and no others.
    pub fn with_potions(mut self, potions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.relics.retain(|name| !name.starts_with(POTION_PREFIX));
        let marked = potions.into_iter().map(|id| format!("{POTION_PREFIX}{}", id.as_ref()).into());
        self.relics.extend(marked);
        self
    }
}

/// On the wire, potions have a field of their own.
#[derive(Serialize, Deserialize)]
struct SetupFields {
    seed: u64,
    stage: u32,
    encounter: Id,
    ascension: u8,
    hp: i32,
    max_hp: i32,
    deck: Vec<Id>,
    relics: Vec<Id>,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    potions: Vec<Id>,
}

impl From<Setup> for SetupFields {
    fn from(setup: Setup) -> Self {
        let potions = setup.potions().map(|id| id.to_owned().into()).collect();
        let Setup { seed, stage, encounter, ascension, hp, max_hp, deck, mut relics } = setup;
        relics.retain(|name| !name.starts_with(POTION_PREFIX));
        Self { seed, stage, encounter, ascension, hp, max_hp, deck, relics, potions }
    }
}

impl From<SetupFields> for Setup {
    fn from(fields: SetupFields) -> Self {
        let SetupFields { seed, stage, encounter, ascension, hp, max_hp, deck, relics, potions } =
            fields;
        Self { seed, stage, encounter, ascension, hp, max_hp, deck, relics }.with_potions(potions)
    }
}

/// A [`Setup`] as a person lists it. Whoever plays it gives it a seed.
#[derive(Deserialize)]
pub struct ListedFight {
    encounter: Id,
    #[serde(default, deserialize_with = "count_or_zero")]
    ascension: u8,
    #[serde(deserialize_with = "whole")]
    hp: i32,
    #[serde(default, deserialize_with = "whole_or_none")]
    max_hp: Option<i32>,
    deck: Vec<Id>,
    #[serde(default, deserialize_with = "or_default")]
    relics: Vec<Id>,
    #[serde(default, deserialize_with = "or_default")]
    potions: Vec<Id>,
}

impl From<ListedFight> for Setup {
    fn from(listed: ListedFight) -> Self {
        let ListedFight { encounter, ascension, hp, max_hp, deck, relics, potions } = listed;
        let id = |name: Id| known_id(&name).map_or(name, Id::from);
        Self {
            seed: 0,
            stage: 0,
            encounter: id(encounter),
            ascension,
            hp,
            max_hp: max_hp.unwrap_or(hp),
            deck: deck.into_iter().map(id).collect(),
            relics: relics.into_iter().map(id).collect(),
        }
        .with_potions(potions.iter().map(|name| potion_of_name(name)))
    }
}

/// What a game says next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Request {
    /// It is the player's move.
    Decision(Decision),
    /// Cards are to be picked.
    Choice(Choice),
    /// The fight has ended.
    Result(FightResult),
}

/// Play a card or end the turn.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    /// What the player sees.
    pub state: State,
    /// Never empty.
    pub legal_actions: Vec<Action>,
}

/// A move in a fight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", try_from = "ActionFields")]
pub enum Action {
    /// Ends the player's turn.
    EndTurn,
    /// `target_idx` indexes [`State::enemies`]; it is -1 for a card that takes no target.
    Play {
        /// The card's place in [`State::hand`].
        card_idx: usize,
        /// The enemy's place, or -1.
        target_idx: i32,
    },
    /// Any other kind. Never chosen: a potion's use is a [`PotionUse`](super::potion::PotionUse).
    Unsupported,
}

/// Pick between `min_select` and `max_select` of the options.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    /// What the cards are picked for.
    pub purpose: Purpose,
    /// What the player sees.
    pub state: State,
    /// The cards on offer.
    pub options: Vec<CardOption>,
    /// The fewest to pick.
    #[serde(deserialize_with = "count")]
    pub min_select: usize,
    /// The most to pick.
    #[serde(deserialize_with = "count")]
    pub max_select: usize,
}

/// What the cards of a [`Choice`] are picked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    /// To be discarded from the hand.
    Discard,
    /// A card reward, outside combat.
    Reward,
    /// Anything else, such as to be copied.
    Other,
}

/// A card that a [`Choice`] offers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CardOption {
    /// Such as `SLICE`.
    pub id: Id,
    /// The card's place in [`State::hand`], if it is there.
    #[serde(default, deserialize_with = "whole_or_none", skip_serializing_if = "Option::is_none")]
    pub hand_idx: Option<i32>,
}

/// The last message of a fight.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FightResult {
    /// How it ended.
    pub outcome: Outcome,
    /// A win must have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub state: Option<State>,
}

/// How a fight ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// No enemy but minions is left.
    Win,
    /// The player died.
    Loss,
    /// The fight was given up, and says nothing of the player.
    Aborted,
}

/// The reply to a [`Decision`] or a [`Choice`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The reply to a [`Decision`].
    Act(Action),
    /// Indices into [`Choice::options`], in the order picked.
    Choose(Vec<usize>),
}

/// A flat reading of [`Action`]: unlike a tagged enum, it lets errors name the faulty field.
#[derive(Deserialize)]
struct ActionFields {
    #[serde(rename = "type")]
    kind: Id,
    #[serde(default, deserialize_with = "whole_or_none")]
    card_idx: Option<i32>,
    #[serde(default, deserialize_with = "whole_or_none")]
    target_idx: Option<i32>,
}

impl TryFrom<ActionFields> for Action {
    type Error = &'static str;

    fn try_from(fields: ActionFields) -> Result<Self, Self::Error> {
        Ok(match &*fields.kind {
            "end_turn" => Self::EndTurn,
            "play" => Self::Play {
                card_idx: fields
                    .card_idx
                    .and_then(|index| index.try_into().ok())
                    .ok_or("a play needs a `card_idx` of 0 or more")?,
                target_idx: fields.target_idx.unwrap_or(-1),
            },
            _ => Self::Unsupported,
        })
    }
}
