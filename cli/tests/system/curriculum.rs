//! Promotion, as games and users see it.

use deckhand_proto::fleet_client::FleetClient;
use deckhand_proto::learner_client::LearnerClient;
use deckhand_proto::{GameCount, Hello, PROTOCOL, Subscription};
use tonic::transport::Channel;

use crate::support::*;

/// The built-in stages, with promotion after 7 level episodes.
fn quick_curriculum(scratch: &Run) -> String {
    let mut curriculum: toml::Table = succeeds("curriculum").parse().unwrap();
    let promotion = toml::toml! { window = 3
    patience = 2 };
    curriculum.insert("promotion".into(), promotion.into());
    scratch.write("quick.toml", format!("\u{feff}{}", curriculum.to_string().replace('\n', "\r\n")))
}

/// Wins a one-move fight with `hp` left. Returns the stage of the next.
fn win(game: &mut Game, hp: i32) -> u64 {
    game.play(50, &["A"]);
    game.finish("win", hp)["stage"].as_u64().unwrap()
}

#[test]
fn the_stage_climbs_on_its_own_episodes_reaches_games_and_survives_resume() {
    let (run, scratch) = (Run::new(), Run::new());
    let learner = Learner::start(
        &run,
        &format!("--curriculum {} --batch-steps 1", quick_curriculum(&scratch)),
    );
    let (_actor, address) = learner.socket_actor("");
    let mut games: Vec<_> = (0..20).map(|_| Game::join(&address).0).collect();
    // All twenty were dealt stage 0: enough for two promotions, if the late ones counted.
    for (done, game) in (1..).zip(&mut games) {
        win(game, 40);
        learner.wait_until("deckhand_updates_total", done);
        assert_eq!(learner.metric("deckhand_stage"), f64::from(done >= 7), "after {done}");
    }
    assert_eq!(Game::join(&address).1["stage"], 1);
    learner.process.stop();
    drop(scratch);

    let learner = Learner::start(&run, "");
    let (_actor, address) = learner.socket_actor("");
    let (mut game, reset) = Game::join(&address);
    assert_eq!(reset["stage"], 1);
    (0..7).for_each(|_| assert_eq!(win(&mut game, 10), 1));
    assert_eq!(learner.process.word_after("under the HP floor of "), "25,");
    wait_for("stage 2", || (win(&mut game, 45) >= 2).then_some(()));
}

#[test]
fn a_pinned_stage_stays_and_a_faulty_curriculum_is_named() {
    let (run, scratch) = (Run::new(), Run::new());
    let file = quick_curriculum(&scratch);
    let learner = Learner::start(&run, &format!("--curriculum {file} --batch-steps 1 --stage 3"));
    let (_actor, address) = learner.socket_actor("");
    let mut game = Game::join(&address).0;
    (0..12).for_each(|_| assert_eq!(win(&mut game, 40), 3));
    learner.wait_until("deckhand_updates_total", 12);
    assert_eq!(learner.metric("deckhand_stage"), 3.0);

    let faulty = scratch.write("faulty.toml", succeeds("curriculum").replace("SLICE", "SPLICE"));
    fails(&format!("eval random --curriculum {faulty}"), "SPLICE");
}

#[test]
fn greedy_beats_random_on_every_suite() {
    for suite in ["weak", "normal", "elite", "boss"] {
        let [greedy, random] = ["greedy", "random"].map(|player| {
            let report = json(&format!("eval {player} --suite {suite} --episodes 24"));
            assert!(report["encounters"].as_object().unwrap().len() > 3);
            report["mean_hp_lost"].as_f64().unwrap()
        });
        assert!(greedy < random, "{suite}: {greedy} against {random}");
    }
}

#[test]
fn beside_a_simulator_a_real_game_has_no_say() {
    let (run, scratch) = (Run::new(), Run::new());
    let learner = Learner::start(&run, &format!("--curriculum {}", quick_curriculum(&scratch)));
    let (_actor, address) = learner.socket_actor("");
    // A simulator that has yet to send anything.
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let _subscription = runtime.block_on(async {
        let channel = Channel::from_shared(format!("http://{}", learner.grpc)).unwrap();
        let channel = channel.connect().await.unwrap();
        let mut client = LearnerClient::new(channel.clone());
        client
            .handshake(Hello { protocol: PROTOCOL, actor_id: 1, ..Hello::default() })
            .await
            .unwrap();
        let count = GameCount { actor_id: 1, real_games: 0, simulators: 1, ..Default::default() };
        FleetClient::new(channel).report(count).await.unwrap();
        client.subscribe(Subscription { actor_id: 1 }).await.unwrap()
    });
    learner.wait_until("deckhand_games{source=\"simulator\"}", 1);
    let mut game = Game::join(&address).0;
    (0..20).for_each(|_| assert_eq!(win(&mut game, 40), 0));
    wait_for("20 episodes", || (learner.status()["progress"]["episodes"] == 20).then_some(()));
    assert_eq!(learner.status()["progress"]["stage"], 0);
}
