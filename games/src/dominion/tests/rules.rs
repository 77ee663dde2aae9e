use std::cmp::Ordering;
use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::*;
use crate::{IllegalAction, Rng};

#[test]
fn every_action_has_its_number() {
    for action in 0..ACTIONS as u32 {
        assert_eq!(Move::from_action(action).map(Move::action), Some(action));
    }
    let moves =
        [Move::Discard(None), Move::Trash(None), Move::Buy(Some(Silver)), Move::Gain(Workshop)];
    assert_eq!(moves.map(Move::action), [66, 100, 104, 169]);
    assert!(Card::ALL.iter().enumerate().all(|(id, &card)| card as usize == id));
    let mut game = against(PLAIN, PLAIN);
    for action in [Move::Buy(Some(Gold)).action(), 204] {
        assert_eq!(game.play(action), Err(IllegalAction(action)));
    }
}

#[test]
fn cards_are_conserved_and_every_kind_of_choice_comes_up() {
    let (rng, mut asked) = (&mut Rng::seed_from_u64(0), BTreeSet::new());
    for seed in 0..300 {
        let mut game = Game::deal(seed, &Kingdom::default(), &[]);
        let all =
            |game: &Game| game.supply + game.trash + game.own().owned() + game.other().owned();
        let start = all(&game);
        assert_eq!(start[Copper], 60);
        // Dear cards are favoured, so that decks get rich enough to use and to rob.
        let weight = |chosen: &Move| 1 + u32::from(chosen.card().map_or(1, Card::cost)).pow(2);
        while let Ok(&chosen) = game.legal().choose_weighted(rng, weight) {
            assert!(game.legal().len() > 1);
            asked.extend(game.stack.last().map(|effect| (effect.cause, effect.task as u8)));
            game.act(&[chosen]);
            assert_eq!(all(&game), start);
            let loose = |zones: &Zones| (zones.looking + zones.aside).size();
            assert!(!game.stack.is_empty() || loose(game.own()) + loose(game.other()) == 0);
        }
        assert!(game.result().is_some());
    }
    assert_eq!(asked.len(), 21, "{asked:?}");
}

#[test]
fn the_discard_pile_is_shuffled_only_when_a_card_is_needed() {
    let discards = |deck| played([&[Smithy], deck, &[Duchy; 4]], PLAIN).own().discard.size();
    assert_eq!([discards(&[Estate; 3]), discards(&[Estate; 2])], [4, 0]);
}

#[test]
fn the_game_ends_with_the_turn_that_empties_a_third_pile() {
    let mut game = played([&[Festival], &[], &[]], PLAIN);
    (game.supply[Curse], game.supply[Cellar], game.supply[Moat]) = (0, 0, 1);
    game.act(&[Move::Buy(Some(Moat))]);
    assert_eq!(game.result(), None);
    game.act(&[Move::Buy(None)]);
    assert!(game.result().is_some() && game.legal().is_empty());
}

#[test]
fn a_tie_goes_to_the_player_with_fewer_turns() {
    let (rich, ahead): (Cards, Cards) = ([&[Gold; 3], &[], &[]], [&[Province], &[], &[]]);
    let last = Move::Buy(Some(Province));
    for (mut game, moves, result) in [
        (against(rich, ahead), &[last][..], Ordering::Less),
        (against(ahead, rich), &[Move::Buy(None), last], Ordering::Equal),
    ] {
        game.supply[Province] = 1;
        game.act(moves);
        assert_eq!(game.result(), Some(result));
    }
}

#[test]
fn history_hides_the_other_players_private_picks() {
    let after = |card| {
        let mut game = played([&[Militia], &[], &[]], [&[Gold, Copper, Estate, Duchy], &[], &[]]);
        game.act(&[Move::Discard(Some(card))]);
        game
    };
    assert_eq!(after(Gold).view(First), after(Estate).view(First));
    assert_eq!(after(Gold).view(Second).history.events[0].card, Some(Gold));

    let after = |card| {
        let mut game = played([&[Harbinger], &[Estate], &[Gold, Duchy]], PLAIN);
        game.act(&[Move::TopDeck(Some(card))]);
        game
    };
    assert_eq!(after(Gold).view(Second), after(Duchy).view(Second));
    let turned_up = played([&[Vassal], &[Gold], &[]], PLAIN);
    assert_eq!(turned_up.view(Second).history.events[0].card, Some(Gold));
}

#[test]
fn a_kingdom_is_named_completed_and_given_what_bots_need() {
    let draw = |text: &str, needed: &[Card], seed| {
        let kingdom: Kingdom = text.parse().unwrap();
        assert_eq!(kingdom.to_string().parse(), Ok(kingdom.clone()));
        kingdom.draw(needed, &mut Rng::seed_from_u64(seed)).kingdom().to_vec()
    };
    let first = [Cellar, Market, Merchant, Militia, Mine, Moat, Remodel, Smithy, Village];
    assert_eq!(draw("First", &[Smithy], 0), [&first[..], &[Workshop]].concat());
    assert_eq!(draw("first", &[Witch, Witch], 0), [&first[..], &[Witch]].concat());
    let drawn: Vec<_> = (0..50).map(|seed| draw("throne room, COUNCIL-ROOM", &[], seed)).collect();
    assert!(drawn.iter().all(|cards| cards.contains(&ThroneRoom) && cards.contains(&CouncilRoom)));
    assert_eq!(drawn.iter().flatten().collect::<BTreeSet<_>>().len(), 26);

    let error = |text: &str| text.parse::<Kingdom>().unwrap_err();
    assert_eq!(error("gold"), KingdomError::Unknown("gold".into()));
    assert_eq!(error("moat,Moat"), KingdomError::Repeated(Moat));
    let eleven: Vec<_> = Card::ALL[7..18].iter().map(Card::to_string).collect();
    assert_eq!(error(&eleven.join(",")), KingdomError::TooMany);
}
