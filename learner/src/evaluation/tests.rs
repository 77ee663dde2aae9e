use std::sync::Mutex;

use deckhand_common::model::Model;

use super::*;
use crate::ppo::tests::state;
use crate::store::BEST_FILE;

/// Scores a model by its version, from a table that a test can change. Models of odd and even
/// versions have opposite luck in each episode.
struct ByVersion(Mutex<Vec<f64>>);

impl Evaluator for ByVersion {
    fn score(&self, model: &Model, episodes: u64, _: &CancellationToken) -> Result<Scored> {
        let merit = self.0.lock().unwrap()[model.version as usize];
        let luck =
            |episode: u64| if (episode + model.version).is_multiple_of(2) { 1.0 } else { -1.0 };
        let merits = (0..episodes).map(|episode| merit + luck(episode)).collect();
        Ok(Scored { score: Score { merit, ..Score::default() }, merits })
    }
}

/// One start of the learner, which ends at this version. Returns that of the best model's file.
fn train_to(version: u64, run: &std::path::Path, scores: &Arc<ByVersion>) -> u64 {
    let (directory, mut state) = (RunDirectory::lock(run).unwrap(), state(0));
    let best = directory.best(&state.counters);
    let mut evaluation =
        SelfEvaluation::open(Some(scores.clone()), &Settings::default(), best, None);
    // As if it had trained for long enough to afford anything.
    evaluation.allowance.spend(-1e9, 0.0);
    state.model.version = version;
    let records = evaluation.finish(&state, &directory, Duration::MAX, || true);
    let saved = Model::load(&run.join(BEST_FILE)).unwrap().version;
    assert_eq!((records.len(), records[0].update, records[0].best.update), (1, version, saved));
    saved
}

#[test]
fn the_best_model_outlasts_worse_ones_and_is_scored_again_after_a_restart() {
    let (run, scores) =
        (tempfile::tempdir().unwrap(), Arc::new(ByVersion(vec![0., 5., 9., 7., 8.].into())));
    assert_eq!([1, 2, 3].map(|version| train_to(version, run.path(), &scores)), [1, 2, 2]);
    // Under new rules, the old score no longer counts.
    scores.0.lock().unwrap()[2] = 1.0;
    assert_eq!(train_to(4, run.path(), &scores), 4);
    assert!(!run.path().join("best.kept-1.safetensors").exists());
}

#[test]
fn a_lead_within_the_noise_goes_to_the_newer_model_but_a_slow_decline_does_not() {
    // Over 16 episodes, a lead must be above 1.03.
    let scores = Arc::new(ByVersion(vec![0.0, 9.0, 8.2, 0.0, 7.4].into()));
    let (run, mut state) = (tempfile::tempdir().unwrap(), state(0));
    let directory = RunDirectory::lock(run.path()).unwrap();
    let settings = Settings { eval_episodes: 16, ..Settings::default() };
    let mut evaluation = SelfEvaluation::open(Some(scores), &settings, None, None);
    let bests = [1, 2, 4].map(|version| {
        state.model.version = version;
        evaluation.finish(&state, &directory, Duration::MAX, || true)[0].best.update
    });
    assert_eq!(bests, [1, 2, 2]);
}
