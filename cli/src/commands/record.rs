//! `record`: writes played episodes as tensors.

use std::fmt;
use std::fs::{self, File};
use std::io::{BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use deckhand_actor::evaluate::{Contestant, EvalPlan};
use deckhand_core::dataset::Dataset;
use deckhand_core::files::{free_name, is_taken};
use deckhand_core::text::one_line;
use deckhand_envs::sts2::{spire, spire_run};
use deckhand_learner::settings::within;
use serde::Serialize;
use tempfile::TempPath;
use tokio::task::spawn_blocking;
use tokio_util::sync::CancellationToken;

use super::Invocation;
use super::players::{self, PlayerArgs};
use super::setup::{Chosen, GameArgs, GameSetup, Played};
use crate::console;
use crate::flags::{self, Idle, Origin};

const LOG_RUNS: &str = "`eval PLAYER --suite run --log FILE` writes whole runs, as JSON";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    players: PlayerArgs,
    /// The safetensors file to write; it must not exist
    #[arg(long, value_name = "FILE", default_value = "record.safetensors")]
    out: PathBuf,
    #[command(flatten)]
    setup: GameArgs,
    /// Taken only to say that it is not for this command
    #[arg(long, hide = true)]
    suite: Option<String>,
    /// Episodes to play
    #[arg(long, default_value_t = 100, value_parser = within(1..=100_000u64))]
    episodes: u64,
    /// The same seed gives the same file
    #[arg(long, default_value_t = 0, value_parser = within(0..=u64::MAX))]
    seed: u64,
}

#[derive(Serialize)]
struct Written<'a> {
    #[serde(skip)]
    setup: &'a GameSetup,
    #[serde(flatten)]
    played: Played,
    file: String,
    episodes: u64,
    steps: usize,
    bytes: u64,
}

pub async fn run(args: Args, call: &Invocation, stop: CancellationToken) -> Result<()> {
    let Args { players, out, setup, episodes, seed, .. } = args;
    ensure!(
        call.given.origin("suite") != Some(Origin::Flag),
        "`record` writes the single fights of a --stage, and has no --suite; {LOG_RUNS}"
    );
    ensure!(!is_taken(&out), "{} exists; remove it, or pass another --out", out.display());
    ensure!(
        !out.to_string_lossy().ends_with(std::path::is_separator),
        "--out names a file, and {} is a folder",
        out.display()
    );
    let game = players.game(None, &call.given)?;
    let names = [Some(&*players.player), players.opponent(game)];
    let is_scripted = names.into_iter().flatten().all(|name| players::is_baseline(name, game));
    flags::check(
        &call.given,
        Some(game),
        [
            Idle::when(is_scripted, "inference", "no network plays"),
            Idle::when(players::is_baseline(&players.player, game), "search", players::NO_NETWORK),
            Idle::always("suite", "`record` plays the fights of a stage"),
        ],
    )?;
    let setup = setup.following(players::first_run(names, game).as_ref(), game, Chosen::ByStage)?;
    let load = |name, search| players::contestant(name, game, &setup.rules, players.acting(search));
    let player = load(&players.player, players.search)?;
    let opponent = players.opponent(game).map(|name| load(name, None)).transpose()?;
    let (mut rules, stage) = (setup.rules.clone(), setup.stage);
    if let Contestant::Model(agent) = &player {
        let model = &agent.snapshot.model;
        ensure!(
            model.network.name() != spire_run::NAME,
            "a record has no place for the potions or the choices between fights of a spire-run model; {LOG_RUNS}"
        );
        ensure!(
            !spire::has_potion_moves(&model.vocabulary),
            "a record has no place for the potion moves of a spire model; record a pair or mlp model, or a baseline"
        );
        model.network.adapt(&mut rules);
    }
    let play = move || {
        let plan = EvalPlan { game, rules: &rules, stage, suite: None, seed, episodes };
        plan.record(&player, opponent.as_ref())
    };
    let steps = write(&out, play, stop).await?;
    let (file, bytes) = (out.to_string_lossy().into(), fs::metadata(&out)?.len());
    console::result(
        &Written { setup: &setup, played: setup.played(), file, episodes, steps, bytes },
        call.json,
    )
}

/// Under a free name until it is whole. Plays only once the file has been made. Returns the
/// steps.
async fn write(
    path: &Path,
    play: impl FnOnce() -> Result<Dataset> + Send + 'static,
    stop: CancellationToken,
) -> Result<usize> {
    let failure = || format!("cannot write {}", path.display());
    let part = path.with_added_extension("part");
    let part = if is_taken(&part) { free_name(&part, "new") } else { part };
    let out = File::create_new(&part).with_context(failure)?;
    let scratch = TempPath::try_from_path(part)?;
    let recording = async {
        let dataset = spawn_blocking(play).await??;
        let steps = dataset.steps.len();
        spawn_blocking(move || fill(out, &dataset)).await?.with_context(failure)?;
        anyhow::Ok(steps)
    };
    let written = stop.run_until_cancelled(recording).await;
    let steps = written.ok_or_else(|| anyhow!("interrupted, so no file was written"))??;
    put_in_place(scratch, path).map(|()| steps)
}

/// Replaces nothing, and loses nothing.
fn put_in_place(scratch: TempPath, path: &Path) -> Result<()> {
    let Err(refused) = scratch.persist_noclobber(path) else { return Ok(()) };
    if refused.error.kind() == ErrorKind::AlreadyExists {
        let spare = free_name(path, "new");
        refused.path.persist_noclobber(&spare)?;
        bail!(
            "{} appeared during the recording and is untouched; the record is {}",
            path.display(),
            spare.display()
        );
    }
    // Some file systems have neither links nor a rename that refuses to replace.
    ensure!(!is_taken(path), refused.error);
    refused.path.persist(path).with_context(|| format!("cannot write {}", path.display()))
}

fn fill(file: File, dataset: &Dataset) -> Result<()> {
    let mut out = BufWriter::new(file);
    dataset.write(&mut out)?;
    Ok(out.into_inner()?.sync_all()?)
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { setup, file, episodes, steps, bytes, .. } = self;
        let (file, megabytes) = (one_line(file), *bytes as f64 / 1e6);
        write!(
            out,
            "Wrote {steps} steps of {episodes} episodes to {file} ({megabytes:.1} MB): {setup}."
        )
    }
}
