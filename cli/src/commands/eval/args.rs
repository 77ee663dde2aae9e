//! The flags of `eval`, and what they have it play.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::whole_run::MAX_ASCENSION;
use deckhand_envs::sts2;
use deckhand_learner::settings::within;
use tracing::{info, warn};

use crate::commands::players::{self, PlayerArgs};
use crate::commands::setup::{Chosen, GameArgs, GameSetup};
use crate::flags::{self, Given, Idle};
use crate::saved_run::SavedRun;

const DEFAULT_EPISODES: u64 = 2000;
/// A run is some twenty fights, and takes `greedy` half a second.
const DEFAULT_RUNS: u64 = 1000;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub(super) players: PlayerArgs,
    /// Score this player too on the same seeds, and give the paired difference with its interval
    #[arg(long, value_name = "PLAYER")]
    pub(super) versus: Option<PathBuf>,
    /// The budget of that player's search, such as 0 to see what search gains [default: --search]
    #[arg(long, value_name = "N", value_parser = players::search_budget)]
    pub(super) versus_search: Option<u32>,
    #[command(flatten)]
    setup: GameArgs,
    /// Fight every encounter of one tier: weak, normal, elite or boss; or with `run`, play whole runs
    #[arg(long, value_parser = flags::name)]
    suite: Option<String>,
    /// The ascension of whole runs [default: 0; without --suite, the one that the player's run pinned]
    #[arg(long, value_name = "A", value_parser = within(0..=MAX_ASCENSION))]
    ascension: Option<u8>,
    /// Write each of the player's whole runs to this file, floor by floor, as a line of JSON;
    /// an earlier log there is replaced
    #[arg(long, value_name = "FILE")]
    pub(super) log: Option<PathBuf>,
    /// Take the fights and the decks from this act: 1, 2 or 3 [default: 1]
    #[arg(long, value_parser = within(1..=3u8))]
    act: Option<u8>,
    /// Play whole acts, and compare the model's card picks with random ones and with skipping
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    pub(super) draft: bool,
    /// Play these fights in order, again and again: a file with a `reset` message on each line
    #[arg(long, value_name = "FILE")]
    fights: Option<PathBuf>,
    /// Episodes to play [default: 2000, or 1000 whole runs]
    #[arg(long, value_parser = within(1..=10_000_000u64))]
    episodes: Option<u64>,
    /// The same seed gives the same fights, whoever plays
    #[arg(long, default_value_t = 0, value_parser = within(0..=u64::MAX))]
    pub(super) seed: u64,
    /// Hide these from a model, as some bridges to the real game do
    #[arg(long, value_enum, value_delimiter = ',')]
    hide: Vec<Field>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Field {
    Piles,
    Relics,
}

impl Args {
    /// Leaves at most one of `--draft`, `--suite` and `--fights`. A typed one beats a file's.
    pub(super) fn choose_fights(&mut self, game: &dyn Game, given: &Given) -> Result<()> {
        let is_typed = ["draft", "suite", "fights"].into_iter().any(|key| given.is_typed(key));
        let stands = |key| flags::applies(key, game) && (given.is_typed(key) || !is_typed);
        self.draft &= stands("draft");
        self.suite.take_if(|_| !stands("suite"));
        self.fights.take_if(|_| !stands("fights"));
        let chosen = [self.draft, self.suite.is_some(), self.fights.is_some()];
        ensure!(
            chosen.into_iter().filter(|&is_set| is_set).count() < 2,
            "use only one of --draft, --suite and --fights"
        );
        Ok(())
    }

    pub(super) fn episodes(&self, setup: &GameSetup) -> u64 {
        self.episodes.unwrap_or(if setup.is_whole_runs() { DEFAULT_RUNS } else { DEFAULT_EPISODES })
    }

    /// Whether any flag says which fights are played.
    fn chooses_fights(&self) -> bool {
        let GameArgs { stage, curriculum, .. } = &self.setup;
        let files = [curriculum, &self.fights];
        self.draft
            || self.suite.is_some()
            || self.act.is_some()
            || stage.is_some()
            || files.iter().any(|file| file.is_some())
    }

    /// A run's own ascension holds only while no flag says what is played, as its stage does.
    fn ascension(&self, run: Option<&SavedRun>) -> Result<Option<u8>> {
        let (Some(run), None, Some(_)) = (run, self.ascension, &self.suite) else {
            return Ok(self.ascension);
        };
        if let Some(pinned @ 1..) = run.ascension()? {
            let name = run.directory.display();
            info!(
                "{name} was trained at ascension {pinned}; `--ascension {pinned}` plays that one"
            );
        }
        Ok(Some(0))
    }

    pub(super) fn setup(&self, game: &'static dyn Game, given: &Given) -> Result<GameSetup> {
        let names =
            [Some(&*self.players.player), self.versus.as_deref(), self.players.opponent(game)];
        let is_model =
            |name: Option<&Path>| name.is_some_and(|name| !players::is_baseline(name, game));
        let has_model = names.into_iter().any(is_model);
        let follows_search = is_model(self.versus.as_deref()) && self.versus_search.is_none();
        let run = players::first_run(names, game);
        let suite = match self.suite.as_deref() {
            _ if self.draft => Some(sts2::GAUNTLET),
            None if !self.chooses_fights()
                && players::default_to_whole_runs(names, run.as_ref(), game) =>
            {
                Some(sts2::WHOLE_RUNS)
            }
            suite => suite,
        };
        let is_runs = suite == Some(sts2::WHOLE_RUNS);
        let idle = [
            Idle::when(
                !has_model,
                "hide",
                "a scripted player reads the simulator itself, so nothing is hidden from it",
            ),
            Idle::when(!has_model, "inference", "no network plays"),
            Idle::when(
                !is_model(Some(&self.players.player)) && !follows_search,
                "search",
                players::NO_NETWORK,
            ),
            Idle::when(self.versus.is_none(), "versus_search", "there is no --versus"),
            Idle::when(!is_model(self.versus.as_deref()), "versus_search", players::NO_NETWORK),
            Idle::when(self.fights.is_some(), "stage curriculum act", "--fights lists the fights"),
            Idle::when(
                suite == Some(sts2::GAUNTLET),
                "stage",
                "a whole act is dealt from the last stage of Act 1",
            ),
            Idle::when(is_runs, "stage curriculum act", "a whole run deals its own fights"),
            Idle::when(
                !is_runs,
                "ascension log",
                "it is for whole runs, which `--suite run` plays",
            ),
        ];
        flags::check(given, Some(game), idle)?;

        let (mut asked, is_dealt) = (self.setup.clone(), self.fights.is_none() && !is_runs);
        let act = self.act.filter(|_| flags::applies("act", game) && is_dealt);
        ensure!(
            suite != Some(sts2::GAUNTLET) || act.is_none_or(|act| act == 1),
            "only Act 1 can be played whole; `--suite run` plays all three in turn"
        );
        let chosen = match (suite, &self.fights, act) {
            (Some(sts2::GAUNTLET), ..) => Chosen::Acts,
            (Some(sts2::WHOLE_RUNS), ..) => Chosen::Runs,
            (.., Some(act)) => Chosen::InAct(act),
            (None, None, None) => Chosen::ByStage,
            _ => Chosen::Otherwise,
        };
        asked.stage.take_if(|_| !is_dealt || chosen == Chosen::Acts);
        asked.curriculum.take_if(|_| !is_dealt);
        let is_stage_chosen = asked.stage.is_some();
        let mut setup = match chosen {
            Chosen::Runs => {
                asked.of_whole_runs(run.as_ref(), game, self.ascension(run.as_ref())?)?
            }
            _ => asked.following(run.as_ref(), game, chosen)?,
        };
        act.map_or(Ok(()), |act| setup.set_act(act, is_stage_chosen))?;
        setup.set_suite(suite);
        if let Some(run) = run.filter(|run| run.settings.get("draft") == Some(&true.into()))
            && chosen == Chosen::ByStage
        {
            info!(
                "{} trained card picks, which single fights do not show; add --draft",
                run.directory.display()
            );
        }

        let (episodes, rules) = (self.episodes(&setup), &mut setup.rules.sts2);
        if !self.hide.is_empty() {
            let share = |field| f64::from(has_model && self.hide.contains(&field));
            rules.veil =
                sts2::HideRates { piles: share(Field::Piles), relics: share(Field::Relics) };
        }
        let has_baseline = names.into_iter().flatten().any(|name| players::is_baseline(name, game));
        if has_baseline && rules.veil != sts2::HideRates::default() && flags::applies("hide", game)
        {
            warn!(
                "only the model has anything hidden from it (--hide); a scripted player sees it all"
            );
        }
        if let Some(path) = &self.fights {
            rules.read_fights(path)?;
            rules.start_fights_at(EpisodeSeed::evaluation(self.seed, 0));
            if let Some(left @ 1..) = (rules.fights.len() as u64).checked_sub(episodes) {
                warn!(
                    "--episodes {episodes} leaves out the last {left} of the {} fights of {}",
                    rules.fights.len(),
                    path.display()
                );
            }
        }
        Ok(setup)
    }
}
