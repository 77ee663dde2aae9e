//! `record`: writes played episodes as tensors.

use std::fmt;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use deckhand_common::dataset::Dataset;
use deckhand_learner::settings::within;
use serde::Serialize;

use super::curriculum::CourseArgs;
use super::players::{PlayerArgs, Players};
use crate::console;

/// Of the observations alone.
const MAX_BYTES: usize = 32 << 30;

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

pub fn run(args: &Args, json: bool) -> Result<()> {
    let (file, mut rules) = (&args.out, args.course.rules()?);
    ensure!(!file.exists(), "{} exists; remove it, or pass another --out", file.display());
    let Players { game, player, opponent } = args.players.load(&mut rules)?;
    let (stage, seed, episodes) =
        (args.course.stage_or_last(game, &rules)?, args.seed, args.episodes);
    let trial =
        deckhand_actor::evaluate::Trial { game, rules: &rules, stage, suite: None, seed, episodes };
    let dataset = trial.record(&player, opponent.as_ref())?;
    let steps = dataset.steps.len();
    let size = steps * size_of::<f32>() * game.spaces().observation.iter().product::<usize>();
    ensure!(
        size <= MAX_BYTES,
        "{steps} steps take {} GiB, past the limit of {}; record fewer --episodes",
        size >> 30,
        MAX_BYTES >> 30
    );
    write(&dataset, file).with_context(|| format!("cannot write {}", file.display()))?;
    console::result(&Written { file, episodes, steps, bytes: fs::metadata(file)?.len() }, json)
}

/// Under another name until it is whole.
fn write(dataset: &Dataset, path: &Path) -> Result<()> {
    let part = path.with_added_extension("part");
    let mut out = BufWriter::new(File::create(&part)?);
    let written = dataset.write(&mut out).and_then(|()| {
        out.into_inner()?.sync_all()?;
        Ok(fs::rename(&part, path)?)
    });
    if written.is_err() {
        // Frees the space; the write's error is the one to report.
        let _ = fs::remove_file(&part);
    }
    written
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
