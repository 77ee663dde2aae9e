//! The learner's gRPC service, as an outside client sees it.

use deckhand_proto::learner_client::LearnerClient;
use deckhand_proto::{Hello, Outcome, PROTOCOL, Rollout, Subscription, Transition};
use tokio_stream::StreamExt;
use tonic::Code;
use tonic_reflection::pb::v1 as reflection;

use crate::support::*;

fn hello() -> Hello {
    Hello { protocol: PROTOCOL, game: "sts2".into(), name: "test".into(), actor_id: 1 }
}

#[tokio::test]
async fn the_handshake_refuses_another_game_or_protocol() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let mut client = LearnerClient::new(learner.channel().await);
    for (hello, naming) in [
        (Hello { protocol: 99, ..hello() }, "protocol"),
        (Hello { game: "go".into(), ..hello() }, "game"),
    ] {
        let refusal = client.handshake(hello).await.unwrap_err();
        assert!(refusal.code() == Code::FailedPrecondition && refusal.message().contains(naming));
    }
    assert!(client.subscribe(Subscription { actor_id: 1 }).await.is_err());
    assert_eq!(client.handshake(hello()).await.unwrap().into_inner().game, "sts2");
}

#[tokio::test]
async fn health_and_reflection_answer() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let service = "deckhand.v1.Learner";
    let mut health = tonic_health::pb::health_client::HealthClient::new(learner.channel().await);
    let reply =
        health.check(tonic_health::pb::HealthCheckRequest { service: service.into() }).await;
    assert_eq!(
        reply.unwrap().into_inner().status(),
        tonic_health::pb::health_check_response::ServingStatus::Serving
    );

    let list = reflection::server_reflection_request::MessageRequest::ListServices(String::new());
    let request =
        reflection::ServerReflectionRequest { host: String::new(), message_request: Some(list) };
    let mut client =
        reflection::server_reflection_client::ServerReflectionClient::new(learner.channel().await);
    let mut replies =
        client.server_reflection_info(tokio_stream::once(request)).await.unwrap().into_inner();
    assert!(format!("{:?}", replies.message().await.unwrap()).contains(service));
    assert_eq!(get(&learner.http, "/healthz"), "ok\n");
}

#[tokio::test]
async fn every_rollout_is_accepted_once_or_refused_with_a_reason() {
    let run = Run::new();
    let learner = Learner::start(&run, "--net mlp");
    let mut client = LearnerClient::new(learner.channel().await);
    client.handshake(hello()).await.unwrap();
    let mut snapshots = client.subscribe(Subscription { actor_id: 1 }).await.unwrap().into_inner();
    let lineage = snapshots.message().await.unwrap().unwrap().lineage;

    // 20 player numbers and seven empty lists.
    let step = Transition {
        observation: vec![0; 27],
        options: vec![0, 1],
        min_picks: 1,
        max_picks: 1,
        picks: vec![0],
        ..Default::default()
    };
    let good = Rollout {
        actor_id: 1,
        lineage,
        steps: vec![step],
        outcome: Outcome::Win.into(),
        ..Default::default()
    };
    type Spoil = fn(&mut Rollout);
    let spoilers: [(Spoil, &str); 12] = [
        (|r| r.steps[0].reward = f32::NAN, "reward"),
        (|r| r.steps[0].log_prob = 3.0, "log_prob"),
        (|r| r.steps[0].picks = vec![2], "legal"),
        (|r| r.steps[0].options.clear(), "0 options"),
        (|r| r.steps[0].options[1] = 61, "outside"),
        (|r| r.steps[0].head = 9, "head"),
        (|r| r.steps[0].observation.truncate(20), "ends early"),
        (|r| drop(r.steps[0].observation.splice(20..21, [1, 5, 0, 0])), "token 5"),
        (|r| r.outcome = 77, "outcome"),
        (|r| r.version = 1, "never published"),
        // Past gRPC's default limit of 4 MiB, yet read and answered.
        (|r| r.steps[0].observation = vec![0; 5 << 20], "oversized"),
        (|r| r.lineage ^= 1, ""),
    ];
    let mut uploads = Vec::new();
    for (sequence, (spoil, _)) in (1..).zip(spoilers) {
        uploads.push(Rollout { sequence, ..good.clone() });
        spoil(uploads.last_mut().unwrap());
    }
    uploads.extend([20, 20, 21].map(|sequence| Rollout { sequence, ..good.clone() }));
    let receipts = client.upload(tokio_stream::iter(uploads)).await.unwrap().into_inner();
    let receipts: Vec<_> = receipts.map(Result::unwrap).collect().await;
    assert_eq!(receipts.len(), 15);
    for (receipt, (_, naming)) in receipts.iter().zip(spoilers) {
        assert!(receipt.refusal.contains(naming), "{receipt:?} does not name {naming}");
    }
    assert_eq!(learner.wait_until("deckhand_episodes_total{outcome=\"win\"}", 2), 2.0);
    assert_eq!(learner.metric("deckhand_dropped_total{reason=\"invalid\"}"), 11.0);
    assert_eq!(learner.metric("deckhand_dropped_total{reason=\"lost_version\"}"), 1.0);
    learner.process.stop();
}
