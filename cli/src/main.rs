//! The `deckhand` binary: reads the settings, and wires the other crates together.

mod access;
mod advice_page;
mod commands;
mod config;
mod console;
mod flags;
mod http;
mod onnx;
mod progress;
mod saved_run;
mod settings_file;
mod signals;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use self::commands::{
    Invocation, actor, bench, curriculum, eval, explain, export, learner, play, record, rollback,
    sim, train,
};
use self::flags::Idle;

/// Rollouts are made on one thread and freed on another, which glibc's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Trains card-game agents with PPO.
///
/// Trained agents are built in, and stand wherever a model does: silent-run, silent-fights, silent,
/// beasty-bar and dominion. Try `deckhand play silent-run`.
///
/// Every flag is also a DECKHAND_* variable and a key of the --config file: --batch-steps is
/// DECKHAND_BATCH_STEPS and batch_steps. Flags come first, then variables, then the file.
#[derive(Parser)]
#[command(name = "deckhand", version)]
struct Cli {
    /// TOML file of settings
    #[arg(long, global = true, value_name = "FILE", help_heading = "General")]
    config: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long, global = true, help_heading = "General", value_parser = clap::builder::BoolishValueParser::new())]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Train on the built-in simulator, with a learner and actors in one process
    Train(train::Args),
    /// Run the learner alone, for actors to join
    Learner(learner::Args),
    /// Play games for a learner
    Actor(actor::Args),
    /// Run the STS2 simulator as a game that connects to an actor
    Sim(sim::Args),
    /// Score a model or a baseline on fights or games that training never sees
    Eval(eval::Args),
    /// Watch a model play, or play a two-player game against it
    Play(play::Args),
    /// Write played episodes as tensors, for a trainer in Python
    Record(record::Args),
    /// Show what a model makes of one state
    Explain(explain::Args),
    /// Write a model as an ONNX file, to run it without Deckhand
    Export(export::Args),
    /// List the checkpoints that a run has kept, or take it back to one
    Rollback(rollback::Args),
    /// Print the built-in curriculum, to edit and pass to --curriculum
    Curriculum(curriculum::Args),
    /// Time inference, training and the simulator on this machine
    Bench(bench::Args),
    /// Print a script that completes commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    console::install();
    match run() {
        Err(error) if !error.is::<console::ReaderLeft>() => {
            console::error(&error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run() -> Result<()> {
    let args: Vec<_> = std::env::args_os().collect();
    let (Cli { command, json, .. }, given) = config::parse(Cli::command(), &args)?;
    let call = &Invocation { json, given };
    match command {
        Command::Train(args) => signals::run_saving(|signals| train::run(args, call, signals)),
        Command::Learner(args) => signals::run_saving(|signals| learner::run(args, call, signals)),
        Command::Actor(args) => signals::run(|stop| actor::run(args, call, stop)),
        Command::Sim(args) => signals::run(|stop| sim::run(args, call, stop)),
        Command::Play(args) => signals::run(|stop| play::run(args, call, stop)),
        Command::Eval(args) => eval::run(args, call),
        Command::Record(args) => signals::run(|stop| record::run(args, call, stop)),
        Command::Explain(args) => explain::run(&args, call),
        Command::Export(args) => export::run(&args, call),
        Command::Rollback(args) => rollback::run(&args, json),
        Command::Curriculum(args) => curriculum::run(&args, call),
        Command::Bench(args) => bench::run(&args, call),
        Command::Completions { shell } => {
            flags::check(&call.given, None, [Idle::when(json, "json", "this prints a script")])?;
            // Buffered, since the generator panics if its reader leaves.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "deckhand", &mut script);
            console::text(&String::from_utf8(script)?.trim_end())
        }
    }
}

/// Respects affinity and container limits.
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
