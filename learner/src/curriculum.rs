//! Moves a run through its stages.

use deckhand_common::game::Promotion;
use deckhand_common::rollout::{Ending, Rollout};
use tracing::{info, warn};

use crate::plateau::{Plateau, Standing};
use crate::state::Counters;

/// A stage under the floor is reported again after this many windows of episodes.
const WINDOWS_BETWEEN_WARNINGS: u64 = 20;

pub(crate) struct Curriculum {
    /// `None` when the stage is pinned, or the game has no curriculum.
    rule: Option<Promotion>,
    last_stage: u32,
    under_floor: bool,
    /// In episodes of the run.
    next_warning: u64,
}

impl Curriculum {
    /// Puts the run on the pinned stage, or else keeps its own.
    pub fn start(
        counters: &mut Counters,
        rule: Option<Promotion>,
        stages: u32,
        pin: Option<u32>,
    ) -> Self {
        let last_stage = stages - 1;
        let (reached, stage) = (counters.stage, pin.unwrap_or(counters.stage).min(last_stage));
        if stage < reached && counters.steps > 0 {
            let cause =
                if pin.is_some() { "--stage" } else { "its --curriculum, which ends there," };
            warn!(
                "the run had reached stage {reached}, and {cause} takes it back to stage {stage}; \
                 a later resume climbs on from there"
            );
        }
        enter(counters, stage);
        Self {
            rule: rule.filter(|_| pin.is_none()),
            last_stage,
            under_floor: false,
            next_warning: 0,
        }
    }

    pub fn is_under_floor(&self) -> bool {
        self.under_floor
    }

    pub fn note(&mut self, counters: &mut Counters, rollout: &Rollout) {
        let stage = counters.stage;
        let Some(rule) = self.rule.filter(|_| stage < self.last_stage && rollout.stage == stage)
        else {
            return;
        };
        let hp_left = match rollout.ending {
            Ending::Terminal(_) => rollout.tally.hp_left,
            // Stalling must not look like survival.
            Ending::Truncated { .. } => 0,
            Ending::Aborted => return,
        };
        let standing = counters.plateau.record(hp_left, rule);
        self.under_floor = matches!(standing, Standing::UnderFloor { .. });
        match standing {
            Standing::Mastered { mean_hp } => {
                info!(
                    "stage {stage} has levelled off at {mean_hp:.1} HP left; on to stage {}",
                    stage + 1
                );
                enter(counters, stage + 1);
                self.next_warning = 0;
            }
            Standing::UnderFloor { mean_hp } if counters.episodes >= self.next_warning => {
                warn!(
                    "stage {stage} stays at {mean_hp:.1} HP left, under the HP floor of {}, so it is \
                     not promoted; train on, lower `floor` in the curriculum, or pass --stage",
                    rule.floor
                );
                self.next_warning =
                    counters.episodes + WINDOWS_BETWEEN_WARNINGS * u64::from(rule.window);
            }
            _ => {}
        }
    }
}

fn enter(counters: &mut Counters, stage: u32) {
    if counters.stage != stage {
        (counters.stage, counters.plateau) = (stage, Plateau::default());
    }
}
