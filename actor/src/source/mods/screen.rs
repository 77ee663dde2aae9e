//! What a mod shows, in our terms. Each thing that can be done carries the mod's command for it.

use std::fmt;

use deckhand_games::sts2::protocol::{Action, Decision, Purpose};
use deckhand_games::sts2::state::{Card, State};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Screen {
    Combat(Combat),
    Prompt(Prompt),
    /// Nothing to do yet: the enemy's turn, an animation or an overlay.
    Between(Option<State>),
    /// A pop-up over a fight, with the ways to close it.
    Modal(Vec<Value>),
    Place(Place),
    /// The run is over. `Some(true)` is a victory and `Some(false)` a death.
    RunOver {
        victory: Option<bool>,
        steps: Vec<Value>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Combat {
    pub state: State,
    pub moves: Vec<(Action, Value)>,
}

impl Combat {
    pub fn decision(&self) -> Decision {
        let legal_actions = self.moves.iter().map(|(action, _)| *action).collect();
        Decision { state: self.state.clone(), legal_actions }
    }
}

/// A choice among cards, in a fight or out of one.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Prompt {
    /// `None` where the mod does not say.
    pub purpose: Option<Purpose>,
    /// As much as the mod sends with it: the whole fight, or only the player.
    pub state: State,
    pub options: Vec<Offered>,
    /// Of the picks still to be made.
    pub min: usize,
    pub max: usize,
    pub verbs: Verbs,
    /// How to pick nothing.
    pub skip: Option<Value>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Offered {
    pub card: Card,
    /// The mod's own number for it.
    pub index: i64,
}

/// A command is a template in which `field` gets the picks.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Verbs {
    /// A command for each pick, then `confirm` once the mod offers it.
    OneByOne { command: Value, field: &'static str, picked: usize, confirm: Option<Value> },
    /// One command, with the picks as a list.
    List { command: Value, field: &'static str },
    /// One command, with the picks as text such as `0,2`.
    Text { command: Value, field: &'static str },
}

/// A screen outside fights.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub name: String,
    /// Whether a run goes on here, so that reaching it from a fight is a win. Not so for a menu, or
    /// for a screen that we do not know.
    pub in_run: bool,
    /// The player, where the mod says.
    pub state: Option<State>,
    /// Ways onward, best first.
    pub steps: Vec<Value>,
}

/// Commands toward a curriculum fight.
pub(super) struct Deal {
    pub commands: Vec<Value>,
    /// Whether the last of them starts it.
    pub starts_fight: bool,
}

impl fmt::Display for Screen {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Combat(combat) => write!(out, "turn {} of a fight", combat.state.turn),
            Self::Prompt(_) => out.write_str("a choice of cards"),
            Self::Between(_) => out.write_str("a moment with no move"),
            Self::Modal(_) => out.write_str("a pop-up"),
            Self::Place(place) => write!(out, "the `{}` screen", place.name),
            Self::RunOver { .. } => out.write_str("the end of the run"),
        }
    }
}
