//! A run scores itself, keeps its best model, and writes its curves for TensorBoard.

use std::process::Command;

use serde_json::Value;

use crate::support::*;

#[test]
fn the_best_model_scores_in_eval_what_the_run_said() {
    for flags in ["--stage 2", "--game beasty-bar", "--draft --from silent"] {
        let run = Run::new();
        let ended = json(&format!(
            "train --run {run} {flags} --steps 2000 --batch-steps 256 --http 127.0.0.1:0"
        ));
        let last = run.lines("evaluations.jsonl").pop().unwrap();
        assert_eq!(ended["evaluation"], last);
        let draft = if flags.contains("draft") { "--draft" } else { "" };
        let again = json(&format!(
            "eval {run}/best.safetensors {draft} --seed 1000003 --episodes {}",
            last["episodes"]
        ));
        assert_eq!(again["win_rate"], last["best"]["win_rate"], "{flags}");
        assert_eq!(
            again["mean_hp_lost"].as_f64().unwrap_or(0.0),
            last["best"]["mean_hp_lost"],
            "{flags}"
        );
        assert!(last["best"]["merit"].as_f64() >= last["latest"]["merit"].as_f64());
    }
}

#[test]
fn a_run_that_is_ruined_keeps_the_model_it_had() {
    let run = Run::new();
    let train = format!(
        "train --run {run} --from silent --eval-share 1 --eval-episodes 50 --http 127.0.0.1:0"
    );
    succeeds(&format!("{train} --steps 0"));
    let best = std::fs::read(run.path("best.safetensors")).unwrap();
    succeeds(&format!(
        "{train} --steps 20000 --learning-rate 0.3 --target-kl 1e6 --reward-hp-lost 50"
    ));
    let last = run.lines("evaluations.jsonl").pop().unwrap();
    assert!(last["update"].as_u64() > Some(0) && last["best"]["update"] == 0, "{last}");
    assert!(std::fs::read(run.path("best.safetensors")).unwrap() == best);
}

#[test]
fn evaluations_reach_the_page_and_prometheus() {
    let run = Run::new();
    let learner = Learner::start(&run, "--stage 0 --batch-steps 256");
    let actor = Process::start(&format!("actor --learner {} --games 1", learner.grpc));
    wait_for("an evaluation", || learner.status()["history"]["evaluations"].get(0).map(drop));
    actor.stop();
    wait_for("the same score in both", || {
        let shown = learner.status()["progress"]["evaluation"]["best"]["mean_hp_lost"].as_f64()?;
        let is_there = get(&learner.http, "/metrics").contains("deckhand_eval_hp_lost{");
        (is_there && (learner.metric("deckhand_eval_hp_lost{model=\"best\"}") - shown).abs() < 1e-9)
            .then_some(())
    });
}

#[test]
#[ignore = "needs `python3` with tensorboard"]
fn with_tensorboard_the_curves_are_those_of_the_log() {
    const READ: &str = "
import json, sys
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator
events = EventAccumulator(sys.argv[1]).Reload()
print(json.dumps({tag: [[e.step, e.value] for e in events.Scalars(tag)] for tag in events.Tags()['scalars']}))";
    let run = Run::new();
    let train = format!(
        "train --run {run} --stage 0 --steps 1500 --batch-steps 256 --eval-share 1 --eval-episodes 8 --http 127.0.0.1:0"
    );
    // The first sitting is undone, and must leave no trace in the curves.
    for command in [&train, &format!("rollback {run} --to 0"), &train, &train] {
        succeeds(command);
    }
    let read =
        Command::new("python3").args(["-c", READ]).arg(run.path("tensorboard")).output().unwrap();
    assert!(read.status.success(), "{}", String::from_utf8_lossy(&read.stderr));
    let curves: Value = serde_json::from_slice(&read.stdout).unwrap();
    let (updates, evaluations) = (run.updates(), run.lines("evaluations.jsonl"));
    for (tag, lines, field, sign) in [
        ("rollout/ep_rew_mean", &updates, "/mean_return", 1.0),
        ("rollout/ep_len_mean", &updates, "/mean_steps", 1.0),
        ("time/fps", &updates, "/steps_per_s", 1.0),
        ("train/value_loss", &updates, "/value_loss", 1.0),
        ("train/entropy_loss", &updates, "/entropy", -1.0),
        ("eval/mean_reward", &evaluations, "/latest/mean_return", 1.0),
    ] {
        let points = curves[tag].as_array().unwrap();
        assert!(points.len() == lines.len() && !lines.is_empty(), "{tag}: {points:?}");
        for (point, line) in points.iter().zip(lines) {
            let logged = sign * line.pointer(field).unwrap().as_f64().unwrap();
            assert_eq!(
                (&point[0], point[1].as_f64().unwrap() as f32),
                (&line["steps"], logged as f32),
                "{tag}"
            );
        }
    }
}
