//! An actor's pace over the last minute. Episodes count when they ended, not when they arrived,
//! so a backlog delivered after an outage shows no burst.

use std::time::Instant;

const SECONDS: usize = 60;

pub(crate) struct Rate {
    since: Instant,
    /// Indexed by second, modulo their number.
    buckets: [Bucket; SECONDS],
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    second: u64,
    episodes: u64,
    steps: u64,
}

impl Rate {
    pub fn new(since: Instant) -> Self {
        Self { since, buckets: [Bucket::default(); SECONDS] }
    }

    pub fn add(&mut self, completed: Instant, episodes: u64, steps: u64) {
        let Some(offset) = completed.checked_duration_since(self.since) else { return };
        let second = offset.as_secs();
        let bucket = &mut self.buckets[second as usize % SECONDS];
        if bucket.second < second {
            *bucket = Bucket { second, ..Bucket::default() };
        }
        if bucket.second == second {
            bucket.episodes += episodes;
            bucket.steps += steps;
        }
    }

    /// Episodes and steps.
    pub fn per_second(&self, now: Instant) -> (f64, f64) {
        let elapsed = now.saturating_duration_since(self.since);
        let first = (elapsed.as_secs() + 1).saturating_sub(SECONDS as u64);
        let span = (elapsed.as_secs_f64() - first as f64).max(1.0);
        let recent = self.buckets.iter().filter(|bucket| bucket.second >= first);
        let (episodes, steps) = recent.fold((0, 0), |(e, s), b| (e + b.episodes, s + b.steps));
        (episodes as f64 / span, steps as f64 / span)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_backlog_delivered_at_once_shows_the_true_pace() {
        let start = Instant::now();
        let mut rate = Rate::new(start);
        for tenth in 0..3000 {
            rate.add(start + Duration::from_millis(100 * tenth), 1, 20);
        }
        assert_eq!(rate.per_second(start + Duration::from_secs(300)), (10.0, 200.0));
        assert_eq!(rate.per_second(start + Duration::from_secs(400)), (0.0, 0.0));
    }
}
