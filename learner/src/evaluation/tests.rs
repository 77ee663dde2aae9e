use std::sync::Mutex;

use deckhand_common::model::Model;

use super::*;
use crate::ppo::tests::state;
use crate::store::BEST_FILE;

/// Scores a model by its version, from a table that a test can change.
struct ByVersion(Mutex<Vec<f64>>);

impl Evaluator for ByVersion {
    fn score(&self, model: &Model, _: u64, _: &CancellationToken) -> Result<Score> {
        Ok(Score { merit: self.0.lock().unwrap()[model.version as usize], ..Score::default() })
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
