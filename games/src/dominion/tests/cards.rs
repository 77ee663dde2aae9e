//! A test for each card. Once nothing is left to play, a hand's Treasures play themselves.

use super::Move::{Buy, Discard, Gain, Play, TopDeck, Trash};
use super::*;

const ESTATES: &[Card] = &[Estate; 8];

macro_rules! treasures {
    ($($name:ident: $card:ident costs $cost:literal gives $coins:literal;)*) => {$(
        #[test]
        fn $name() {
            let game = against([&[$card, $card], &[], &[]], PLAIN);
            assert_eq!((game.turn.coins, $card.cost()), (2 * $coins, $cost));
            assert_eq!(game.own().in_play, cards(&[$card, $card]));
        }
    )*};
}

treasures! {
    copper: Copper costs 0 gives 1;
    silver: Silver costs 3 gives 2;
    gold: Gold costs 6 gives 3;
}

macro_rules! points {
    ($($name:ident: $card:ident costs $cost:literal scores $points:literal;)*) => {$(
        #[test]
        fn $name() {
            let mut game = against([&[Gold; 3], &[], &[]], PLAIN);
            game.turn.buys = 2;
            game.act(&[Buy(Some($card))]);
            assert_eq!((game.score(First), game.turn.coins), ($points, 9 - $cost));
        }
    )*};
}

points! {
    estate: Estate costs 2 scores 1;
    duchy: Duchy costs 5 scores 3;
    province: Province costs 8 scores 6;
    curse: Curse costs 0 scores -1;
}

macro_rules! bonuses {
    ($($name:ident: $card:ident draws $cards:literal leaves $means:expr;)*) => {$(
        #[test]
        fn $name() {
            let game = played([&[$card], ESTATES, &[]], PLAIN);
            assert_eq!((game.own().hand.size(), game.means()), ($cards, $means));
        }
    )*};
}

bonuses! {
    festival: Festival draws 0 leaves [2, 2, 2];
    laboratory: Laboratory draws 2 leaves [1, 1, 0];
    market: Market draws 1 leaves [1, 2, 1];
    smithy: Smithy draws 3 leaves [0, 1, 0];
    village: Village draws 1 leaves [2, 1, 0];
}

#[test]
fn artisan() {
    let mut game = played([&[Artisan, Estate], ESTATES, &[]], PLAIN);
    assert!(game.highest_cost() == Some(5) && !game.offered().contains(&None));
    game.act(&[Gain(Market)]);
    assert_eq!(game.offered(), [Some(Estate), Some(Market)]);
    game.act(&[TopDeck(Some(Market))]);
    assert_eq!((game.top(First), game.own().hand), ([Some(Market), None], cards(&[Estate])));
}

#[test]
fn bandit() {
    let rob = |deck| played([&[Bandit], &[], &[]], [&[Copper], deck, &[]]);
    let mut game = rob(&[Gold, Silver, Gold]);
    assert_eq!((game.to_move(), game.offered()), (Second, vec![Some(Silver), Some(Gold)]));
    game.act(&[Trash(Some(Silver))]);
    assert_eq!([game.trash, game.other().discard], [cards(&[Silver]), cards(&[Gold])]);
    assert_eq!((game.own().discard, game.to_move()), (cards(&[Gold]), First));
    assert_eq!(rob(&[Gold, Gold]).trash, cards(&[Gold]));
    assert_eq!(rob(&[Copper, Estate]).other().discard, cards(&[Copper, Estate]));
}

#[test]
fn bureaucrat() {
    let audit = |hand| played([&[Bureaucrat], &[], &[]], [hand, &[], &[]]);
    let mut game = audit(&[Estate, Gardens, Curse, Copper]);
    assert_eq!((game.to_move(), game.offered()), (Second, vec![Some(Estate), Some(Gardens)]));
    game.act(&[TopDeck(Some(Gardens))]);
    assert_eq!([game.top(First)[0], game.top(Second)[0]], [Some(Silver), Some(Gardens)]);
    assert!(game.news(First).any(|news| news == News::Shown(Second, cards(&[Gardens]))));
    let game = audit(&[Curse]);
    assert_eq!(game.other().hand, cards(&[Curse]));
    assert!(game.news(First).any(|news| news == News::Shown(Second, cards(&[Curse]))));
}

#[test]
fn cellar() {
    let mut game = played([&[Cellar, Estate, Duchy, Province], &[Curse], &[]], PLAIN);
    game.act(&[Discard(Some(Duchy))]);
    assert_eq!((game.offered(), game.own().deck.size()), (vec![Some(Province), None], 1));
    // The second draw shuffles the two discards.
    game.act(&[Discard(Some(Province))]);
    let Zones { hand, deck, discard, .. } = game.own();
    assert_eq!((hand[Curse], hand.size(), deck.size(), discard.size()), (1, 3, 1, 0));
    assert_eq!(game.means(), [1, 1, 0]);
}

#[test]
fn chapel() {
    let start = played([&[Chapel, Estate, Estate, Estate, Estate, Estate], &[], &[]], PLAIN);
    for (moves, trashed) in [(&[Trash(Some(Estate)); 4][..], 4), (&[Trash(None)], 0)] {
        let mut game = start.clone();
        game.act(moves);
        assert_eq!((game.trash[Estate], game.turn.phase), (trashed, Phase::Buy));
    }
}

#[test]
fn council_room() {
    let game = played([&[CouncilRoom], ESTATES, &[]], [&[Moat], &[Gold, Gold], &[]]);
    assert_eq!((game.own().hand.size(), game.means()), (4, [0, 2, 0]));
    assert_eq!(game.other().hand, cards(&[Moat, Gold]));
}

#[test]
fn gardens() {
    let score = |coppers| against([&[Gardens, Gardens, Gold], &vec![Copper; coppers], &[]], PLAIN);
    assert_eq!([6, 7, 16, 17].map(|coppers| score(coppers).score(First)), [0, 2, 2, 4]);
    assert_eq!(score(0).supply[Gardens], 8);
}

#[test]
fn harbinger() {
    let mut game = played([&[Harbinger], ESTATES, &[Gold, Curse]], PLAIN);
    assert_eq!(game.offered(), [Some(Gold), Some(Curse), None]);
    game.act(&[TopDeck(Some(Gold))]);
    assert_eq!((game.top(First)[0], game.own().discard), (Some(Gold), cards(&[Curse])));
    assert_eq!((game.own().hand.size(), game.means()), (1, [1, 1, 0]));
}

#[test]
fn library() {
    let mut game = played([&[Library, Estate], &[Smithy, Duchy, Village], ESTATES], PLAIN);
    game.act(&[Discard(Some(Smithy)), Discard(None)]);
    let Zones { hand, discard, .. } = game.own();
    assert_eq!((hand.size(), hand[Village], *discard), (7, 1, cards(&[Smithy])));
    assert_eq!(played([&[Library], &[Estate], &[]], PLAIN).own().hand.size(), 1);
}

#[test]
fn merchant() {
    let coins = |treasure| {
        let mut game = played([&[Merchant, Merchant, treasure, treasure], ESTATES, &[]], PLAIN);
        game.act(&[Play(Some(Merchant))]);
        assert_eq!(game.own().hand[Estate], 2);
        game.turn.coins
    };
    assert_eq!([coins(Silver), coins(Gold)], [6, 6]);
}

#[test]
fn militia() {
    let mut game = played([&[Militia], &[], &[]], [&[Gold, Gold, Copper, Estate, Duchy], &[], &[]]);
    assert!(game.to_move() == Second && !game.offered().contains(&None));
    game.act(&[Discard(Some(Duchy)), Discard(Some(Estate))]);
    assert_eq!((game.other().hand.size(), game.to_move(), game.means()), (3, First, [0, 1, 2]));
}

#[test]
fn mine() {
    let mut game = played([&[Mine, Copper, Silver, Estate], &[], &[]], PLAIN);
    assert_eq!(game.offered(), [Some(Copper), Some(Silver), None]);
    game.act(&[Trash(Some(Copper))]);
    assert_eq!(game.offered(), [Some(Copper), Some(Silver)]);
    game.act(&[Gain(Silver)]);
    assert_eq!((game.turn.coins, game.trash), (4, cards(&[Copper])));
}

#[test]
fn moat() {
    assert_eq!(played([&[Moat], ESTATES, &[]], PLAIN).own().hand.size(), 2);
    let defence: Cards = [&[Moat, Estate, Copper, Copper, Copper], &[Gold, Gold], &[]];
    for attack in Card::ALL.into_iter().filter(|card| card.is_attack()) {
        let [shielded, exposed] = [defence, [&[Estate; 5], defence[1], &[]]]
            .map(|victim| (played([&[attack], ESTATES, &[]], victim), against(PLAIN, victim)));
        assert_eq!(shielded.0.other(), shielded.1.other(), "{attack}");
        let shows_moat =
            |game: &Game| game.news(First).any(|news| news == News::Shown(Second, cards(&[Moat])));
        assert!(shows_moat(&shielded.0) && !shows_moat(&exposed.0), "{attack}");
        assert_ne!(exposed.0.other(), exposed.1.other(), "{attack}");
        assert_eq!((shielded.0.own(), shielded.0.means()), (exposed.0.own(), exposed.0.means()));
    }
}

#[test]
fn moneylender() {
    let start = played([&[Moneylender, Copper, Copper, Silver], &[], &[]], PLAIN);
    assert_eq!(start.offered(), [Some(Copper), None]);
    for (pick, coins) in [(Some(Copper), 6), (None, 4)] {
        let mut game = start.clone();
        game.act(&[Trash(pick)]);
        assert_eq!(game.turn.coins, coins);
    }
    assert_eq!(played([&[Moneylender], &[], &[]], PLAIN).turn.coins, 0);
}

#[test]
fn poacher() {
    let own: Cards = [&[Poacher, Duchy, Province], ESTATES, &[]];
    let game = played(own, PLAIN);
    assert_eq!((game.own().hand.size(), game.means()), (3, [1, 1, 1]));
    let mut game = against(own, PLAIN);
    (game.supply[Curse], game.supply[Moat]) = (0, 0);
    game.act(&[Play(Some(Poacher)), Discard(Some(Province)), Discard(Some(Estate))]);
    assert_eq!((game.own().hand, game.turn.phase), (cards(&[Duchy]), Phase::Buy));
}

#[test]
fn remodel() {
    let mut game = played([&[Remodel, Gold, Estate], &[], &[]], PLAIN);
    assert_eq!(game.offered(), [Some(Gold), Some(Estate)]);
    game.act(&[Trash(Some(Gold)), Gain(Province)]);
    assert_eq!([game.trash, game.own().discard], [cards(&[Gold]), cards(&[Province])]);
    assert_eq!(played([&[Remodel, Estate], &[], &[]], PLAIN).highest_cost(), Some(4));
    assert_eq!(played([&[Remodel], &[], &[]], PLAIN).turn.phase, Phase::Buy);
}

#[test]
fn sentry() {
    let start = played([&[Sentry], &[Estate, Curse, Gold, Duchy], &[]], PLAIN);
    let mut game = start.clone();
    game.act(&[Trash(Some(Curse)), Trash(None), Discard(Some(Gold))]);
    assert_eq!([game.trash, game.own().discard], [cards(&[Curse]), cards(&[Gold])]);
    assert_eq!((game.own().hand, game.means()), (cards(&[Estate]), [1, 1, 0]));
    for [upper, lower] in [[Gold, Curse], [Curse, Gold]] {
        let mut game = start.clone();
        game.act(&[Trash(None), Discard(None), TopDeck(Some(upper))]);
        assert_eq!(game.top(First), [Some(upper), Some(lower)]);
    }
}

#[test]
fn throne_room() {
    let mut game = played([&[ThroneRoom, ThroneRoom, Workshop, Festival], &[], &[]], PLAIN);
    game.act(&[Play(Some(ThroneRoom)), Play(Some(Workshop)), Gain(Silver), Gain(Estate)]);
    assert_eq!(game.offered(), [Some(Festival), None]);
    game.act(&[Play(Some(Festival))]);
    assert_eq!((game.means(), game.own().discard), ([4, 3, 4], cards(&[Silver, Estate])));
    assert_eq!(game.own().in_play.size(), 4);

    let mut game = played([&[ThroneRoom, Merchant, Silver], &[], &[]], PLAIN);
    game.act(&[Play(Some(Merchant))]);
    assert_eq!(game.turn.coins, 4);
}

#[test]
fn vassal() {
    let start = played([&[Vassal], &[Vassal, Festival], &[]], PLAIN);
    let mut game = start.clone();
    game.act(&[Play(Some(Vassal)), Play(Some(Festival))]);
    assert_eq!((game.means(), game.own().in_play.size()), ([2, 2, 6], 3));
    let mut game = start;
    game.act(&[Play(None)]);
    assert_eq!((game.means(), game.own().discard), ([0, 1, 2], cards(&[Vassal])));
    assert_eq!(played([&[Vassal], &[Gold], &[]], PLAIN).own().discard, cards(&[Gold]));
}

#[test]
fn witch() {
    for (curses, gained) in [(10, 1), (0, 0)] {
        let mut game = against([&[Witch], ESTATES, &[]], PLAIN);
        game.supply[Curse] = curses;
        game.act(&[Play(Some(Witch))]);
        assert_eq!((game.own().hand.size(), game.other().discard[Curse]), (2, gained));
    }
}

#[test]
fn workshop() {
    let mut game = played([&[Workshop], &[], &[]], PLAIN);
    assert!(game.highest_cost() == Some(4) && !game.offered().contains(&None));
    game.act(&[Gain(Smithy)]);
    assert_eq!((game.own().discard, game.supply[Smithy]), (cards(&[Smithy]), 9));
}
