//! Takes each update and each evaluation to everything that shows it: the logs, the page,
//! Prometheus and TensorBoard.

use std::sync::Arc;

use anyhow::Result;

use crate::dashboard::Dashboard;
use crate::plan::Plan;
use crate::state::Counters;
use crate::stats::{EvaluationRecord, UpdateRecord};
use crate::store::{RunDirectory, TENSORBOARD};
use crate::telemetry;
use crate::telemetry::log_write_error;
use crate::tensorboard::TensorBoard;

pub(crate) struct Journal {
    dashboard: Arc<Dashboard>,
    board: TensorBoard,
    /// Of the learner's earlier starts.
    pub earlier_update: Option<UpdateRecord>,
    pub last_evaluation: Option<EvaluationRecord>,
}

impl Journal {
    /// Draws the run so far, for TensorBoard too if it has no files yet.
    pub fn open(
        directory: &RunDirectory,
        dashboard: Arc<Dashboard>,
        plan: &Plan,
        counters: &Counters,
    ) -> Result<Self> {
        if plan.rules.sts2.runs().is_some() {
            telemetry::register_runs();
        }
        let is_new_board = !directory.has(TENSORBOARD.as_ref());
        let has_hp = plan.game.cost_name().is_some();
        let mut board = TensorBoard::new(directory, counters.steps, has_hp, &plan.settings);
        let (mut last_update, mut last_evaluation) = (None, None);
        directory.replay_log(|record| {
            dashboard.record(&record);
            if is_new_board {
                board.add_update(&record, counters.seconds - record.seconds);
            }
            last_update = Some(record);
        })?;
        directory.replay_evaluations(|record| {
            dashboard.record_evaluation(&record);
            if is_new_board {
                board.add_evaluation(&record, counters.seconds - record.seconds);
            }
            last_evaluation = Some(record);
        })?;
        last_evaluation.iter().for_each(telemetry::evaluated);
        log_write_error(board.flush(directory));
        Ok(Self { dashboard, board, earlier_update: last_update, last_evaluation })
    }

    pub fn add_update(&mut self, record: &UpdateRecord, directory: &mut RunDirectory) {
        telemetry::updated(record);
        self.dashboard.record(record);
        self.board.add_update(record, 0.0);
        log_write_error(directory.append(record).and(self.board.flush(directory)));
    }

    pub fn add_evaluation(&mut self, record: EvaluationRecord, directory: &RunDirectory) {
        telemetry::evaluated(&record);
        self.dashboard.record_evaluation(&record);
        self.board.add_evaluation(&record, 0.0);
        log_write_error(directory.append_evaluation(&record).and(self.board.flush(directory)));
        self.last_evaluation = Some(record);
    }

    pub fn close(&mut self, directory: &RunDirectory) {
        self.board.add_last_update();
        log_write_error(self.board.flush(directory));
    }
}
