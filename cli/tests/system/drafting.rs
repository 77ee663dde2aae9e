//! Training and judging the picks of card rewards.

use deckhand_common::model::Model;
use serde_json::json;

use crate::support::*;

const QUICK: &str = "--batch-steps 64 --minibatch-steps 32 --http 127.0.0.1:0";

fn tensors(run: &Run) -> Vec<(String, Vec<u32>)> {
    let weights = Model::load(&run.path("")).unwrap().weights.0.into_iter();
    let floats =
        weights.map(|(name, t)| (name, t.flatten_all().unwrap().to_vec1::<f32>().unwrap()));
    floats.map(|(name, floats)| (name, floats.into_iter().map(f32::to_bits).collect())).collect()
}

fn prompt(purpose: &str) -> String {
    let options = ["SLICE", "BACKFLIP", "DASH"].map(|id| json!({ "id": id }));
    let state = state(50, &["SURVIVOR"]);
    json!({"type": "choice", "purpose": purpose, "state": state, "options": options, "min_select": 0, "max_select": 1})
        .to_string()
}

#[test]
fn a_draft_trains_the_picker_and_leaves_combat_bit_identical() {
    for net in ["mlp", "pair"] {
        let (combat, draft) = (Run::new(), Run::new());
        // Stage 3 lacks most ids, so the draft meets many that it must not learn.
        succeeds(&format!("train --run {combat} --net {net} --stage 3 --steps 2000 {QUICK}"));
        succeeds(&format!("train --run {draft} --draft --from {combat} --steps 200 {QUICK}"));
        succeeds(&format!("train --run {draft} --steps 100 {QUICK}"));

        let (picker, rest): (Vec<_>, Vec<_>) =
            tensors(&draft).into_iter().partition(|(name, _)| name.starts_with("reward_proj"));
        assert!(rest == tensors(&combat));
        assert!(picker.len() == 2 && picker.iter().all(|(_, bits)| bits.iter().any(|&b| b != 0)));
        let fights = |run| succeeds(&format!("play {run} --episodes 30 --seed 1 --advise"));
        assert!(fights(&combat).contains("discard ") && fights(&combat) == fights(&draft));

        let moves = |run: &Run, purpose| {
            json(&format!("explain {run} {}", run.write("prompt.json", prompt(purpose))))["moves"]
                .take()
        };
        assert_eq!(moves(&combat, "other"), moves(&draft, "other"));
        assert_ne!(moves(&combat, "reward"), moves(&draft, "reward"));
        let ranked = moves(&draft, "reward").to_string();
        assert!(ranked.contains("choose DASH") && ranked.contains("choose nothing"), "{ranked}");
    }
}

#[test]
fn a_frozen_picker_reproduces_its_log_probs_and_fights_are_refused() {
    for net in ["mlp", "pair"] {
        let (combat, draft) = (Run::new(), Run::new());
        succeeds(&format!("train --run {combat} --net {net} --stage 12 --steps 2000 {QUICK}"));
        succeeds(&format!("train --run {draft} --draft --from {combat} --steps 100 {QUICK}"));
        let trained = draft.updates().len();
        succeeds(&format!("train --run {draft} --learning-rate 0 --steps 200 {QUICK}"));
        let frozen = &draft.updates()[trained..];
        assert!(
            !frozen.is_empty()
                && frozen.iter().all(|u| ["approx_kl", "lag_kl"]
                    .iter()
                    .all(|kl| u[kl].as_f64().unwrap() < 1e-6))
        );

        let learner = Learner::start(&draft, "");
        let (_actor, address) = learner.socket_actor("");
        let mut game = Game::join(&address).0;
        game.play(50, &["A"]);
        game.finish("win", 50);
        learner.wait_until("deckhand_dropped_total{reason=\"invalid\"}", 1);
        assert!(learner.process.stop().contains("trains on card rewards alone"));
    }
}

#[test]
fn a_draft_never_takes_over_another_run() {
    let (run, other) = (Run::trained(), Run::new());
    let before = tensors(&run);
    fails(&format!("train --run {other} --draft"), "--draft needs --from");
    fails(&format!("train --run {run} --draft"), "another --draft");
    fails(&format!("train --run {run} --draft --from {run}"), "already holds a run");
    fails(&format!("train --run {other} --from {run} --net mlp"), "--from has a pair network");
    fails("eval greedy --draft --episodes 1", "cannot pick card rewards");
    fails(&format!("train --run {run} --imitate greedy"), "another --draft or --imitate");
    assert!(tensors(&run) == before);

    let draft = format!("train --draft --from {run} --steps 8 {QUICK}");
    let in_other = || Process::spawn(deckhand(&draft).current_dir(other.path("")));
    (0..2).for_each(|_| drop(in_other().exit(true)));
    assert!(other.path("runs/draft/model.safetensors").exists());
    succeeds(&format!("train --run {run} --steps 8 {QUICK}"));
    assert!(in_other().exit(false).contains("drafts for an earlier"));
}

#[test]
fn eval_plays_the_fights_of_a_file() {
    let (scratch, dealt) = (Run::new(), succeeds("curriculum --deal 1 --stage 0"));
    let fight: serde_json::Value = serde_json::from_str(&dealt).unwrap();
    let file = scratch.write("a.jsonl", format!("\u{feff}{fight}\r\n\r\n"));
    let report = json(&format!("eval random --fights {file} --episodes 9"));
    assert_eq!(report["encounters"][fight["encounter"].as_str().unwrap()]["episodes"], 9);
    let faulty =
        scratch.write("b.jsonl", format!("{fight}\n{}", dealt.replace("SURVIVOR", "BASH")));
    fails(&format!("eval random --fights {faulty}"), "line 2: unknown card `BASH`");
    fails(&format!("eval random --fights {}", scratch.write("c.jsonl", "")), "no fights");
}
