//! Games and actors that speak the protocol, and say wrong things.

use deckhand_common::model::Model;
use deckhand_core::distribution;
use deckhand_core::query::{Menu, Query};
use deckhand_envs::sts2::{CARDS, question};
use deckhand_proto::learner_client::LearnerClient;
use deckhand_proto::{Hello, Outcome, PROTOCOL, Receipt, Rollout, Subscription, Transition};
use tokio_stream::StreamExt;
use tonic::transport::Channel;

use crate::support::*;

const WINS: &str = "deckhand_episodes_total{outcome=\"win\"}";

/// An actor with one true rollout to send.
struct Peer {
    client: LearnerClient<Channel>,
    sound: Rollout,
    _snapshots: tonic::Streaming<deckhand_proto::Snapshot>,
}

impl Peer {
    async fn join(learner: &Learner, actor_id: u64) -> Self {
        let mut client = LearnerClient::connect(format!("http://{}", learner.grpc)).await.unwrap();
        let hello = Hello {
            protocol: PROTOCOL,
            game: "sts2".into(),
            name: format!("pc-{actor_id}"),
            actor_id,
        };
        client.handshake(hello).await.unwrap();
        let mut snapshots = client.subscribe(Subscription { actor_id }).await.unwrap().into_inner();
        let snapshot = snapshots.message().await.unwrap().unwrap();
        let model = Model::from_bytes(&snapshot.model).unwrap();
        // 20 player numbers and seven empty lists.
        let (observation, menu) = (vec![0; 27], Menu::new(vec![0, 1], 1, 1).unwrap());
        let query = Query { observation, head: question::POLICY, menu };
        let scored = model.network.policy(&model.weights).unwrap().evaluate(&query).unwrap();
        let step = Transition {
            log_prob: distribution::log_prob(&scored.scores, &query.menu, &[0]),
            value: scored.value,
            reward: 1.5,
            observation: query.observation,
            options: vec![0, 1],
            min_picks: 1,
            max_picks: 1,
            picks: vec![0],
            head: 0,
        };
        let (lineage, outcome) = (snapshot.lineage, Outcome::Win.into());
        let sound = Rollout { actor_id, lineage, outcome, steps: vec![step], ..Default::default() };
        Self { client, sound, _snapshots: snapshots }
    }

    async fn send(&mut self, spoil: impl Fn(&mut Rollout)) -> Receipt {
        self.sound.sequence += 1;
        let mut rollout = self.sound.clone();
        spoil(&mut rollout);
        let receipts = self.client.upload(tokio_stream::once(rollout)).await.unwrap();
        receipts.into_inner().next().await.unwrap().unwrap()
    }
}

#[tokio::test]
async fn numbers_that_cannot_be_true_are_refused_by_name() {
    let run = Run::new();
    let learner = Learner::start(&run, "--net mlp");
    type Spoil = fn(&mut Rollout);
    let spoilers: [(Spoil, &str); 16] = [
        (|r| r.sequence = 0, "sequence"),
        (|r| r.steps[0].reward *= 70.0, "reward 105"),
        (|r| r.steps[0].reward = -6.0, "reward -6"),
        (|r| r.steps[0].log_prob = -10.0, "log_prob is -10"),
        (|r| r.steps[0].value = 900.0, "value is 900"),
        (|r| (r.lineage, r.steps[0].value) = (0, 900.0), "value is 900"),
        (|r| r.steps.push(r.steps[0].clone()), "step 0: reward 1.5"),
        (|r| r.outcome = Outcome::Loss.into(), "reward 1.5"),
        (|r| r.stage = 13, "stage 13"),
        (|r| r.hp_lost = 4_000_000_000, "hp_lost"),
        (|r| r.turns = 4_000_000_000, "turns"),
        (|r| r.last_version = 1, "never published"),
        (
            |r| {
                (r.outcome, r.next_value, r.steps[0].reward) =
                    (Outcome::Truncated.into(), 900.0, 0.0)
            },
            "next_value",
        ),
        (|r| r.continues = true, "continues"),
        (|r| r.earlier_reward = f32::NAN, "earlier_reward"),
        (|r| r.steps.clear(), "before any move"),
    ];
    for (id, (spoil, naming)) in (1..).zip(spoilers) {
        let mut peer = Peer::join(&learner, id).await;
        let receipt = peer.send(spoil).await;
        assert!(receipt.refusal.contains(naming) && !receipt.dropped.is_empty(), "{receipt:?}");
        learner.process.word_after(&format!("refused a rollout from pc-{id}: "));
        assert_eq!(peer.send(|_| {}).await.dropped, "");
    }
    assert_eq!(learner.wait_until(WINS, 16), 16.0);
}

#[tokio::test]
async fn an_actor_that_stays_wrong_is_set_aside_alone_until_it_is_right() {
    let run = Run::new();
    let learner = Learner::start(&run, "--net mlp");
    let (mut faulty, mut sound) = (Peer::join(&learner, 1).await, Peer::join(&learner, 2).await);
    let mut dropped = Vec::new();
    for _ in 0..10 {
        dropped.push(faulty.send(|r| r.steps[0].log_prob -= 0.3).await.dropped);
    }
    assert_eq!(dropped, [vec![""; 7], vec!["set_aside"; 3]].concat());
    learner.process.word_after("setting pc-1 aside");
    learner.wait_until("deckhand_actors{status=\"set_aside\"}", 1);
    assert_eq!(learner.status()["actors"][0]["dropped"], 3);
    assert_eq!(sound.send(|_| {}).await.dropped, "");
    for _ in 0..31 {
        assert_eq!(faulty.send(|_| {}).await.dropped, "set_aside");
    }
    assert_eq!(faulty.send(|_| {}).await.dropped, "");
}

#[tokio::test]
async fn staleness_goes_by_the_last_version_and_shows_in_the_receipt() {
    let run = Run::new();
    // With a rate of 0, the rollout stays true of every version.
    let learner = Learner::start(&run, "--net mlp --batch-steps 1 --max-lag 2 --learning-rate 0");
    let mut peer = Peer::join(&learner, 1).await;
    for update in 1..=3 {
        assert_eq!(peer.send(|_| {}).await.dropped, "");
        learner.wait_until("deckhand_updates_total", update);
    }
    let receipt = peer.send(|_| {}).await;
    assert_eq!((&receipt.dropped[..], &receipt.refusal[..]), ("stale", ""));
    assert_eq!(peer.send(|r| r.last_version = 3).await.dropped, "");
    assert_eq!(learner.status()["actors"][0]["dropped_steps"], 1);
}

#[test]
fn a_game_stuck_on_its_victory_screen_wins_nothing_and_is_named() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let (actor, address) = learner.socket_actor("--name pc");
    let mut game = Game::join(&address).0;
    // Enough to pass a stage.
    for _ in 0..4100 {
        game.finish("win", 50);
    }
    learner.wait_until("deckhand_dropped_total{reason=\"empty\"}", 4100);
    assert_eq!((learner.metric(WINS), &learner.status()["progress"]["stage"]), (0.0, &0.into()));
    assert!(learner.process.log().contains("from pc (game toy at 127.0.0.1): the episode ended"));
    actor.word_after("stuck on a result");
}

#[test]
fn ids_that_are_made_up_for_each_card_get_no_rows() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 50");
    let (_actor, address) = learner.socket_actor("--name pc");
    let mut game = Game::join(&address).0;
    for fight in 0..253 {
        let ids: Vec<_> = (0..9).map(|card| format!("STRIKE_{fight}_{card}")).collect();
        let late = (fight >= 250).then_some("LATE_CARD");
        game.play(50, &ids.iter().map(String::as_str).chain(late).collect::<Vec<_>>());
        game.finish("win", 50);
    }
    learner.wait_until(WINS, 253);
    assert!(learner.process.stop().contains("pc (game toy at 127.0.0.1) has shown 2048 unknown"));
    let vocabulary = Model::load(&run.path("")).unwrap().vocabulary;
    assert_eq!((vocabulary.rows(CARDS), vocabulary.token(CARDS, "LATE_CARD")), (2, Some(1)));
}
