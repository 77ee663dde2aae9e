//! Prompts over piles and new cards, and prompts in the middle of a draw or of the enemy turn.

use std::collections::BTreeSet;

use super::*;
use crate::sts2::protocol::{Choice, Request};

#[track_caller]
fn choice(combat: &Combat) -> Choice {
    let Request::Choice(choice) = combat.request() else { panic!("expected a prompt") };
    choice
}

fn options(combat: &Combat) -> Vec<Id> {
    choice(combat).options.into_iter().map(|option| option.id).collect()
}

#[test]
fn a_prompt_over_the_draw_pile_hides_its_order() {
    let requests = (0..20).map(|seed| {
        let mut combat = fight(&[DUMMY], &[]);
        combat.follow("draw:SLICE+,DASH,SLICE,BLUR,SLICE@SHARP,DASH", None);
        combat.reseed(seed);
        combat.follow("WISH options=26", None);
        combat.request()
    });
    let requests: Vec<_> = requests.collect();
    assert!(requests.iter().all(|request| *request == requests[0]));
}

#[test]
fn any_card_of_a_large_pile_can_be_picked() {
    let mut combat = fight(&[DUMMY], &[]);
    combat.follow("draw:WRITHE WISH", None);
    assert!(choice(&combat).options.iter().all(|option| option.hand_idx.is_none()));
    assert_eq!(options(&combat)[20], "WRITHE");
    combat.follow("pick:20 hand.WRITHE=1", None);
}

#[test]
fn a_draw_waits_for_the_prompt_of_its_reshuffle() {
    let mut combat = fight(&[DUMMY], &[]);
    combat.piles.send_all(Zone::Draw, Zone::Gone);
    let script = "give:STRATAGEM draw:SLICE discard:DASH,BLUR,BLUR,BLUR ACROBATICS hand=1 \
                  options=4 pick:0 hand.DASH=1 hand=4 options=4 pick:0 hand=3 options=0";
    combat.follow(script, None);
}

#[test]
fn escape_plan_counts_a_skill_drawn_after_a_prompt() {
    let mut combat = fight(&[DUMMY], &[]);
    combat.piles.send_all(Zone::Draw, Zone::Gone);
    combat.follow("give:STRATAGEM discard:DASH,BLUR ESCAPE_PLAN block=0 pick:0 block=3", None);
}

#[test]
fn a_prompt_holds_up_the_enemy_turn() {
    let mut combat = fight(&["KNOWLEDGE_DEMON", DUMMY], &[]);
    combat.follow("| turn=1 hp=500 hand=0", None);
    assert_eq!(options(&combat), ["DISINTEGRATION", "MIND_ROT"]);
    assert!(combat.choose(&[]).is_err());
    combat.follow("pick:1 turn=2 hp=490 hand=4 draw=16 discard=0 exhaust=0", None);
}

#[test]
fn a_lost_fight_asks_nothing_more() {
    fight(&[DUMMY, "KNOWLEDGE_DEMON"], &[]).follow("health:5 | lost=1 options=0", None);
}

#[test]
fn offers_are_of_different_cards_from_the_whole_pool() {
    for (potion, pool) in [
        ("ATTACK_POTION", 23),
        ("SKILL_POTION", 39),
        ("POWER_POTION", 16),
        ("COLORLESS_POTION", 50),
    ] {
        let mut seen = BTreeSet::new();
        for seed in 0..200 {
            let mut combat = start("NIBBITS_WEAK", seed);
            combat.follow(&format!("belt:{potion} use:0"), None);
            let offered = BTreeSet::from_iter(options(&combat));
            assert_eq!((offered.len(), choice(&combat).min_select), (3, 0), "{potion}");
            seen.extend(offered);
        }
        assert_eq!(seen.len(), pool, "{potion}");
    }
}

#[test]
fn no_more_cards_are_recovered_than_fit_the_hand() {
    let mut combat = fight(&[DUMMY], &["NEOWS_FURY"]);
    combat.follow("hand:WOUND*9 discard:SLICE*3 play:NEOWS_FURY", None);
    assert_eq!((choice(&combat).min_select, choice(&combat).max_select), (0, 1));
}
