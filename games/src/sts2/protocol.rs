//! The conversation of one fight: a [`Setup`], then [`Request`]s and [`Answer`]s until a result.
//!
//! The types serialise to the messages of the game socket, less their `id`.

use serde::{Deserialize, Serialize};

use super::lenient::{count, count_or_zero, or_default, whole, whole_or_none};
use super::lookup::known_id;
use super::state::{Id, State};

/// Everything that determines a fight: the body of a `reset` message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// A trailing `+` marks an upgraded card.
    pub deck: Vec<Id>,
    /// One may name its counter, as in `PEN_NIB:7`.
    pub relics: Vec<Id>,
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
}

impl From<ListedFight> for Setup {
    fn from(ListedFight { encounter, ascension, hp, max_hp, deck, relics }: ListedFight) -> Self {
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
    /// A kind that no network has an output for, such as using a potion. Never chosen.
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
