//! The scripted players of both kinds, by name.

use anyhow::{Result, ensure};
use deckhand_core::Rng;
use deckhand_games::dominion::{Bot, Card, Engine, KINGDOM, Move, View};

pub(super) const NAMES: [&str; Bot::NAMES.len() + Engine::ALL.len()] = {
    let (mut names, mut at) = ([""; _], 0);
    while at < names.len() {
        names[at] = match at.checked_sub(Bot::NAMES.len()) {
            Some(engine) => Engine::ALL[engine].name(),
            None => Bot::NAMES[at],
        };
        at += 1;
    }
    names
};

pub(super) fn choose(name: &str, view: &View, legal: &[Move], rng: &mut Rng) -> Option<Move> {
    match Engine::named(name) {
        Some(engine) => engine.choose(view, legal),
        None => Bot::named(name)?.choose(view, legal, rng),
    }
}

/// The kingdom cards of all these players. Fails if one kingdom cannot hold them, since a bot that
/// lacks its cards loses for that alone.
pub(super) fn needed(names: &[String]) -> Result<Vec<Card>> {
    let mut cards = Vec::new();
    for name in names {
        cards.extend(Bot::named(name).and_then(Bot::needs));
        cards.extend(Engine::named(name).map_or(&[][..], Engine::needs));
    }
    cards.sort();
    cards.dedup();
    ensure!(
        cards.len() <= KINGDOM,
        "{} cannot meet: they need {} kingdom cards, and a game has {KINGDOM}; choose another pair",
        names.join(" and "),
        cards.len()
    );
    Ok(cards)
}
