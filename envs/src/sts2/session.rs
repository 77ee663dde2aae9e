//! The built-in game. An episode of it is one fight, a gauntlet of them, a draft or a whole run.

use anyhow::{Result, ensure};
use deckhand_core::Rng;
use deckhand_core::commentary::{Listener, Ranking};
use deckhand_core::environment::{Environment, Event, InnerEvent, Simulator, Start};
use deckhand_core::episode::EpisodeStats;
use deckhand_core::nn::Evaluation;
use deckhand_core::query::{Picks, Query};
use deckhand_core::search::{Finding, Searcher};
use deckhand_core::vocabulary::{Tokenizer, Vocabulary};
use deckhand_core::whole_run::{RunRecord, RunResult};
use deckhand_games::sts2::Suite;
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::run::{Screen, baseline};

use super::draft::Draft;
use super::gauntlet::Gauntlet;
use super::simulator::{Fights, Simulated};
use super::whole_run::{self, WholeRun};
use super::{FightEnv, RunRules, deal, run_story, spire_run};

/// The name under which a [`Simulator`] plays gauntlets.
pub const GAUNTLET: &str = "act";
/// The name of the suite of whole runs. [`RunRules`](super::RunRules) say how they are dealt.
pub const WHOLE_RUNS: &str = "run";

pub(super) struct Session {
    env: Fights,
    programme: Programme,
    episode: Episode,
}

enum Programme {
    Stage(Option<Suite>),
    Gauntlets,
    Runs,
}

enum Episode {
    Fight,
    Gauntlet(Box<Gauntlet>),
    Draft(Box<Draft>),
    Run(Box<WholeRun>),
}

impl Session {
    pub fn new(suite: Option<&str>) -> Result<Self> {
        let programme = match suite {
            Some(GAUNTLET) => Programme::Gauntlets,
            Some(WHOLE_RUNS) => Programme::Runs,
            _ => Programme::Stage(suite.map(str::parse).transpose()?),
        };
        Ok(Self { env: FightEnv::new(Simulated::default()), programme, episode: Episode::Fight })
    }

    /// That of a run, if one is open.
    fn screen(&self) -> Option<&Screen> {
        if let Episode::Run(run) = &self.episode { run.screen() } else { None }
    }
}

impl Environment for Session {
    fn report_to(&mut self, listener: Listener) {
        self.env.report_to(listener);
    }

    fn reset(&mut self, start: Start) -> Result<()> {
        self.env.take_rules(start);
        let listed = &start.rules.sts2.fights;
        self.episode = match self.programme {
            _ if let Some(runs) = start.rules.sts2.runs() => {
                Episode::Run(WholeRun::new(start, runs)?.into())
            }
            Programme::Runs => Episode::Run(WholeRun::new(start, RunRules::at(Some(0)))?.into()),
            Programme::Gauntlets => Episode::Gauntlet(Gauntlet::new(start, &mut self.env)?.into()),
            Programme::Stage(_) if start.rules.draft => Episode::Draft(Draft::new(start).into()),
            Programme::Stage(suite) if listed.is_empty() => {
                self.env.begin(deal::deal(start, suite)?)?;
                Episode::Fight
            }
            Programme::Stage(_) => {
                // Evaluation seeds are consecutive, so the list is played in rotation.
                let seed = start.seed.get();
                self.env.begin(Setup {
                    seed,
                    ..listed[(seed % listed.len() as u64) as usize].clone()
                })?;
                Episode::Fight
            }
        };
        Ok(())
    }

    fn advance(&mut self) -> Result<Event> {
        match &mut self.episode {
            Episode::Fight => self.env.advance(),
            Episode::Gauntlet(gauntlet) => gauntlet.advance(&mut self.env),
            Episode::Draft(draft) => draft.advance(&mut self.env),
            Episode::Run(run) => run.advance(&mut self.env),
        }
    }

    fn inner_event(&self) -> InnerEvent {
        if let Episode::Run(run) = &self.episode { run.inner } else { InnerEvent::default() }
    }

    fn query(&mut self, tokens: &mut Tokenizer) -> Result<Query> {
        match &mut self.episode {
            Episode::Fight => self.env.query(tokens),
            Episode::Gauntlet(gauntlet) => gauntlet.query(&mut self.env, tokens),
            Episode::Draft(draft) => draft.query(&mut self.env, tokens),
            Episode::Run(run) => run.query(&mut self.env, tokens),
        }
    }

    fn answer(&mut self, picks: &[usize]) -> Result<()> {
        match &mut self.episode {
            Episode::Fight => self.env.answer(picks),
            Episode::Gauntlet(gauntlet) => gauntlet.answer(&mut self.env, picks),
            Episode::Draft(draft) => draft.answer(picks),
            Episode::Run(run) => run.answer(&mut self.env, picks),
        }
    }

    fn suggest(&mut self, baseline: &str, rng: &mut Rng) -> Result<Picks> {
        if let Some(screen) = self.screen() {
            return whole_run::suggest(screen, baseline, rng);
        }
        let is_fight = matches!(self.episode, Episode::Fight | Episode::Run(_));
        ensure!(is_fight, "a baseline cannot pick card rewards");
        let chosen = self.env.move_of(baseline, rng)?;
        // A play at a seventh enemy is on no menu, and any other will do.
        Ok(self.env.question()?.picks_of(&chosen).unwrap_or_else(|| Picks::from_slice(&[0])))
    }

    fn scripted_answer(&self, vocabulary: &Vocabulary) -> Option<Picks> {
        let screen = self.screen().filter(|_| !spire_run::plays_runs(vocabulary))?;
        Some(Picks::from_elem(baseline::choose(screen), 1))
    }

    fn search(&mut self, searcher: &mut Searcher, rng: &mut Rng) -> Result<Finding> {
        match &self.episode {
            Episode::Gauntlet(gauntlet) if gauntlet.is_at_reward() => Ok(Finding::default()),
            Episode::Run(run) if run.screen().is_some() => Ok(Finding::default()),
            Episode::Draft(_) => Ok(Finding::default()),
            _ => self.env.search(searcher, rng),
        }
    }

    fn appraise(&mut self, value: f32) {
        if let Episode::Draft(draft) = &mut self.episode {
            draft.appraise(value);
        }
    }

    fn can_abandon(&self) -> bool {
        true
    }

    fn run_result(&self) -> Option<RunResult> {
        if let Episode::Run(run) = &self.episode { run.result() } else { None }
    }

    fn tally(&self) -> EpisodeStats {
        match &self.episode {
            Episode::Fight => self.env.tally(),
            Episode::Gauntlet(gauntlet) => gauntlet.tally,
            Episode::Draft(_) => EpisodeStats::default(),
            Episode::Run(run) => run.tally,
        }
    }

    fn advise(&self, evaluation: &Evaluation) -> String {
        match self.screen() {
            Some(screen) => run_story::advice(&run_story::ranking(screen, &evaluation.scores)),
            None => self.env.advise(evaluation),
        }
    }

    fn ranking(&self, evaluation: &Evaluation) -> Option<Ranking> {
        let of_screen = self.screen().map(|screen| run_story::ranking(screen, &evaluation.scores));
        of_screen.or_else(|| self.env.ranking(evaluation))
    }

    /// A whole run is told floor by floor instead.
    fn narrate(&self, picks: &[usize]) -> String {
        if let Episode::Run(_) = self.episode { String::new() } else { self.env.narrate(picks) }
    }
}

impl Simulator for Session {
    fn answer_as(&mut self, baseline: &str, rng: &mut Rng) -> Result<()> {
        let picks = self.suggest(baseline, rng)?;
        self.answer(&picks)
    }

    fn run_record(&self) -> Option<RunRecord> {
        if let Episode::Run(run) = &self.episode { run.record() } else { None }
    }

    fn matchup(&self) -> String {
        match &self.episode {
            Episode::Gauntlet(gauntlet) => gauntlet.act.boss().into(),
            Episode::Run(whole) => whole.run.result().map_or("", |result| result.cause).into(),
            _ => self.env.bridge.encounter.to_string(),
        }
    }
}
