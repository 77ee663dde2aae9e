//! How weights reach actors, who may join, and a learner that hangs or runs out of descriptors.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use deckhand_common::model::Model;
use deckhand_common::registry::REVISION;
use deckhand_proto::fleet_client::FleetClient;
use deckhand_proto::learner_client::LearnerClient;
use deckhand_proto::{Application, CHUNK_BYTES, Chunk, Hello, Holding, PROTOCOL, Subscription};
use tokio_stream::StreamExt;
use tonic::transport::Channel;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::support::*;

const UPDATES: &str = "deckhand_updates_total";

/// Carries one connection to a learner.
struct Relay {
    address: String,
    /// From the learner.
    bytes: Arc<AtomicUsize>,
}

impl Relay {
    /// It pauses after each 16 KiB from the learner.
    fn start(learner: &Learner, pause: Duration) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, bytes) = (listener.local_addr().unwrap().to_string(), Arc::default());
        let (mut far, counted): (_, Arc<AtomicUsize>) =
            (TcpStream::connect(&learner.grpc).unwrap(), Arc::clone(&bytes));
        std::thread::spawn(move || {
            let (mut near, mut buffer) = (listener.accept().unwrap().0, [0; 16 << 10]);
            [&near, &far].iter().for_each(|stream| stream.set_nodelay(true).unwrap());
            let (mut from, mut to) = (near.try_clone().unwrap(), far.try_clone().unwrap());
            std::thread::spawn(move || std::io::copy(&mut from, &mut to));
            while let Ok(count @ 1..) = far.read(&mut buffer) {
                counted.fetch_add(count, Ordering::SeqCst);
                drop(near.write_all(&buffer[..count]));
                std::thread::sleep(pause.mul_f64(count as f64 / buffer.len() as f64));
            }
        });
        Self { address, bytes }
    }

    fn bytes(&self) -> f64 {
        self.bytes.load(Ordering::SeqCst) as f64
    }
}

fn simulator(learner: &Learner) -> Process {
    Process::start(&format!("actor --learner {} --games 1", learner.grpc))
}

fn more_updates(learner: &Learner, count: u32) {
    learner.wait_until(UPDATES, learner.metric(UPDATES) as u32 + count);
}

fn hello() -> Hello {
    Hello { protocol: PROTOCOL, game: String::new(), name: "test".into(), actor_id: 1 }
}

fn application(revision: u32) -> Application {
    Application { hello: Some(hello()), revision }
}

#[test]
fn an_actor_gets_no_weights_without_a_game_and_new_ones_with_its_first() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 64 --stage 0");
    let (_simulator, relay) = (simulator(&learner), Relay::start(&learner, Duration::ZERO));
    let flags = "--source listen:127.0.0.1:0 --http 127.0.0.1:0";
    let actor = Process::start(&format!("actor --learner {} {flags}", relay.address));
    actor.word_after("connected to the learner");
    let snapshot = learner.metric("deckhand_snapshot_bytes");
    more_updates(&learner, 30);
    assert!(relay.bytes() < snapshot / 10.0);

    for _ in 0..2 {
        let newest = learner.metric("deckhand_policy_version");
        // Real games' feed is a few seconds behind.
        let mut game = Game::join(&actor.word_after("games on ")).0;
        wait_for("new weights", || {
            game.play(50, &["A", "B"]);
            game.finish("win", 50);
            let held =
                metric(&actor.word_after("HTTP on http://"), "deckhand_actor_policy_version");
            (held >= newest).then_some(())
        });
        drop(game);
        let before = relay.bytes();
        more_updates(&learner, 200);
        assert!(relay.bytes() - before < 3.0 * snapshot);
    }
}

#[test]
fn a_game_that_rested_through_a_crash_plays_with_the_new_weights() {
    let (run, grpc) = (Run::new(), steady_address(21_800));
    let flags = "--batch-steps 1 --checkpoint-seconds 100000";
    let learner = Learner::start_on(&grpc, &run, flags);
    let (actor, address) = learner.socket_actor("--http 127.0.0.1:0");
    let (mut game, http) = (Game::join(&address).0, actor.word_after("HTTP on http://"));
    let version = || metric(&http, "deckhand_actor_policy_version");
    let mut win = || {
        game.play(50, &["A", "B"]);
        game.finish("win", 50);
    };
    wait_for("weights that are not saved", || {
        win();
        (version() > 0.0).then_some(())
    });
    wait_for("receipts", || {
        (metric(&http, "deckhand_actor_pending_episodes") == 0.0).then_some(())
    });
    drop(learner);
    let learner = Learner::start_on(&grpc, &run, flags);
    wait_for("the saved weights", || (version() == 0.0).then_some(()));
    win();
    learner.wait_until(UPDATES, 1);
}

#[tokio::test]
async fn clients_that_fetch_and_never_read_do_not_stop_training() {
    let run = Run::new();
    let learner = Learner::start(&run, "--stage 0 --batch-steps 64");
    let mut unread = Vec::new();
    for actor_id in 1..=70 {
        let endpoint = Channel::from_shared(format!("http://{}", learner.grpc)).unwrap();
        let channel = endpoint.initial_stream_window_size(1 << 10).connect().await.unwrap();
        let mut fleet = FleetClient::new(channel);
        let hello = Some(Hello { actor_id, ..hello() });
        fleet.join(Application { hello, revision: REVISION }).await.unwrap();
        unread.push(fleet.fetch(Holding { actor_id, ..Holding::default() }).await.unwrap());
    }
    tokio::task::spawn_blocking(move || {
        let _simulator = simulator(&learner);
        learner.wait_until(UPDATES, 20);
        // Had the simulator waited for them to be cut off, the first could not be read to its end.
        let first = unread.remove(0).into_inner().collect::<Result<Vec<_>, _>>();
        assert!(tokio::runtime::Handle::current().block_on(first).unwrap().len() > 10);
    })
    .await
    .unwrap();
}

#[test]
fn an_actor_behind_a_slow_link_is_trained_on() {
    let run = Run::new();
    let learner = Learner::start(&run, "--stage 0 --max-lag 4");
    let (_simulator, relay) =
        (simulator(&learner), Relay::start(&learner, Duration::from_millis(6)));
    let _far = Process::start(&format!("actor --learner {} --games 1 --name far", relay.address));
    let row = wait_for("five fetches", || {
        let page = learner.status();
        let row = page["actors"].as_array().unwrap().iter().find(|row| row["name"] == "far")?;
        (relay.bytes() > 5.0 * learner.metric("deckhand_snapshot_bytes")).then(|| row.clone())
    });
    let [episodes, dropped] = ["episodes", "dropped"].map(|key| row[key].as_f64().unwrap());
    assert!(dropped < 0.25 * episodes, "{row}");
}

#[tokio::test]
async fn both_kinds_of_client_get_the_models_of_a_pool_once() {
    let run = Run::new();
    let flags = "--game beasty-bar --batch-steps 64 --pool-interval 2";
    let learner = Learner::start(&run, flags);
    let actor = simulator(&learner);
    learner.wait_until(UPDATES, 6);
    actor.stop();
    learner.process.stop();
    // Nothing changes from here on.
    let learner = Learner::start(&run, flags);
    let mut fleet = FleetClient::new(learner.channel().await);
    fleet.join(application(REVISION)).await.unwrap();
    let mut fetch = async |holding| -> Vec<Chunk> {
        let chunks = fleet.fetch(Holding { actor_id: 1, ..holding }).await.unwrap().into_inner();
        chunks.map(Result::unwrap).collect().await
    };

    let chunks = fetch(Holding::default()).await;
    assert!(chunks.iter().all(|chunk| chunk.data.len() <= CHUNK_BYTES));
    let model = |past| -> Vec<u8> {
        chunks.iter().filter(|chunk| chunk.past == past).flat_map(|it| it.data.clone()).collect()
    };
    let mut fetched = chunks[0].snapshot.clone().unwrap();
    fetched.model = model(None).into();
    fetched.pool.iter_mut().zip(0..).for_each(|(past, at)| past.model = model(Some(at)).into());
    assert!(fetched.pool.len() >= 2);
    for past in &fetched.pool {
        assert_eq!(Model::from_bytes(&past.model).unwrap().version, past.version);
    }

    let version = Model::from_bytes(&fetched.model).unwrap().version;
    let pool = fetched.pool[1..].iter().map(|past| past.version).collect();
    let held = Holding { lineage: fetched.lineage, version, pool, ..Holding::default() };
    assert!(fetch(held.clone()).await.is_empty());
    let chunks = fetch(Holding { version: version - 1, ..held }).await;
    assert_eq!(chunks.iter().filter_map(|chunk| chunk.past).max(), Some(0));

    let mut old = LearnerClient::new(learner.channel().await).max_decoding_message_size(64 << 20);
    let mut snapshots = old.subscribe(Subscription { actor_id: 1 }).await.unwrap().into_inner();
    assert!(snapshots.message().await.unwrap().unwrap() == fetched);
}

#[tokio::test]
async fn another_revision_is_refused_and_a_stranger_gets_no_weights() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let mut fleet = FleetClient::new(learner.channel().await);
    let refusal = fleet.join(application(REVISION + 1)).await.unwrap_err();
    assert!(refusal.code() == tonic::Code::FailedPrecondition, "{refusal}");
    assert!(refusal.message().contains("revision"));
    let chunks = fleet.fetch(Holding { actor_id: 1, ..Holding::default() }).await;
    assert!(chunks.unwrap().into_inner().message().await.is_err());
}

#[test]
fn an_actor_warns_of_a_learner_with_no_token_and_of_another_run() {
    let (runs, grpc) = ([Run::new(), Run::new()], steady_address(21_700));
    let mut command = deckhand(&format!("actor --learner {grpc} --games 1"));
    let actor = Process::spawn(command.env("DECKHAND_TOKEN", "secret"));
    for (run, is_another) in [(&runs[0], false), (&runs[0], false), (&runs[1], true)] {
        let learner = Learner::start_on(&grpc, run, "");
        learner.wait_until("deckhand_steps_total", 1);
        learner.process.stop();
        assert_eq!(actor.log().contains("a different run"), is_another);
    }
    actor.word_after("asks for none");
}

#[tokio::test]
async fn a_hung_learner_fails_both_health_checks_and_still_stops() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 64 --hang-seconds 2");
    let mut health = HealthClient::new(learner.channel().await);
    let mut status = async || {
        let reply = health.check(HealthCheckRequest::default()).await.unwrap();
        reply.into_inner().status()
    };
    assert_eq!(status().await, ServingStatus::Serving);
    // Opening a FIFO that nobody reads blocks, as a stalled disk does.
    std::fs::remove_file(run.path("metrics.jsonl")).unwrap();
    assert!(Command::new("mkfifo").arg(run.path("metrics.jsonl")).status().unwrap().success());
    let _simulator = simulator(&learner);
    learner.wait_until("deckhand_hung", 1);
    learner.process.word_after("has been stuck");
    while status().await != ServingStatus::NotServing {}
    assert!(reply(&learner.http, "/healthz").0.contains(" 503 "));
    learner.process.signal("TERM");
    learner.process.exit(false);
}

#[test]
fn short_of_descriptors_the_learner_says_so_and_stays_up() {
    let run = Run::new();
    let learner = format!("learner --run {run} --listen 127.0.0.1:0 --http 127.0.0.1:0");
    let script = format!("ulimit -n 48; exec \"$0\" {learner}");
    let mut shell = Command::new("sh");
    let process = Process::spawn(shell.args(["-c", &script, env!("CARGO_BIN_EXE_deckhand")]));
    let learner = Learner::of(process);
    let crowd: Vec<_> = (0..40).map(|_| TcpStream::connect(&learner.grpc).unwrap()).collect();
    learner.process.word_after("cannot accept an actor");
    assert_eq!(get(&learner.http, "/healthz"), "ok\n");
    drop(crowd);
    let _simulator = simulator(&learner);
    learner.wait_until(UPDATES, 1);
    learner.process.stop();
}
