//! Live progress: one line that rewrites itself on a terminal, and log lines elsewhere.

use std::convert::Infallible;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use deckhand_core::two_player::Opponent;
use deckhand_learner::stats::{BatchStats, CustomGame, Progress, RunOutcomes};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tokio::sync::watch;
use tracing::info;

use crate::console;

const LIVE_INTERVAL: Duration = Duration::from_millis(500);
const LOG_INTERVAL: Duration = Duration::from_secs(5);

/// Counts the episodes of an evaluation, from any thread.
pub struct EpisodeBar {
    /// Hidden unless stderr is a terminal.
    bar: ProgressBar,
    logged: Mutex<Instant>,
}

impl EpisodeBar {
    pub fn new(episodes: u64) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} episodes, {eta} left");
        let bar = console::live_line().unwrap_or_else(ProgressBar::hidden);
        bar.set_length(episodes);
        let bar =
            bar.with_style(style.expect("a valid template")).with_finish(ProgressFinish::AndClear);
        Self { bar, logged: Mutex::new(Instant::now()) }
    }

    pub fn count(&self) {
        self.bar.inc(1);
        if self.bar.is_hidden()
            && let Ok(mut logged) = self.logged.try_lock()
            && logged.elapsed() >= LOG_INTERVAL
        {
            *logged = Instant::now();
            info!("played {} of {} episodes", self.bar.position(), self.bar.length().unwrap_or(0));
        }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

pub async fn show(progress: watch::Receiver<Progress>) -> Infallible {
    let style = ProgressStyle::with_template("{spinner} {wide_msg}").expect("a valid template");
    let live =
        console::live_line().map(|l| l.with_style(style).with_finish(ProgressFinish::AndClear));
    let mut logged = None;
    loop {
        let now = progress.borrow().clone();
        let update = now.latest.as_ref().map(|latest| latest.update);
        match &live {
            Some(live) => {
                live.set_message(line(&now));
                live.tick();
            }
            None if update != logged => {
                info!("{}", line(&now));
                logged = update;
                tokio::time::sleep(LOG_INTERVAL - LIVE_INTERVAL).await;
            }
            None => {}
        }
        tokio::time::sleep(LIVE_INTERVAL).await;
    }
}

/// Short enough for 80 columns, unless a run has many opponents.
pub fn line(progress: &Progress) -> String {
    let left = progress.seconds_left.map(|seconds| seconds.ceil() as u64);
    let left = left.map(|s| format!(" | {}:{:02} left", s / 60, s % 60)).unwrap_or_default();
    let place =
        if progress.whole_runs { "whole runs".into() } else { format!("stage {}", progress.stage) };
    let Some(latest) = &progress.latest else {
        return match &progress.custom {
            Some(CustomGame { name: None, .. }) => format!("waiting for a game to connect{left}"),
            Some(_) => format!("gathering the first batch{left}"),
            None => format!("{place} | gathering the first batch{left}"),
        };
    };
    if progress.draft {
        let (rate, gain, entropy) =
            (latest.steps_per_s, latest.batch.mean_return, latest.training.entropy);
        return format!(
            "draft | {rate:.0} picks/s | value gained {gain:+.3} | entropy {entropy:.2}{left}"
        );
    }
    if progress.custom.is_some() {
        let (rate, entropy) = (latest.steps_per_s, latest.training.entropy);
        let BatchStats { mean_return, mean_steps, win_rate, .. } = latest.batch;
        let episodes = match (mean_return.is_nan(), win_rate.is_nan()) {
            (true, _) => "no episode has ended".into(),
            (_, true) => format!("return {mean_return:.2} | length {mean_steps:.0}"),
            _ => format!("return {mean_return:.2} | beats random {:.0}%", 100.0 * win_rate),
        };
        return format!("{rate:.0} steps/s | {episodes} | entropy {entropy:.2}{left}");
    }
    let whose = if progress.imitating { "teacher's " } else { "" };
    if !latest.versus.is_empty() {
        let fixed = latest.versus.iter().filter(|(name, _)| *name != Opponent::Current.name());
        let wins: String = fixed
            .map(|(name, results)| format!(" {name} {:.0}%", 100.0 * results.win_rate))
            .collect();
        let wins = if wins.is_empty() { wins } else { format!(" | {whose}wins:{wins}") };
        return format!(
            "{:.0} steps/s{left}{wins} | entropy {:.2}",
            latest.steps_per_s, latest.training.entropy
        );
    }
    if let Some(RunOutcomes { win_rate, mean_floor, .. }) =
        latest.whole_runs.as_ref().map(|it| it.all)
    {
        let (rate, wins, entropy) = (latest.steps_per_s, 100.0 * win_rate, latest.training.entropy);
        return format!(
            "{rate:.0} steps/s | {whose}runs won {wins:.0}% | floor {mean_floor:.1} | entropy {entropy:.2}{left}"
        );
    }
    let held = if progress.under_floor { " (under HP floor)" } else { "" };
    format!(
        "{place}{held} | {:.0} steps/s | {whose}win {:.0}% | HP lost {:.1} | entropy {:.2}{left}",
        latest.steps_per_s,
        100.0 * latest.batch.win_rate,
        latest.batch.mean_hp_lost,
        latest.training.entropy,
    )
}
