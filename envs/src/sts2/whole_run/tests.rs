use deckhand_core::episode::EpisodeSeed;
use deckhand_core::rules::Rules;

use super::*;
use crate::sts2::simulator::Simulated;

fn start(index: u64, runs: RunRules) -> (WholeRun, Fights) {
    let rules = &Rules::default();
    let start = Start { seed: EpisodeSeed::evaluation(0, index), stage: 0, rules };
    let mut fights = Fights::new(Simulated::default());
    fights.take_rules(start);
    (WholeRun::new(start, runs).unwrap(), fights)
}

#[test]
fn a_stalled_fight_is_a_death_to_the_fight_and_to_the_run() {
    let (mut whole, mut fights) = start(0, RunRules::default());
    while whole.advance(&mut fights).unwrap().kind == EventKind::Question {
        whole.answer(&mut fights, &[0]).unwrap();
    }
    whole.fight.as_mut().unwrap().steps = MAX_FIGHT_STEPS;
    whole.answer(&mut fights, &[0]).unwrap();
    assert_eq!(whole.advance(&mut fights).unwrap().kind, EventKind::Over(Verdict::Loss));
    assert_eq!((whole.inner.verdict, whole.inner.is_step), (Some(Verdict::Loss), false));
    assert!(whole.inner.reward < -2.5, "all HP and the loss: {}", whole.inner.reward);
}

#[test]
fn a_loop_of_screens_is_a_death() {
    let (mut whole, mut fights) = start(0, RunRules::default());
    let kinds: Vec<_> =
        (0..=MAX_SCREENS_A_FLOOR).map(|_| whole.advance(&mut fights).unwrap().kind).collect();
    let last = [EventKind::Question, EventKind::Over(Verdict::Loss)];
    assert_eq!(kinds.last_chunk(), Some(&last));
}

#[test]
fn training_deals_every_ascension_unless_one_is_pinned() {
    let dealt = |runs| (0..400).map(move |index| start(index, runs).0.run.ascension());
    let counts: Vec<_> =
        (0..=10).map(|level| dealt(RunRules::at(None)).filter(|&it| it == level).count()).collect();
    assert!(counts.iter().all(|&count| count > 0 && count <= counts[0].max(counts[10])));
    assert!(dealt(RunRules::at(Some(7))).all(|level| level == 7));
}
