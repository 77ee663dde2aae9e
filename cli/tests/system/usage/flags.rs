//! A flag that does nothing is named, and the command still runs.

use super::*;

#[track_caller]
fn warns(command: &str, flags: &str) {
    let log = log_of(command);
    let idle = log.lines().filter(|line| line.contains("does nothing"));
    let mut named: Vec<_> = idle.map(|line| line.split_whitespace().nth(2).unwrap()).collect();
    let mut expected: Vec<_> = flags.split_whitespace().collect();
    named.sort();
    expected.sort();
    assert_eq!(named, expected, "{command}\n{log}");
}

#[test]
fn flags_of_another_game_are_named_in_every_command() {
    let scratch = Run::new();
    let mine = format!("--curriculum {}", scratch.write("mine.toml", CURRICULUM));
    for command in [
        train(&format!("--game dominion --run {scratch}/r --steps 0 --eval-share 0")),
        "eval dominion --episodes 1".into(),
        "play dominion --opponent bmu".into(),
        format!("record bmu --episodes 1 --out {scratch}/x"),
    ] {
        warns(&format!("{command} {mine} --stage 0"), "--curriculum --stage");
    }
    assert!(!scratch.path("r/curriculum.toml").exists());
    let flags = "--reward-win 50 --hide-piles 1 --elite-fights 0.5 --dropout 0.1";
    warns(
        &train(&format!("--game beasty-bar --run {scratch}/b --steps 0 {flags}")),
        "--reward-win --hide-piles --elite-fights",
    );
}

#[test]
fn flags_that_another_flag_leaves_idle_are_named() {
    let scratch = Run::new();
    let fights = scratch.write("f.jsonl", fight("NIBBITS_WEAK"));
    for (command, flags) in [
        ("eval greedy --episodes 1 --hide piles,relics --inference candle", "--hide --inference"),
        ("eval silent --episodes 1 --hide piles --inference candle --stage 3", ""),
        (&format!("eval silent --episodes 1 --fights {fights} --stage 3"), "--stage"),
        ("eval silent --episodes 1 --draft --stage 3", "--stage"),
        (
            "play silent --unattended --game-timeout 5 --settle-seconds 1",
            "--unattended --game-timeout --settle-seconds",
        ),
        ("curriculum --stage 3 --seed 2", "--stage --seed"),
        ("completions bash --json", "--json"),
    ] {
        warns(command, flags);
    }
    for (asked, flags) in [
        ("--stage 3 --elite-fights 1", "--elite-fights"),
        ("--stage 12 --elite-fights 1 --act-fights 1", "--elite-fights"),
        ("--stage 12 --elite-fights 0.5 --act-fights 0.5 --gamma 0.9 --hide-piles 0", ""),
        (
            "--pool-size 2 --real-share 0.5 --anneal-steps 9 --restart-schedule",
            "--pool-size --real-share --anneal-steps --restart-schedule",
        ),
        ("--imitate greedy --clip-coef 0.1 --dropout 0.1", "--clip-coef --dropout"),
        ("--draft --from silent --reward-win 2", "--reward-win"),
    ] {
        warns(&train(&format!("--run {} --steps 0 --eval-share 0 {asked}", Run::new())), flags);
    }
    let over = train(&format!("--run {scratch}/r --steps 0 --elite-fights 0.8 --act-fights 0.5"));
    has(&log_of(&over), &["--elite-fights and --act-fights add up to more than 1"]);
    warns(
        &learner(&format!(
            "--run {scratch}/r --steps 0 --seed 5 --real-share 0.5 --allow-unauthenticated"
        )),
        "--seed --allow-unauthenticated",
    );
}

#[test]
fn one_file_serves_every_game_in_silence() {
    let scratch = Run::new();
    let keys = "stage = 3\nkingdom = 'first'\nopponents = 'self,random'\nopponent = 'random'\n\
                reward_win = 2\nhide = 'piles'\nepisodes = 1\nsteps = 0\neval_share = 0";
    let config = format!("--config {}", scratch.write("all.toml", keys));
    for (game, agent) in
        [("sts2", "silent"), ("beasty-bar", "beasty-bar"), ("dominion", "dominion")]
    {
        for command in [
            train(&format!("--game {game} --run {scratch}/{game}")),
            format!("eval {agent}"),
            format!("play {agent}"),
        ] {
            let log = log_of(&format!("{command} {config}"));
            assert!(!log.contains("WARN"), "{log}");
        }
    }
}

#[test]
fn a_curriculum_of_ones_own_can_be_dealt() {
    let scratch = Run::new();
    let mine = scratch.write("mine.toml", CURRICULUM);
    let by_variable =
        deckhand("curriculum --deal 1").env("DECKHAND_CURRICULUM", &mine).output().unwrap();
    let by_flag = succeeds(&format!("curriculum --deal 1 --curriculum {mine}"));
    assert!(by_flag.contains("\"hp\":500") && by_flag.as_bytes() == by_variable.stdout);
}

#[test]
fn a_mistyped_variable_is_named() {
    let mut command = deckhand(&learner(&format!("--run {} --steps 0", Run::new())));
    let log =
        Process::spawn(command.env("DECKHAND_LEARNING_RTE", "0.5").env("DECKHAND_EPISODES", "5"))
            .exit(true);
    has(&log, &["DECKHAND_LEARNING_RTE is no setting", "the nearest is DECKHAND_LEARNING_RATE"]);
    assert!(!log.contains("EPISODES"), "{log}");
}

#[test]
fn the_short_help_has_ten_flags_and_the_long_one_has_groups() {
    let flags = |help: &str| help.lines().filter(|line| line.starts_with("      --")).count();
    for command in ["train", "learner"] {
        let (short, long) =
            (succeeds(&format!("{command} -h")), succeeds(&format!("{command} --help")));
        assert!(flags(&short) == 10 && flags(&long) > 50, "{short}");
        has(&long, &["\nPPO:\n", "\nSlay the Spire 2: reward:\n", "\nDominion:\n"]);
    }
}
