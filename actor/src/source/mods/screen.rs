//! What a mod shows, in our terms. Each thing that can be done carries the mod's command for it.

use std::fmt;

use deckhand_games::sts2::potion::PotionUse;
use deckhand_games::sts2::protocol::{Action, Decision, Purpose};
use deckhand_games::sts2::state::{Card, Id, State};
use serde_json::Value;

use super::ways::Ways;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Screen {
    Combat(Combat),
    Prompt(Prompt),
    /// Nothing to do yet: the enemy's turn, an animation or an overlay.
    Between(Option<State>),
    /// A pop-up over any other screen. A tip asks for no decision.
    Modal {
        ways: Ways,
        is_tip: bool,
    },
    Place(Place),
    RunOver {
        ending: Ending,
        ways: Ways,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Victory,
    Death,
    /// A defeat that may be a crash, or a run that was given up.
    Doubtful,
    /// The player is alive, and nothing says who won.
    Unknown,
}

impl Ending {
    /// For a mod that says no more than the player's HP, if that.
    pub fn by_hp(hp: Option<i32>) -> Option<Self> {
        hp.map(|hp| if hp <= 0 { Self::Death } else { Self::Unknown })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Combat {
    pub state: State,
    pub moves: Vec<(Action, Value)>,
    pub potions: Potions,
}

impl Combat {
    pub fn decision(&self) -> Decision {
        let legal_actions = self.moves.iter().map(|(action, _)| *action).collect();
        Decision { state: self.state.clone(), legal_actions }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Potions {
    /// Without the empty slots.
    pub held: Vec<Id>,
    pub uses: Vec<(PotionUse, Value)>,
}

/// A choice among cards, in a fight or out of one.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Prompt {
    /// `None` where the mod does not say.
    pub aim: Option<Aim>,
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

/// What will become of the cards picked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    Discard,
    Retain,
    Exhaust,
    Reward,
    Other,
}

impl From<Aim> for Purpose {
    fn from(aim: Aim) -> Self {
        match aim {
            Aim::Discard => Self::Discard,
            Aim::Reward => Self::Reward,
            Aim::Retain | Aim::Exhaust | Aim::Other => Self::Other,
        }
    }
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
    OneByOne {
        command: Value,
        field: &'static str,
        picked: usize,
        confirm: Option<Value>,
        /// On most grids a pick leaves the state as it was.
        shows_picks: bool,
    },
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
    pub ways: Ways,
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
            Self::Modal { .. } => out.write_str("a pop-up"),
            Self::Place(place) => write!(out, "the `{}` screen", place.name),
            Self::RunOver { .. } => out.write_str("the end of the run"),
        }
    }
}
