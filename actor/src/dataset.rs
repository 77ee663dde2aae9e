//! Plays episodes into a [`Dataset`].

use anyhow::{Result, ensure};
use deckhand_core::dataset::{Dataset, Step};
use deckhand_core::environment::{Environment, Start};
use deckhand_core::episode::{EpisodeSeed, Seat};
use deckhand_core::query::{Menu, Picks, Query};
use deckhand_core::search::{Finding, Searcher};
use deckhand_core::strategy::Strategy;
use deckhand_core::vocabulary::{EncodingMisses, Tokenizer, Vocabulary};
use deckhand_core::{Rng, distribution};
use rand::SeedableRng;

use crate::episode::{Player, Stop, play_episode, to_move};
use crate::evaluate::{Contestant, EvalPlan};

/// Of the dense observations alone.
const MAX_BYTES: usize = 32 << 30;

impl EvalPlan<'_> {
    /// Records the moves of `player`, who takes both seats unless there is an `opponent`. The
    /// seeds are those of training, so a model that learns from the data can be evaluated fairly.
    pub fn record(&self, player: &Contestant, opponent: Option<&Contestant>) -> Result<Dataset> {
        let vocabulary = match player {
            Contestant::Model(agent) => agent.snapshot.model.vocabulary.clone(),
            Contestant::Baseline(_) => Vocabulary::new(self.game.vocabulary_lists()),
        };
        let mut game = self.game.simulator(self.suite)?;
        if let Some(table) = game.seated() {
            table.expect(
                [player].into_iter().chain(opponent).filter_map(Contestant::baseline).collect(),
            );
        }
        let mut dataset = Dataset { game: self.game, vocabulary, steps: Vec::new() };
        let rng = &mut Rng::seed_from_u64(self.seed);
        let step_bytes =
            size_of::<f32>() * self.game.spaces().observation.iter().product::<usize>();
        for episode in 0..self.episodes {
            game.reset(Start {
                seed: EpisodeSeed::training(rng),
                stage: self.stage,
                rules: self.rules,
            })?;
            let seat = Seat::BOTH[episode as usize % 2].other();
            let opponent = opponent.map(|opponent| (opponent.strategy(), seat));
            let searcher = match player {
                Contestant::Model(agent) => agent.searcher().map(Searcher::exploring),
                Contestant::Baseline(_) => None,
            };
            let vocabulary = &mut dataset.vocabulary;
            let mut recorder = DatasetPlayer {
                player,
                searcher,
                opponent,
                vocabulary,
                rng,
                episode,
                steps: Vec::new(),
            };
            let stop = play_episode(
                &mut *game as &mut dyn Environment,
                &mut recorder,
                self.rules.max_episode_steps,
            )?;
            let is_cut = !matches!(stop, Stop::Over(_));
            dataset.steps.extend(recorder.steps.into_iter().map(|step| Step { is_cut, ..step }));
            ensure!(
                dataset.steps.len() * step_bytes <= MAX_BYTES,
                "a record is limited to {} GiB, which holds only {episode} of these episodes",
                MAX_BYTES >> 30
            );
        }
        Ok(dataset)
    }
}

/// For a player who gives an answer and no distribution: the picks share all of the chance.
fn certain(picks: Picks, menu: &Menu) -> (Vec<f32>, Picks) {
    let mut chances = vec![0.0; menu.options().len()];
    picks.iter().for_each(|&pick| chances[pick] = 1.0 / picks.len() as f32);
    (chances, picks)
}

/// For one episode.
struct DatasetPlayer<'a> {
    player: &'a Contestant,
    searcher: Option<Searcher<'a>>,
    opponent: Option<(Box<dyn Strategy + 'a>, Seat)>,
    vocabulary: &'a mut Vocabulary,
    rng: &'a mut Rng,
    episode: u64,
    steps: Vec<Step>,
}

impl DatasetPlayer<'_> {
    /// For a scripted player, whose vocabulary grows with what it meets.
    fn encode(&mut self, game: &mut dyn Environment) -> Result<Query> {
        loop {
            let mut gaps = EncodingMisses::default();
            let query = game.query(&mut Tokenizer {
                vocabulary: self.vocabulary,
                gaps: &mut gaps,
                wants_facts: false,
            })?;
            if gaps.new_ids.iter().filter(|(list, id)| self.vocabulary.add(*list, id)).count() == 0
            {
                return Ok(query);
            }
        }
    }
}

impl<'e> Player<dyn Environment + 'e> for DatasetPlayer<'_> {
    fn answer(&mut self, game: &mut (dyn Environment + 'e), _counts: bool) -> Result<()> {
        let seat = to_move(game);
        if let Some((opponent, _)) = self.opponent.as_mut().filter(|(_, theirs)| *theirs == seat) {
            return opponent.choose(game, self.rng).and_then(|picks| game.answer(&picks));
        }
        let (query, chances, picks, value) = match self.player {
            Contestant::Model(agent) => {
                let (query, evaluation) = agent.consider(game, &mut EncodingMisses::default())?;
                let (scores, menu) = (&evaluation.scores, &query.menu);
                let (chances, picks) = match &mut self.searcher {
                    Some(searcher) => {
                        let Finding { picks, policy, .. } = game.search(searcher, self.rng)?;
                        let picks =
                            picks.map_or_else(|| agent.guide().choose(game, self.rng), Ok)?;
                        if policy.is_empty() { certain(picks, menu) } else { (policy, picks) }
                    }
                    None => {
                        let picks = distribution::sample(scores, menu, self.rng).picks;
                        (distribution::chances(scores, menu), picks)
                    }
                };
                (query, chances, picks, evaluation.value)
            }
            Contestant::Baseline(name) => {
                let query = self.encode(game)?;
                let (chances, picks) = certain(game.suggest(name, self.rng)?, &query.menu);
                (query, chances, picks, 0.0)
            }
        };
        game.answer(&picks)?;
        let episode = self.episode;
        self.steps.push(Step {
            query,
            chances,
            picks,
            value,
            to_come: 0.0,
            episode,
            seat,
            is_cut: false,
        });
        Ok(())
    }

    fn reward(&mut self, reward: f32) {
        for step in &mut self.steps {
            step.to_come += [reward, -reward][step.seat];
        }
    }
}
