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
fn its_answers_do_not_depend_on_anything_hidden() {
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN).unwrap();
    let greedy = Greedy { budget: 80, ..Greedy::default() };
    for seed in 0..25 {
        let mut combat = Combat::new(&curriculum.setup(12, seed, None).unwrap()).unwrap();
        for step in 0..60 {
            let mut redealt = combat.clone();
            redealt.reseed(step);
            let answer = |combat| greedy.answer(combat, &mut Rng::seed_from_u64(step));
            let Some(chosen) = answer(&combat) else { break };
            assert_eq!(answer(&redealt).as_ref(), Some(&chosen));
            combat.answer(&chosen).unwrap();
        }
    }
}
