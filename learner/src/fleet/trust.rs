//! How far one actor is believed.

use std::time::{Duration, Instant};

/// An actor is audited on this many rollouts at first, and then once in each interval.
const FIRST_AUDITS: u32 = 8;
const AUDIT_INTERVAL: Duration = Duration::from_secs(1);
/// A failed audit adds this much doubt, and a passed one takes 1 away.
const DOUBT_OF_A_FAILURE: u32 = 4;
const DOUBT_TO_SET_ASIDE: u32 = 32;

#[derive(Default)]
pub(crate) struct Trust {
    passes: u32,
    last_pass: Option<Instant>,
    doubt: u32,
    set_aside: bool,
}

impl Trust {
    pub fn is_set_aside(&self) -> bool {
        self.set_aside
    }

    pub fn is_audit_due(&self, now: Instant) -> bool {
        let is_recent = |last| now.saturating_duration_since(last) < AUDIT_INTERVAL;
        self.doubt > 0 || self.passes < FIRST_AUDITS || !self.last_pass.is_some_and(is_recent)
    }

    /// Returns whether that has brought the actor back.
    pub fn pass(&mut self, now: Instant) -> bool {
        self.passes = self.passes.saturating_add(1);
        self.last_pass = Some(now);
        self.doubt = self.doubt.saturating_sub(1);
        self.doubt == 0 && std::mem::take(&mut self.set_aside)
    }

    /// Returns whether that has set the actor aside.
    pub fn fail(&mut self) -> bool {
        self.doubt = (self.doubt + DOUBT_OF_A_FAILURE).min(DOUBT_TO_SET_ASIDE);
        self.doubt == DOUBT_TO_SET_ASIDE && !std::mem::replace(&mut self.set_aside, true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eight_failures_set_an_actor_aside_and_thirty_two_passes_bring_it_back() {
        let (mut trust, now) = (Trust::default(), Instant::now());
        assert_eq!((1..100).find(|_| trust.fail()), Some(8));
        assert!(trust.is_set_aside() && !trust.fail());
        assert_eq!((1..100).find(|_| trust.pass(now)), Some(32));
        assert!(!trust.is_set_aside());
    }

    #[test]
    fn a_sound_actor_is_audited_rarely_and_a_doubted_one_always() {
        let (mut trust, now) = (Trust::default(), Instant::now());
        for _ in 0..FIRST_AUDITS {
            assert!(trust.is_audit_due(now));
            trust.pass(now);
        }
        assert!(!trust.is_audit_due(now) && trust.is_audit_due(now + AUDIT_INTERVAL));
        trust.fail();
        assert!(trust.is_audit_due(now));
    }
}
