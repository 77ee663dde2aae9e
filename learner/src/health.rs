//! Whether the training loop still turns.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The training thread beats at each turn of its loop and each gradient step, busy or idle.
#[derive(Clone)]
pub struct Health {
    last_beat: Arc<Mutex<Instant>>,
    patience: Duration,
}

impl Health {
    pub(crate) fn new(patience: Duration) -> Self {
        Self { last_beat: Arc::new(Mutex::new(Instant::now())), patience }
    }

    pub(crate) fn beat(&self) {
        *self.last_beat.lock().expect("no holder panics") = Instant::now();
    }

    pub(crate) fn silence(&self) -> Duration {
        self.last_beat.lock().expect("no holder panics").elapsed()
    }

    /// What is wrong, if the training thread has hung.
    pub fn fault(&self) -> Option<String> {
        self.fault_after(self.patience)
    }

    /// The same, with less patience.
    pub(crate) fn fault_after(&self, patience: Duration) -> Option<String> {
        let silence = self.silence();
        (silence > patience.min(self.patience)).then(|| {
            format!(
                "the training thread has been stuck for {} s; check the run directory's disk and \
                 the GPU, then start the learner again",
                silence.as_secs()
            )
        })
    }
}
