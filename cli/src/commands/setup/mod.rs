//! Which fights or games are played: what the flags ask for, or else what the player's own run was
//! trained on.

mod played;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use deckhand_common::rollout::MAX_STEPS;
use deckhand_core::environment::Start;
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::rules::Rules;
use deckhand_envs::dominion::Kingdom;
use deckhand_envs::sts2;
use deckhand_envs::sts2::{CurriculumFile, FightMix, HideRates, RunRules};
use deckhand_learner::settings::within;
use serde::Serialize;
use tracing::{info, warn};

pub use self::played::Played;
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
    /// Whole runs, which deal their own.
    Runs,
}

impl GameArgs {
    /// Whole runs at `ascension`, or else at the one that `run` pinned, or else at 0.
    pub fn of_whole_runs(
        self,
        run: Option<&SavedRun>,
        game: &'static dyn Game,
        ascension: Option<u8>,
    ) -> Result<GameSetup> {
        let ascension = match (ascension, run) {
            (None, Some(run)) => run.ascension()?,
            _ => ascension,
        };
        let asked = Self { stage: None, curriculum: None, ..self };
        let mut setup = asked.following(run, game, Chosen::Runs)?;
        setup.set_whole_runs(RunRules::at(ascension.or(Some(0))));
        Ok(setup)
    }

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
        let usual =
            if fights == Chosen::Runs && run.has_whole_runs() { fights } else { Chosen::ByStage };
        let is_followed = is_own_curriculum && self.stage.is_none() && fights == usual;
        let (pinned, share) = (run.get("stage")?, |key| anyhow::Ok(run.get(key)?.unwrap_or(0.0)));
        let focus = FightMix { elites: share("elite_fights")?, act: share("act_fights")? };
        let veil =
            always_hidden(HideRates { piles: share("hide_piles")?, relics: share("hide_relics")? });
        if self.curriculum.is_none() && fights != Chosen::Runs {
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
            && !run.has_whole_runs()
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
            Chosen::ByStage | Chosen::Otherwise | Chosen::Runs => Ok(()),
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

    pub fn is_whole_runs(&self) -> bool {
        self.rules.sts2.runs().is_some()
    }

    /// Plays whole runs, each to its end.
    pub fn set_whole_runs(&mut self, runs: RunRules) {
        self.rules.sts2.set_runs(Some(runs));
        self.rules.max_episode_steps = MAX_STEPS;
        self.suite = Some(sts2::WHOLE_RUNS.into());
    }

    pub fn set_suite(&mut self, suite: Option<&str>) {
        self.suite = suite.map(String::from);
        if self.is_gauntlet() {
            self.rules.max_episode_steps = MAX_STEPS;
        }
    }
}
