//! Events and Ancients.

use std::collections::BTreeSet;

use super::super::rules::event::Form;
use super::super::sphere;
use super::super::tables::AncientId;
use super::super::tables::RunRelicId::*;
use super::*;
use crate::sts2::tables::{CardId, PotionId};

#[test]
fn the_manual_lists_what_is_left_out() {
    let manual = include_str!("../../../../../docs/run-simulator.md");
    let section =
        manual.split("\n#").find(|it| it.starts_with("## Options that are never")).unwrap();
    let mut listed = BTreeSet::new();
    for row in section.lines().filter(|line| line.starts_with("| `")) {
        let mut ids = row.split('`').skip(1).step_by(2);
        let owner = ids.next().unwrap();
        listed.extend(ids.map(|id| (owner, id)));
    }
    let mut left_out = BTreeSet::new();
    for ancient in AncientId::ALL {
        let gifts = ancient.def().gifts().filter(|gift| gift.is_left_out);
        left_out.extend(gifts.map(|gift| (ancient.name(), gift.relic.name())));
    }
    for event in EventId::ALL {
        let options = event.def().options.iter().filter(|it| matches!(it.form, Form::LeftOut));
        left_out.extend(options.map(|option| (event.name(), option.key)));
    }
    assert_eq!(listed, left_out);
}

#[test]
fn events_wait_for_their_conditions_and_repeat_only_when_none_is_left() {
    use EventId::{BUGSLAYER, TEA_MASTER, THIS_OR_THAT};
    let mut run = holding(1, &[]);
    run.act.events = vec![TEA_MASTER, BUGSLAYER, THIS_OR_THAT];
    for gold in [149, 150, 150, 0] {
        run.hero.gold = gold;
        visit(&mut run, RoomKind::Event);
    }
    assert_eq!(run.seen_events, [BUGSLAYER, THIS_OR_THAT, TEA_MASTER, BUGSLAYER]);
}

#[test]
fn an_option_that_kills_is_offered_only_if_all_do() {
    let options = |event, hp, relics: &[RunRelicId]| {
        let mut run = holding(1, relics);
        (run.hero.hp, run.hero.max_hp) = (hp, hp);
        meet(&mut run, event);
        offered(&run).len()
    };
    assert_eq!([18, 19].map(|hp| options(EventId::JUNGLE_MAZE_ADVENTURE, hp, &[])), [1, 2]);
    assert_eq!([15, 16].map(|hp| options(EventId::HUNGRY_FOR_MUSHROOMS, hp, &[])), [1, 2]);
    assert_eq!([13, 14].map(|hp| options(EventId::DROWNING_BEACON, hp, &[LIZARD_TAIL])), [1, 2]);
    for saviour in [TUNGSTEN_ROD, LIZARD_TAIL] {
        assert_eq!(options(EventId::JUNGLE_MAZE_ADVENTURE, 18, &[saviour]), 2);
    }

    let mut run = holding(1, &[]);
    run.hero.hp = 6;
    // It asks for a potion or for 6 HP.
    meet(&mut run, EventId::STONE_OF_ALL_TIME);
    run.advance();
    assert_eq!(run.result().map(|result| result.cause), Some("STONE_OF_ALL_TIME"));
}

#[test]
fn a_fairy_saves_before_lizard_tail() {
    let mut run = holding(1, &[LIZARD_TAIL]);
    run.hero.potions.push(PotionId::FAIRY_IN_A_BOTTLE);
    for hp in [21, 35, 0] {
        perform(&mut run, Effect::LoseHp(99));
        assert_eq!(run.hero.hp, hp);
    }
}

#[test]
fn repeated_options_grow_dearer_until_they_would_kill() {
    for (event, key, expected) in [
        (EventId::SLIPPERY_BRIDGE, 1, &[67, 63, 58, 52, 45, 37, 28, 18, 7][..]),
        (EventId::ABYSSAL_BATHS, 0, &[69, 67, 64, 60, 55, 49, 42, 34, 25, 15, 4]),
        (EventId::TABLET_OF_TRUTH, 0, &[67, 61, 49, 25, 1]),
    ] {
        let (mut run, mut hps) = (holding(1, &[]), Vec::new());
        meet(&mut run, event);
        while run.option_count() == 2 {
            run.take(key);
            settle(&mut run);
            hps.push(run.hero.hp);
        }
        assert_eq!(hps, expected);
    }
}

#[test]
fn the_bridge_names_a_new_card_each_time_and_takes_the_last_named() {
    let mut run = holding(1, &[]);
    set_deck(&mut run, &["STRIKE_SILENT", "DASH", "GREED", "STRIKE_SILENT"]);
    meet(&mut run, EventId::SLIPPERY_BRIDGE);
    assert_eq!(offered(&run), ["Overcome (Dash)", "Hold On"]);
    pick(&mut run, "Hold On");
    pick(&mut run, "Overcome (Strike)");
    assert_eq!(run.hero.deck.len(), 3);
    assert!(run.hero.has_card(CardId::DASH));
}

#[test]
fn the_conveyor_changes_its_dish_and_every_fifth_is_the_salad() {
    let (mut run, mut dishes) = (holding(1, &[SOZU]), Vec::new());
    run.hero.gold = 4_000;
    meet(&mut run, EventId::ENDLESS_CONVEYOR);
    play_room(&mut run, |screen| {
        dishes.extend(screen.options[0].id.clone().filter(|_| screen.kind == ScreenKind::Event));
        0
    });
    assert!(dishes.pop().unwrap() == "LEAVE" && dishes.len() >= 100 && run.hero.gold < 40);
    assert!(dishes.windows(2).all(|pair| pair[0] != pair[1]));
    assert!((1..).zip(&dishes).all(|(nth, dish)| (dish == "SEAPUNK_SALAD") == (nth % 5 == 0)));
}

#[test]
fn the_trader_takes_the_relic_that_it_names() {
    let tradable = [ANCHOR, KUNAI, BREAD, LANTERN, SHOVEL];
    let mut run = holding(1, &[&tradable[..], &[MANGO, SAI]].concat());
    meet(&mut run, EventId::RELIC_TRADER);
    let options = run.screen().unwrap().options;
    let relic = |id: &Option<_>| RunRelicId::parse(id.as_deref().unwrap()).unwrap();
    assert!(options.iter().all(|option| tradable.contains(&relic(&option.item))));
    assert_eq!(options.iter().map(|it| &it.item).collect::<BTreeSet<_>>().len(), 3);
    pick(&mut run, "Trade");
    assert!(run.hero.holds(relic(&options[0].id)) && !run.hero.holds(relic(&options[0].item)));
}

#[test]
fn the_fake_merchant_leaves_what_he_has_not_sold() {
    let mut run = holding(1, &[]);
    run.hero.potions.push(PotionId::FOUL_POTION);
    meet(&mut run, EventId::FAKE_MERCHANT);
    let price = run.screen().unwrap().options[0].price;
    assert!(run.option_count() == 8 && (43..=58).contains(&price));
    pick(&mut run, "Buy Fake");
    pick(&mut run, "Throw");
    play_room(&mut run, last);
    assert_eq!((run.hero.relics.len(), run.hero.gold), (1 + 6 + 1, 99 - price + 300));
}

#[test]
fn a_potion_buys_upgraded_cards_of_its_rarity_and_one_type() {
    let mut run = holding(1, &[]);
    run.hero.potions = vec![PotionId::FIRE_POTION, PotionId::DUPLICATOR];
    meet(&mut run, EventId::THE_FUTURE_OF_POTIONS);
    pick(&mut run, "Give Duplicator");
    let cards: Vec<_> =
        run.floors()[1].cards_offered.iter().flat_map(|id| Card::parse(id)).collect();
    let wanted = (true, PotionId::DUPLICATOR.def().rarity, cards[0].def().kind);
    assert!(cards.iter().all(|card| (card.upgraded, card.def().rarity, card.def().kind) == wanted));
    assert_eq!((cards.len(), &run.hero.potions[..]), (3, &[PotionId::FIRE_POTION][..]));
}

#[test]
fn the_book_can_be_left_only_if_it_fits_no_card() {
    for (card, expected) in [("GREED", "No Options"), ("FOOTWORK", "Read Entire Book")] {
        let mut run = holding(1, &[]);
        set_deck(&mut run, &[card]);
        meet(&mut run, EventId::SELF_HELP_BOOK);
        assert_eq!(offered(&run), [expected]);
    }
}

#[test]
fn the_outline_of_the_sphere_is_its_rounded_mean() {
    let mut run = holding(1, &[]);
    meet(&mut run, EventId::CRYSTAL_SPHERE);
    let (screen, mut rng) = (run.screen().unwrap(), Rng::seed_from_u64(0));
    for (option, probes) in screen.options.iter().zip([3, 6]) {
        let mut sums = [0; 5];
        for effect in (0..1_000).flat_map(|_| sphere::play(probes, &mut rng)) {
            match effect {
                Effect::Gold(gold, _) => sums[0] += gold,
                Effect::Cards(_) => sums[1] += 1,
                Effect::PotionOfRarity(_) => sums[2] += 1,
                Effect::RandomRelic => sums[3] += 1,
                _ => sums[4] += 1,
            }
        }
        let Outline { gold, cards, potions, relics, .. } = outline(&screen, option);
        let [found, others @ ..] = sums.map(|sum| (sum + 500) / 1_000);
        assert!((gold + option.price - found).abs() <= 5, "{found}");
        assert_eq!(others, [cards, potions, relics, 0]);
    }
}

#[test]
fn neow_ends_with_a_price_and_never_pairs_it_with_a_boon_that_it_bars() {
    let mut offers = BTreeSet::new();
    for (run, _) in runs(3_000) {
        assert_eq!(run.state().hp, if run.ascension() < 2 { 70 } else { 56 });
        let ids: Vec<_> = run.screen().unwrap().options.into_iter().flat_map(|it| it.id).collect();
        let (price, boons) = ids.split_last().unwrap();
        offers.extend(boons.iter().map(|boon| (boon.to_string(), price.to_string())));
    }
    // Kaleidoscope is left out of the 19 boons, and 8 pairs are barred.
    assert_eq!(offers.len(), 18 * 10 - 8);
    assert!(!offers.contains(&("GOLDEN_PEARL".into(), "CURSED_PEARL".into())));
}
