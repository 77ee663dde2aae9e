//! `curriculum`, and the flags that choose which fights or games are played.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use deckhand_common::Rng;
use deckhand_common::dominion::{Dominion, Kingdom};
use deckhand_common::duel::Contest;
use deckhand_common::game::{EpisodeSeed, Game};
use deckhand_common::rules::Rules;
use deckhand_common::sts2::CurriculumFile;
use rand::SeedableRng;
use serde::Serialize;

use crate::console;

#[derive(clap::Args, Serialize)]
pub struct CourseArgs {
    /// Play this curriculum stage alone [default: climb when training, else the last]
    #[arg(long)]
    pub stage: Option<u32>,
    /// Use this curriculum; `deckhand curriculum` prints the built-in one
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    pub curriculum: Option<PathBuf>,
    /// In Dominion: `random`, `first`, or up to ten cards such as witch,throne-room; the rest are
    /// drawn for each game [default: random]
    #[arg(long, value_name = "CARDS")]
    pub kingdom: Option<Kingdom>,
}

impl CourseArgs {
    /// The default rules, with the curriculum asked for.
    pub fn rules(&self) -> Result<Rules> {
        let mut rules =
            Rules { kingdom: self.kingdom.clone().unwrap_or_default(), ..Rules::default() };
        if let Some(path) = &self.curriculum {
            rules.sts2.curriculum = CurriculumFile::read(path)?;
        }
        Ok(rules)
    }

    pub fn stage_or_last(&self, game: &dyn Game, rules: &Rules) -> Result<u32> {
        ensure!(
            self.kingdom.is_none() || game.name() == Dominion::NAME,
            "{} has no --kingdom: that is for `--game dominion` and its models",
            game.name()
        );
        let last = game.stages(rules) - 1;
        let stage = self.stage.unwrap_or(last);
        ensure!(stage <= last, "there is no stage {stage}; --stage takes 0 to {last}");
        Ok(stage)
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// Print instead the `reset` messages of this many training fights, one on each line
    #[arg(long, value_name = "N")]
    deal: Option<u32>,
    /// The stage to deal [default: the last]
    #[arg(long)]
    stage: Option<u32>,
    /// Seed of the deal
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub fn run(args: &Args, json: bool) -> Result<()> {
    let built_in = CurriculumFile::default();
    let Some(count) = args.deal else {
        return match json {
            true => console::result(&built_in.text().parse::<toml::Table>()?, true),
            false => console::result(&built_in.text().trim_end(), false),
        };
    };
    let (curriculum, rng) = (built_in.get(), &mut Rng::seed_from_u64(args.seed));
    let stage = args.stage.unwrap_or(curriculum.stages() - 1);
    (0..count).try_for_each(|_| {
        let setup = curriculum.setup(stage, EpisodeSeed::training(rng).get(), None)?;
        let mut message = serde_json::to_value(setup)?;
        message["type"] = "reset".into();
        console::result(&message, true)
    })
}
