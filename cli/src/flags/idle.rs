//! The one rule for a flag that would do nothing: typed, or set as a variable, it gets a warning
//! that names it. A key of `--config` gets none, since one file serves many commands and games.

use anyhow::{Result, ensure};
use deckhand_core::game::Game;
use tracing::{info, warn};

use super::given::{Given, Origin};
use super::groups::{Games, applies, games_of, lists};

/// These choose what is played, so with another game they are refused.
const REFUSED: &str = "kingdom opponent opponents suite act fights draft hide whole_runs imitate";
/// Containers set these as variables to be on the safe side.
const PRECAUTIONS: &str = "allow_unauthenticated json";

/// Flags that do nothing in some case.
pub struct Idle {
    is_the_case: bool,
    /// Keys, between spaces.
    flags: &'static str,
    reason: &'static str,
}

impl Idle {
    pub fn always(flags: &'static str, reason: &'static str) -> Self {
        Self { is_the_case: true, flags, reason }
    }

    pub fn when(is_the_case: bool, flags: &'static str, reason: &'static str) -> Self {
        Self { is_the_case, flags, reason }
    }
}

/// Warns of each typed flag that is for another game than `game`, or that one of `cases` lists.
pub fn check(
    given: &Given,
    game: Option<&dyn Game>,
    cases: impl IntoIterator<Item = Idle>,
) -> Result<()> {
    game.map_or(Ok(()), |game| refuse_for_other_games(given, game))?;
    let cases: Vec<_> = cases.into_iter().filter(|case| case.is_the_case).collect();
    for setting in given.all().filter(|setting| setting.origin != Origin::File) {
        let (key, name) = (&setting.key[..], setting.name());
        if let Some(game) = game.filter(|&game| !applies(key, game)) {
            warn!("{name} does nothing in {}: {}", game.name(), whose(key));
        } else if let Some(case) = cases.iter().find(|case| lists(case.flags, key))
            && (setting.origin == Origin::Flag || !lists(PRECAUTIONS, key))
        {
            warn!("{name} does nothing: {}", case.reason);
        }
    }
    if let Some(game) =
        game.filter(|&game| given.has("kingdom") && !applies("kingdom", game) && !given.has("game"))
    {
        info!("the game is {}, so the file's `kingdom` is not used", game.name());
    }
    Ok(())
}

pub fn refuse_for_other_games(given: &Given, game: &dyn Game) -> Result<()> {
    for setting in given.all().filter(|setting| setting.origin != Origin::File) {
        let key = &setting.key[..];
        ensure!(
            applies(key, game) || !lists(REFUSED, key),
            "{} has no {}: {}",
            game.name(),
            setting.name(),
            whose(key)
        );
    }
    Ok(())
}

fn whose(key: &str) -> &'static str {
    match games_of(key) {
        Games::BuiltIn => "that needs a built-in simulator",
        Games::Custom => "that is for `--game custom`",
        Games::TwoPlayer => "it is a game for one player",
        Games::Dominion => "that is for `--game dominion` and its models",
        Games::Sts2 | Games::All => "fights and their settings are for sts2",
    }
}
