//! How a run scores itself: as `eval RUN` would, on a series of seeds that is kept for this.

use anyhow::Result;
use deckhand_actor::evaluate::{Contestant, EvalPlan};
use deckhand_common::inference::Inference;
use deckhand_common::model::Model;
use deckhand_core::rules::Rules;
use deckhand_envs::sts2;
use deckhand_learner::stats::Score;
use deckhand_learner::{Evaluator, Scored};
use tokio_util::sync::CancellationToken;

use crate::commands::players;
use crate::commands::setup::{GameSetup, always_hidden};

/// Not the default of `eval`, which therefore gives a fair score to the model that this one chose.
const SEED: u64 = 1_000_003;

pub(super) struct SimulatedEvaluator(GameSetup);

impl SimulatedEvaluator {
    /// `setup` is by the flags alone, and `training` has the rules that the run plays by.
    pub fn new(mut setup: GameSetup, training: &Rules) -> Self {
        let rules = &mut setup.rules.sts2;
        rules.reward = training.sts2.reward;
        rules.focus = training.sts2.focus;
        rules.veil = always_hidden(training.sts2.veil);
        match training.sts2.runs() {
            Some(runs) => setup.set_whole_runs(sts2::RunRules::at(runs.ascension.or(Some(0)))),
            None => setup.set_suite(training.draft.then_some(sts2::GAUNTLET)),
        }
        Self(setup)
    }
}

impl Evaluator for SimulatedEvaluator {
    fn score(&self, model: &Model, episodes: u64, cancel: &CancellationToken) -> Result<Scored> {
        let GameSetup { game, ref rules, stage, ref suite, .. } = self.0;
        let player = players::of_model(model.clone(), rules, Inference::default())?;
        let rival = (game.players() > 1).then(|| Contestant::Baseline(game.rival().into()));
        let plan = EvalPlan { game, rules, stage, suite: suite.as_deref(), seed: SEED, episodes };
        let played = plan.play(&player, rival.as_ref(), 1, cancel)?;
        let merits = match rival {
            Some(_) => played.rewards(),
            // Floors and bosses rank two players who seldom win, or who nearly always do.
            None if rules.sts2.runs().is_some() => played.rewards(),
            None if self.0.is_gauntlet() || game.cost_name().is_none() => played.wins(),
            // A loss costs the most, so the cost ranks wins too, and with less noise.
            None => played.costs().into_iter().map(|lost| -lost).collect(),
        };
        let mean = |values: &[f64]| values.iter().sum::<f64>() / episodes as f64;
        let score = Score {
            merit: mean(&merits),
            win_rate: mean(&played.wins()),
            mean_hp_lost: mean(&played.costs()),
            mean_return: played.mean_reward(),
            mean_steps: played.mean_steps(),
            mean_floor: played.run_report().map(|runs| runs.mean_floor),
        };
        Ok(Scored { score, merits })
    }
}
