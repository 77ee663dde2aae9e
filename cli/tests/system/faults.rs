//! What kills overnight runs: crashes, outages, silent peers and full disks.

use std::fs;
use std::io::Write;

use deckhand_common::model::Model;
use rand::SeedableRng;
use serde_json::json;

use crate::support::*;

const WINS: &str = "deckhand_episodes_total{outcome=\"win\"}";
const UPDATES: &str = "deckhand_updates_total";

fn win(game: &mut Game, times: usize) {
    for _ in 0..times {
        game.play(50, &["A", "B"]);
        game.finish("win", 50);
    }
}

#[test]
fn an_actor_starts_first_and_through_an_outage_only_its_real_games_play_on() {
    let (run, grpc) = (Run::new(), steady_address(21_000));
    let start =
        |flags| Process::start(&format!("actor --learner {grpc} --http 127.0.0.1:0 {flags}"));
    let actors = [start("--games 1"), start("--source listen:127.0.0.1:0")];
    actors[0].word_after("trying again");
    let flags = "--batch-steps 1000000 --batch-seconds 100000";
    let learner = Learner::start_on(&grpc, &run, flags);
    learner.wait_until("deckhand_steps_total", 1);
    let mut game = Game::join(&actors[1].word_after("games on ")).0;
    learner.process.stop();

    let player = std::thread::spawn(move || win(&mut game, 300));
    let https = actors.each_ref().map(|actor| actor.word_after("HTTP on http://"));
    let pending = || https.each_ref().map(|http| metric(http, "deckhand_actor_pending_episodes"));
    wait_for("a full buffer", || (pending()[1] >= 256.0).then_some(()));
    // Time passes, in which an unbounded actor would play on.
    Run::trained();
    let [simulated, real] = pending();
    assert!(simulated <= 34.0 && real == 256.0, "{simulated} and {real}");

    let learner = Learner::start_on(&grpc, &run, flags);
    player.join().unwrap();
    learner.wait_until("deckhand_source_episodes_total{source=\"real\",outcome=\"win\"}", 300);
    assert_eq!(learner.metric("deckhand_dropped_total{reason=\"lost_version\"}"), 0.0);
    // Each actor retries at its own time, and one that is stopped before then keeps its episodes.
    learner.wait_until("deckhand_actors{status=\"online\"}", 2);
    let is_connected = |http: &String| metric(http, "deckhand_actor_connected") == 1.0;
    wait_for("both links", || https.iter().all(is_connected).then_some(()));
    for actor in actors {
        let log = actor.stop();
        assert!(log.contains("; 0 have no receipt"), "{log}");
    }
}

#[test]
fn after_a_crash_only_episodes_of_lost_versions_are_dropped() {
    let (run, grpc) = (Run::new(), steady_address(21_100));
    let flags = "--batch-steps 4 --checkpoint-seconds 100000";
    let learner = Learner::start_on(&grpc, &run, flags);
    let (actor, address) = learner.socket_actor("--http 127.0.0.1:0");
    let http = actor.word_after("HTTP on http://");
    let [mut saved, mut lost] = [(); 2].map(|()| Game::join(&address).0);
    saved.play(50, &["A"]);
    win(&mut lost, 4);
    wait_for("version 1", || (metric(&http, "deckhand_actor_policy_version") == 1.0).then_some(()));
    drop(learner);

    actor.word_after("trying again");
    saved.finish("win", 50);
    win(&mut lost, 3);
    let learner = Learner::start_on(&grpc, &run, flags);
    assert_eq!(learner.wait_until("deckhand_dropped_total{reason=\"lost_version\"}", 3), 3.0);
    assert_eq!(learner.wait_until(WINS, 1), 1.0);
    assert!(run.updates().is_empty(), "the lost update is gone from the log too");
}

#[test]
fn a_run_killed_while_it_saves_resumes_from_its_last_checkpoint() {
    let run = Run::new();
    let mut saved = 0;
    for round in 1..=4 {
        let flags = "--batch-steps 32 --checkpoint-seconds 0 --http 127.0.0.1:0";
        let train = Process::start(&format!("train --run {run} {flags}"));
        let goal = saved as usize + 1 + round;
        wait_for("updates", || (run.updates().len() >= goal).then_some(()));
        assert!(!train.log().contains("WARN"));
        drop(train);
        saved = Model::load(&run.path("")).unwrap().version;
        assert!(saved as usize + 1 >= goal);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_and_harms_no_checkpoint() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 1 --checkpoint-seconds 0");
    let (_actor, address) = learner.socket_actor("");
    let mut game = Game::join(&address).0;
    let files = || {
        ["checkpoints/0000000000.safetensors", "model.safetensors"]
            .map(|name| fs::read(run.path(name)).unwrap())
    };
    let before = files();
    // The next write goes to a device that is always full; the one after finds room again.
    std::os::unix::fs::symlink("/dev/full", run.path(".writing")).unwrap();
    win(&mut game, 1);
    learner.process.word_after("No space left on device");
    assert_eq!(learner.metric("deckhand_failures_total{kind=\"write\"}"), 1.0);
    wait_for("a save", || (Model::load(&run.path("")).unwrap().version == 1).then_some(()));
    assert!(files()[0] == before[0]);
    win(&mut game, 1);
    learner.wait_until(UPDATES, 2);
    learner.process.stop();
}

#[test]
fn a_frozen_actor_turns_stale_blocks_nobody_and_comes_back() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 64 --stale-seconds 3");
    let start =
        |name| Process::start(&format!("actor --learner {} --games 1 --name {name}", learner.grpc));
    let status = |name: &str| {
        let page = learner.status();
        let row = page["actors"].as_array().unwrap().iter().find(|row| row["name"] == name);
        row.map(|row| row["status"].as_str().unwrap().to_owned()).unwrap_or_default()
    };
    let reaches = |name, wanted| wait_for(wanted, || (status(name) == wanted).then_some(()));
    let frozen = start("frozen");
    learner.wait_until(UPDATES, 1);
    frozen.signal("STOP");
    let _lively = start("lively");
    reaches("frozen", "stale");
    // Far more snapshots than the frozen actor's socket can hold.
    learner.wait_until(UPDATES, learner.metric(UPDATES) as u32 + 30);
    // The keepalive gives up on it.
    reaches("frozen", "offline");
    frozen.signal("CONT");
    reaches("frozen", "online");
    frozen.stop();
}

#[test]
fn a_game_that_stops_reading_blocks_nobody_and_is_dropped() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let (actor, address) = learner.socket_actor("--game-timeout 3");
    let mut deaf = Game::join(&address).0;
    let action = json!({"type": "end_turn", "echoed": "x".repeat(500_000)});
    let line = format!(
        "{}\n",
        json!({"type": "decision", "id": 1, "state": state(50, &[]), "legal_actions": [action]})
    );
    let flood =
        std::thread::spawn(move || while deaf.0.get_mut().write_all(line.as_bytes()).is_ok() {});
    win(&mut Game::join(&address).0, 5);
    learner.wait_until(WINS, 5);
    actor.word_after("is gone");
    learner.wait_until("deckhand_episodes_total{outcome=\"aborted\"}", 1);
    flood.join().unwrap();
}

#[test]
fn an_episode_past_the_staleness_limit_is_dropped_and_counted() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 1 --max-lag 3");
    let (_actor, address) = learner.socket_actor("");
    let [mut slow, mut quick] = [(); 2].map(|()| Game::join(&address).0);
    slow.play(50, &["A"]);
    wait_for("four updates", || {
        win(&mut quick, 1);
        (learner.metric(UPDATES) >= 4.0).then_some(())
    });
    let stale = "deckhand_dropped_total{reason=\"stale\"}";
    let before = learner.metric(stale);
    slow.finish("loss", 0);
    learner.wait_until(stale, before as u32 + 1);
    assert_eq!(learner.metric("deckhand_episodes_total{outcome=\"loss\"}"), 0.0);
}

#[test]
fn a_snapshot_past_the_default_grpc_limit_reaches_actors() {
    let run = Run::new();
    let mut model = Model::load(&Run::trained().path("")).unwrap();
    let ids: Vec<_> = (0..28_000).map(|n| (n % 4, format!("{n:0120}"))).collect();
    model.learn_ids(&ids, &mut SeedableRng::seed_from_u64(0)).unwrap();
    run.write("model.safetensors", model.to_bytes().unwrap());
    let learner = Learner::start(&run, "");
    assert!(learner.metric("deckhand_snapshot_bytes") > f64::from(4 << 20));
    let (_actor, address) = learner.socket_actor("");
    win(&mut Game::join(&address).0, 1);
    learner.wait_until(WINS, 1);
}

#[cfg(not(feature = "cuda"))]
#[test]
fn the_device_is_logged_and_cuda_fails_clearly_without_it() {
    let run = Run::new();
    let learner = format!("learner --run {run} --listen 127.0.0.1:0 --http 127.0.0.1:0 --steps 0");
    fails(&format!("{learner} --device cuda"), "--features cuda");
    assert!(Process::start(&learner).exit(true).contains("training on device cpu"));
}
