//! Which fights or games are played: what the flags ask for, or else what the player's own run was
//! trained on.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use deckhand_common::rollout::MAX_STEPS;
use deckhand_core::environment::Start;
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::rules::Rules;
use deckhand_core::text::quote;
use deckhand_envs::dominion::Kingdom;
use deckhand_envs::sts2;
use deckhand_envs::sts2::{CurriculumFile, FightMix, HideRates};
use deckhand_learner::settings::within;
use serde::Serialize;
use tracing::{info, warn};

use crate::flags::applies;
use crate::saved_run::{SavedRun, read_curriculum};

/// Stands for the built-in curriculum, unless a file has this name.
const BUILT_IN: &str = "built-in";

#[derive(Clone, clap::Args, Serialize)]
pub struct GameArgs {
    /// Play this curriculum stage alone [default: climb when training, else the run's, or Act 1's last]
    #[arg(long, value_parser = within(0..=u32::MAX))]
    pub stage: Option<u32>,
    /// Use this curriculum; `deckhand curriculum` prints one to edit [default: the run's, or built-in]
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    pub curriculum: Option<PathBuf>,
    /// `random`, `first`, or up to ten cards such as witch,throne-room; the rest are drawn for each
    /// game [default: the run's, or random]
    #[arg(long, value_name = "CARDS")]
    pub kingdom: Option<Kingdom>,
}

#[derive(Clone)]
pub struct GameSetup {
    pub game: &'static dyn Game,
    pub rules: Rules,
    pub stage: u32,
    /// A tier, or the gauntlet.
    pub suite: Option<String>,
    /// Where the curriculum was read from.
    curriculum: Option<PathBuf>,
}

/// How a command chooses its fights.
#[derive(Clone, Copy, PartialEq)]
pub enum Chosen {
    ByStage,
    /// By a tier or a list.
    Otherwise,
    /// By the number of an act, with a tier or without.
    InAct(u8),
    /// Whole acts, with their card rewards.
    Acts,
}

impl GameArgs {
    pub fn for_game(self, game: &dyn Game) -> Self {
        Self {
            stage: self.stage.filter(|_| applies("stage", game)),
            curriculum: self.curriculum.filter(|_| applies("curriculum", game)),
            kingdom: self.kingdom.filter(|_| applies("kingdom", game)),
        }
    }

    /// By the flags alone.
    pub fn setup(self, game: &'static dyn Game) -> Result<GameSetup> {
        let Self { stage, curriculum, kingdom } = self.for_game(game);
        let mut rules = Rules { kingdom: kingdom.unwrap_or_default(), ..Rules::default() };
        if let Some(path) = &curriculum {
            rules.sts2.curriculum = curriculum_at(path)?;
        }
        if game.players() > 1 {
            // Such a game ends by its own rules.
            rules.max_episode_steps = MAX_STEPS;
        }
        let stage = stage_or(stage, game.stages(&rules) - 1, game.all_stages(&rules))?;
        Ok(GameSetup { game, rules, stage, suite: None, curriculum })
    }

    /// What the flags leave open is as `run` had it. Its stage, its mix of fights and what it always
    /// hid go together: they are used unless a flag chooses the fights.
    pub fn following(
        mut self,
        run: Option<&SavedRun>,
        game: &'static dyn Game,
        fights: Chosen,
    ) -> Result<GameSetup> {
        let Some(run) = run else { return self.setup(game) };
        let name = run.directory.display();
        self.kingdom = self.kingdom.or(run.get("kingdom")?);
        if game.name() != sts2::NAME {
            return self.setup(game);
        }
        let own = run.curriculum();
        let is_own_curriculum = self.curriculum.is_none() || self.curriculum == own;
        let is_followed = is_own_curriculum && self.stage.is_none() && fights == Chosen::ByStage;
        let (pinned, share) = (run.get("stage")?, |key| anyhow::Ok(run.get(key)?.unwrap_or(0.0)));
        let focus = FightMix { elites: share("elite_fights")?, act: share("act_fights")? };
        let veil =
            always_hidden(HideRates { piles: share("hide_piles")?, relics: share("hide_relics")? });
        if self.curriculum.is_none() {
            self.curriculum = own.filter(|own| can_follow(own, self.stage, fights));
        }
        self.stage = self.stage.or(pinned.filter(|_| is_followed));

        let mut setup = self.setup(game)?;
        let sts2 = &mut setup.rules.sts2;
        sts2.reward = run.settings.clone().try_into().unwrap_or_default();
        if is_followed {
            sts2.focus = focus;
            sts2.veil = veil;
        } else if (focus, veil) != Default::default()
            || pinned.is_some_and(|stage| stage != setup.stage)
        {
            info!(
                "the flags choose the fights, so the stage, mix of fights and hidden fields of {name} are not used"
            );
        }
        if is_followed
            && let Some(reached) = run.stage_reached().filter(|&reached| reached < setup.stage)
        {
            info!("{name} has climbed only to stage {reached}; `--stage {reached}` plays that one");
        }
        Ok(setup)
    }
}

/// Whether a run's curriculum can deal what is asked for. If not, warns that the built-in one will.
pub fn can_follow(path: &Path, stage: Option<u32>, fights: Chosen) -> bool {
    let check = || {
        let curriculum = read_curriculum(path)?;
        stage_or(stage, 0, curriculum.get().stages())?;
        match fights {
            Chosen::Acts => check_has_cards(curriculum),
            Chosen::InAct(act) => {
                curriculum.get().stage_of_act(act).map(drop).with_context(|| no_stage_in(act))
            }
            Chosen::ByStage | Chosen::Otherwise => Ok(()),
        }
    };
    let unfit = |cause: &anyhow::Error| {
        warn!("the built-in curriculum is used, and not {}: {cause:#}", path.display())
    };
    check().inspect_err(unfit).is_ok()
}

fn no_stage_in(act: u8) -> String {
    format!("the curriculum has no stage with `act = {act}`")
}

/// A draft's first reward shows whether there is anything to pick.
pub fn check_has_cards(curriculum: CurriculumFile) -> Result<()> {
    let rules = &Rules {
        draft: true,
        sts2: sts2::Rules { curriculum, ..Default::default() },
        ..Rules::default()
    };
    let mut draft = sts2::Sts2.simulator(None)?;
    draft.reset(Start { seed: EpisodeSeed::evaluation(0, 0), stage: 0, rules })?;
    draft.advance().map(drop)
}

pub fn curriculum_at(path: &Path) -> Result<CurriculumFile> {
    if path == BUILT_IN && !path.is_file() {
        Ok(CurriculumFile::default())
    } else {
        read_curriculum(path)
    }
}

pub fn stage_or(stage: Option<u32>, usual: u32, stages: u32) -> Result<u32> {
    let (stage, last) = (stage.unwrap_or(usual), stages - 1);
    ensure!(stage <= last, "there is no stage {stage}; --stage takes 0 to {last}");
    Ok(stage)
}

/// A model that sometimes sees a field is scored with it.
pub fn always_hidden(veil: HideRates) -> HideRates {
    HideRates { piles: veil.piles.floor(), relics: veil.relics.floor() }
}

/// What was played, as reports give it. It has no paths, so equal evaluations give equal JSON.
#[derive(Serialize)]
pub struct Played {
    game: &'static str,
    #[serde(flatten)]
    fights: Option<Fights>,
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

impl GameSetup {
    pub fn is_gauntlet(&self) -> bool {
        self.suite.as_deref() == Some(sts2::GAUNTLET)
    }

    /// Plays the stage that has this act's decks, unless the one chosen is in that act.
    pub fn set_act(&mut self, act: u8, is_stage_chosen: bool) -> Result<()> {
        let curriculum = self.rules.sts2.curriculum.get();
        if is_stage_chosen {
            let stage = self.stage;
            ensure!(
                curriculum.act_of(stage) == Some(act),
                "stage {stage} is not one of Act {act}; leave out --stage or --act"
            );
            return Ok(());
        }
        self.stage = curriculum.stage_of_act(act).with_context(|| no_stage_in(act))?;
        Ok(())
    }

    pub fn set_suite(&mut self, suite: Option<&str>) {
        self.suite = suite.map(String::from);
        if self.is_gauntlet() {
            self.rules.max_episode_steps = MAX_STEPS;
        }
    }

    pub fn played(&self) -> Played {
        let Self { game, rules, stage, suite, .. } = self;
        let sts2::Rules { curriculum, veil, focus, fights, .. } = &rules.sts2;
        let is_staged = fights.is_empty() && !self.is_gauntlet();
        let mix =
            if is_staged && stage + 1 >= game.stages(rules) { *focus } else { FightMix::default() };
        let is_built_in = curriculum.text() == CurriculumFile::default().text();
        let hidden = [("piles", veil.piles), ("relics", veil.relics)]
            .into_iter()
            .filter(|(_, share)| *share > 0.0);
        let fights = Fights {
            stage: is_staged.then_some(*stage),
            curriculum: fights.is_empty().then_some(if is_built_in { BUILT_IN } else { "custom" }),
            suite: suite.clone(),
            act: curriculum.get().act_of(*stage).filter(|_| fights.is_empty()),
            listed_fights: fights.len(),
            elite_fights: mix.elites,
            act_fights: mix.act,
            hidden: hidden.map(|(name, _)| name).collect(),
        };
        Played {
            game: game.name(),
            fights: (game.name() == sts2::NAME).then_some(fights),
            kingdom: applies("kingdom", *game).then(|| rules.kingdom.clone()),
        }
    }
}

impl fmt::Display for GameSetup {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Played { game, fights, kingdom } = self.played();
        out.write_str(game)?;
        if let Some(kingdom) = kingdom {
            write!(out, ", kingdom {kingdom}")?;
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
        match &fights.hidden[..] {
            [] => Ok(()),
            hidden => write!(out, ", with {} hidden", hidden.join(" and ")),
        }
    }
}
