//! `train --search` and `record --search` in two-player games.

use deckhand_proto::learner_client::LearnerClient;
use deckhand_proto::{Hello, Outcome, PROTOCOL, Rollout, SearchPolicy, Subscription, Transition};
use safetensors::SafeTensors;

use crate::support::*;

fn train(run: &Run, flags: &str) -> String {
    Process::start(&format!("train --run {run} --http 127.0.0.1:0 {flags}")).exit(true)
}

fn config(run: &Run) -> toml::Table {
    std::fs::read_to_string(run.path("config.toml")).unwrap().parse().unwrap()
}

#[test]
fn a_network_learns_from_its_own_search_and_then_wins_without_it() {
    let run = Run::new();
    let log = train(&run, "--game nim --search 16 --steps 20000 --batch-steps 512");
    assert!(log.contains("learns from search") && !log.contains("refused"), "{log}");
    let report = json(&format!("eval {run} --opponent random --episodes 500"));
    assert!(report["win_rate"].as_f64() > Some(0.9), "{report}");
}

#[test]
fn a_run_goes_on_searching_until_it_is_told_not_to() {
    let run = Run::new();
    train(&run, "--from dominion --search 4 --steps 200");
    assert!(train(&run, "--steps 100").contains("learns from search"));
    assert_eq!(config(&run)["entropy_coef"].as_float(), Some(0.0));
    let log = train(&run, "--steps 100 --search 0");
    assert!(!log.contains("learns from search") && log.contains("learns by PPO"), "{log}");
    assert!(!config(&run).contains_key("search"));
}

#[test]
fn where_training_cannot_search_the_flag_is_refused_and_a_shared_file_is_not() {
    let run = Run::new();
    let command = format!("train --run {run} --http 127.0.0.1:0 --steps 10");
    fails(&format!("{command} --search 8"), "only two-player games");
    fails(&format!("{command} --search 8 --imitate bmu"), "--imitate makes the moves");
    let shared = Run::new();
    shared.write("all.toml", "search = 8");
    train(&run, &format!("--steps 10 --config {shared}/all.toml"));
    assert!(!config(&run).contains_key("search"));
}

#[tokio::test]
async fn a_rollout_without_a_sound_policy_for_each_step_is_refused() {
    use deckhand_core::rules::Rules;
    use deckhand_core::two_player::TwoPlayerRules;
    use deckhand_envs::beasty_bar::BeastyBar;

    let run = Run::new();
    let learner = Learner::start(&run, "--game beasty-bar --width 32 --search 8");
    let mut client = LearnerClient::connect(format!("http://{}", learner.grpc)).await.unwrap();
    let hello = Hello { protocol: PROTOCOL, actor_id: 1, ..Default::default() };
    client.handshake(hello).await.unwrap();
    let mut snapshots = client.subscribe(Subscription { actor_id: 1 }).await.unwrap().into_inner();
    let snapshot = snapshots.message().await.unwrap().unwrap();
    assert_eq!((snapshot.search, snapshot.search_gamma), (8, 1.0));

    let game = BeastyBar::deal(0, &Rules::default(), &[]).unwrap();
    let options = game.legal().len();
    let step = Transition {
        observation: game.observe(),
        options: game.legal(),
        min_picks: 1,
        max_picks: 1,
        picks: vec![0],
        log_prob: -(options as f32).ln(),
        ..Default::default()
    };
    let cases = [
        (vec![], "0 search_policies for 1 steps"),
        (vec![vec![1.0]], "1 chances for"),
        (vec![vec![f32::NAN; options]], "sum to 1"),
        (vec![vec![1.0 / options as f32; options]], ""),
    ];
    for (sequence, (policies, cause)) in (1..).zip(cases) {
        let rollout = Rollout {
            actor_id: 1,
            sequence,
            lineage: snapshot.lineage,
            outcome: Outcome::Draw.into(),
            opponent: "self".into(),
            steps: vec![step.clone()],
            search_policies: policies.into_iter().map(|chances| SearchPolicy { chances }).collect(),
            ..Default::default()
        };
        let mut receipts = client.upload(tokio_stream::once(rollout)).await.unwrap().into_inner();
        let refusal = receipts.message().await.unwrap().unwrap().refusal;
        assert!(refusal.contains(cause) && refusal.is_empty() == cause.is_empty(), "{refusal}");
    }
}

#[test]
fn record_writes_the_searchs_policy_and_the_result() {
    let run = Run::new();
    let [searched, alone] = [32, 0].map(|search| {
        succeeds(&format!("record beasty-bar --episodes 4 --search {search} --out {run}/{search}"));
        std::fs::read(run.path(&search.to_string())).unwrap()
    });
    let [searched, alone] = [&searched, &alone].map(|it| SafeTensors::deserialize(it).unwrap());
    let (policies, masks) = (floats(&searched, "policies"), searched.tensor("masks").unwrap());
    assert!(policies.iter().zip(masks.data()).all(|(&chance, &mask)| chance == 0.0 || mask == 1));
    let rows: Vec<_> = policies.chunks(124).collect();
    assert!(rows.iter().all(|row| (row.iter().sum::<f32>() - 1.0).abs() < 1e-3));
    assert!(rows.iter().filter(|row| row.iter().all(|&chance| chance < 0.95)).count() > 10);
    // Both files begin with the same position.
    assert_eq!(floats(&searched, "values")[0], floats(&alone, "values")[0]);
    assert_ne!(rows[0], &floats(&alone, "policies")[..124]);
    assert!(floats(&searched, "returns").iter().all(|result| [-1.0, 0.0, 1.0].contains(result)));
}
