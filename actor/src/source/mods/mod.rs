//! The real game, through four public mods.
//!
//! An adapter (`agent`, `cli`, `mcp`, `tcp`) is a pure translation from the mod's JSON to
//! a `Screen`. A `transport` moves the JSON. `watch` waits out in-between
//! frames until a move's `landing`, and the `driver` turns screens into episodes; they serve
//! all four. So does `run`, which reads the screens between fights for a model that plays runs.

mod agent;
mod cards;
mod carried;
mod cli;
mod driver;
mod entities;
mod fields;
mod fight;
mod landing;
mod marks;
mod mcp;
mod potions;
mod powers;
mod run;
mod screen;
mod selection;
mod tcp;
mod transport;
mod watch;
mod ways;

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Result, bail};
use deckhand_common::explain::Position;
use deckhand_core::text::quote;
use deckhand_envs::sts2::Bridge;
use deckhand_envs::sts2::question::Question;
use deckhand_games::sts2::potion::Belt;
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::run::Screen as RunScreen;
use deckhand_games::sts2::state::Id;
use serde_json::Value;
use tokio_util::sync::CancellationToken;

pub(super) use self::driver::ModBridge;
use self::fight::Fight;
use self::run::Journal;
use self::screen::{Deal, Screen};
use super::SourceLimits;

/// Which mod.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// `sts2-agent`.
    Agent,
    /// `sts2-cli`.
    Cli,
    /// `tcp-bridge`.
    Tcp,
    /// `sts2mcp`.
    Mcp,
}

/// How much of the game is ours to play.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Everything, setting up the curriculum's fights where the mod allows it.
    Train,
    /// Everything, in the game's own run.
    Unattended,
    /// Fights and card rewards; a person does the rest.
    Assist,
    /// Nothing: a person plays.
    Advise,
}

impl Format {
    const ALL: [Self; 4] = [Self::Agent, Self::Cli, Self::Tcp, Self::Mcp];

    fn name(self) -> &'static str {
        ["sts2-agent", "sts2-cli", "tcp-bridge", "sts2mcp"][self as usize]
    }

    /// What a model would be asked at one state of the mod. Captures wrap it in `raw_state`.
    pub fn position(self, message: &Value) -> Result<Position> {
        let message = message.get("raw_state").unwrap_or(message);
        Ok(match self.translate(message)? {
            Screen::Combat(combat) => Position::Asking(Question::decision(combat.decision())?),
            Screen::Prompt(prompt) => {
                Position::Asking(Question::choice(Fight::default().choice(&prompt))?)
            }
            Screen::Between(Some(state)) => Position::Waiting(state),
            other => bail!("it shows {other}, and not a fight, a prompt or a card reward"),
        })
    }

    /// What a model of whole runs would be asked at one state between fights, with a typical run's
    /// facts for those that the state lacks. `None` if it shows no such choice.
    pub fn screen(self, message: &Value) -> Result<Option<RunScreen>> {
        let message = message.get("raw_state").unwrap_or(message);
        let (shown, mut journal) = (self.translate(message)?, Journal::new(0));
        Ok(run::ask(self, message, &shown, &mut journal))
    }

    /// The potions in the same state, and their uses if it is the player's move.
    pub fn belt(self, message: &Value) -> Result<Belt> {
        let message = message.get("raw_state").unwrap_or(message);
        Ok(match self.translate(message)? {
            Screen::Combat(combat) => combat.potions.belt(),
            _ => Belt::new(self.potions(message).unwrap_or_default(), Vec::new()),
        })
    }

    /// The mod at `target`, for a caller that answers it itself. `closing` ends any wait.
    pub fn open(
        self,
        target: &str,
        limits: SourceLimits,
        closing: CancellationToken,
    ) -> Result<impl Bridge + use<>> {
        ModBridge::open(self, target, limits, closing)
    }

    /// `None` if the message does not say.
    fn potions(self, message: &Value) -> Option<Vec<Id>> {
        potions::held(match self {
            Self::Agent => &agent::unwrap(message).ok()?["run"]["potions"],
            Self::Cli => &message["player"]["potions"],
            Self::Tcp => &message["potions"],
            Self::Mcp => &mcp::player(message)["potions"],
        })
    }

    fn translate(self, message: &Value) -> Result<Screen> {
        match self {
            Self::Agent => agent::translate(message),
            Self::Cli => cli::translate(message),
            Self::Tcp => tcp::translate(message),
            Self::Mcp => mcp::translate(message),
        }
    }

    /// The commands that bring `setup` nearer from the state in `message`, if any can.
    fn deal(self, setup: &Setup, with_relics: bool, message: &Value) -> Option<Deal> {
        match self {
            Self::Agent => agent::deal(setup, message),
            Self::Cli => cli::deal(setup, with_relics, message),
            Self::Tcp | Self::Mcp => None,
        }
    }

    /// What to look at when it fails.
    fn checklist(self) -> &'static str {
        match self {
            Self::Agent => {
                "the game is running with the STS2-Agent mod, of a release made for this game version"
            }
            Self::Cli => {
                "the command runs in a terminal, with STS2_GAME_DIR set and a build for this game version"
            }
            Self::Tcp => {
                "the game is running with the bridge mod, and no other client is connected"
            }
            Self::Mcp => {
                "the game is running with the STS2MCP mod, of a release made for this game version"
            }
        }
    }
}

impl FromStr for Format {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::ALL.into_iter().find(|format| format.name() == name);
        known.with_context(|| format!("there is no mod `{}`", quote(name)))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}
