//! When a run may evaluate itself, and on how many episodes. Times are in seconds since the learner
//! started.
//!
//! Episodes are the first of one fixed series, and their number doubles as the run can afford it.
//! So a short run has a curve too, and a long one tells close models apart.

use crate::settings::Settings;

const FEWEST_EPISODES: u64 = 16;
/// The pause after an evaluation is this share of the time so far, so that each can afford more.
const PAUSE_SHARE: f64 = 0.2;
const SHORTEST_PAUSE: f64 = 1.0;
/// Once there is no more to afford.
const LONGEST_PAUSE: f64 = 120.0;
/// Episodes lengthen as a model learns, so the last evaluation may cost more than was saved for it.
const LAST_OVERDRAFT: f64 = 1.1;
/// A last evaluation this short is made whatever is left.
const TRIFLE: f64 = 0.1;
/// The newest weights and their average.
const CANDIDATES: f64 = 2.0;

pub(super) struct Allowance {
    share: f64,
    most_episodes: u64,
    /// Never falls, so that a brief resume cannot replace a long run's best model by luck.
    episodes: u64,
    /// For one model. `None` until it has been measured.
    seconds_per_episode: Option<f64>,
    /// Whether the best model so far has a score on `episodes`, under today's rules.
    is_best_scored: bool,
    spent: f64,
    last_ended: f64,
}

impl Allowance {
    pub fn new(settings: &Settings) -> Self {
        Self {
            share: settings.eval_share,
            most_episodes: settings.eval_episodes,
            episodes: FEWEST_EPISODES.min(settings.eval_episodes),
            seconds_per_episode: None,
            is_best_scored: false,
            spent: 0.0,
            last_ended: 0.0,
        }
    }

    /// Goes on from an evaluation of an earlier start.
    pub fn resume(&mut self, episodes: u64, seconds_per_episode: f64) {
        self.episodes = episodes.clamp(self.episodes, self.most_episodes);
        self.seconds_per_episode = Some(seconds_per_episode);
    }

    /// The episodes of an evaluation, if one is due. It leaves enough for the last one.
    pub fn due(&self, now: f64) -> Option<u64> {
        let longest = if self.episodes == self.most_episodes { LONGEST_PAUSE } else { f64::MAX };
        let pause = (PAUSE_SHARE * self.last_ended).clamp(SHORTEST_PAUSE, longest);
        let credit = self.share * now - self.spent;
        (now >= self.last_ended + pause).then(|| self.most_within(credit, CANDIDATES)).flatten()
    }

    /// The episodes of the last evaluation, if one fits in what is left and in `patience`.
    pub fn last(&self, now: f64, patience: f64) -> Option<u64> {
        let is_trifle = self.most_within(TRIFLE, 0.0).is_some();
        let affordable =
            self.most_within((LAST_OVERDRAFT * self.share * now - self.spent).min(patience), 0.0);
        affordable.or(is_trifle.then_some(self.episodes))
    }

    pub fn episodes(&self) -> u64 {
        self.episodes
    }

    pub fn share_spent(&self, now: f64) -> f64 {
        self.spent / now.max(f64::MIN_POSITIVE)
    }

    /// For an evaluation, whether or not it was finished.
    pub fn spend(&mut self, seconds: f64, now: f64) {
        self.spent += seconds;
        self.last_ended = now;
    }

    pub fn note_finished(&mut self, episodes: u64, seconds_per_episode: f64) {
        self.resume(episodes, seconds_per_episode);
        self.is_best_scored = true;
    }

    /// `reserve` is how many more models are to be afforded on the same episodes.
    fn most_within(&self, credit: f64, reserve: f64) -> Option<u64> {
        let Some(each) = self.seconds_per_episode else { return Some(self.episodes) };
        let cost = |episodes: u64| {
            let needs_best = episodes != self.episodes || !self.is_best_scored;
            (CANDIDATES + f64::from(needs_best) + reserve) * episodes as f64 * each
        };
        let doubled = |&n: &u64| (n < self.most_episodes).then(|| (2 * n).min(self.most_episodes));
        let sizes = std::iter::successors(Some(self.episodes), doubled);
        sizes.take_while(|&episodes| cost(episodes) <= credit).last()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The episodes of each evaluation, the last included, and the share of the time that they took.
    fn run_for(seconds: u32, seconds_per_episode: f64) -> (Vec<u64>, f64) {
        let (mut allowance, mut sizes) = (Allowance::new(&Settings::default()), Vec::new());
        for second in 1..=seconds {
            let now = f64::from(second);
            let due =
                if second < seconds { allowance.due(now) } else { allowance.last(now, f64::MAX) };
            if let Some(episodes) = due {
                let models = 2 + u64::from(sizes.last().is_some_and(|&last| last != episodes));
                allowance.spend((models * episodes) as f64 * seconds_per_episode, now);
                allowance.note_finished(episodes, seconds_per_episode);
                sizes.push(episodes);
            } else {
                assert!(second < seconds, "nothing was left for the last evaluation");
            }
        }
        (sizes, allowance.share_spent(seconds.into()))
    }

    #[test]
    fn any_run_stays_under_five_percent_and_its_evaluations_only_grow() {
        for (seconds, each) in [(5, 5e-4), (60, 5e-4), (1200, 5e-4), (120, 0.02), (86_400, 0.02)] {
            let (sizes, share) = run_for(seconds, each);
            assert!(share < 0.05 && sizes.len() >= 3 && sizes.is_sorted(), "{share} {sizes:?}");
            assert_eq!(sizes.last() == Some(&2000), seconds >= 1200, "{sizes:?}");
        }
    }

    #[test]
    fn a_brief_resume_does_not_judge_by_fewer_episodes_and_a_signal_does_not_wait_long() {
        let mut allowance = Allowance::new(&Settings::default());
        allowance.resume(2000, 1e-3);
        assert_eq!((allowance.due(20.0), allowance.last(20.0, f64::MAX)), (None, None));
        assert_eq!((allowance.last(600.0, 3.0), allowance.last(600.0, 9.0)), (None, Some(2000)));
    }
}
