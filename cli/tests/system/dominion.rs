//! What Dominion adds to the other two-player game: kingdoms, a compact form, and forced moves.

use crate::support::*;

#[test]
fn rollouts_are_small_and_the_learner_reproduces_their_log_probs() {
    let run = Run::new();
    let learner = Learner::start(&run, "--game dominion --batch-steps 2048 --learning-rate 0");
    let _actor = Process::start(&format!("actor --learner http://{} --games 1", learner.grpc));
    learner.wait_until("deckhand_updates_total", 3);
    // In this order, so that the ratio can only be too high.
    let steps = learner.metric("deckhand_steps_total");
    let bytes = learner.metric("deckhand_rollout_bytes_total");
    assert!((100.0..1000.0).contains(&(bytes / steps)), "{bytes} bytes in {steps} steps");
    assert!(run.updates().iter().all(|update| update["approx_kl"].as_f64() < Some(1e-8)));
}

#[test]
fn a_run_keeps_its_kingdom_and_a_bot_gets_its_card() {
    let run = Run::new();
    let train = format!("train --run {run} --steps 100 --http 127.0.0.1:0");
    Process::start(&format!("{train} --game dominion --kingdom throne-room,CHAPEL")).exit(true);
    let log = Process::start(&train).exit(true);
    assert!(log.contains(&format!("eval {run} --kingdom ThroneRoom,Chapel")), "{log}");
    fails(&format!("{train} --kingdom chapel,wich"), "\"wich\" is not a kingdom card");
    fails("eval greedy --kingdom first", "sts2 has no --kingdom");

    let report = json("eval witch --opponent bmu --kingdom first --episodes 200");
    assert!(report["win_rate"].as_f64() > Some(0.85) && report["unfinished"] == 0, "{report}");
}

#[test]
fn a_person_plays_a_whole_game() {
    let command = format!("play {} --kingdom first --seed 1", shipped("dominion"));
    let text = typed(&command, &"1\n".repeat(300));
    for line in ["Remodel $4 (10)", "You buy Copper.", "They buy Province.", "The model wins"] {
        assert!(text.contains(line), "no `{line}` in\n{text}");
    }
}

#[test]
fn bots_whose_cards_do_not_fit_in_one_kingdom_are_refused_by_every_command() {
    let (run, cause) = (Run::new(), "need 14 kingdom cards");
    fails("eval sentry --opponent village-smithy", cause);
    fails(&format!("record sentry --opponent village-smithy --out {run}/games"), cause);
    let train = format!("train --run {run} --http 127.0.0.1:0 --steps 10");
    fails(&format!("{train} --imitate witch,sentry --opponents self,village-smithy"), cause);
    assert!(!run.path("games").exists() && !run.path("model.safetensors").exists());
    assert_eq!(json("eval gardens --opponent village-smithy --episodes 10")["episodes"], 10);
}

#[test]
fn each_game_draws_one_of_several_teachers() {
    let wins_of = |teachers: &str| {
        let run = Run::new();
        let flags = "--opponents bm --steps 20000 --learning-rate 0 --eval-share 0";
        succeeds(&format!("train --run {run} --http 127.0.0.1:0 --imitate {teachers} {flags}"));
        run.updates().last().unwrap()["versus"]["bm"]["win_rate"].as_f64().unwrap()
    };
    // Alone, the first wins nine games in ten, and the second none.
    let wins = wins_of("gardens,random");
    assert!((0.3..0.65).contains(&wins), "{wins}");
}
