//! The section of the tensor that never changes: a column of properties for each card.

use std::ops::RangeInclusive;

use deckhand_games::dominion::Card::{self, *};

use super::ratio;

pub(super) const CHANNELS: RangeInclusive<usize> = 150..=173;

/// Each channel that is not zero, with its value.
pub(super) fn of(card: Card) -> impl Iterator<Item = (usize, f32)> {
    let (bonus, among) = (card.bonus(), |cards: &[Card]| f32::from(cards.contains(&card)));
    let is_plain = matches!(card, Festival | Laboratory | Market | Smithy | Village);
    // The zeros are Durations, Potions and Debt, which the base set lacks.
    let values: [f32; 24] = [
        ratio(card.cost(), 10),
        card.is_treasure().into(),
        card.is_action().into(),
        card.is_victory().into(),
        among(&[Curse]),
        card.is_attack().into(),
        among(&[Moat]),
        0.0,
        ratio(bonus.actions, 5),
        ratio(bonus.cards, 5),
        ratio(bonus.buys, 5),
        ratio(card.value(), 5),
        ratio(card.points(), 10),
        ratio(bonus.coins, 5),
        0.0,
        0.0,
        (card.is_kingdom() && !is_plain).into(),
        among(&[Bandit, Cellar, Library, Militia, Poacher, Sentry, Vassal]),
        among(&[Bandit, Chapel, Mine, Moneylender, Remodel, Sentry]),
        among(&[Artisan, Bandit, Bureaucrat, Mine, Remodel, Witch, Workshop]),
        card.is_attack().into(),
        among(&[Moat]),
        among(&[ThroneRoom]),
        among(&[Gardens, Library, Merchant, Mine, Moneylender, Poacher, Remodel, Vassal]),
    ];
    CHANNELS.zip(values).filter(|&(_, value)| value != 0.0)
}
