//! Invariants of random fights: any deck, any relics, any encounter, played at random.

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, index};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::Rng;
use crate::sts2::protocol::{Answer, Outcome, Request};
use crate::sts2::tables::{CardId, EncounterId, RelicId};

const FIGHTS: u64 = 400;
const MAX_STEPS: usize = 2_000;

fn random_setup(rng: &mut Rng) -> Setup {
    let size = rng.random_range(1..=30);
    let relics = rng.random_range(0..=12);
    let mut card = || {
        let name = CardId::ALL.choose(rng).unwrap().name();
        let upgraded = format!("{name}+");
        let upgrade = rng.random_bool(0.3) && crate::sts2::combat::Card::parse(&upgraded).is_some();
        if upgrade { upgraded.into() } else { name.into() }
    };
    Setup {
        deck: (0..size).map(|_| card()).collect(),
        relics: RelicId::ALL.sample(rng, relics).map(|id| id.name().into()).collect(),
        ascension: rng.random_range(0..=10),
        hp: 70,
        ..setup(EncounterId::ALL.choose(rng).unwrap().name(), rng.random())
    }
}

/// Shows `check` every position of every fight, with the answer about to be given there.
fn for_each_position(mut check: impl FnMut(&Setup, &Combat, Option<&Answer>)) {
    for seed in 0..FIGHTS {
        let mut rng = Rng::seed_from_u64(seed);
        let setup = random_setup(&mut rng);
        let mut combat = Combat::new(&setup).unwrap();
        for step in 0.. {
            assert!(step < MAX_STEPS, "no end to {setup:?}");
            let answer = match combat.request() {
                Request::Decision(decision) => {
                    Answer::Act(*decision.legal_actions.choose(&mut rng).unwrap())
                }
                Request::Choice(choice) => {
                    let count = rng.random_range(choice.min_select..=choice.max_select);
                    Answer::Choose(index::sample(&mut rng, choice.options.len(), count).into_vec())
                }
                Request::Result(_) => break,
            };
            check(&setup, &combat, Some(&answer));
            combat.answer(&answer).unwrap();
        }
        check(&setup, &combat, None);
    }
}

fn assert_conserved(setup: &Setup, combat: &Combat) {
    let zones = [Zone::Draw, Zone::Hand, Zone::Play, Zone::Discard, Zone::Exhaust, Zone::Gone];
    let cards = zones.map(|zone| combat.piles.zone(zone)).concat();
    let distinct = BTreeSet::from_iter(cards.iter().copied());
    assert_eq!(distinct.len(), cards.len(), "{setup:?}");
    // The deck comes first, in order, and all that follows it was created.
    let mut names = distinct.iter().map(|&card| combat.piles[card].id.name());
    assert!(setup.deck.iter().all(|name| names.next() == Some(name.trim_end_matches('+'))));
    let made = ["SHIV", "SLIMED", "DAZED", "WOUND", "INFECTION", "BECKON"];
    let mut sources = setup.deck.iter().chain(&setup.relics).map(|id| id.trim_end_matches('+'));
    let copiers = ["NIGHTMARE", "BURNING_STICKS", "VEXING_PUZZLEBOX"];
    let copies = sources.any(|id| copiers.contains(&id));
    assert!(copies || names.all(|name| made.contains(&name)), "{setup:?}");
    assert!(combat.piles.zone(Zone::Hand).len() <= 10);
}

#[test]
fn cards_are_conserved() {
    for_each_position(|setup, combat, answer| {
        assert_conserved(setup, combat);
        if let Some(Answer::Act(_)) = answer {
            assert!(combat.piles.zone(Zone::Play).is_empty() && combat.stack.is_empty());
        }
    });
}

#[test]
fn exactly_the_offered_actions_apply() {
    for_each_position(|setup, combat, _| {
        let offered = combat.legal_actions();
        let plays = (0..10).flat_map(|card_idx| {
            (-1..6).map(move |target_idx| Action::Play { card_idx, target_idx })
        });
        assert!(offered.first().is_none_or(|&first| first == Action::EndTurn));
        let mut copy = combat.clone();
        for action in plays.chain([Action::EndTurn]) {
            let applied = copy.act(action).is_ok();
            assert_eq!(applied, offered.contains(&action), "{action:?} in {setup:?}");
            if applied {
                copy = combat.clone();
            }
        }
    });
}

#[test]
fn fights_end_in_a_win_or_a_loss() {
    let mut wins = 0;
    for_each_position(|setup, combat, _| {
        let state = combat.state();
        assert_ne!(combat.outcome(), Some(Outcome::Aborted), "{setup:?}");
        assert_eq!(combat.outcome() == Some(Outcome::Loss), state.player.hp == 0, "{setup:?}");
        let won = state.enemies.is_empty() && state.player.hp > 0;
        assert_eq!(combat.outcome() == Some(Outcome::Win), won, "{setup:?}");
        wins += u64::from(won);
    });
    assert!((1..FIGHTS).contains(&wins), "{wins} wins");
}

#[test]
fn a_clone_plays_on_as_the_original_does() {
    let mut twin: Option<Combat> = None;
    for_each_position(|_, combat, answer| {
        assert!(twin.as_ref().is_none_or(|twin| twin == combat));
        twin = answer.map(|answer| {
            let mut twin = combat.clone();
            twin.answer(answer).unwrap();
            twin
        });
    });
}

/// Cards that draw, discard, copy and replay each other.
#[rustfmt::skip]
const ENGINES: &[&str] = &[
    "MASTER_PLANNER+", "PREPARED+", "ACROBATICS", "REFLEX+", "TACTICIAN+", "CALCULATED_GAMBLE",
    "BURST+", "NIGHTMARE+", "BULLET_TIME+", "SHADOWMELD+", "STORM_OF_STEEL", "KNIFE_TRAP",
    "ESCAPE_PLAN", "HIDDEN_DAGGERS", "TOOLS_OF_THE_TRADE+", "MALAISE", "DODGE_AND_ROLL",
    "SPEEDSTER",
];

/// A few kinds of engine card, many relics with repeats, and enough HP for loops to get going.
fn extreme_setup(rng: &mut Rng) -> Setup {
    let kinds: Vec<_> = ENGINES.sample(rng, 3).chain(&ENGINES[..2]).collect();
    let (size, relics) = (rng.random_range(1..=100), rng.random_range(0..=32));
    Setup {
        deck: (0..size).map(|_| (**kinds.choose(rng).unwrap()).into()).collect(),
        relics: (0..relics).map(|_| RelicId::ALL.choose(rng).unwrap().name().into()).collect(),
        hp: 9_999,
        max_hp: 9_999,
        ..random_setup(rng)
    }
}

#[test]
fn loops_end_or_are_cut_off_with_their_cards_intact() {
    let mut ends = Vec::new();
    for seed in 0..150 {
        let mut rng = Rng::seed_from_u64(seed);
        let setup = extreme_setup(&mut rng);
        let mut combat = Combat::new(&setup).unwrap();
        for _ in 0..MAX_STEPS {
            let answer = match (combat.prompt(), &combat.legal_actions()[..]) {
                (Some(prompt), _) => Answer::Choose(
                    index::sample(&mut rng, prompt.options.len(), prompt.max_select).into_vec(),
                ),
                // The turn ends only when nothing can be played.
                (None, [end_turn, plays @ ..]) => {
                    Answer::Act(*plays.choose(&mut rng).unwrap_or(end_turn))
                }
                (None, []) => break,
            };
            combat.answer(&answer).unwrap();
        }
        assert_conserved(&setup, &combat);
        assert_eq!(matches!(combat.request(), Request::Result(_)), combat.is_over());
        ends.push(combat.outcome());
    }
    for end in [None, Some(Outcome::Aborted), Some(Outcome::Win), Some(Outcome::Loss)] {
        assert!(ends.contains(&end), "no fight came to {end:?}");
    }
}
