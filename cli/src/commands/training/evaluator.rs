//! How a run scores itself: as `eval RUN` would, on a series of seeds that is kept for this.

use anyhow::Result;
use deckhand_actor::evaluate::{Contestant, Trial};
use deckhand_common::inference::Inference;
use deckhand_common::model::Model;
use deckhand_common::rules::Rules;
use deckhand_common::sts2;
use deckhand_learner::Evaluator;
use deckhand_learner::record::Score;
use tokio_util::sync::CancellationToken;

use crate::commands::course::{Course, always_hidden};
use crate::commands::players;

/// Not the default of `eval`, which therefore gives a fair score to the model that this one chose.
const SEED: u64 = 1_000_003;

pub(super) struct SimulatedEvaluator(Course);

impl SimulatedEvaluator {
    /// `course` is by the flags alone, and `training` has the rules that the run plays by.
    pub fn new(mut course: Course, training: &Rules) -> Self {
        let rules = &mut course.rules.sts2;
        (rules.reward, rules.focus) = (training.sts2.reward, training.sts2.focus);
        rules.veil = always_hidden(training.sts2.veil);
        course.set_suite(training.draft.then_some(sts2::GAUNTLET));
        Self(course)
    }
}

impl Evaluator for SimulatedEvaluator {
    fn score(&self, model: &Model, episodes: u64, cancel: &CancellationToken) -> Result<Score> {
        let Course { game, ref rules, stage, ref suite, .. } = self.0;
        let player = players::of_model(model.clone(), rules, Inference::default())?;
        let rival = (game.players() > 1).then(|| Contestant::Baseline(game.rival().into()));
        let trial = Trial { game, rules, stage, suite: suite.as_deref(), seed: SEED, episodes };
        let played = trial.play(&player, rival.as_ref(), 1, cancel)?;
        let (mean_return, mean_steps) = (played.mean_reward(), played.mean_steps());
        if rival.is_some() {
            let win_rate = played.duel_report(game.rival())?.overall.win_rate;
            return Ok(Score {
                merit: mean_return,
                win_rate,
                mean_hp_lost: 0.0,
                mean_return,
                mean_steps,
            });
        }
        let report = played.report().overall;
        let (win_rate, mean_hp_lost) = (report.win_rate, report.mean_hp_lost);
        // A lost fight costs all HP, so HP lost ranks wins too, and with less noise.
        let merit = if self.0.is_gauntlet() { win_rate } else { -mean_hp_lost };
        Ok(Score { merit, win_rate, mean_hp_lost, mean_return, mean_steps })
    }
}
