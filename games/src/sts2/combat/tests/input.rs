//! Bad setups, answers and overrides are refused, and change nothing.

use super::*;
use crate::sts2::protocol::Answer;

#[test]
fn a_bad_setup_names_its_fault() {
    let good = || setup("NIBBITS_WEAK", 0);
    for (setup, fault) in [
        (Setup { encounter: "NIBBLES".into(), ..good() }, "unknown encounter `NIBBLES`"),
        (Setup { deck: ids(&["BASH"]), ..good() }, "unknown card `BASH`"),
        (Setup { deck: ids(&["SLICE++"]), ..good() }, "unknown card `SLICE++`"),
        (Setup { deck: ids(&["WOUND+"]), ..good() }, "unknown card `WOUND+`"),
        (Setup { deck: Vec::new(), ..good() }, "0 cards"),
        (Setup { deck: ids(&["SLICE"; 101]), ..good() }, "101 cards"),
        (Setup { relics: ids(&["SPOON"]), ..good() }, "unknown relic `SPOON`"),
        (Setup { relics: ids(&["ANCHOR"; 33]), ..good() }, "33 relics"),
        (Setup { deck: ids(&["SLICE@SHINY"]), ..good() }, "unknown card `SLICE@SHINY`"),
        (Setup { deck: ids(&["SLICE@SHARP:256"]), ..good() }, "unknown card `SLICE@SHARP:256`"),
        (good().with_potions(["TEA"]), "unknown potion `TEA`"),
        (good().with_potions(["FIRE_POTION"; 11]), "11 relics or potions"),
        (Setup { relics: ids(&["GIRYA:4"]), ..good() }, "`GIRYA:4`: use 0 to 3"),
        (Setup { relics: ids(&["PEN_NIB:x"]), ..good() }, "`PEN_NIB:x`: use 0 to 9"),
        (Setup { hp: 0, ..good() }, "hp is 0"),
        (Setup { hp: 501, ..good() }, "hp is 501"),
        (Setup { max_hp: i32::MAX, ..good() }, "max_hp is 2147483647"),
        (Setup { ascension: 11, ..good() }, "ascension is 11"),
    ] {
        let message = Combat::new(&setup).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}

#[track_caller]
fn refuses(combat: &Combat, answer: Answer, fault: &str) {
    let mut after = combat.clone();
    let message = after.answer(&answer).unwrap_err().to_string();
    assert!(message.contains(fault), "{message}");
    assert_eq!(&after, combat);
}

#[test]
fn an_illegal_answer_changes_nothing() {
    let mut combat = fight(&[DUMMY], &["HIDDEN_DAGGERS", "SLICE", "WOUND", "DASH"]);
    combat.energy = 1;
    let plays = [(0, 0), (1, -1), (1, 1), (1, i32::MIN), (2, -1), (3, 0), (usize::MAX, -1)];
    for (card_idx, target_idx) in plays {
        refuses(&combat, Answer::Act(Action::Play { card_idx, target_idx }), "not among");
    }
    refuses(&combat, Answer::Act(Action::Unsupported), "not among");
    refuses(&combat, Answer::Choose(vec![0]), "no choice is pending");

    combat.play("HIDDEN_DAGGERS");
    refuses(&combat, Answer::Act(Action::EndTurn), "a choice is pending");
    refuses(&combat, Answer::Choose(vec![0]), "pick from 2 to 2");
    refuses(&combat, Answer::Choose(vec![0, 3]), "no option 3");
    refuses(&combat, Answer::Choose(vec![1, 1]), "picked twice");

    combat.choose(&[0, 1]).unwrap();
    combat.force_hp(None, 1, 70).unwrap();
    combat.pass();
    refuses(&combat, Answer::Act(Action::EndTurn), "over");
}

#[test]
fn a_bad_override_changes_nothing() {
    let original = fight(&[DUMMY], &["SLICE"]);
    let mut combat = original.clone();
    for (result, fault) in [
        (combat.force_hand(&["SLICE", "BASH"]), "unknown card `BASH`"),
        (combat.force_hand(&["SLICE"; 11]), "limit is 10"),
        (combat.force_draws(&["SLICE"; 17]), "limit is 16"),
        (combat.force_targets(&[0, 1]), "index 1"),
        (combat.force_line_up(&[]), "at least one"),
        (combat.force_line_up(&["JAW_WORM"]), "unknown monster"),
        (combat.force_move(0, "BUTT"), "unknown move"),
        (combat.force_hp(None, 0, 70), "hp is 0"),
        (combat.force_power(None, "FLIGHT", 1), "unknown power"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
    assert_eq!(combat, original);
}
