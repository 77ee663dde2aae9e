//! A player's view as about 25 integers, for rollouts, and as the 988 floats that they stand for.

use anyhow::{Context, Result, ensure};
use arrayvec::ArrayVec;
use deckhand_core::episode::Seat;
use deckhand_core::query::{Query, Words};
use deckhand_core::two_player::check_menu;
use deckhand_games::beasty_bar::{ACTIONS, Board, CARDS, Card, HAND, QUEUE, SPECIES, View};

/// The length of a [`dense`] observation.
pub const FEATURES: usize = 988;
pub(super) const CARD_FEATURES: usize = 17;
/// The slots of the queue, the bar, the bounced pile and the hand.
pub(super) const SLOTS: [usize; 4] = [QUEUE, CARDS, CARDS, HAND];

/// The cards in each of those zones.
pub(super) fn zones(view: &View) -> [ArrayVec<Card, CARDS>; 4] {
    let Board { queue, bar, bounced } = &view.board;
    let hand = view.hand.iter().map(|&species| Card { owner: view.observer, species });
    [queue.iter().copied().collect(), bar.clone(), bounced.clone(), hand.collect()]
}

/// Five numbers, then each zone as a count and its cards, numbered from the observer's side.
pub fn pack(view: &View) -> Vec<i32> {
    let mut words = Vec::with_capacity(40);
    let View { deck_size, opponent_deck_size, opponent_hand_size, is_to_move, turn, .. } = *view;
    words.extend(
        [deck_size, opponent_deck_size, opponent_hand_size, is_to_move.into(), turn].map(i32::from),
    );
    for cards in zones(view) {
        words.push(cards.len() as i32);
        words.extend(cards.iter().map(|card| card.number(view.observer) as i32));
    }
    words
}

/// The observer comes back as the first seat.
pub fn unpack(words: &[i32]) -> Result<View> {
    fn zone<const N: usize>(words: &mut Words) -> Result<ArrayVec<Card, N>> {
        let card =
            |&[number]: &[i32; 1]| Card::numbered(number as usize).context("there is no such card");
        words.records(N)?.iter().map(card).collect()
    }
    let mut words = Words(words);
    let mut count = |limit| words.count(limit).map(|count| count as u8);
    let (deck_size, opponent_deck_size) = (count(SPECIES)?, count(SPECIES)?);
    let (opponent_hand_size, is_to_move, turn) = (count(HAND)?, count(1)? == 1, count(CARDS)?);
    let board =
        Board { queue: zone(&mut words)?, bar: zone(&mut words)?, bounced: zone(&mut words)? };
    let hand = zone::<HAND>(&mut words)?.iter().map(|card| card.species).collect();
    words.finish()?;
    let observer = Seat::First;
    Ok(View {
        observer,
        board,
        hand,
        deck_size,
        opponent_hand_size,
        opponent_deck_size,
        is_to_move,
        turn,
    })
}

pub(super) fn check(query: &Query) -> Result<()> {
    check_menu(query, ACTIONS)?;
    let view = unpack(&query.observation)?;
    ensure!(!view.board.queue.is_full(), "the queue is full before the move");
    let legal = view.legal().into_iter().map(|legal| legal.action());
    ensure!(legal.eq(query.menu.options().iter().copied()), "the options are not the legal moves");
    Ok(())
}

/// The floats of a view; `docs/beasty-bar.md` has their layout.
pub fn dense(view: &View) -> Vec<f32> {
    let mut features = Vec::with_capacity(FEATURES);
    for (cards, slots) in zones(view).iter().zip(SLOTS) {
        let slot = |slot| card_features(cards.get(slot).copied(), view.observer, slot, slots);
        features.extend((0..slots).flat_map(slot));
    }
    features.extend((0..HAND).flat_map(|slot| hidden_features(slot, view.opponent_hand_size)));
    features.extend(scalars(view));
    features
}

/// Present, own, the species one-hot, strength, points, and the slot's place among `slots`.
pub(super) fn card_features(
    card: Option<Card>,
    observer: Seat,
    slot: usize,
    slots: usize,
) -> [f32; CARD_FEATURES] {
    let mut features = [0.0; CARD_FEATURES];
    (features[1], features[16]) = (0.5, share(slot as u8, slots as u8 - 1));
    if let Some(Card { owner, species }) = card {
        (features[0], features[1]) = (1.0, f32::from(owner == observer));
        features[2 + species as usize] = 1.0;
        (features[14], features[15]) = (share(species.strength(), 12), share(species.points(), 4));
    }
    features
}

/// A slot of the opponent's hand.
pub(super) fn hidden_features(slot: usize, hand_size: u8) -> [f32; 3] {
    [f32::from(slot < hand_size.into()), share(slot as u8, HAND as u8 - 1), 0.0]
}

pub(super) fn scalars(view: &View) -> [f32; 7] {
    [
        share(view.deck_size, SPECIES as u8),
        share(view.opponent_deck_size, SPECIES as u8),
        share(view.hand.len() as u8, HAND as u8),
        share(view.opponent_hand_size, HAND as u8),
        view.is_to_move.into(),
        share(view.turn, 100),
        share(view.board.queue.len() as u8, QUEUE as u8),
    ]
}

fn share(count: u8, whole: u8) -> f32 {
    f32::from(count) / f32::from(whole)
}
