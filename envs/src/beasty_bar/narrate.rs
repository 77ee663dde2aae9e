//! Positions and moves in words.

use deckhand_core::episode::Seat;
use deckhand_games::beasty_bar::{Card, Move, Species, View};

pub(super) fn position(view: &View) -> String {
    let (me, board) = (view.observer, &view.board);
    let list =
        |items: Vec<String>| if items.is_empty() { "nothing".into() } else { items.join(", ") };
    let pile = |cards: &[Card]| list(cards.iter().map(|&each| card(each, me)).collect());
    let rated = |species: Species| format!("({}, {} pts)", species.strength(), species.points());
    let queue =
        board.queue.iter().map(|&each| format!("{} {}", card(each, me), rated(each.species)));
    let hand = view.hand.iter().map(|&species| format!("{} {}", name(species), rated(species)));
    format!(
        "Turn {}. You have {} points, and they have {}.\n  Bar:     {}\n  Bounced: {}\n  Queue, from the gate: {}\n  Hand:    {}; {} more to draw",
        view.turn + 1,
        board.score(me),
        board.score(me.other()),
        pile(&board.bar),
        pile(&board.bounced),
        list(queue.collect()),
        list(hand.collect()),
        view.deck_size,
    )
}

/// A legal move of the view's observer.
pub(super) fn play(view: &View, chosen: Move, reader: Seat) -> String {
    let species = view.hand[usize::from(chosen.slot)];
    let queued = |place: u8| card(view.board.queue[usize::from(place)], reader);
    let copy = chosen.first.filter(|_| species == Species::Chameleon);
    let aim = match view.board.role(species, chosen) {
        (Species::Parrot, Some(place)) => format!(", bouncing {}", queued(place)),
        (_, Some(jump)) => format!(", jumping {jump}"),
        (_, None) => String::new(),
    };
    format!(
        "{}{}{aim}",
        name(species),
        copy.map(|place| format!(" as {}", queued(place))).unwrap_or_default()
    )
}

fn card(card: Card, reader: Seat) -> String {
    format!("{} {}", if card.owner == reader { "your" } else { "their" }, name(card.species))
}

fn name(species: Species) -> String {
    format!("{species:?}").to_lowercase()
}
