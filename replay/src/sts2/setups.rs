//! The recorded fights as setups, for `deckhand eval --fights`.

use std::path::Path;

use anyhow::Result;

use super::record::Fight;
use super::{formats, names, opening};

/// A `reset` message a line, each with `recorded_hp_lost` and `recorded_win`. Fights outside the
/// simulator's encounters are left out, unknown relics are dropped, and an unknown card becomes a
/// curse that does nothing.
pub fn setups(path: &Path) -> Result<String> {
    Ok(formats::read(path)?.iter().filter_map(line).collect::<Vec<_>>().join("\n"))
}

fn line(fight: &Fight) -> Option<String> {
    let (start, end) = (&fight.rounds.first()?.start, &fight.rounds.last()?.end);
    let mut setup = opening::setup(fight, *opening::deals(start)?.first()?);
    setup.deck = fight.deck.iter().map(|card| names::stand_in(card).to_owned().into()).collect();
    let won = end.result? == "won";
    let lost = (setup.hp - if won { end.player.hp? } else { 0 }).max(0);
    let mut message = serde_json::to_value(setup).ok()?;
    (message["recorded_hp_lost"], message["recorded_win"]) = (lost.into(), won.into());
    Some(message.to_string())
}
