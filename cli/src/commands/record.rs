//! `record`: writes played episodes as tensors.

use std::fmt;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use deckhand_actor::evaluate::{Contestant, Trial};
use deckhand_common::dataset::Dataset;
use deckhand_learner::settings::within;
use serde::Serialize;
use tokio::task::spawn_blocking;
use tokio_util::sync::CancellationToken;

use super::curriculum::CourseArgs;
use super::players::{PlayerArgs, Players};
use crate::console;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    players: PlayerArgs,
    /// The safetensors file to write; it must not exist
    #[arg(long, value_name = "FILE", default_value = "record.safetensors")]
    out: PathBuf,
    #[command(flatten)]
    course: CourseArgs,
    /// Episodes to play
    #[arg(long, default_value_t = 100, value_parser = within(1..=100_000u64))]
    episodes: u64,
    /// The same seed gives the same file
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

#[derive(Serialize)]
struct Written<'a> {
    file: &'a Path,
    episodes: u64,
    steps: usize,
    bytes: u64,
}

pub async fn run(args: Args, json: bool, stop: CancellationToken) -> Result<()> {
    let (file, mut rules) = (&args.out, args.course.rules()?);
    ensure!(!file.exists(), "{} exists; remove it, or pass another --out", file.display());
    let Players { game, player, opponent } = args.players.load(&mut rules)?;
    let (stage, seed, episodes) =
        (args.course.stage_or_last(game, &rules)?, args.seed, args.episodes);
    if let Contestant::Model(agent) = &player {
        agent.snapshot.model.network.adapt(&mut rules);
    }
    let play = move || {
        let trial = Trial { game, rules: &rules, stage, suite: None, seed, episodes };
        trial.record(&player, opponent.as_ref())
    };
    let steps = write(file, play, stop).await?;
    console::result(&Written { file, episodes, steps, bytes: fs::metadata(file)?.len() }, json)
}

/// Under another name until it is whole. Plays only once the file has been made. Returns the steps.
async fn write(
    path: &Path,
    play: impl FnOnce() -> Result<Dataset> + Send + 'static,
    stop: CancellationToken,
) -> Result<usize> {
    let (part, failure) =
        (path.with_added_extension("part"), || format!("cannot write {}", path.display()));
    let out = File::create(&part).with_context(failure)?;
    let recording = async {
        let dataset = spawn_blocking(play).await??;
        let steps = dataset.steps.len();
        spawn_blocking(move || fill(out, &dataset)).await?.with_context(failure)?;
        fs::rename(&part, path).with_context(failure)?;
        Ok(steps)
    };
    let written = stop.run_until_cancelled(recording).await;
    let written = written.unwrap_or_else(|| Err(anyhow!("interrupted, so no file was written")));
    if written.is_err() {
        // Frees the space; the first error is the one to report.
        let _ = fs::remove_file(&part);
    }
    written
}

fn fill(file: File, dataset: &Dataset) -> Result<()> {
    let mut out = BufWriter::new(file);
    dataset.write(&mut out)?;
    Ok(out.into_inner()?.sync_all()?)
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { file, episodes, steps, bytes } = self;
        write!(
            out,
            "Wrote {steps} steps of {episodes} episodes to {} ({:.1} MB).",
            file.display(),
            *bytes as f64 / 1e6
        )
    }
}
