//! The optional messages of whole runs: `screen` and `run_over`.

use anyhow::{Result, ensure};
use deckhand_core::query::MAX_OPTIONS;
use deckhand_core::text::parse_json;
use deckhand_envs::sts2::Message;
use deckhand_games::sts2::potion::MAX_POTIONS;
use deckhand_games::sts2::run::{OptionKind, Screen};
use serde::Deserialize;

const MAX_DECK: usize = 1024;
const MAX_RELICS: usize = 256;
const MAX_NODES: usize = 256;
/// Of the nodes that one leads to, and of the cards that an option names.
const MAX_BRANCHES: usize = 16;

#[derive(Deserialize)]
struct RunOver {
    won: bool,
    floor: Option<u8>,
}

pub(super) fn screen(line: &[u8]) -> Result<Screen> {
    checked_screen(parse_json(line)?)
}

/// The screen, if the protocol allows it. An error names the faulty field.
pub fn checked_screen(screen: Screen) -> Result<Screen> {
    let (run, options) = (&screen.run, &screen.options);
    ensure!(!options.is_empty(), "options: a screen needs at least one");
    ensure!(run.max_hp > 0, "run.max_hp: {} is not above 0", run.max_hp);
    within("options", options.len(), MAX_OPTIONS)?;
    within("run.deck", run.deck.len(), MAX_DECK)?;
    within("run.relics", run.relics.len(), MAX_RELICS)?;
    within("run.potions", run.potions.len(), MAX_POTIONS)?;
    within("run.map", run.map.len(), MAX_NODES)?;
    for (at, node) in run.map.iter().enumerate() {
        within(format_args!("run.map[{at}].next"), node.next.len(), MAX_BRANCHES)?;
    }
    for (at, option) in options.iter().enumerate() {
        within(format_args!("options[{at}].cards"), option.cards.len(), MAX_BRANCHES)?;
        let is_nameless = matches!(
            option.kind,
            OptionKind::Skip | OptionKind::TakeBundle | OptionKind::BuyRemoval
        );
        ensure!(is_nameless || option.id.is_some(), "options[{at}].id: this kind needs one");
        ensure!(option.price >= 0, "options[{at}].price: {} is below 0", option.price);
    }
    Ok(screen)
}

pub(super) fn run_over(line: &[u8]) -> Result<Message> {
    let RunOver { won, floor } = parse_json(line)?;
    Ok(Message::RunOver { won: Some(won), floor: floor.unwrap_or(0) })
}

fn within(field: impl std::fmt::Display, count: usize, limit: usize) -> Result<()> {
    ensure!(count <= limit, "{field}: {count} is over the limit of {limit}");
    Ok(())
}
