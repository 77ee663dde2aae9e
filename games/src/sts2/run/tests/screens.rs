//! Screens in words and in outline, records, and what a seed fixes.

use super::super::tables::RunRelicId::*;
use super::*;
use crate::sts2::tables::PotionId;

fn played(seed: u64, player: u64) -> Vec<FloorRecord> {
    let mut run = Run::new(seed, 3).unwrap();
    play_by_fiat(&mut run, &mut Rng::seed_from_u64(player), |_| {});
    run.floors()
}

#[test]
fn a_seed_and_the_choices_fix_the_run_and_a_clone_goes_the_same_way() {
    assert_eq!(played(1, 1), played(1, 1));
    assert_ne!(played(1, 1), played(2, 1));
    let mut run = Run::new(1, 0).unwrap();
    run.choose(0).unwrap();
    let mut runs = [run.clone(), run];
    let steps = runs.each_mut().map(|run| run.play_randomly(&mut Rng::seed_from_u64(0)));
    assert!(steps[0] == steps[1] && runs[0].floors() == runs[1].floors());
}

#[test]
fn different_players_meet_the_same_encounters_in_the_same_order() {
    let [one, other] = [1, 2].map(|player| played(5, player));
    assert_ne!(one, other);
    for act in 1..=3 {
        for room in [RoomKind::Ancient, RoomKind::Monster, RoomKind::Elite, RoomKind::Boss] {
            let met = |floors: &[FloorRecord]| -> Vec<_> {
                let floors = floors.iter().filter(|floor| (floor.act, floor.room) == (act, room));
                floors.map(|floor| floor.encounter.or(floor.event)).collect()
            };
            assert!(met(&one).iter().zip(met(&other)).all(|(one, other)| *one == other));
        }
    }
    assert_eq!(one[1].cards_offered, other[1].cards_offered);
}

#[test]
fn bad_calls_are_refused() {
    assert_eq!(Run::new(0, 11).err(), Some(SetupError::Ascension(11)));
    let mut run = Run::new(1, 0).unwrap();
    let (before, options) = (run.screen(), run.option_count());
    assert_eq!(run.choose(3), Err(IllegalChoice::NoSuchOption { index: 3, options }));
    run.finish_fight();
    assert_eq!(run.screen(), before);
    run.give_up();
    assert_eq!((run.phase(), run.result().unwrap().cause), (Phase::Over, "NEOW"));
}

#[test]
fn ascension_changes_the_start() {
    let start = |ascension| {
        let state = Run::new(1, ascension).unwrap().state();
        let elites = state.map.iter().filter(|node| node.kind == NodeKind::Elite).count();
        (elites, state.potion_slots, state.deck.len())
    };
    assert_eq!(
        [0, 1, 3, 4, 5].map(start),
        [(5, 3, 12), (8, 3, 12), (8, 3, 12), (8, 2, 12), (8, 2, 13)]
    );
}

#[test]
fn a_floor_is_recorded_as_it_was_left() {
    let mut run = holding(1, &[]);
    meet(&mut run, EventId::BYRDONIS_NEST);
    run.choose(0).unwrap();
    run.choose(0).unwrap();
    let mut record = serde_json::to_value(&run.floors()[1]).unwrap();
    assert_eq!(record["chosen"].as_array_mut().unwrap().pop().unwrap()["kind"], "travel");
    let expected = serde_json::json!({
        "floor": 2, "act": 1, "node": "unknown", "room": "event", "hp": 77, "max_hp": 77,
        "gold": 99, "gold_offered": 0, "event": "BYRDONIS_NEST", "cards_offered": [],
        "relics_gained": [], "chosen": [{"kind": "act", "id": "EAT", "price": 0}],
    });
    assert_eq!(record, expected);
}

#[test]
fn a_full_belt_asks_and_fruit_juice_is_drunk_to_make_room() {
    let mut run = holding(1, &[]);
    run.hero.potions = vec![PotionId::FIRE_POTION, PotionId::FRUIT_JUICE, PotionId::FIRE_POTION];
    perform(&mut run, Effect::Potion(PotionId::GAMBLERS_BREW));
    assert_eq!(title(&run.screen().unwrap()), "No room for Gambler's Brew");
    assert_eq!(offered(&run), ["Discard Fire Potion", "Discard Fruit Juice", "Skip"]);
    pick(&mut run, "Discard Fruit Juice");
    assert_eq!((run.hero.max_hp, run.hero.potions[2]), (75, PotionId::GAMBLERS_BREW));
}

fn screen(kind: ScreenKind, subject: &'static str, options: Vec<RunOption>) -> Screen {
    let run = RunState { hp: 60, ..holding(1, &[REGAL_PILLOW]).state() };
    Screen {
        subject: (!subject.is_empty()).then(|| subject.into()),
        ..Screen::new(kind, run, options)
    }
}

#[test]
fn screens_are_put_in_a_players_words() {
    use {OptionKind as O, ScreenKind as S};
    for (kind, subject, option, id, price, heading, words) in [
        (S::Shop, "", O::TakeCard, "FOOTWORK", 75, "Shop", "Buy Footwork (75 gold)"),
        (S::Deck, "", O::UpgradeCard, "NEUTRALIZE", 0, "Upgrade a card", "Upgrade Neutralize"),
        (
            S::Deck,
            "SHARP",
            O::EnchantCard,
            "CARD.DASH+",
            0,
            "Enchant a card with Sharp",
            "Enchant Dash+",
        ),
        (S::Rest, "", O::Rest, "HEAL", 0, "Rest site", "Rest"),
        (S::Event, "SUNKEN_STATUE", O::Act, "GRAB_SWORD", 0, "Sunken Statue", "Grab Sword"),
        (S::Event, "LOST_WISP", O::Act, "CLAIM", 0, "Lost Wisp", "Capture the Wisp"),
        (S::Ancient, "PAEL", O::TakeRelic, "PAELS_EYE", 0, "Pael", "Take Pael's Eye"),
    ] {
        let screen = screen(kind, subject, vec![RunOption::named(option, id).priced(price)]);
        assert_eq!([title(&screen), describe(&screen, &screen.options[0])], [heading, words]);
        assert!(knows(&screen, &screen.options[0]), "{words}");
    }
    let step = |col| RunOption::travel(Place { row: 6, col }, NodeKind::Elite);
    let map = screen(S::Map, "", vec![step(1), step(5), step(2)]);
    let words: Vec<_> = map.options.iter().map(|option| describe(&map, option)).collect();
    assert_eq!(words, ["Elite (left)", "Elite (right)", "Elite (middle)"]);
}

#[test]
fn what_the_tables_lack_is_unknown_and_has_no_outline() {
    use OptionKind::*;
    let kinds = [
        Travel,
        TakeCard,
        TakeBundle,
        TakeRelic,
        TakePotion,
        DiscardPotion,
        Rest,
        Act,
        RemoveCard,
        UpgradeCard,
        TransformCard,
        EnchantCard,
        CopyCard,
    ];
    for id in ["", "_", "+", "@:", "é_ß 1", "BASH+@X:999", "KALEIDOSCOPE", "IRONCLAD"] {
        for (kind, subject) in
            kinds.into_iter().flat_map(|it| [(it, id), (it, "COLORFUL_PHILOSOPHERS")])
        {
            let option = RunOption { cards: vec![id.into()], ..RunOption::named(kind, id) };
            let screen = screen(ScreenKind::Event, subject, vec![option.clone().priced(i32::MAX)]);
            assert!(describe(&screen, &screen.options[0]).ends_with("gold)"));
            assert_eq!(title(&screen) == "Event", subject.is_empty());
            assert!(!knows(&screen, &option), "{option:?}");
            assert_eq!(outline(&screen, &screen.options[0]), Outline::default());
        }
    }
    assert_eq!(event_options("NO_SUCH_EVENT").count(), 0);
    assert!(event_options("TABLET_OF_TRUTH").eq(["DECIPHER_1", "SMASH", "DECIPHER", "GIVE_UP"]));
}

#[test]
fn outlines_read_the_screen() {
    let of = |kind, subject, option: RunOption| outline(&screen(kind, subject, vec![]), &option);
    let none = Outline::default();
    let rest = RunOption::named(OptionKind::Rest, "HEAL");
    assert_eq!(of(ScreenKind::Rest, "", rest), Outline { hp: 10, ..none });
    let mango = RunOption::named(OptionKind::TakeRelic, "MANGO").priced(250);
    let expected = Outline { hp: 14, max_hp: 14, gold: -250, relics: 1, ..none };
    assert_eq!(of(ScreenKind::Shop, "", mango), expected);
    let pandora = RunOption::named(OptionKind::TakeRelic, "PANDORAS_BOX");
    assert_eq!(
        of(ScreenKind::Ancient, "DARV", pandora),
        Outline { transforms: 10, relics: 1, ..none }
    );
    let tribute = RunOption::named(OptionKind::Act, "OFFER_TRIBUTE");
    assert_eq!(
        of(ScreenKind::Event, "LUMINOUS_CHOIR", tribute),
        Outline { gold: -124, relics: 1, ..none }
    );

    let act = RunOption::named(OptionKind::Act, "GROUP").priced(i32::MAX);
    let mut odd = screen(ScreenKind::Event, "MORPHIC_GROVE", vec![]);
    (odd.run.hp, odd.run.max_hp, odd.run.gold) = (i32::MIN, i32::MAX, i32::MAX);
    assert!(outline(&odd, &act).gold < 0);
}

/// From every page that random choices reach, each option is played up to the next page.
#[test]
fn the_outline_of_each_event_option_is_what_it_gives() {
    let mut compared = 0;
    for (&event, seed) in
        EventId::ALL.iter().flat_map(|event| (0..12).map(move |seed| (event, seed)))
    {
        let mut run = holding(seed, &[ANCHOR, KUNAI, BREAD, LANTERN, SHOVEL]);
        (run.hero.hp, run.hero.gold, run.hero.potion_slots) = (40, 400, 10);
        run.hero.potions = vec![PotionId::FIRE_POTION, PotionId::FOUL_POTION];
        RunRelicId::ALL.iter().for_each(|&id| run.bags.strike_out(id));
        let mut rng = Rng::seed_from_u64(seed);
        meet(&mut run, event);
        // These have keys that several pages share, a cost that grows, or a game of chance.
        use EventId::{ABYSSAL_BATHS, CRYSTAL_SPHERE, TABLET_OF_TRUTH, WAR_HISTORIAN_REPY};
        let pages = match event {
            CRYSTAL_SPHERE | WAR_HISTORIAN_REPY => 0,
            ABYSSAL_BATHS | TABLET_OF_TRUTH => 1,
            _ => 4,
        };
        for _ in 0..pages {
            let Some(screen) = run.screen() else { break };
            let (place, before) = (rng.random_range(0..screen.options.len()), run.hero.clone());
            let expected = outline(&screen, &screen.options[place]);
            run.take(place);
            settle(&mut run);
            let is_sub_page = matches!(event, EventId::DOLL_ROOM | EventId::TINKER_TIME);
            while run.screen().is_some_and(|it| it.kind != ScreenKind::Event || is_sub_page) {
                pick(&mut run, "");
            }
            assert_eq!(expected.fights, i32::from(run.fight.is_some()), "{screen:?}");
            if run.fight.is_some() {
                break;
            }
            let hero = &run.hero;
            let more = |count: fn(&Hero) -> usize| count(hero) as i32 - count(&before) as i32;
            let cards = expected.cards + expected.curses - expected.removals;
            assert_eq!(
                [expected.hp, expected.max_hp, cards, expected.relics, expected.potions],
                [
                    hero.hp - before.hp,
                    hero.max_hp - before.max_hp,
                    more(|hero| hero.deck.len()),
                    more(|hero| hero.relics.len()),
                    more(|hero| hero.potions.len()),
                ],
                "{event:?} {:?}",
                screen.options[place],
            );
            // The widest roll is 30 either way.
            assert!((hero.gold - before.gold - expected.gold).abs() <= 30, "{screen:?}");
            compared += 1;
        }
    }
    assert!(compared > 600, "{compared}");
}
