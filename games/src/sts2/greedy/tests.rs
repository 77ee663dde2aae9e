use rand::SeedableRng;

use super::*;
use crate::sts2::Curriculum;
use crate::sts2::protocol::{Action, Outcome, Setup};

/// A Nibbit about to hit for 12, and a hand of exactly these cards.
fn nibbit(hp: i32, hand: &[&'static str]) -> Combat {
    let deck = hand.iter().map(|&id| id.into()).collect();
    let encounter = "NIBBITS_WEAK".into();
    let setup =
        Setup { seed: 1, stage: 0, encounter, ascension: 0, hp, max_hp: 70, deck, relics: vec![] };
    Combat::new(&setup).unwrap()
}

fn play_turn(combat: &mut Combat) {
    let rng = &mut Rng::seed_from_u64(0);
    while let Some(answer) = Greedy::default().answer(combat, rng) {
        combat.answer(&answer).unwrap();
        if answer == Answer::Act(Action::EndTurn) {
            break;
        }
    }
}

#[test]
fn it_finds_a_kill_that_needs_the_right_order() {
    // 42 to 46 HP. Vulnerable first: 22 + 13 + 13. Vulnerable last: 15 + 9 + 9.
    let mut combat =
        nibbit(70, &["BACKSTAB+", "SLICE+", "EXPOSE", "STRIKE_SILENT+", "DEFEND_SILENT"]);
    play_turn(&mut combat);
    assert_eq!(combat.outcome(), Some(Outcome::Win));
}

#[test]
fn it_discards_a_sly_card_to_survive() {
    // Survivor's 8 block is enough only with the 6 of Untouchable, and Skewer must wait.
    let mut combat = nibbit(1, &["SURVIVOR", "UNTOUCHABLE", "SKEWER", "WOUND", "STRIKE_SILENT"]);
    play_turn(&mut combat);
    assert_eq!((combat.outcome(), combat.state().turn), (None, 2));
}

#[test]
fn it_drinks_a_potion_to_survive_but_not_to_save_a_little() {
    let first_move = |hp, hand: &[&'static str]| {
        let mut combat = nibbit(hp, hand);
        combat.force_potions(&["BLOCK_POTION"]).unwrap();
        let (greedy, rng) = (Greedy::default(), &mut Rng::seed_from_u64(0));
        assert!(greedy.answer(&combat, rng).is_some());
        while combat.state().turn == 1 && combat.outcome().is_none() {
            combat.make(&greedy.best_move(&combat, rng).unwrap()).unwrap();
        }
        (combat.state().player.hp, combat.belt().potions.len())
    };
    assert_eq!(first_move(5, &["WOUND"]), (5, 0));
    assert_eq!(first_move(70, &["DEFEND_SILENT"; 2]), (68, 1));
}

#[test]
fn its_answers_do_not_depend_on_anything_hidden() {
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN).unwrap();
    let greedy = Greedy { budget: 80, ..Greedy::default() };
    for seed in 0..25 {
        let stage = if seed % 2 == 0 { 12 } else { 16 };
        let mut combat = Combat::new(&curriculum.setup(stage, seed, None).unwrap()).unwrap();
        for step in 0..60 {
            let mut redealt = combat.clone();
            redealt.reseed(step);
            let best = |combat| greedy.best_move(combat, &mut Rng::seed_from_u64(step));
            let Some(chosen) = best(&combat) else { break };
            assert_eq!(best(&redealt).as_ref(), Some(&chosen));
            combat.make(&chosen).unwrap();
        }
    }
}
