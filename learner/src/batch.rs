//! The rollouts gathered for the next update.

use std::time::Duration;

use deckhand_common::rollout::{Ending, Rollout, SourceKind};
use deckhand_core::episode::{EpisodeStats, Verdict};

use crate::delivery::Delivery;
use crate::settings::Settings;
use crate::stats::BatchStats;
use crate::target_policy::TargetPolicy;

/// The lag, in versions, that the batch's size aims at when there are many real games.
const TARGET_LAG: usize = 4;
const MAX_EPISODES: usize = 1 << 21;
/// A game that takes this long over a step is slow.
const SLOW_STEP: Duration = Duration::from_millis(50);
/// Below this many steps a second, the learner has time to make more of each.
const SCARCE_STEPS_PER_S: f64 = 1000.0;

#[derive(Default)]
pub(crate) struct Batch {
    rollouts: Vec<Rollout>,
    /// One for each of their steps, in a run that searches.
    search_policies: Vec<TargetPolicy>,
    /// Positions in `rollouts`.
    real: Vec<usize>,
    steps: usize,
    real_steps: usize,
    playing: Duration,
    /// Those that ended in this batch.
    episodes: Vec<FinishedEpisode>,
}

#[derive(Clone, Copy)]
pub(crate) struct FinishedEpisode {
    pub won: bool,
    pub is_run: bool,
    pub tally: EpisodeStats,
    pub steps: f64,
    pub reward: f64,
}

impl FinishedEpisode {
    /// `None` unless the delivery ends an episode that was played out.
    pub fn of(Delivery { rollout, continues, earlier, run, .. }: &Delivery) -> Option<Self> {
        let rewards = rollout.steps.iter().map(|step| step.reward);
        (!continues && rollout.ending != Ending::Aborted).then(|| Self {
            won: rollout.ending == Ending::Terminal(Verdict::Win),
            is_run: run.is_some(),
            tally: rollout.tally,
            steps: f64::from(earlier.steps) + rollout.steps.len() as f64,
            reward: rewards.chain([earlier.reward]).map(f64::from).sum(),
        })
    }
}

impl Batch {
    /// Keeps the rollout if it has anything to train on.
    pub fn push(&mut self, delivery: Delivery) {
        // The limit is for episodes with no steps, which would never fill the batch.
        if self.episodes.len() < MAX_EPISODES {
            self.episodes.extend(FinishedEpisode::of(&delivery));
        }
        let steps = delivery.usable_steps();
        if steps == 0 {
            return;
        }
        self.playing = self.playing.saturating_add(delivery.playing);
        self.steps += steps;
        if delivery.source == SourceKind::Real {
            self.real.push(self.rollouts.len());
            self.real_steps += steps;
        }
        self.rollouts.push(delivery.rollout);
        self.search_policies.extend(delivery.search_policies);
    }

    pub fn rollouts(&self) -> &[Rollout] {
        &self.rollouts
    }

    pub fn real_rollouts(&self) -> impl Iterator<Item = &Rollout> + Clone {
        self.real.iter().map(|&at| &self.rollouts[at])
    }

    pub fn into_parts(self) -> (Vec<Rollout>, Vec<TargetPolicy>) {
        (self.rollouts, self.search_policies)
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    pub fn real_steps(&self) -> usize {
        self.real_steps
    }

    /// Every real game, and every table of a custom game, is part of the way through a piece, so their
    /// lag is games × piece / batch, however slow they are. The batch grows to keep that down.
    pub fn is_full(&self, real_games: usize, tables: usize, settings: &Settings) -> bool {
        let of_real = real_games.saturating_mul(self.real_steps / self.real.len().max(1));
        let of_tables = tables.saturating_mul(self.steps / self.rollouts.len().max(1));
        let scaled = (of_real.max(of_tables) / TARGET_LAG).min(settings.max_batch_steps);
        self.steps >= settings.batch_steps.max(scaled)
    }

    /// Whether slow games alone played it, and few enough that it took `seconds` to gather. The
    /// limit doubles if the last batch `was_scarce`, so that a fleet near it keeps its settings.
    pub fn is_scarce(&self, seconds: f64, was_scarce: bool) -> bool {
        let limit = if was_scarce { 2.0 * SCARCE_STEPS_PER_S } else { SCARCE_STEPS_PER_S };
        self.real_steps == self.steps
            && self.playing >= SLOW_STEP * self.steps as u32
            && (self.steps as f64) < limit * seconds
    }

    /// `version` is that of the policy about to be trained. If no episode has ended, the means of
    /// episodes are those of `previous`.
    pub fn stats(&self, version: u64, previous: BatchStats) -> BatchStats {
        let lags = self.rollouts.iter().map(|rollout| (version - rollout.version.number) as f64);
        let mean_lag = lags.sum::<f64>() / self.rollouts.len().max(1) as f64;
        // A real game's episodes are fights, which must not pass for runs.
        let has_runs = self.episodes.iter().any(|episode| episode.is_run);
        let episodes: Vec<_> = self.episodes.iter().filter(|it| it.is_run == has_runs).collect();
        if episodes.is_empty() {
            return BatchStats { batch_episodes: 0, mean_lag, ..previous };
        }
        let mean = |of: fn(&FinishedEpisode) -> f64| {
            episodes.iter().copied().map(of).sum::<f64>() / episodes.len() as f64
        };
        BatchStats {
            batch_episodes: episodes.len() as u32,
            win_rate: mean(|episode| episode.won.into()),
            mean_hp_lost: mean(|episode| episode.tally.hp_lost.into()),
            mean_turns: mean(|episode| episode.tally.turns.into()),
            mean_steps: mean(|episode| episode.steps),
            mean_return: mean(|episode| episode.reward),
            mean_lag,
        }
    }
}

#[cfg(test)]
mod tests {
    use deckhand_common::rollout::Earlier;

    use super::*;
    use crate::ppo::tests::{rollouts, state};

    /// A won fight of 8 steps, each worth 0.1 and played in `step_ms`.
    fn delivery(source: SourceKind, step_ms: u64) -> Delivery {
        let mut rollout = rollouts(&state(0), 0, 1).remove(0);
        rollout.steps.truncate(8);
        Delivery {
            result: rollout.ending,
            rollout,
            search_policies: Vec::new(),
            opponent: None,
            run: None,
            source,
            continues: false,
            earlier: Earlier::default(),
            playing: Duration::from_millis(8 * step_ms),
            sender: String::new(),
        }
    }

    fn batch(deliveries: impl IntoIterator<Item = Delivery>) -> Batch {
        let mut batch = Batch::default();
        deliveries.into_iter().for_each(|delivery| batch.push(delivery));
        batch
    }

    #[test]
    fn an_episode_in_pieces_counts_once_and_whole() {
        let first = || Delivery { continues: true, ..delivery(SourceKind::Real, 0) };
        let earlier = Earlier { steps: 8, reward: 1.0 };
        let last = Delivery { earlier, ..delivery(SourceKind::Real, 0) };
        let stats = batch([first(), last]).stats(0, BatchStats::default());
        assert_eq!((stats.batch_episodes, stats.win_rate, stats.mean_steps), (1, 1.0, 16.0));
        assert!((stats.mean_return - 1.8).abs() < 1e-6);
        assert_eq!(batch([first()]).stats(0, stats), BatchStats { batch_episodes: 0, ..stats });
    }

    #[test]
    fn a_real_games_won_fight_is_no_won_run() {
        let run = Some(crate::run_board::tests::death(0, 17));
        let mut lost = Delivery { run, ..delivery(SourceKind::Simulator, 0) };
        lost.rollout.ending = Ending::Terminal(Verdict::Loss);
        let stats = batch([lost, delivery(SourceKind::Real, 0)]).stats(0, BatchStats::default());
        assert_eq!((stats.batch_episodes, stats.win_rate), (1, 0.0));
    }

    #[test]
    fn the_batch_grows_with_the_real_games() {
        let settings = Settings { batch_steps: 10, ..Settings::default() };
        let batch = batch([(); 2].map(|()| delivery(SourceKind::Real, 0)));
        assert_eq!([0, 8, 9].map(|games| batch.is_full(games, 0, &settings)), [true, true, false]);
        assert_eq!([8, 9].map(|tables| batch.is_full(0, tables, &settings)), [true, false]);
    }

    #[test]
    fn steps_are_scarce_only_from_a_few_slow_games_alone() {
        let slow = || delivery(SourceKind::Real, 500);
        assert!(batch([slow()]).is_scarce(4.0, false));
        let near_the_limit = [false, true].map(|was| batch([slow()]).is_scarce(0.005, was));
        assert_eq!(near_the_limit, [false, true]);
        assert!(!batch([slow()]).is_scarce(0.001, true), "thousands of games");
        assert!(!batch([delivery(SourceKind::Real, 1)]).is_scarce(4.0, false));
        assert!(!batch([slow(), delivery(SourceKind::Simulator, 0)]).is_scarce(4.0, false));
    }
}
