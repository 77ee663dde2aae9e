//! Moves a run through its stages.

use deckhand_common::model::Model;
use deckhand_common::rollout::{Ending, Rollout};
use deckhand_core::game::{Game, Promotion};
use deckhand_core::rules::Rules;
use tracing::{info, warn};

use crate::plateau::{Plateau, Standing};
use crate::state::Counters;

/// A stage under the floor is reported again after this many windows of episodes.
const WINDOWS_BETWEEN_WARNINGS: u64 = 20;

pub(crate) struct Curriculum {
    game: &'static dyn Game,
    /// `None` when the stage is pinned, or the game has no curriculum.
    rule: Option<Promotion>,
    last_stage: u32,
    under_floor: bool,
    /// In episodes of the run.
    next_warning: u64,
}

impl Curriculum {
    /// Puts the run on the pinned stage, or else keeps its own.
    pub fn start(counters: &mut Counters, model: &Model, rules: &Rules, pin: Option<u32>) -> Self {
        let (game, last_stage) = (model.game, model.last_stage(rules));
        let last_stage = last_stage.max(pin.unwrap_or(0).min(game.all_stages(rules) - 1));
        let (reached, stage) = (counters.stage, pin.unwrap_or(counters.stage).min(last_stage));
        let is_lowered = stage < reached && counters.steps > 0;
        if is_lowered && pin.is_none() && reached < game.all_stages(rules) {
            let net = model.network.name();
            warn!(
                "the run was on stage {reached}; without --stage, {net} plays up to stage {stage}"
            );
        } else if is_lowered {
            let cause =
                if pin.is_some() { "--stage" } else { "its --curriculum, which ends there," };
            warn!(
                "the run had reached stage {reached}, and {cause} takes it back to stage {stage}; \
                 a later resume climbs on from there"
            );
        }
        enter(counters, stage);
        Self {
            game,
            rule: game.promotion(rules).filter(|_| pin.is_none()),
            last_stage,
            under_floor: false,
            next_warning: 0,
        }
    }

    pub fn last_stage(&self) -> u32 {
        self.last_stage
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
        let verdict = match rollout.ending {
            Ending::Terminal(verdict) => Some(verdict),
            Ending::Truncated { .. } => None,
            Ending::Aborted => return,
        };
        let (progress, unit) =
            (self.game.progress(rollout.tally, verdict), self.game.progress_unit());
        let standing = counters.plateau.record(progress, rule);
        self.under_floor = matches!(standing, Standing::UnderFloor { .. });
        match standing {
            Standing::Mastered { mean } => {
                info!(
                    "stage {stage} has levelled off at {mean:.1} {unit}; on to stage {}",
                    stage + 1
                );
                enter(counters, stage + 1);
                self.next_warning = 0;
            }
            Standing::UnderFloor { mean } if counters.episodes >= self.next_warning => {
                warn!(
                    "stage {stage} stays at {mean:.1} {unit}, under the {unit} floor of {}, so it is \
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
        counters.stage = stage;
        counters.plateau = Plateau::default();
    }
}
