//! Positions and moves in words.

use deckhand_core::episode::Seat;
use deckhand_games::dominion::{Card, Counts, Deed, Effect, Event, Move, News, Task, View};

pub(super) fn position(view: &View) -> String {
    let View { turn, supply, own, opponent, .. } = view;
    let owned = own.owned();
    let pile = |&card: &Card| format!("{card} ${} ({})", card.cost(), supply[card]);
    let piles = |cards: &[Card]| cards.iter().map(pile).collect::<Vec<_>>().join(", ");
    let all = view.piles.all();
    let rows = [
        ("Supply:", piles(&all[..7])),
        ("Kingdom:", piles(&all[7..12])),
        ("", piles(&all[12..])),
        ("They own:", list(&opponent.owned)),
        ("You own:", list(&owned)),
        ("In play:", list(&own.in_play)),
        ("Hand:", list(&own.hand)),
        ("Looking at:", list(&own.looking)),
    ];
    let rows = rows.iter().filter(|row| !row.1.is_empty());
    let rows: String = rows.map(|(name, text)| format!("\n  {name:<12}{text}")).collect();
    let means = format!("Actions {}, buys {}, coins {}.", turn.actions, turn.buys, turn.coins);
    format!(
        "Turn {}. You have {} points, and they have {}.{rows}\n  {}{}",
        turn.number,
        owned.points(),
        opponent.owned.points(),
        if view.is_own_turn() { &means } else { "It is their turn." },
        view.question().map(question).unwrap_or_default(),
    )
}

/// For the player who is choosing.
pub(super) fn play(view: &View, chosen: Move) -> String {
    let is_library = view.question().is_some_and(|effect| effect.cause == Card::Library);
    match chosen {
        Move::Play(Some(card)) => format!("play {card}"),
        Move::Discard(Some(card)) if is_library => format!("set {card} aside"),
        Move::Discard(Some(card)) => format!("discard {card}"),
        Move::Trash(Some(card)) => format!("trash {card}"),
        Move::Buy(Some(card)) => format!("buy {card}"),
        Move::Gain(card) => format!("gain {card}"),
        Move::TopDeck(Some(card)) => format!("put {card} on the deck"),
        Move::Discard(None) if is_library => "keep it".into(),
        Move::Discard(None) => "discard no more".into(),
        Move::Trash(None) => "trash no more".into(),
        Move::Play(None) | Move::TopDeck(None) => "decline".into(),
        Move::EndActions => "go on to buying".into(),
        Move::Buy(None) => "end the turn".into(),
    }
}

fn question(Effect { cause, task, limit, .. }: Effect) -> String {
    let request = match (cause, task) {
        (Card::Cellar, _) => "discard cards, in the order listed, to draw as many".into(),
        (Card::Chapel, _) => "trash up to four cards, in the order listed".into(),
        (Card::Sentry, Task::TopDeck) => "choose the upper card".into(),
        (Card::Library, _) => "keep this Action, or set it aside".into(),
        (_, Task::Gain) => format!("gain a card costing up to {limit}"),
        (_, Task::Discard) => "choose a card to discard".into(),
        (_, Task::Trash) => "choose a card to trash".into(),
        (_, Task::TopDeck) => "choose a card to put on your deck".into(),
        (_, Task::Play | Task::Resolve) => "choose an Action to play".into(),
    };
    format!(" {cause}: {request}.")
}

pub(super) fn news(news: News, reader: Seat) -> String {
    let (seat, what) = match news {
        News::Event(event) => (event.seat, deed(event)),
        News::Shown(seat, Counts::NONE) => (seat, "show an empty hand".into()),
        News::Shown(seat, cards) => (seat, format!("show {}", list(&cards))),
    };
    format!("{} {what}.", if seat == reader { "You" } else { "They" })
}

fn deed(Event { deed, card, .. }: Event) -> String {
    let card = card.map_or("a card".into(), |card| card.to_string());
    match deed {
        Deed::Play => format!("play {card}"),
        Deed::Buy => format!("buy {card}"),
        Deed::Gain => format!("gain {card}"),
        Deed::Discard => format!("discard {card}"),
        Deed::Trash => format!("trash {card}"),
        Deed::TopDeck => format!("put {card} on the deck"),
        Deed::EndTurn => "end the turn".into(),
    }
}

fn list(counts: &Counts) -> String {
    let kinds: Vec<_> = counts.kinds().map(|card| format!("{} {card}", counts[card])).collect();
    kinds.join(", ")
}
