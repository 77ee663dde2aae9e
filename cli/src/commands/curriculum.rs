//! `curriculum`, and the flags that choose which fights are played.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use deckhand_common::game::Game;
use deckhand_common::rules::Rules;
use deckhand_common::sts2::CurriculumFile;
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
}

impl CourseArgs {
    /// The default rules, with the curriculum asked for.
    pub fn rules(&self) -> Result<Rules> {
        let mut rules = Rules::default();
        if let Some(path) = &self.curriculum {
            rules.sts2.curriculum = CurriculumFile::read(path)?;
        }
        Ok(rules)
    }

    pub fn stage_or_last(&self, game: &dyn Game, rules: &Rules) -> Result<u32> {
        let last = game.stages(rules) - 1;
        let stage = self.stage.unwrap_or(last);
        ensure!(stage <= last, "there is no stage {stage}; --stage takes 0 to {last}");
        Ok(stage)
    }
}

pub fn run(json: bool) -> Result<()> {
    let built_in = CurriculumFile::default();
    if json {
        console::result(&built_in.text().parse::<toml::Table>()?, true)
    } else {
        console::result(&built_in.text().trim_end(), false)
    }
}
