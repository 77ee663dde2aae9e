//! The simulator as a game that plays whole runs.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anyhow::{Context, ensure};
use deckhand_core::episode::EpisodeSeed;
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::run::{Run, Screen};
use serde::Serialize;
use serde_json::json;
use tracing::info;

use super::{Failure, Lines, fight, next_setup, pause, receive};

/// Past this many on one floor the player is in a loop, and gives up.
const MAX_SCREENS_A_FLOOR: u32 = 60;

/// Which runs a [`SimClient`](super::SimClient) plays. Its clones share one count.
#[derive(Clone, Debug)]
pub struct RunDeals {
    ascension: u8,
    seed: Option<u64>,
    dealt: Arc<AtomicU64>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "screen")]
struct Numbered {
    id: u32,
    #[serde(flatten)]
    screen: Screen,
}

impl RunDeals {
    /// With a seed, the runs of an evaluation with that seed. Without one, each run has the seed of
    /// the actor's latest `reset`.
    pub fn new(ascension: u8, seed: Option<u64>) -> Self {
        Self { ascension, seed, dealt: Arc::default() }
    }

    /// Plays one run. Takes the actor's latest `reset`, and returns the latest by then.
    pub(super) fn play(
        &self,
        lines: &mut Lines,
        mut setup: Setup,
        think: Duration,
    ) -> Result<Setup, Failure> {
        let index = self.dealt.fetch_add(1, Ordering::Relaxed);
        let seed = self.seed.map_or(setup.seed, |seed| EpisodeSeed::evaluation(seed, index).get());
        let mut run = Run::new(seed, self.ascension).map_err(|it| Failure::Protocol(it.into()))?;
        let (mut floor, mut screens) = (0, 0);
        while run.result().is_none() {
            screens = if run.floor() == floor { screens + 1 } else { 1 };
            floor = run.floor();
            if let Some(combat) = run.combat_mut() {
                fight(lines, combat, think)?;
                run.finish_fight();
                setup = next_setup(lines)?;
            } else if let Some(screen) = run.screen().filter(|_| screens <= MAX_SCREENS_A_FLOOR) {
                pause(think);
                lines.send(&Numbered { id: screens, screen }).map_err(Failure::Connection)?;
                receive(lines, |reply, _| {
                    ensure!(reply.id == Some(screens), "id: expected {screens}");
                    let index = reply.indices.and_then(|indices| indices.first().copied());
                    Ok(run.choose(index.context("indices: expected one")?)?)
                })?;
            } else {
                run.give_up();
            }
        }
        let (won, floor) = (run.result().is_some_and(|result| result.won), run.floor());
        info!("{} a run on floor {floor}", if won { "won" } else { "lost" });
        let over = json!({ "type": "run_over", "won": won, "floor": floor });
        lines.send(&over).map_err(Failure::Connection)?;
        receive(lines, |_, _| Ok(setup))
    }
}
