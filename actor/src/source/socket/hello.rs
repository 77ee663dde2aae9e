//! A game's first line.

use anyhow::{Result, ensure};
use deckhand_core::custom::{self, Description};
use deckhand_core::text::{parse_json, quote};
use deckhand_envs::sts2;
use serde::Deserialize;

use super::PROTOCOL;

/// Copies of a custom game on one connection.
const MAX_TABLES: usize = 1024;

pub(super) struct Hello {
    pub name: Option<String>,
    /// `None` for Slay the Spire 2.
    pub custom: Option<Tables>,
}

/// Some copies of a custom game.
pub(super) struct Tables {
    pub game: Description,
    pub count: usize,
}

#[derive(Deserialize)]
struct Common {
    protocol: u64,
    game: String,
    name: Option<String>,
}

#[derive(Deserialize)]
struct Count {
    tables: Option<usize>,
}

impl Hello {
    /// `played` is the game that the actor plays, if it knows yet.
    pub fn read(line: &[u8], played: Option<&str>) -> Result<Self> {
        let Common { protocol, game, name } = parse_json(line)?;
        ensure!(protocol == PROTOCOL, "protocol: this actor speaks {PROTOCOL}, not {protocol}");
        let is_custom = game == custom::NAME;
        check_game(played.unwrap_or(if is_custom { custom::NAME } else { sts2::NAME }), &game)?;
        Ok(Self { name, custom: is_custom.then(|| Tables::read(line)).transpose()? })
    }
}

impl Tables {
    fn read(line: &[u8]) -> Result<Self> {
        let game: Description = parse_json(line)?;
        game.check()?;
        let count = parse_json::<Count>(line)?.tables.unwrap_or(1);
        ensure!((1..=MAX_TABLES).contains(&count), "tables: {count} is not from 1 to {MAX_TABLES}");
        Ok(Self { game, count })
    }
}

/// Refuses a game of another name than the one that is `played`.
pub(super) fn check_game(played: &str, game: &str) -> Result<()> {
    let remedy = if game == custom::NAME { "; start the learner with `--game custom`" } else { "" };
    ensure!(played == game, "game: this actor plays {played}, not `{}`{remedy}", quote(game));
    Ok(())
}
