//! The simulator's hand, in which a stand-in holds the place of each card not yet named.

use anyhow::{Context, Result};
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::state::Card;
use deckhand_games::sts2::{Combat, ForceError};

use super::names::{self, UNSEEN, base};

/// As many as a step can draw.
const DRAWS: usize = 16;

pub fn set(world: &mut Combat, hand: &[String]) -> Result<(), ForceError> {
    let hand: Vec<_> = hand.iter().map(|card| names::stand_in(card)).collect();
    world.force_hand(&hand)?;
    let held = world.state().hand;
    (0..).zip(hand).zip(&held).try_for_each(|((at, name), card)| conform(world, at, card, name))
}

/// Has the next draws be these cards, and then unseen ones.
pub fn set_draws<'a>(world: &mut Combat, known: impl Iterator<Item = &'a str>) -> Result<()> {
    let draws = known.map(names::stand_in).chain([UNSEEN; DRAWS]);
    Ok(world.force_draws(&draws.take(DRAWS).collect::<Vec<_>>())?)
}

/// The place of a card. One that is not there must be among the unseen, or have been listed
/// without its enchantment.
pub fn find(world: &mut Combat, card: &str, taken: &[usize]) -> Result<usize> {
    let (mut hand, wanted) = (world.state().hand, names::stand_in(card));
    let free = (0..hand.len()).filter(|place| !taken.contains(place));
    let place = match free.clone().find(|&place| is(&hand[place], wanted)) {
        Some(place) => place,
        None => {
            let is_unmarked = |card: &Card| is(card, &unmarked(wanted));
            let place = free.clone().find(|&place| names::is_unseen(&hand[place]));
            let place = place.or_else(|| free.clone().find(|&place| is_unmarked(&hand[place])));
            let place = place.with_context(|| format!("{card} is not in the hand"))?;
            world.force_card(place, wanted)?;
            hand = world.state().hand;
            place
        }
    };
    conform(world, place, &hand[place], wanted)?;
    Ok(place)
}

/// Turns the cards that have joined the hand into unseen ones, unless they are `certain`. The
/// simulator rolled the others, or took them from piles that the recording does not give.
pub fn hide_newcomers(
    world: &mut Combat,
    before: &[Card],
    certain: impl Fn(&Card) -> bool,
) -> Result<()> {
    let mut old: Vec<_> = before.iter().map(|card| base(&card.id)).collect();
    for (place, card) in world.state().hand.iter().enumerate() {
        if let Some(at) = old.iter().position(|&id| id == base(&card.id)) {
            old.swap_remove(at);
        } else if !names::is_unseen(card) && !certain(card) {
            world.force_card(place, UNSEEN)?;
        }
    }
    Ok(())
}

fn unmarked(name: &str) -> String {
    let card = MarkedId::read(name);
    format!("{}{}", card.id, if card.is_upgraded { "+" } else { "" })
}

/// How far an enchantment is worn is for the simulator to know.
fn is(card: &Card, name: &str) -> bool {
    let (held, named) = (MarkedId::read(&card.id), MarkedId::read(name));
    (held.id, held.enchantment, card.upgraded) == (named.id, named.enchantment, named.is_upgraded)
}

/// Takes off marks that an earlier guess left, and Bound, which falls on unrecorded draws.
fn conform(world: &mut Combat, place: usize, card: &Card, name: &str) -> Result<(), ForceError> {
    if is(card, name) && !MarkedId::read(&card.id).is_bound {
        return Ok(());
    }
    world.force_marks(place, name)
}
