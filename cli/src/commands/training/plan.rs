//! Turns the flags into the learner's plan, and into the settings that the run keeps.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use deckhand_common::model::Model;
use deckhand_common::rollout::MAX_STEPS;
use deckhand_common::{model, registry};
use deckhand_core::Rng;
use deckhand_core::environment::Start;
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::nn::{Network, Size};
use deckhand_core::rules::{Opponents, Rules};
use deckhand_core::text::{quote, read_text};
use deckhand_core::two_player::Opponent;
use deckhand_envs::sts2::{self, spire_run};
use deckhand_learner::settings::Settings;
use deckhand_learner::store::{self, CONFIG_FILE};
use deckhand_learner::{Budget, Plan};
use rand::SeedableRng;
use toml::Table;
use tracing::{info, warn};

use super::{TrainingArgs, origin};
use crate::commands::setup::{Chosen, GameSetup, can_follow, check_has_cards};
use crate::flags::{self, Given, Origin};
use crate::saved_run::{CURRICULUM_FILE, SavedRun};
use crate::settings_file;

/// They describe one sitting, or have a file of their own.
const NOT_CARRIED_OVER: [&str; 4] = ["minutes", "steps", "stage", "curriculum"];

impl TrainingArgs {
    /// Also returns what the run is to be scored on.
    pub(super) fn plan(&mut self, given: &Given) -> Result<(Plan, GameSetup)> {
        let saved = settings_file::read(&self.run.join(CONFIG_FILE)).unwrap_or_default();
        let game = registry::find(&self.game)?;
        flags::refuse_for_other_games(given, game)?;
        self.settings.draft &= flags::applies("draft", game);
        self.whole_runs &= flags::applies("whole_runs", game);
        if !flags::applies("anchor_coef", game) {
            self.settings.anchor_coef = 0.0;
        }
        self.settings.imitate.take_if(|_| !flags::applies("imitate", game));
        self.settings.imitate = self.settings.imitate.as_deref().map(flags::name).transpose()?;
        self.check_search(game, given)?;
        let from = origin::starting_model(self, &saved)?;
        self.warn_of_surprises(&saved, from.is_some());
        self.choose_setup(game, from.is_some());
        let (network, from) = self.network(game, from)?;

        let mut setup = self.setup.clone().setup(game)?;
        if network.climbs_later_stages() && self.setup.stage.is_none() && !self.settings.draft {
            setup.stage = game.all_stages(&setup.rules) - 1;
        }
        let rules = self.rules(&setup, &*network)?;
        // Whole runs have no stages to climb.
        let is_pinned = rules.draft || self.whole_runs;
        let time =
            self.minutes.and_then(|minutes| Duration::try_from_secs_f64(60.0 * minutes).ok());
        let plan = Plan {
            game,
            net: network.name().into(),
            seed: self.seed,
            from,
            stage: self.setup.stage.or(is_pinned.then_some(setup.stage)),
            settings: self.settings.clone(),
            budget: Budget { time, steps: self.steps },
            device: self.device,
            threads: self.threads.unwrap_or_else(crate::cores),
            files: self.files(saved, &rules)?,
            rules,
        };
        Ok((plan, setup))
    }

    /// A file or a variable may set `search` for `eval` and `play`, so only the flag is refused.
    fn check_search(&mut self, game: &dyn Game, given: &Given) -> Result<()> {
        let obstacle = match (game.players(), &self.settings.imitate) {
            _ if self.settings.search == 0 => return Ok(()),
            _ if game.is_custom() => "a custom game cannot be copied, and so cannot be searched",
            (1, _) => "only two-player games are trained with search; `eval` and `play` take it",
            (_, Some(_)) => "the teacher of --imitate makes the moves; search in a run --from this",
            (_, None) => {
                info!("this run learns from search, so the results shown are those with search");
                return Ok(());
            }
        };
        ensure!(given.origin("search") != Some(Origin::Flag), "--search: {obstacle}");
        self.settings.search = 0;
        Ok(())
    }

    fn warn_of_surprises(&self, saved: &Table, is_from_a_model: bool) {
        let Settings { search, anchor_coef, entropy_coef, gae_lambda, .. } = self.settings;
        let is_resumed = store::holds_run(&self.run);
        if is_resumed && saved.contains_key("search") != (search > 0) {
            let method = if search > 0 { "search, until it is given --search 0" } else { "PPO" };
            warn!(
                "from now on this run learns by {method}; it keeps --entropy-coef {entropy_coef} \
                 and --gae-lambda {gae_lambda}, which may suit only the other method"
            );
        }
        if anchor_coef > 0.0 && !is_resumed && !is_from_a_model {
            warn!("without --from, --anchor-coef pulls the policy towards random play");
        }
    }

    /// Without `--curriculum`, a run has its own, or that of the run that it starts from.
    fn choose_setup(&mut self, game: &dyn Game, is_from_a_model: bool) {
        let origin = self.from.as_deref().filter(|_| is_from_a_model).and_then(SavedRun::of);
        let own = Some(self.run.join(CURRICULUM_FILE)).filter(|own| own.exists());
        self.setup.curriculum = self.setup.curriculum.take().or(own);
        if let Some(origin) = origin.filter(|_| game.name() == sts2::NAME && !self.whole_runs) {
            let fights = if self.settings.draft { Chosen::Acts } else { Chosen::ByStage };
            if let (None, Some(theirs)) = (&self.setup.curriculum, origin.curriculum())
                && can_follow(&theirs, self.setup.stage, fights)
            {
                info!("as in the run of --from: the curriculum {}", theirs.display());
                self.setup.curriculum = Some(theirs);
            }
            if let (None, Some(stage), false) =
                (self.setup.stage, origin.settings.get("stage"), self.settings.draft)
            {
                info!(
                    "the run of --from had --stage {stage}; without that flag, this one plays the last stage"
                );
            }
        }
        self.setup = self.setup.clone().for_game(game);
        self.opponents.take_if(|_| !flags::applies("opponents", game));
    }

    /// Also returns the weights that a new run starts from, unless they are the network's usual ones.
    fn network(
        &mut self,
        game: &'static dyn Game,
        from: Option<Model>,
    ) -> Result<(Arc<dyn Network>, Option<Model>)> {
        if let Some(theirs) = from.as_ref().map(|model| model.game.name()) {
            ensure!(theirs == game.name(), "--from has a model of {theirs}, not {}", game.name());
        }
        let held = from.clone().or_else(|| Model::load(&self.run.join(model::FILE_NAME)).ok());
        if let Some(theirs) = held
            .as_ref()
            .map(|model| model.game.name())
            .filter(|_| !store::has_checkpoint(&self.run))
        {
            ensure!(
                theirs == game.name(),
                "{} holds a model of {theirs}, not {}; pass another --run",
                self.run.display(),
                game.name()
            );
        }
        let held = held.filter(|model| model.game.name() == game.name()).map(|model| model.network);
        let usual = || held.clone().unwrap_or_else(|| game.networks().remove(0)).name().into();
        let network = game.network(self.net.get_or_insert_with(usual))?;
        let (net, whole_net) = (network.name(), spire_run::NAME);
        ensure!(
            !self.whole_runs || net == whole_net,
            "--whole-runs needs --net {whole_net}, not {net}"
        );
        ensure!(
            self.whole_runs || net != whole_net || held.as_ref().is_some_and(|it| it.name() == net),
            "a new {net} network would never learn the choices between fights; use --whole-runs, or --net spire"
        );
        let from = match from {
            Some(model) if network.extends() == Some(model.network.name()) => {
                info!("the fights start from those of --from, and the choices between them afresh");
                Some(model.extended(network.clone(), &mut Rng::seed_from_u64(self.seed))?)
            }
            from => from,
        };
        if let Some(model) = &from {
            if model.has_picker() && !self.settings.draft && !self.whole_runs {
                warn!(
                    "the card picker will not follow the network as it trains; draft again afterwards"
                );
            }
            let its_net = model.network.name();
            let remedy =
                if self.whole_runs { "; start from silent-fights or silent-run" } else { "" };
            ensure!(its_net == net, "--from has a {its_net} network, not {net}{remedy}");
        }
        let resized = self.sized(&*network, held.as_deref())?;
        let fresh = resized
            .map(|sized| Model::new(game, sized, &mut Rng::seed_from_u64(self.seed)))
            .transpose()?;
        Ok((network, fresh.or(from)))
    }

    /// The network for a new run, if `--width` or `--depth` asks for a size. `held` is that of the
    /// run or of `--from`, which keeps its own.
    fn sized(
        &self,
        network: &dyn Network,
        held: Option<&dyn Network>,
    ) -> Result<Option<Arc<dyn Network>>> {
        if (self.width, self.depth) == (None, None) {
            return Ok(None);
        }
        let usual = held.unwrap_or(network).size().unwrap_or(Size { width: 0, depth: 0 });
        let size = Size {
            width: self.width.unwrap_or(usual.width),
            depth: self.depth.unwrap_or(usual.depth),
        };
        let sized = network.resized(size)?;
        ensure!(
            held.is_none() || size == usual,
            "the model to go on from has width {} and depth {}; another size needs a new --run, without --from",
            usual.width,
            usual.depth
        );
        Ok(held.is_none().then_some(sized))
    }

    fn rules(&self, setup: &GameSetup, network: &dyn Network) -> Result<Rules> {
        let (game, mut rules) = (setup.game, setup.rules.clone());
        // A whole run ends by its own limits, as a death.
        rules.max_episode_steps = if self.whole_runs { MAX_STEPS } else { self.max_episode_steps };
        rules.sts2.reward = self.reward;
        rules.sts2.veil = sts2::HideRates { piles: self.hide_piles, relics: self.hide_relics };
        rules.sts2.focus = sts2::FightMix { elites: self.elite_fights, act: self.act_fights };
        let mut runs = sts2::RunRules::at(self.ascension);
        runs.fight_share = self.fight_share;
        rules.sts2.set_runs(self.whole_runs.then_some(runs));
        network.adapt(&mut rules);
        rules.draft = self.settings.draft;
        rules.teacher = self.settings.imitate.clone();
        rules.opponents = self.opponents(game)?;
        self.check_teachers(game, &rules)?;
        if game.name() == sts2::NAME
            && self.act_fights < 1.0
            && self.elite_fights + self.act_fights > 1.0 + 1e-9
        {
            warn!(
                "--elite-fights and --act-fights add up to more than 1, so the elites get only {:.2}",
                1.0 - self.act_fights
            );
        }
        if rules.draft {
            check_has_cards(rules.sts2.curriculum.clone())?;
        }
        Ok(rules)
    }

    fn check_teachers(&self, game: &dyn Game, rules: &Rules) -> Result<()> {
        let Some(teachers) = &rules.teacher else { return Ok(()) };
        let known = game.baselines();
        for teacher in rules.teachers() {
            ensure!(known.contains(&teacher), "--imitate takes a baseline: {}", known.join(", "));
            for (opponent, _) in rules.opponents.resolve(game)? {
                if let Opponent::Baseline(opponent) = opponent {
                    check_pairing(game, rules, [teacher, opponent])
                        .context("--imitate and --opponents")?;
                }
            }
        }
        let whose = match self.whole_runs {
            true => "those of the teacher's choices and the model's fights",
            false => "the teacher's",
        };
        info!(
            "this run imitates {}, and does not learn from rewards; the results shown are {whose}",
            quote(teachers)
        );
        Ok(())
    }

    fn opponents(&self, game: &dyn Game) -> Result<Opponents> {
        let Some(mix) = &self.opponents else { return Ok(Opponents::default()) };
        if !mix.resolve(game)?.iter().any(|(opponent, _)| matches!(opponent, Opponent::Baseline(_)))
        {
            warn!(
                "--opponents has no scripted player, so training has no win rate; the run's evaluations show progress"
            );
        }
        Ok(mix.clone())
    }

    /// Keys of the earlier `config.toml` that are not these flags' stay, such as a `threads` that was
    /// written by hand. So does `from`.
    fn files(&self, mut earlier: Table, rules: &Rules) -> Result<Vec<(&'static str, String)>> {
        let (mut text, ours) = (toml::to_string(self)?, Table::try_from(self)?);
        // A draft has no stage of its own, so it keeps that of its fighter, for `eval` and `play`.
        let fighters_stage = match store::holds_run(&self.run) {
            true => earlier.remove("stage"),
            false => self
                .from
                .as_deref()
                .and_then(SavedRun::of)
                .and_then(|mut run| run.settings.remove("stage")),
        };
        earlier.retain(|key, _| !NOT_CARRIED_OVER.contains(&key));
        earlier.extend(fighters_stage.filter(|_| rules.draft).map(|stage| ("stage".into(), stage)));
        earlier.retain(|key, _| !ours.contains_key(key) && key != "search");
        if !store::holds_run(&self.run) {
            earlier.remove("from");
        }
        if let Some(from) = &self.from {
            earlier.entry("from").or_insert(from.to_string_lossy().as_ref().into());
        }
        text += &earlier.to_string();
        let mut files = vec![(CONFIG_FILE, store::stamped(&text))];
        if let Some(source) = &self.setup.curriculum {
            // The run's own copy stays as its author spelt it.
            let copy = self.run.join(CURRICULUM_FILE);
            let is_own = copy
                .canonicalize()
                .is_ok_and(|copy| source.canonicalize().is_ok_and(|source| source == copy));
            let own = is_own.then(|| read_text(&copy).ok()).flatten();
            files.push((
                CURRICULUM_FILE,
                own.unwrap_or_else(|| rules.sts2.curriculum.text().into()),
            ));
        }
        Ok(files)
    }
}

/// Fails if the game cannot be dealt for these two baselines.
fn check_pairing(game: &dyn Game, rules: &Rules, baselines: [&str; 2]) -> Result<()> {
    let mut simulator = game.simulator(None)?;
    if let Some(table) = simulator.seated() {
        table.expect(baselines.map(String::from).into());
    }
    simulator.reset(Start { seed: EpisodeSeed::evaluation(0, 0), stage: 0, rules })
}
