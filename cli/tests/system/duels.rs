//! Two-player games: self-play, the pool, evaluation, and playing a person.

use std::fs;

use deckhand_proto::learner_client::LearnerClient;
use deckhand_proto::{Hello, Outcome, PROTOCOL, Rollout, Subscription};
use serde_json::Value;

use crate::support::*;

const SMALL: &str =
    "--game beasty-bar --width 32 --depth 1 --batch-steps 512 --minibatch-steps 128";

fn train(run: &Run, flags: &str) -> String {
    Process::start(&format!("train --run {run} --http 127.0.0.1:0 {flags}")).exit(true)
}

fn pool(run: &Run) -> Vec<u64> {
    let version = |entry: fs::DirEntry| entry.path().file_stem()?.to_str()?.parse().ok();
    let mut versions: Vec<_> =
        fs::read_dir(run.path("pool")).unwrap().flatten().filter_map(version).collect();
    versions.sort_unstable();
    versions
}

#[test]
fn self_play_learns_to_beat_a_player_that_it_never_met() {
    let run = Run::new();
    train(
        &run,
        &format!(
            "{SMALL} --steps 100000 --opponents self=3,pool --pool-interval 10 --learning-rate 4e-3"
        ),
    );
    let report = json(&format!("eval {run} --opponent random --episodes 400"));
    assert!(report["win_rate"].as_f64() > Some(0.7), "{report}");
    assert!(run.updates().last().unwrap()["versus"]["pool"]["games"].as_u64() > Some(100));
}

#[test]
fn progress_is_reported_against_scripted_players_and_only_the_learner_is_trained_on() {
    let run = Run::new();
    let learner = Learner::start(&run, &format!("{SMALL} --opponents outcome --learning-rate 0"));
    let _actor = Process::start(&format!("actor --learner http://{} --games 1", learner.grpc));
    learner.wait_until("deckhand_updates_total", 5);
    assert!(learner.metric("deckhand_win_rate_against{opponent=\"outcome\"}") < 0.3);
    let status: Value = serde_json::from_str(&get(&learner.http, "/status.json")).unwrap();
    assert!(status["history"]["versus"]["outcome"][0].is_number(), "{status}");
    for update in run.updates() {
        // One seat's moves, with the log-probs that the learner finds too.
        assert!((10.0..=12.0).contains(&update["mean_steps"].as_f64().unwrap()), "{update}");
        assert!(
            update["approx_kl"].as_f64() < Some(1e-8)
                && update["mean_return"].as_f64() < Some(-0.3)
        );
        assert_eq!(update["win_rate"], update["versus"]["outcome"]["win_rate"]);
    }
}

#[tokio::test]
async fn the_pool_survives_a_restart_and_each_member_is_sent_once() {
    let run = Run::new();
    train(&run, &format!("{SMALL} --steps 3000 --pool-interval 1 --pool-size 3"));
    let (kept, last) = (pool(&run), run.updates().len() as u64);
    assert_eq!(kept, [last - 2, last - 1, last]);
    // One is damaged, and one is from an update that a crash has undone.
    run.write(&format!("pool/{:010}.safetensors", kept[0]), "torn");
    fs::copy(run.path("model.safetensors"), run.path("pool/0000009999.safetensors")).unwrap();

    let learner = Learner::start(&run, "");
    assert_eq!(pool(&run), kept[1..]);
    let mut client = LearnerClient::connect(format!("http://{}", learner.grpc)).await.unwrap();
    client
        .handshake(Hello { protocol: PROTOCOL, actor_id: 1, ..Default::default() })
        .await
        .unwrap();
    let mut snapshots = client.subscribe(Subscription { actor_id: 1 }).await.unwrap().into_inner();
    let first = snapshots.message().await.unwrap().unwrap();
    assert!(first.pool.iter().map(|past| past.version).eq(kept[1..].iter().copied()));
    assert!(first.pool.iter().all(|past| !past.model.is_empty()));

    let stranger = Rollout {
        actor_id: 1,
        sequence: 1,
        lineage: first.lineage,
        outcome: Outcome::Win.into(),
        opponent: "<b>".into(),
        ..Default::default()
    };
    let mut receipts = client.upload(tokio_stream::iter([stranger])).await.unwrap().into_inner();
    assert!(receipts.message().await.unwrap().unwrap().refusal.contains("no opponent"));

    let _actor = Process::start(&format!("actor --learner http://{} --games 1", learner.grpc));
    let next = snapshots.message().await.unwrap().unwrap();
    assert!(next.pool.iter().all(|past| past.model.is_empty() == (past.version <= last)));
    assert_eq!(next.pool.len(), 3);
}

#[test]
fn the_transformer_trains_at_any_size_and_keeps_it() {
    let run = Run::new();
    train(&run, &format!("{SMALL} --net transformer --dropout 0.1 --learning-rate 0 --steps 300"));
    assert!(run.updates()[0]["approx_kl"].as_f64() > Some(1e-4));
    train(&run, "--steps 100");
    let resume = format!("train --run {run} --http 127.0.0.1:0");
    fails(&format!("{resume} --width 64"), "has width 32 and depth 1");
    fails(&format!("{resume} --opponents greedy"), "no opponent `greedy`");
    fails(&format!("{resume} --opponents self=-1"), "NAME=SHARE");
    let fresh = format!("train --run {} --http 127.0.0.1:0", Run::new());
    fails(&format!("{fresh} --game beasty-bar --width 50"), "multiple of 32");
    fails(&format!("{fresh} --width 64"), "fixed width");
    fails(&format!("{fresh} --opponents self"), "one player");

    train(&Run::new(), &format!("--from {run} --steps 10"));
    fails(&format!("{fresh} --from {run} --game sts2"), "a model of beasty-bar");

    let mirror = json(&format!("eval {run} --opponent {run} --episodes 20"));
    assert_eq!(
        (&mirror["first"]["episodes"], &mirror["second"]["episodes"]),
        (&10.into(), &10.into())
    );
}

#[test]
fn eval_repeats_itself_and_its_counts_add_up() {
    let command = "eval outcome --opponent heuristic --episodes 501";
    let report = json(command);
    assert_eq!(report, json(command));
    let count = |key: &str| report[key].as_u64().unwrap();
    assert_eq!(count("wins") + count("draws") + count("losses"), 501);
    assert!(count("wins") > count("losses") && count("draws") > 0, "{report}");
    fails("eval greedy --opponent random", "has no --opponent");
    fails("eval outcome --opponent heuristc", "`heuristc` is neither");
    fails("eval outcome --suite elite", "are for sts2");
}

#[test]
fn a_person_plays_the_model_and_may_mistype_or_leave() {
    let run = Run::new();
    train(&run, &format!("{SMALL} --steps 100"));
    let play = |input: &str| typed(&format!("play {run} --seed 1"), input);
    let whole = play(&format!("0\nlion\n99\n{}", "1\r\n".repeat(12)));
    assert_eq!(whole.matches("not one of the numbers").count(), 3);
    assert!(
        whole.matches("The model: ").count() >= 10 && whole.contains("points, and the model has"),
        "{whole}"
    );
    for input in ["1\nq\n", "1\n"] {
        assert_eq!(play(input).matches("The model: ").count(), 1);
    }
    assert!(
        succeeds(&format!("play {run} --opponent outcome --advise")).contains("The model's value")
    );
    fails("play bmu", "`bmu` is a baseline");
}

#[test]
fn the_game_to_copy_learns_to_beat_random_play() {
    let run = Run::new();
    succeeds(&format!("train --game nim --run {run} --steps 60000 --http 127.0.0.1:0"));
    let report = json(&format!("eval {run} --opponent random --episodes 500"));
    assert!(report["win_rate"].as_f64() > Some(0.9), "{report}");
}

#[test]
fn a_person_chooses_how_well_the_model_plays() {
    let play = |flags: &str, games: u32| {
        succeeds(&format!(
            "play beasty-bar --opponent heuristic --seed 1 --episodes {games} {flags}"
        ))
    };
    let wins = |strength: &str| play(strength, 100).matches("The model wins").count();
    let (easy, medium) = (wins("--strength easy"), wins("--strength medium"));
    assert!(easy + 15 < medium, "{easy} and {medium}");
    assert_eq!(play("--strength medium", 2), play("--search 0", 2));
    assert_eq!(play("--strength hard", 2), play("", 2));
    assert_ne!(play("--strength hard", 2), play("--strength medium", 2));
    let mut typed =
        deckhand("play beasty-bar --opponent heuristic --seed 1 --episodes 2 --search 0");
    let shown = typed.env("DECKHAND_STRENGTH", "hard").output().unwrap().stdout;
    assert_eq!(String::from_utf8(shown).unwrap(), play("--search 0", 2));
    fails("play beasty-bar --strength brutal", "expert");
}
