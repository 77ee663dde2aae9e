//! Piles, keywords, prompts, limits and chance.

use super::*;
use crate::sts2::protocol::{Purpose, Request};
use crate::sts2::rules::card::Traits;

fn with_deck(deck: &[&'static str], seed: u64) -> Combat {
    Combat::new(&Setup { deck: ids(deck), ..setup("SLUDGE_SPINNER_WEAK", seed) }).unwrap()
}

#[test]
fn innate_cards_come_first_and_enlarge_the_first_hand() {
    for (innate, hand) in [(2, "hand=5 hand.BACKSTAB=2"), (7, "hand.BACKSTAB=7"), (12, "hand=10")] {
        with_deck(&[vec!["BACKSTAB"; innate], vec!["WOUND"; 30]].concat(), 0).check(hand);
    }
}

#[test]
fn a_full_hand_stops_draws_and_sends_new_cards_to_the_discard_pile() {
    let mut hand = ["WOUND"; 10];
    hand[..2].copy_from_slice(&["BLADE_DANCE", "BACKFLIP"]);
    let mut combat = fight(&[DUMMY], &hand);
    combat.play("BLADE_DANCE");
    combat.check("hand.SHIV=1 discard.SHIV=2 draw=12");
    combat.play("BACKFLIP");
    combat.check("hand=10 draw=11");
}

#[test]
fn the_card_in_play_is_not_reshuffled() {
    let mut combat = with_deck(&["BACKFLIP", "SLICE"], 0);
    combat.play("SLICE");
    combat.play("BACKFLIP");
    combat.check("hand=1 hand.SLICE=1 discard.BACKFLIP=1");
}

#[test]
fn the_end_of_the_turn_retains_exhausts_and_is_no_discard() {
    let mut combat = fight(&[DUMMY], &["SNAKEBITE", "FLICK_FLACK", "EXPERTISE"]);
    combat.force_draws(&["DAZED", "SLICE"]).unwrap();
    combat.play("EXPERTISE");
    combat.pass();
    combat.check("hand=7 hand.SNAKEBITE=1 hand.SLICE=1 exhaust.DAZED=1 e0.hp=100");
    combat.pass();
    combat.check("hand=6 hand.SLICE=0");
}

#[test]
fn free_cards_last_for_the_turn_and_x_stays_x() {
    let mut combat = fight(&[DUMMY], &["BULLET_TIME+", "BACKFLIP", "SKEWER", "SNAKEBITE"]);
    for id in ["BULLET_TIME", "BACKFLIP", "SKEWER"] {
        combat.play(id);
    }
    combat.check("hand=1 energy=0 e0.hp=92");
    assert_eq!(combat.state().hand[0].cost, 0);
    combat.pass();
    combat.check("hand=6");
    assert_eq!(combat.state().hand[0].cost, 2);
}

#[test]
fn a_lone_candidate_is_taken_without_a_prompt() {
    let mut combat = fight(&[DUMMY], &["SURVIVOR", "UNTOUCHABLE"]);
    combat.play("SURVIVOR");
    assert_eq!(combat.prompt(), None);
    combat.check("block=14 energy=2 skills_played=2");
}

#[test]
fn prompts_nest_through_sly_and_burst() {
    let hand = ["HAND_TRICK", "SLICE", "SURVIVOR", "HIDDEN_DAGGERS", "FLICK_FLACK", "TACTICIAN"];
    let mut combat = fight(&[DUMMY], &[&hand[..], &["WOUND"]].concat());
    combat.play("HAND_TRICK");
    let Request::Choice(choice) = combat.request() else { panic!("expected a prompt") };
    let options: Vec<_> = choice.options.iter().map(|card| (&*card.id, card.hand_idx)).collect();
    assert_eq!(choice.purpose, Purpose::Other);
    assert_eq!(options, [("SURVIVOR", Some(1)), ("HIDDEN_DAGGERS", Some(2))]);
    combat.choose(&[0]).unwrap();

    combat.force_power(None, "BURST", 1).unwrap();
    combat.play("HIDDEN_DAGGERS");
    combat.choose(&[1, 2]).unwrap();
    // Survivor asks before Flick Flack plays or any Shiv is made.
    assert_eq!(combat.prompt().map(|prompt| prompt.purpose()), Some(Purpose::Discard));
    combat.check("block=15 e0.hp=100 hand=3 discard.FLICK_FLACK=1");
    combat.choose(&[1]).unwrap();
    // Now it is the second resolution of Hidden Daggers that asks.
    combat.check("energy=3 e0.hp=93 hand.SHIV=2");
    combat.choose(&[0, 1]).unwrap();
    assert_eq!(combat.hand_ids(), ["SHIV"; 4]);
}

#[test]
fn sly_cards_play_after_a_gamble_draws() {
    let mut combat = fight(&[DUMMY], &["CALCULATED_GAMBLE", "REFLEX", "GRAND_FINALE"]);
    let finale = combat.hand()[2];
    combat.piles[finale].mark_this_turn(Traits::SLY);
    combat.play("CALCULATED_GAMBLE");
    combat.check("hand=4 e0.hp=100 attacks_played=0 discard.GRAND_FINALE=1");
}

#[test]
fn a_turn_can_start_with_a_prompt() {
    let mut combat = fight(&[DUMMY], &["TOOLS_OF_THE_TRADE"]);
    combat.force_power(None, "WRAITH_FORM", 1).unwrap();
    combat.play("TOOLS_OF_THE_TRADE");
    combat.pass();
    combat.check("hand=6 dexterity=0");
    combat.choose(&[5]).unwrap();
    combat.check("hand=5 dexterity=-1");
}

#[test]
fn nothing_happens_after_the_killing_blow() {
    let mut combat = fight(&[DUMMY], &["DAGGER_THROW", "WOUND", "WOUND"]);
    combat.force_hp(Some(0), 9, 20).unwrap();
    combat.play("DAGGER_THROW");
    assert_eq!((combat.outcome(), combat.prompt()), (Some(Outcome::Win), None));
    combat.check("hand=2");
}

#[test]
fn a_runaway_sly_loop_is_aborted() {
    // Each play draws two more and must discard both: 2^20 plays, or a nest 60 deep.
    for copies in [20, 60] {
        let mut combat = with_deck(&vec!["PREPARED+"; copies], 0);
        combat.force_hand(&["PREPARED+"]).unwrap();
        for card in combat.piles.zone(Zone::Draw).to_vec() {
            combat.piles[card].lasting = Traits::SLY;
        }
        combat.play("PREPARED");
        assert_eq!(combat.outcome(), Some(Outcome::Aborted));
    }
}

#[test]
fn spent_created_cards_make_room_for_new_ones() {
    let mut combat = fight(&[DUMMY], &[]);
    combat.force_hp(Some(0), 9_999, 9_999).unwrap();
    combat.follow("SHIV*300 e0.hp=8799 exhaust=235 draw.WOUND=20", None);
}

#[test]
fn running_out_of_room_for_cards_aborts() {
    // Each second turn adds two Slimed to the 20 Wounds, and none leaves.
    let mut combat = fight(&["LEAF_SLIME_M"], &[]);
    combat.force_hp(None, 9_999, 9_999).unwrap();
    while !combat.is_over() {
        combat.pass();
    }
    assert_eq!((combat.outcome(), combat.turn), (Some(Outcome::Aborted), 235));
}

const MIXED: &[&str] = &[
    "SLICE",
    "DEFLECT",
    "DASH",
    "NEUTRALIZE",
    "SKEWER",
    "BLUR",
    "HAZE",
    "WOUND",
    "RICOCHET",
    "POUNCE",
];

#[test]
fn a_seed_gives_the_same_fight_however_it_is_played() {
    for seed in 0..20 {
        let (mut idle, mut busy) = (with_deck(MIXED, seed), with_deck(MIXED, seed));
        for _ in 0..8 {
            assert_eq!((idle.hand_ids(), idle.move_names()), (busy.hand_ids(), busy.move_names()));
            busy.force_hp(Some(0), 500, 500).unwrap();
            while let [_, .., last] = busy.legal_actions()[..] {
                busy.act(last).unwrap();
            }
            idle.pass();
            busy.pass();
        }
    }
}

#[test]
fn reseeding_changes_the_future_and_nothing_visible() {
    let original = with_deck(MIXED, 0);
    assert!(original.state().draw_pile.is_sorted());
    let future = |seed| {
        let mut combat = original.clone();
        combat.reseed(seed);
        assert_eq!(combat.request(), original.request());
        combat.pass();
        (combat.hand_ids(), combat.move_names())
    };
    let futures: Vec<_> = (0..20).map(future).collect();
    assert!(futures.iter().any(|other| other.0 != futures[0].0));
    assert!(futures.iter().any(|other| other.1 != futures[0].1));
}
