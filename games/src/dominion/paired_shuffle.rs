//! The shuffles of an imagined game. A search compares moves in the same deals, and with an ordinary
//! shuffle one other card in the deck would change the place of every card.

use rand::{Rng as _, SeedableRng};

use super::card::Card;
use super::counts::Counts;
use crate::Rng;

/// `deck` in a uniformly random order. Each card's place follows from `seed` and its own label, which
/// for one of the `gains` is its position among them. So two decks that gained different cards get
/// the same order, with one card in the other's place.
pub(super) fn paired_shuffle(mut deck: Counts, gains: &[Card], seed: u64) -> Vec<Card> {
    let mut labelled = Vec::with_capacity(deck.size() as usize);
    for (label, &card) in (1 << 16..).zip(gains) {
        if deck[card] > 0 {
            deck[card] -= 1;
            labelled.push((label, card));
        }
    }
    for card in deck.kinds() {
        labelled.extend((0..deck[card]).map(|copy| ((card as u64) << 8 | u64::from(copy), card)));
    }
    labelled.sort_by_cached_key(|&(label, _)| Rng::seed_from_u64(seed ^ label).next_u64());
    labelled.into_iter().map(|(_, card)| card).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dominion::Card::*;

    fn after_gaining(card: Card, seed: u64) -> Vec<Card> {
        paired_shuffle([Copper, Copper, Silver, Estate, card].into_iter().collect(), &[card], seed)
    }

    #[test]
    fn another_gain_changes_one_card_and_any_place_is_as_likely() {
        let (rng, mut places) = (&mut Rng::seed_from_u64(0), [0; 5]);
        for seed in std::iter::repeat_with(|| rng.next_u64()).take(5000) {
            let mut order = after_gaining(Witch, seed);
            let place = order.iter().position(|&card| card == Witch).unwrap();
            order[place] = Silver;
            assert_eq!(order, after_gaining(Silver, seed));
            places[place] += 1;
        }
        assert!(places.iter().all(|count| (900..1100).contains(count)), "{places:?}");
    }
}
