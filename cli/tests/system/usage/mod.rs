//! What a newcomer runs into, a module for each kind of fault.

mod flags;
mod input;
mod losses;
mod messages;
mod run_settings;
mod text;

use std::process::Command;

use crate::support::*;

/// One stage, whose fights any player wins.
const CURRICULUM: &str = r#"
[player]
hp = 500
deck = ["STRIKE_SILENT", "STRIKE_SILENT"]
relics = []
[[stage]]
deck_size = [2, 2]
encounters = ["NIBBITS_WEAK"]
"#;

fn fight(encounter: &str) -> String {
    format!(r#"{{"encounter": "{encounter}", "hp": 70.0, "deck": ["STRIKE_SILENT"]}}"#)
}

/// `train`, with a page on a port of its own.
fn train(flags: &str) -> String {
    format!("train --http 127.0.0.1:0 {flags}")
}

fn learner(flags: &str) -> String {
    format!("learner --listen 127.0.0.1:0 --http 127.0.0.1:0 {flags}")
}

/// The command that follows `label` in the last words of a run.
fn hint(log: &str, label: &str) -> String {
    let line = log.lines().find_map(|line| line.trim().strip_prefix(label));
    line.unwrap_or_else(|| panic!("no `{label}` in\n{log}")).trim().into()
}

fn pasted(line: &str, folder: &Run) -> Process {
    let mut shell = Command::new("sh");
    Process::spawn(
        shell.args(["-c", &format!("exec {line}")]).current_dir(folder.path("")).env_clear(),
    )
}

#[track_caller]
fn has(log: &str, texts: &[&str]) {
    for text in texts {
        assert!(log.contains(text), "no `{text}` in\n{log}");
    }
}
