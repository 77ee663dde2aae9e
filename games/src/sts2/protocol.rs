//! The conversation of one fight: a [`Setup`], then [`Request`]s and [`Answer`]s until a result.
//!
//! The types serialise to the messages of the game socket, less their `id`.

use serde::{Deserialize, Serialize};

use super::lenient::whole_or_none;
use super::state::{Id, State};

/// Everything that determines a fight: the body of a `reset` message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setup {
    pub seed: u64,
    pub stage: u32,
    pub encounter: Id,
    pub ascension: u8,
    pub hp: i32,
    pub max_hp: i32,
    /// A trailing `+` marks an upgraded card.
    pub deck: Vec<Id>,
    pub relics: Vec<Id>,
}

/// What a game says next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Request {
    Decision(Decision),
    Choice(Choice),
    Result(FightResult),
}

/// Play a card or end the turn.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    pub state: State,
    pub legal_actions: Vec<Action>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", try_from = "ActionFields")]
pub enum Action {
    EndTurn,
    /// `target_idx` indexes [`State::enemies`]; it is -1 for a card that takes no target.
    Play {
        card_idx: usize,
        target_idx: i32,
    },
    /// A kind that no network has an output for, such as using a potion. Never chosen.
    Unsupported,
}

/// Pick between `min_select` and `max_select` of the options.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    pub purpose: Purpose,
    pub state: State,
    pub options: Vec<CardOption>,
    pub min_select: usize,
    pub max_select: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    Discard,
    /// A card reward, outside combat.
    Reward,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CardOption {
    pub id: Id,
    /// The card's place in [`State::hand`], if it is there.
    #[serde(default, deserialize_with = "whole_or_none", skip_serializing_if = "Option::is_none")]
    pub hand_idx: Option<i32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FightResult {
    pub outcome: Outcome,
    /// May be absent only when the fight was aborted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub state: Option<State>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Win,
    Loss,
    Aborted,
}

/// The reply to a [`Decision`] or a [`Choice`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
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
