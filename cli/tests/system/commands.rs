//! The command line: settings, resuming, and bad input.

use std::fs;
use std::net::TcpListener;

use serde_json::json;

use crate::support::*;

#[test]
fn flags_beat_variables_beat_the_file_beat_the_saved_run() {
    let (run, scratch) = (Run::new(), Run::new());
    let train = format!("train --run {run} --steps 0 --http 127.0.0.1:0");
    succeeds(&format!("{train} --epochs 9 --seed 9 --max-lag 9 --batch-steps 9 --reward-loss -9"));
    let text = "\u{feff}epochs = 3\r\nseed = 3\r\nmax-lag = 3\r\nsource = ['sim']\r\n";
    let file = scratch
        .write("my.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let mut command = deckhand(&format!("{train} --config {file} --epochs 1"));
    Process::spawn(
        command.env("DECKHAND_EPOCHS", "2").env("DECKHAND_SEED", "2").env("DECKHAND_STAGE", ""),
    )
    .exit(true);
    let config = run.config();
    let values =
        ["epochs", "seed", "max_lag", "batch_steps"].map(|key| config[key].as_integer().unwrap());
    assert_eq!((values, config["reward_loss"].as_float()), ([1, 2, 3, 9], Some(-9.0)));
}

#[test]
fn a_signal_saves_and_the_run_resumes() {
    let run = Run::new();
    // Tests that run under `nohup` pass that on, and a run then rightly outlives a hang-up.
    let probe = std::process::Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap();
    for signal in ["INT", "TERM"].into_iter().chain((!probe.success()).then_some("HUP")) {
        let before = run.updates().len();
        let train =
            Process::start(&format!("train --run {run} --batch-steps 256 --http 127.0.0.1:0"));
        train.word_after("steps/s");
        let metrics = get(&train.word_after("HTTP on http://"), "/metrics");
        assert!(
            metrics.contains("deckhand_inference_seconds_bucket")
                && metrics.contains("deckhand_policy_lag_bucket")
        );
        train.signal(signal);
        let log = train.exit(true);
        assert!(
            log.contains(&format!("train --run {run}")) && log.contains(&format!("eval {run}")),
            "{log}"
        );
        assert!(!log.contains('\u{1b}'), "plain lines when not on a terminal");
        assert!(run.updates().len() > before);
    }
    let numbers: Vec<_> =
        run.updates().iter().map(|update| update["update"].as_u64().unwrap()).collect();
    assert_eq!(numbers, (1..=numbers.len() as u64).collect::<Vec<_>>());
    let model = deckhand_common::model::Model::load(&run.path("")).unwrap();
    assert_eq!(model.version, numbers.len() as u64);
}

#[test]
fn bad_settings_are_named_before_anything_is_written() {
    let scratch = Run::new();
    let train = format!("train --run {scratch}/run --steps 1");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap();
    let misspelt = scratch.write("a.toml", "lerning_rate = 0.1");
    let out_of_range = scratch.write("b.toml", "gamma = 7");
    fails(
        &format!("{train} --config {misspelt}"),
        "`lerning_rate`; the nearest is `learning_rate`",
    );
    fails(&format!("{train} --config {out_of_range}"), "`gamma` cannot be 7");
    fails(&format!("{train} --config {scratch}/none.toml"), "none.toml");
    fails(&format!("{train} --stage 99"), "no stage 99");
    fails(&format!("{train} --net lstm"), "no network `lstm`");
    fails(&format!("{train} --minutes nan"), "--minutes");
    fails(&format!("{train} --http {port}"), &format!("cannot listen on {port}"));
    fails(&format!("learner --run {scratch}/run --listen {port}"), "--listen");
    fails(&format!("actor --source listen:{port}"), "in use");
    fails("eval nobody", "neither a model file");
    assert!(!scratch.path("run").exists());
}

#[test]
fn a_run_in_use_or_of_another_game_is_left_alone() {
    let run = Run::trained();
    let learner = Learner::start(&run, "");
    let files = || {
        ["model.safetensors", "config.toml", "metrics.jsonl"]
            .map(|name| fs::read(run.path(name)).unwrap())
    };
    let before = files();
    fails(&format!("train --run {run} --epochs 7"), "in use");
    fails(&format!("train --run {run} --game dominion"), "holds a run of the game sts2");
    assert!(files() == before);
    learner.process.stop();
}

#[test]
fn a_corrupt_model_is_refused_and_kept() {
    let (good, run) = (Run::trained(), Run::new());
    let bytes = fs::read(good.path("model.safetensors")).unwrap();
    for corrupt in [&bytes[..bytes.len() / 2], b"", &[0xff; 64]] {
        let model = run.write("model.safetensors", corrupt);
        for command in
            [format!("eval {model}"), format!("play {run}"), format!("train --run {run} --steps 1")]
        {
            fails(&command, "model.safetensors is not a usable model");
        }
        assert!(fs::read(model).unwrap() == corrupt);
    }
}

#[test]
fn eval_repeats_and_gives_every_player_the_same_fights() {
    let run = Run::trained();
    let eval =
        |player: &str, seed| json(&format!("eval {player} --stage 1 --episodes 90 --seed {seed}"));
    let fights = |report: &serde_json::Value| -> Vec<_> {
        let encounters = report["encounters"].as_object().unwrap().iter();
        encounters.map(|(name, row)| (name.clone(), row["episodes"].as_u64())).collect()
    };
    let (model, random) = (eval(&run.to_string(), 5), eval("random", 5));
    assert_eq!((&model, &random), (&eval(&run.to_string(), 5), &eval("random", 5)));
    assert_eq!(fights(&model), fights(&random));
    assert_ne!(fights(&random), fights(&eval("random", 6)));
}

#[test]
fn play_narrates_and_explain_reports() {
    let run = Run::new();
    succeeds(&format!("train --run {run} --net mlp --steps 200 --stage 0 --http 127.0.0.1:0"));
    let story = succeeds(&format!("play {run} --stage 0 --seed 1"));
    assert!(story.starts_with("Turn 1: 70/70 HP") && story.contains("HP lost."), "{story}");

    let play = json!({"type": "play", "card_idx": 1, "target_idx": -1});
    let message = json!({"type": "decision", "state": state(25, &["SURVIVOR+", "ODDITY"]), "legal_actions": [play]});
    let file = run.write("state.json", format!("\u{feff}{message:#}"));
    let report = json(&format!("explain {run} {file}"));
    let lengths =
        ["input", "logits", "discard_scores"].map(|key| report[key].as_array().unwrap().len());
    assert_eq!((lengths, &report["input"][0]), ([583, 61, 10], &json!(0.5)));
    assert_eq!((&report["legal"], &report["action"]), (&json!([7]), &play));
    assert_eq!(report["unknown_ids"], json!(["ODDITY", "TOY_GOLEM"]));
    let default_net = Run::trained();
    let pair = json(&format!("explain {default_net} {file}"));
    let scored = |key: &str| {
        pair[key].as_array().unwrap().iter().filter(|x| x.as_f64() > Some(-1e8)).count()
    };
    assert_eq!((pair.get("input"), scored("logits"), scored("discard_scores")), (None, 1, 2));
    assert_eq!((&pair["legal"], &pair["action"]), (&json!([7]), &play));
    fails(
        &format!("explain {run} {}", run.write("bad.json", "{\"state\": {}}")),
        "missing field `player`",
    );
}

#[test]
fn default_batches_grow_with_the_threads_and_chosen_ones_do_not() {
    let sizes = |run: &Run, flags: &str| {
        let learner = format!("learner --run {run} --listen 127.0.0.1:0 --http 127.0.0.1:0");
        succeeds(&format!("{learner} --steps 0 {flags}"));
        let saved = run.config();
        ["batch_steps", "minibatch_steps"].map(|key| saved[key].as_integer().unwrap())
    };
    let scratch = Run::new();
    let config = format!("--threads 16 --config {}", scratch.write("a.toml", "batch_steps = 512"));
    for (flags, expected) in [
        ("--threads 4", [2048, 256]),
        ("--threads 16", [8192, 1024]),
        ("--threads 100", [16_384, 2048]),
        ("--threads 32 --game dominion", [16_384, 2048]),
        ("--threads 16 --minibatch-steps 128", [2048, 128]),
        (&config, [512, 256]),
    ] {
        assert_eq!(sizes(&Run::new(), flags), expected, "{flags}");
    }
    let resumed = Run::new();
    assert_eq!([8, 16].map(|n| sizes(&resumed, &format!("--threads {n}"))), [[4096, 512]; 2]);
}

#[test]
fn bench_times_both_networks_and_checks_the_operations_of_a_gpu() {
    let speeds = json("bench --seconds 0.001");
    let nets = [&speeds, &speeds["networks"][0], &speeds["networks"][1]].map(|each| &each["net"]);
    assert_eq!(nets, ["mlp", "mlp", "pair"]);
    let compared = json("bench --seconds 0.001 --device candle --minibatch-steps 16");
    let networks = compared["networks"].as_array().unwrap();
    assert_eq!(networks.len(), 8);
    for network in networks {
        assert!((1e-9..1e-3).contains(&network["gradient_error"].as_f64().unwrap()), "{network}");
    }
}
