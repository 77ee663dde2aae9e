//! Checks a tensor against the game that it is said to show.

use anyhow::{Result, bail, ensure};
use deckhand_core::Rng;
use deckhand_core::episode::Seat;
use deckhand_games::dominion::{Card, Counts, Game};

use super::tensor::{CHANNELS, COLUMNS};

const REDEALS: usize = 3;
const TOLERANCE: f32 = 1e-6;

/// All four checks, of what `encode` makes of a game for `observer`.
pub fn validate(
    game: &Game,
    observer: Seat,
    encode: impl Fn(&Game, Seat) -> Vec<f32>,
    rng: &mut Rng,
) -> Result<()> {
    let tensor = encode(game, observer);
    finite(&tensor)?;
    in_range(&tensor)?;
    consistent(&tensor, game, observer)?;
    hides(game, observer, encode, rng)
}

/// Fails on a NaN or an infinity.
pub fn finite(tensor: &[f32]) -> Result<()> {
    refuse(tensor.iter().position(|value| !value.is_finite()), "is not finite")
}

/// Fails on a cell outside -1 to 1.
pub fn in_range(tensor: &[f32]) -> Result<()> {
    refuse(tensor.iter().position(|value| value.abs() > 1.0), "is outside [-1, 1]")
}

/// Works out the supply, each zone, both collections and both scores from the game itself.
pub fn consistent(tensor: &[f32], game: &Game, observer: Seat) -> Result<()> {
    ensure!(tensor.len() == CHANNELS * COLUMNS, "the tensor has {} values", tensor.len());
    let (own, theirs) = (game.zones(observer), game.zones(observer.other()));
    let mut expected = vec![
        (13, 3, own.hand.size() as f32 / 20.0),
        (88, 0, game.score(observer) as f32 / 50.0),
        (100, 0, theirs.hand.size() as f32 / 20.0),
        (100, 1, theirs.deck.size() as f32 / 60.0),
        (100, 2, theirs.discard.size() as f32 / 60.0),
        (102, 0, game.score(observer.other()) as f32 / 50.0),
    ];
    for card in Card::ALL {
        let part = |counts: &Counts, whole: u32| f32::from(counts[card]) / whole.max(1) as f32;
        let share = |counts: Counts| part(&counts, counts.size());
        let column = [
            (10, part(game.supply(), card.pile_size().into())),
            (12, part(&own.hand, 20)),
            (27, share(own.deck)),
            (42, share(own.discard)),
            (72, part(&own.in_play, 20)),
            (87, share(own.owned())),
            (101, share(theirs.owned())),
        ];
        expected.extend(column.map(|(channel, value)| (channel, card as usize, value)));
    }
    let mut cells =
        expected.into_iter().map(|(channel, column, x)| (channel * COLUMNS + column, x));
    let wrong = cells.find(|&(at, value)| (tensor[at] - value.clamp(-1.0, 1.0)).abs() > TOLERANCE);
    refuse(wrong.map(|(at, _)| at), "does not match the game")
}

/// Deals the hidden cards again, and reorders both decks.
pub fn hides(
    game: &Game,
    observer: Seat,
    encode: impl Fn(&Game, Seat) -> Vec<f32>,
    rng: &mut Rng,
) -> Result<()> {
    let (tensor, mut other) = (encode(game, observer), game.clone());
    (0..REDEALS).try_for_each(|_| {
        other.redeal(observer, rng);
        let changed = encode(&other, observer).iter().zip(&tensor).position(|(a, b)| a != b);
        refuse(changed, "depends on hidden cards")
    })
}

fn refuse(cell: Option<usize>, fault: &str) -> Result<()> {
    match cell {
        Some(at) => bail!("channel {}, column {} {fault}", at / COLUMNS, at % COLUMNS),
        None => Ok(()),
    }
}
