//! What was played, in a report's JSON and in its first line.

use std::fmt;

use deckhand_core::text::quote;
use deckhand_core::whole_run::GAME_VERSION;
use deckhand_envs::dominion::Kingdom;
use deckhand_envs::sts2::{self, CurriculumFile, FightMix};
use serde::Serialize;

use super::{BUILT_IN, GameSetup};
use crate::flags::applies;

/// It has no paths, so equal evaluations give equal JSON.
#[derive(Serialize)]
pub struct Played {
    game: &'static str,
    #[serde(flatten)]
    fights: Option<Fights>,
    #[serde(flatten)]
    runs: Option<Runs>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kingdom: Option<Kingdom>,
}

#[derive(Serialize)]
struct Fights {
    /// `None` for listed fights and for whole acts.
    stage: Option<u32>,
    /// `built-in` or `custom`; `None` for listed fights.
    curriculum: Option<&'static str>,
    suite: Option<String>,
    /// `None` for listed fights, and for a stage that mixes acts.
    act: Option<u8>,
    listed_fights: usize,
    elite_fights: f64,
    act_fights: f64,
    hidden: Vec<&'static str>,
}

#[derive(Serialize)]
struct Runs {
    suite: &'static str,
    /// `None` for a mix.
    ascension: Option<u8>,
    game_version: &'static str,
    hidden: Vec<&'static str>,
}

impl GameSetup {
    pub fn played(&self) -> Played {
        let Self { game, rules, stage, suite, .. } = self;
        let sts2::Rules { curriculum, veil, focus, fights, .. } = &rules.sts2;
        let is_staged = fights.is_empty() && !self.is_gauntlet();
        let mix =
            if is_staged && stage + 1 >= game.stages(rules) { *focus } else { FightMix::default() };
        let is_built_in = curriculum.text() == CurriculumFile::default().text();
        let hidden = [("piles", veil.piles), ("relics", veil.relics)]
            .into_iter()
            .filter(|(_, share)| *share > 0.0)
            .map(|(name, _)| name);
        let runs = rules.sts2.runs().map(|runs| Runs {
            suite: sts2::WHOLE_RUNS,
            ascension: runs.ascension,
            game_version: GAME_VERSION,
            hidden: hidden.clone().collect(),
        });
        let fights = Fights {
            stage: is_staged.then_some(*stage),
            curriculum: fights.is_empty().then_some(if is_built_in { BUILT_IN } else { "custom" }),
            suite: suite.clone(),
            act: curriculum.get().act_of(*stage).filter(|_| fights.is_empty()),
            listed_fights: fights.len(),
            elite_fights: mix.elites,
            act_fights: mix.act,
            hidden: hidden.collect(),
        };
        Played {
            game: game.name(),
            fights: (game.name() == sts2::NAME && runs.is_none()).then_some(fights),
            runs,
            kingdom: applies("kingdom", *game).then(|| rules.kingdom.clone()),
        }
    }
}

impl fmt::Display for GameSetup {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Played { game, fights, runs, kingdom } = self.played();
        out.write_str(game)?;
        if let Some(kingdom) = kingdom {
            write!(out, ", kingdom {kingdom}")?;
        }
        if let Some(Runs { ascension, game_version, hidden, .. }) = runs {
            let level = ascension.map_or("mixed ascensions".into(), |it| format!("ascension {it}"));
            write!(out, " {game_version}, whole runs at {level}")?;
            return write_hidden(out, &hidden);
        }
        let Some(fights) = fights else { return Ok(()) };
        match (fights.stage, &fights.suite) {
            _ if fights.listed_fights > 0 => {
                write!(out, ", {} listed fights", fights.listed_fights)?
            }
            (None, _) => write!(out, ", whole acts")?,
            (Some(stage), Some(suite)) => {
                write!(out, ", {} fights with the decks of stage {stage}", quote(suite))?
            }
            (Some(stage), None) => write!(out, ", stage {stage}")?,
        }
        if let Some(act @ 2..) = fights.act {
            write!(out, " (Act {act})")?;
        }
        match (fights.curriculum, &self.curriculum) {
            (None, _) => {}
            (Some(BUILT_IN), _) | (_, None) => write!(out, " of the built-in curriculum")?,
            (_, Some(path)) => {
                write!(out, " of the curriculum {}", quote(&path.to_string_lossy()))?
            }
        }
        for (share, kind) in [
            (fights.elite_fights, "from the elites"),
            (fights.act_fights, "from floors of the act"),
        ] {
            if share > 0.0 {
                write!(out, ", {:.0}% {kind}", 100.0 * share)?;
            }
        }
        write_hidden(out, &fights.hidden)
    }
}

fn write_hidden(out: &mut fmt::Formatter, hidden: &[&str]) -> fmt::Result {
    match hidden {
        [] => Ok(()),
        hidden => write!(out, ", with {} hidden", hidden.join(" and ")),
    }
}
