//! `eval`: scores a model or a baseline, alone or beside another.

mod report;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use deckhand_actor::evaluate::{Contestant, EvalPlan, Workers};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_envs::sts2;
use deckhand_learner::settings::within;
use tracing::{info, warn};

use self::report::{Comparison, Evaluation, Scores, Side};
use super::Invocation;
use super::players::{self, PlayerArgs};
use super::setup::{Chosen, GameArgs, GameSetup};
use crate::flags::{self, Given, Idle};
use crate::progress::EpisodeBar;
use crate::{console, cores};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    players: PlayerArgs,
    /// Score this player too on the same seeds, and give the paired difference with its interval
    #[arg(long, value_name = "PLAYER")]
    versus: Option<PathBuf>,
    /// The budget of that player's search, such as 0 to see what search gains [default: --search]
    #[arg(long, value_name = "N", value_parser = players::search_budget)]
    versus_search: Option<u32>,
    #[command(flatten)]
    setup: GameArgs,
    /// Fight every encounter of one tier: weak, normal, elite or boss; or with `run`, play whole runs
    #[arg(long, value_parser = flags::name)]
    suite: Option<String>,
    /// The ascension of those runs
    #[arg(long, value_name = "A", default_value_t = 0, value_parser = within(0..=10u8))]
    ascension: u8,
    /// Take the fights and the decks from this act: 1, 2 or 3 [default: 1]
    #[arg(long, value_parser = within(1..=3u8))]
    act: Option<u8>,
    /// Play whole acts, and compare the model's card picks with random ones and with skipping
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    draft: bool,
    /// Play these fights in order, again and again: a file with a `reset` message on each line
    #[arg(long, value_name = "FILE")]
    fights: Option<PathBuf>,
    /// Episodes to play
    #[arg(long, default_value_t = 2000, value_parser = within(1..=10_000_000u64))]
    episodes: u64,
    /// The same seed gives the same fights, whoever plays
    #[arg(long, default_value_t = 0, value_parser = within(0..=u64::MAX))]
    seed: u64,
    /// Hide these from a model, as some bridges to the real game do
    #[arg(long, value_enum, value_delimiter = ',')]
    hide: Vec<Field>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Field {
    Piles,
    Relics,
}

pub fn run(mut args: Args, call: &Invocation) -> Result<()> {
    let game = args.players.game(args.versus.as_deref(), &call.given)?;
    args.choose_fights(game, &call.given)?;
    let (args, setup) = (&args, &args.setup(game, &call.given)?);
    let load =
        |name, search| players::contestant(name, game, &setup.rules, args.players.acting(search));
    let (search, versus_search) = (args.players.search, args.versus_search.or(args.players.search));
    let player = load(&args.players.player, search)?;
    let versus = args.versus.as_deref().map(|name| load(name, versus_search)).transpose()?;
    let rival = (game.players() > 1)
        .then(|| args.players.opponent(game).unwrap_or(Path::new(game.rival())));
    let opponent = rival.map(|name| load(name, None)).transpose()?;
    if setup.is_gauntlet() {
        let names = [Some(&args.players.player), args.versus.as_ref()].into_iter().flatten();
        for (name, contestant) in names.zip([Some(&player), versus.as_ref()].into_iter().flatten())
        {
            if matches!(contestant, Contestant::Model(agent) if !agent.snapshot.model.has_picker())
            {
                warn!(
                    "{}: this model has not learned to pick cards; see `train --draft`",
                    name.display()
                );
            }
        }
    }

    let Args { seed, episodes, .. } = *args;
    info!("playing {episodes} episodes of {setup}");
    let plan = EvalPlan {
        game,
        rules: &setup.rules,
        stage: setup.stage,
        suite: setup.suite.as_deref(),
        seed,
        episodes,
    };
    let passes = if versus.is_some() {
        2
    } else if args.draft {
        3
    } else {
        1
    };
    let bar = EpisodeBar::new(passes * episodes);
    let count = || bar.count();
    let workers = Workers::new(cores()).reporting(&count);
    let side = |name: &Path, contestant: &Contestant, search: Option<u32>| {
        let episodes = plan.play_on(contestant, opponent.as_ref(), &workers)?;
        let scores = match rival {
            Some(name) => Scores::Games(episodes.duel_report(&name.to_string_lossy())?),
            None => Scores::Fights(episodes.report()),
        };
        anyhow::Ok((Side::new(name, contestant, search, scores, Some(episodes.timing())), episodes))
    };
    let name = &args.players.player;
    let (ours, comparison) = match args.versus.as_deref().zip(versus.as_ref()) {
        Some((other, versus)) => {
            let (ours, our_episodes) = side(name, &player, search)?;
            let (versus, their_episodes) = side(other, versus, versus_search)?;
            (ours, Some(Comparison { versus, difference: our_episodes.minus(&their_episodes) }))
        }
        None if args.draft => {
            let scores = Scores::Picks(plan.compare_picks_on(&player, &workers)?);
            (Side::new(name, &player, search, scores, None), None)
        }
        None => (side(name, &player, search)?.0, None),
    };
    bar.clear();
    console::result(
        &Evaluation { setup, played: setup.played(), seed, ours, comparison },
        call.json,
    )
}

impl Args {
    /// Leaves at most one of `--draft`, `--suite` and `--fights`. A typed one beats a file's.
    fn choose_fights(&mut self, game: &dyn Game, given: &Given) -> Result<()> {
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

    fn setup(&self, game: &'static dyn Game, given: &Given) -> Result<GameSetup> {
        let names =
            [Some(&*self.players.player), self.versus.as_deref(), self.players.opponent(game)];
        let is_model =
            |name: Option<&Path>| name.is_some_and(|name| !players::is_baseline(name, game));
        let has_model = names.into_iter().any(is_model);
        let follows_search = is_model(self.versus.as_deref()) && self.versus_search.is_none();
        let suite = if self.draft { Some(sts2::GAUNTLET) } else { self.suite.as_deref() };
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
        ];
        flags::check(given, Some(game), idle)?;

        let (run, mut asked) = (players::first_run(names, game), self.setup.clone());
        let act = self.act.filter(|_| flags::applies("act", game) && self.fights.is_none());
        ensure!(
            suite != Some(sts2::GAUNTLET) || act.is_none_or(|act| act == 1),
            "only Act 1 can be played whole"
        );
        let chosen = match (suite, &self.fights, act) {
            (Some(sts2::GAUNTLET), ..) => Chosen::Acts,
            (.., Some(act)) => Chosen::InAct(act),
            (None, None, None) => Chosen::ByStage,
            _ => Chosen::Otherwise,
        };
        asked.stage.take_if(|_| self.fights.is_some() || chosen == Chosen::Acts);
        asked.curriculum.take_if(|_| self.fights.is_some());
        let is_stage_chosen = asked.stage.is_some();
        let mut setup = asked.following(run.as_ref(), game, chosen)?;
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

        let rules = &mut setup.rules.sts2;
        if suite == Some(sts2::WHOLE_RUNS) {
            rules.set_runs(Some(sts2::RunRules::at(Some(self.ascension))));
        }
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
            if let Some(left @ 1..) = (rules.fights.len() as u64).checked_sub(self.episodes) {
                warn!(
                    "--episodes {} leaves out the last {left} of the {} fights of {}",
                    self.episodes,
                    rules.fights.len(),
                    path.display()
                );
            }
        }
        Ok(setup)
    }
}
