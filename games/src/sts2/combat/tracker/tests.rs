use rand::seq::{IndexedRandom, index};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::Rng;
use crate::sts2::Curriculum;
use crate::sts2::protocol::{Purpose, Request};
use crate::sts2::state::{Card, Id, Power, Relic};
use crate::sts2::tables::{PowerId, RelicId};

fn deal(seed: u64) -> Setup {
    static CURRICULUM: std::sync::LazyLock<Curriculum> =
        std::sync::LazyLock::new(|| Curriculum::parse(Curriculum::BUILT_IN).unwrap());
    CURRICULUM.setup(12, seed, None).unwrap()
}

fn setup(encounter: &'static str, deck: &[&'static str]) -> Setup {
    let deck = deck.iter().map(|&id| id.into()).collect();
    Setup { encounter: encounter.into(), deck, relics: vec![], ascension: 0, ..deal(0) }
}

fn picking(combat: &Combat) -> Option<Picking> {
    combat.prompt().map(|prompt| Picking {
        purpose: prompt.purpose(),
        places: prompt.options.iter().map(|&place| place.into()).collect(),
        min: prompt.min_select,
        max: prompt.max_select,
    })
}

/// Ends the turn only when nothing else is left, so that fights get somewhere.
fn random_answer(combat: &Combat, rng: &mut Rng) -> Answer {
    match combat.request() {
        Request::Choice(choice) => {
            let count = rng.random_range(choice.min_select..=choice.max_select);
            Answer::Choose(index::sample(rng, choice.options.len(), count).into_vec())
        }
        _ => Answer::Act(*combat.legal_actions()[1..].choose(rng).unwrap_or(&Action::EndTurn)),
    }
}

/// Without the orders that a state does not keep.
fn sorted(mut state: State) -> State {
    state.discard_pile.sort();
    state.exhaust_pile.sort();
    let powers = state.enemies.iter_mut().map(|enemy| &mut enemy.powers);
    powers.chain([&mut state.player.powers]).for_each(|list| list.sort_by(|a, b| a.id.cmp(&b.id)));
    state
}

#[derive(Default, Debug)]
struct Counts {
    questions: usize,
    obstacles: usize,
    checks: usize,
    failures: Vec<(u64, &'static str)>,
    /// Decisions at which the simulated fight did not look like the real one.
    unlike: Vec<u64>,
}

/// Follows random play. `show` turns the true state into the one that the game sends.
fn follow(fights: u64, tells_deal: bool, tells_moves: bool, show: impl Fn(&mut State)) -> Counts {
    let mut counts = Counts::default();
    for seed in 0..fights {
        let (setup, rng) = (deal(seed), &mut Rng::seed_from_u64(seed));
        let mut real = Combat::new(&setup).unwrap();
        let mut tracker = Tracker::new(tells_deal.then_some(setup));
        for _ in 0..200 {
            if real.outcome().is_some() {
                break;
            }
            let mut state = real.state();
            show(&mut state);
            let Sighting { combat, checks } = tracker.observe(&state, picking(&real).as_ref());
            counts.questions += 1;
            counts.checks += checks.len();
            counts.failures.extend(checks.iter().filter(|it| !it.has_held).map(|it| (seed, it.id)));
            match combat {
                Ok(combat) if real.prompt().is_none() => {
                    let mut ours = combat.state();
                    show(&mut ours);
                    if sorted(ours) != sorted(state)
                        || combat.legal_actions() != real.legal_actions()
                    {
                        counts.unlike.push(seed);
                    }
                }
                Ok(combat) => assert_eq!(picking(combat), picking(&real)),
                Err(_) => counts.obstacles += 1,
            }
            let answer = random_answer(&real, rng);
            if tells_moves {
                tracker.answered(&answer);
            }
            real.answer(&answer).unwrap();
        }
    }
    counts
}

type Show = fn(&mut State);

fn without_upgrades(state: &mut State) {
    for pile in [&mut state.draw_pile, &mut state.discard_pile, &mut state.exhaust_pile] {
        pile.iter_mut().for_each(|id| *id = id.trim_end_matches('+').to_owned().into());
    }
}

fn without_piles(state: &mut State) {
    state.draw_size = Some(std::mem::take(&mut state.draw_pile).len() as i32);
    state.discard_size = Some(std::mem::take(&mut state.discard_pile).len() as i32);
    state.exhaust_pile.clear();
}

#[test]
fn every_prediction_holds_against_the_simulator_itself() {
    let counts = follow(1500, true, true, |_| {});
    assert_eq!((&counts.failures[..], counts.obstacles), (&[][..], 0));
    // A card that was drawn and discarded unseen can leave a mark or a count wrong for a turn.
    assert!(counts.unlike.len() * 10_000 < counts.questions, "{counts:?}");
    assert!(counts.checks * 10 > counts.questions * 8, "{counts:?}");
}

#[test]
fn it_follows_a_game_that_says_less() {
    let cases: [(&str, bool, Show); 9] = [
        ("its own fights", true, |_| {}),
        ("no upgrades in piles", true, without_upgrades),
        ("no counters", true, |state| state.relics.iter_mut().for_each(|relic| relic.counter = 0)),
        ("no draw pile", true, |state| {
            state.draw_size = Some(std::mem::take(&mut state.draw_pile).len() as i32);
        }),
        ("no icons", true, |state| {
            for enemy in &mut state.enemies {
                (enemy.intends_block, enemy.intends_buff, enemy.intends_debuff) =
                    Default::default();
            }
        }),
        ("only the ids of cards", true, |state| {
            for card in &mut state.hand {
                *card = Card { id: card.id.clone(), upgraded: card.upgraded, ..Card::default() };
            }
        }),
        ("no piles", true, without_piles),
        ("no counts of plays", true, |state| {
            let p = &mut state.player;
            (p.attacks_played, p.skills_played, p.powers_played) = (0, 0, 0);
        }),
        ("a person's moves", false, |_| {}),
    ];
    for (name, tells_moves, show) in cases {
        let counts = follow(300, false, tells_moves, show);
        let faults = counts.failures.len() + counts.obstacles + counts.unlike.len();
        assert!(faults * 100 < counts.questions, "{name}: {counts:?}");
        assert!(counts.checks * 10 > counts.questions * 7, "{name}: {counts:?}");
    }
}

#[test]
fn any_single_state_is_rebuilt_as_it_looks() {
    for seed in 0..300 {
        let (mut real, rng) = (Combat::new(&deal(seed)).unwrap(), &mut Rng::seed_from_u64(seed));
        while real.outcome().is_none() && real.turn < 12 {
            if real.prompt().is_none() {
                let filled = Filled { costs: true, icons: true };
                let mut tracker = Tracker { filled, ..Tracker::default() };
                let Sighting { combat, checks } = tracker.observe(&real.state(), None);
                assert_eq!(sorted(combat.unwrap().state()), sorted(real.state()), "{seed}");
                assert_eq!(checks, [], "{seed}");
            }
            real.answer(&random_answer(&real, rng)).unwrap();
        }
    }
}

#[test]
fn the_order_in_which_a_pile_is_listed_leaves_no_trace() {
    for seed in 0..50 {
        let mut state = Combat::new(&deal(seed)).unwrap().state();
        let rebuilt =
            |state: &State| Tracker::default().observe(state, None).combat.unwrap().clone();
        let one = rebuilt(&state);
        state.draw_pile.reverse();
        assert_eq!(one, rebuilt(&state));
    }
}

const PLAY: Answer = Answer::Act(Action::Play { card_idx: 0, target_idx: 0 });
const END: Answer = Answer::Act(Action::EndTurn);

fn started(real: &Combat) -> Tracker {
    let mut tracker = Tracker::default();
    tracker.observe(&real.state(), None).combat.unwrap();
    tracker
}

#[test]
fn a_patched_card_is_blamed_and_the_next_state_is_searched_again() {
    let mut real = Combat::new(&setup("NIBBITS_WEAK", &["STRIKE_SILENT"; 12])).unwrap();
    let mut tracker = started(&real);
    for has_held in [false, true] {
        tracker.answered(&PLAY);
        real.answer(&PLAY).unwrap();
        real.enemies[0].body.hp -= i32::from(!has_held);
        let Sighting { combat, checks } = tracker.observe(&real.state(), None);
        assert_eq!(checks, [Check { id: "STRIKE_SILENT", has_held }]);
        assert_eq!(combat.err(), (!has_held).then_some(Obstacle::Mispredicted));
    }
}

#[test]
fn a_kill_that_did_not_happen_is_taken_back() {
    let mut real = Combat::new(&setup("NIBBITS_WEAK", &["STRIKE_SILENT"; 12])).unwrap();
    real.enemies[0].body.hp = 6;
    let mut tracker = started(&real);
    real.enemies[0].body.hp = 7;
    for answer in [PLAY, END] {
        tracker.answered(&answer);
        real.answer(&answer).unwrap();
        assert_eq!(tracker.observe(&real.state(), None).checks[0].has_held, answer == END);
    }
}

#[test]
fn a_patched_attack_is_blamed_on_its_monster_and_simulated_as_shown() {
    let mut real = Combat::new(&setup("BYRDONIS_ELITE", &["STRIKE_SILENT"; 12])).unwrap();
    let mut tracker = started(&real);
    tracker.answered(&END);
    real.answer(&END).unwrap();
    real.enemies[0].correction.damage = 4;
    let Sighting { combat, checks } = tracker.observe(&real.state(), None);
    assert_eq!(checks, [Check { id: "BYRDONIS", has_held: false }]);
    let mut ours = combat.unwrap().clone();
    [&mut ours, &mut real].into_iter().for_each(|combat| combat.answer(&END).unwrap());
    assert_eq!(ours.vitals(), real.vitals());
}

#[test]
fn a_dropped_move_and_a_foreign_prompt_blame_nothing() {
    let mut real = Combat::new(&setup("NIBBITS_WEAK", &["STRIKE_SILENT"; 12])).unwrap();
    let mut tracker = started(&real);
    tracker.answered(&PLAY);
    let Sighting { combat, checks } = tracker.observe(&real.state(), None);
    assert_eq!((combat.unwrap().state(), checks), (real.state(), vec![]));

    tracker.answered(&END);
    let retain = Picking { purpose: Purpose::Other, places: vec![0, 1], min: 0, max: 1 };
    assert_eq!(
        tracker.observe(&real.state(), Some(&retain)).combat.err(),
        Some(Obstacle::Question)
    );
    tracker.answered(&Answer::Choose(vec![1]));
    real.answer(&END).unwrap();
    let Sighting { combat, checks } = tracker.observe(&real.state(), None);
    assert_eq!((sorted(combat.unwrap().state()), checks), (sorted(real.state()), vec![]));
}

#[test]
fn an_unknown_id_is_named_unless_it_cannot_matter() {
    let state = Combat::new(&setup("NIBBITS_WEAK", &["STRIKE_SILENT"; 12])).unwrap().state();
    fn relic(id: &'static str) -> Relic {
        Relic { id: id.into(), ..Relic::default() }
    }
    let cases: [(Show, Option<&str>); 7] = [
        (|state| state.hand[0].id = "ODD".into(), Some("card ODD")),
        (|state| state.draw_pile.push("ODD+".into()), Some("card ODD")),
        (|state| state.enemies[0].id = "ODD".into(), Some("monster ODD")),
        (|state| state.relics.push(relic("ODD")), Some("relic ODD")),
        (|state| state.relics.push(relic("RELIC.GOLDEN_PEARL")), None),
        (|state| state.exhaust_pile.push("ODD".into()), None),
        (|state| state.enemies[0].id = "monster.nibbit".into(), None),
    ];
    for (change, named) in cases {
        let mut state = state.clone();
        change(&mut state);
        let obstacle = Tracker::default().observe(&state, None).combat.err();
        let expected = named.map(|named| format!("the simulator does not know the {named}"));
        assert_eq!(obstacle.map(|obstacle| obstacle.to_string()), expected);
    }
}

#[test]
fn no_state_makes_it_panic_or_gives_a_fight_that_cannot_be_played() {
    let numbers = [i32::MIN, -999, -1, 0, 1, 2, 7, 99, 999, 9_999, 999_999_999, i32::MAX];
    let mut played = 0;
    for seed in 0..400 {
        let (mut tracker, rng) = (Tracker::new(Some(deal(seed))), &mut Rng::seed_from_u64(seed));
        let mut real = Combat::new(&deal(seed)).unwrap();
        for step in 0..30 {
            if real.outcome().is_some() || rng.random_bool(0.1) {
                real = Combat::new(&deal(seed * 100 + step)).unwrap();
            }
            let mut state = real.state();
            let amount = *numbers.choose(rng).unwrap();
            let power = Power { id: PowerId::ALL.choose(rng).unwrap().name().into(), amount };
            let id = Id::from(RelicId::ALL.choose(rng).unwrap().name());
            let (player, enemy) = (&mut state.player, &mut state.enemies[0]);
            match rng.random_range(0..15) {
                0 => player.powers.push(power),
                1 => enemy.powers.push(power),
                2 => state.relics.push(Relic { id, counter: amount, active: false }),
                3 => state.hand.iter_mut().for_each(|card| card.cost = amount),
                4 => state.draw_size = Some(amount),
                5 => state.turn = amount,
                6 => player.energy = amount,
                7 => player.attacks_played = amount,
                8 => player.strength = amount,
                9 => player.max_hp = amount,
                10 => enemy.hp = amount,
                11 => enemy.intent_damage = amount,
                12 => enemy.intent_hits = amount,
                13 => enemy.strength = amount,
                _ => state.hand.reverse(),
            }
            if let Ok(combat) = tracker.observe(&state, picking(&real).as_ref()).combat {
                played += combat.clone().play_randomly(rng).min(1);
            }
            let answer = random_answer(&real, rng);
            if rng.random_bool(0.8) {
                tracker.answered(&answer);
            }
            real.answer(&answer).unwrap();
        }
    }
    assert!(played > 3000, "{played}");
}

#[test]
fn it_follows_the_later_acts_with_potions_and_enchantments() {
    let (curriculum, mut counts) =
        (Curriculum::parse(Curriculum::BUILT_IN).unwrap(), Counts::default());
    for seed in 0..400 {
        let (setup, rng) = (
            curriculum.setup(13 + seed as u32 % 3, seed, None).unwrap(),
            &mut Rng::seed_from_u64(seed),
        );
        let mut real = Combat::new(&setup).unwrap();
        let mut tracker = Tracker::new(Some(setup));
        for _ in 0..200 {
            if real.outcome().is_some() {
                break;
            }
            let belt = real.belt();
            if real.prompt().is_some_and(|prompt| !prompt.is_from_hand()) {
                tracker.skip();
            } else {
                let Sighting { combat, checks } =
                    tracker.observe_with(&belt, &real.state(), picking(&real).as_ref());
                counts.questions += 1;
                counts.checks += checks.len();
                counts
                    .failures
                    .extend(checks.iter().filter(|it| !it.has_held).map(|it| (seed, it.id)));
                match combat {
                    Ok(ours)
                        if (ours.legal_actions(), ours.belt())
                            != (real.legal_actions(), real.belt()) =>
                    {
                        counts.unlike.push(seed);
                    }
                    Ok(_) => {}
                    Err(_) => counts.obstacles += 1,
                }
            }
            if let Some(&potion) = belt.uses.choose(rng).filter(|_| rng.random_bool(0.1)) {
                tracker.used_potion(&belt, potion);
                real.use_potion(potion).unwrap();
            } else {
                let answer = random_answer(&real, rng);
                tracker.answered(&answer);
                real.answer(&answer).unwrap();
            }
        }
    }
    let Counts { questions, obstacles, checks, failures, unlike } = &counts;
    assert!(
        200 * (obstacles + unlike.len()) < *questions && 200 * failures.len() < *checks,
        "{counts:?}"
    );
}
