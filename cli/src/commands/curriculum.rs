//! `curriculum`: prints a curriculum, or fights that it deals.

use std::path::PathBuf;

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::episode::EpisodeSeed;
use deckhand_learner::settings::within;
use rand::SeedableRng;

use super::Invocation;
use super::setup::{curriculum_at, stage_or};
use crate::console;
use crate::flags::{self, Idle};

#[derive(clap::Args)]
pub struct Args {
    /// Print instead the `reset` messages of this many training fights, one on each line
    #[arg(long, value_name = "N", value_parser = within(0..=u64::MAX))]
    deal: Option<u64>,
    /// The stage to deal [default: the last]
    #[arg(long, value_parser = within(0..=u32::MAX))]
    stage: Option<u32>,
    /// Seed of the deal
    #[arg(long, default_value_t = 1, value_parser = within(0..=u64::MAX))]
    seed: u64,
    /// Check and print this file, or deal from it [default: built-in]
    #[arg(long, value_name = "FILE")]
    curriculum: Option<PathBuf>,
}

pub fn run(args: &Args, call: &Invocation) -> Result<()> {
    // A file or a variable may name the very file that the built-in curriculum is being printed to.
    let is_wanted =
        args.deal.is_some() || call.given.origin("curriculum") == Some(flags::Origin::Flag);
    let idle = [
        Idle::when(
            args.deal.is_none(),
            "stage seed",
            "without --deal N, the whole curriculum is printed",
        ),
        Idle::when(
            !is_wanted,
            "curriculum",
            "the built-in one is printed, unless you type the flag or --deal",
        ),
    ];
    flags::check(&call.given, None, idle)?;
    let file = args
        .curriculum
        .as_deref()
        .filter(|_| is_wanted)
        .map(curriculum_at)
        .transpose()?
        .unwrap_or_default();
    let Some(count) = args.deal else {
        return match call.json {
            true => console::json(&file.text().parse::<toml::Table>()?),
            false => console::text(&file.text().trim_end()),
        };
    };
    let (curriculum, rng) = (file.get(), &mut Rng::seed_from_u64(args.seed));
    let stage = stage_or(args.stage, curriculum.usual_stage(), curriculum.stages())?;
    (0..count).try_for_each(|_| {
        let setup = curriculum.setup(stage, EpisodeSeed::training(rng).get(), None)?;
        let mut message = serde_json::to_value(setup)?;
        message["type"] = "reset".into();
        console::json(&message)
    })
}
