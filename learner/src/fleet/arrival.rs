//! What is counted of an upload, whether or not it is trained on.

use std::time::{Duration, Instant};

use deckhand_common::model::Model;
use deckhand_common::rollout::SourceKind;
use deckhand_common::snapshot::PolicyVersion;
use deckhand_proto as proto;

use crate::load::Times;

/// An actor that does not say what it plays on has a real game if a step takes this long.
const REAL_STEP: Duration = Duration::from_millis(20);

pub(crate) struct Arrival {
    pub sequence: u64,
    pub steps: u64,
    pub continues: bool,
    pub source: SourceKind,
    /// Its game is quick enough to fill the inbox.
    pub is_quick: bool,
    /// The newest policy that played it.
    pub last: PolicyVersion,
    pub lag: u64,
    /// When the rollout ended; `None` if that is before this machine's clock begins.
    pub completed: Option<Instant>,
    pub times: Times,
}

impl Arrival {
    pub fn of(rollout: &proto::Rollout, newest: &Model, now: Instant) -> Self {
        let number = rollout.last_version.max(rollout.version);
        Self {
            sequence: rollout.sequence,
            steps: rollout.steps.len() as u64,
            continues: rollout.continues,
            source: source_of(rollout, newest),
            is_quick: Duration::from_micros(rollout.play_us)
                <= REAL_STEP * rollout.steps.len().max(1) as u32,
            last: PolicyVersion { lineage: rollout.lineage, number },
            lag: newest.version.saturating_sub(number),
            completed: now.checked_sub(Duration::from_millis(rollout.age_ms)),
            times: Times::of(rollout),
        }
    }
}

fn source_of(rollout: &proto::Rollout, newest: &Model) -> SourceKind {
    let in_game = Duration::from_micros(rollout.play_us.saturating_sub(rollout.inference_us));
    // In a game for two, a scripted opponent can think for as long.
    let is_slow =
        newest.game.players() == 1 && in_game > REAL_STEP * rollout.steps.len().max(1) as u32;
    match rollout.source() {
        proto::Source::Real => SourceKind::Real,
        proto::Source::Unspecified if is_slow => SourceKind::Real,
        _ => SourceKind::Simulator,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ppo::tests::state;

    #[test]
    fn an_actor_that_names_no_source_is_judged_by_its_pace() {
        let source = |play_us| {
            let steps = vec![Default::default(); 10];
            source_of(&proto::Rollout { steps, play_us, ..Default::default() }, &state(0).model)
        };
        assert_eq!([5_000_000, 500].map(source), [SourceKind::Real, SourceKind::Simulator]);
    }
}
