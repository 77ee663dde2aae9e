//! A model playing its best moves, with no learner.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use deckhand_common::distribution;
use deckhand_common::game::{Environment, EpisodeSeed, Start};
use deckhand_common::rollout::Verdict;
use deckhand_common::text::quote;
use deckhand_common::vocabulary::Gaps;
use tokio_util::sync::CancellationToken;
use tracing::info;

use crate::episode::{Agent, Player, Stop, play_episode};
use crate::source::Sources;

pub struct Exhibition {
    /// Its snapshot gives the stage and the rules.
    pub agent: Agent,
    pub seed: u64,
    /// `None` for no limit.
    pub episodes: Option<u64>,
    /// Show every option ranked, and not just the move made.
    pub advise: bool,
}

struct Show<W> {
    exhibition: Exhibition,
    out: Mutex<W>,
    started: AtomicU64,
    finished: AtomicU64,
    /// Unknown ids that have been reported.
    reported: Mutex<Gaps>,
    stop: CancellationToken,
}

impl Exhibition {
    /// Plays, narrating to `out`, until the episodes are done, `out` is closed, or `stop`.
    pub async fn run(
        self,
        sources: Sources,
        out: impl Write + Send + 'static,
        stop: CancellationToken,
    ) -> Result<()> {
        let game = self.agent.snapshot.model.game;
        if let Some(needed) = sources.game() {
            anyhow::ensure!(
                needed.name() == game.name(),
                "this source plays only {}",
                needed.name()
            );
        }
        let show = Show {
            exhibition: self,
            out: Mutex::new(out),
            started: AtomicU64::new(0),
            finished: AtomicU64::new(0),
            reported: Mutex::default(),
            stop: stop.clone(),
        };
        sources.serve(async move { Ok(game) }, Arc::new(move |game| show.session(game)), stop).await
    }
}

impl<W: Write> Show<W> {
    fn session(&self, game: &mut dyn Environment) -> Result<()> {
        let Exhibition { agent, seed, episodes, .. } = &self.exhibition;
        let (stage, rules) = (agent.snapshot.stage, &agent.snapshot.rules);
        while !self.stop.is_cancelled() {
            let seed = EpisodeSeed::evaluation(*seed, self.started.fetch_add(1, Ordering::Relaxed));
            game.reset(Start { seed, stage, rules })?;
            let cap = if game.can_abandon() { rules.max_episode_steps } else { u32::MAX };
            let ending = match play_episode(game, &mut &*self, cap)? {
                Stop::Over(Verdict::Win) => "Won",
                Stop::Over(Verdict::Loss) => "Lost",
                Stop::Over(Verdict::Draw) => "Drawn",
                Stop::Capped => "Cut off",
                Stop::Aborted => "Aborted",
            };
            let tally = game.tally();
            self.say(&format!("{ending} on turn {}, {} HP lost.\n", tally.turns, tally.hp_lost));
            if Some(self.finished.fetch_add(1, Ordering::Relaxed) + 1) == *episodes {
                self.stop.cancel();
            }
        }
        Ok(())
    }

    fn say(&self, text: &str) {
        if writeln!(self.out.lock().expect("no holder panics"), "{text}").is_err() {
            self.stop.cancel();
        }
    }
}

impl<W: Write, E: Environment + ?Sized> Player<E> for &Show<W> {
    fn answer(&mut self, game: &mut E, _counts: bool) -> Result<()> {
        let mut gaps = Gaps::default();
        let (query, evaluation) = self.exhibition.agent.consider(game, &mut gaps)?;
        let picks = distribution::best(&evaluation.scores, &query.menu).picks;
        let mut reported = self.reported.lock().expect("no holder panics");
        for new in gaps.new_ids {
            let id = quote(&new.1);
            if reported.note(new) {
                info!("{id} is unknown to this model; playing on");
            }
        }
        drop(reported);
        self.say(&if self.exhibition.advise {
            game.advise(&evaluation)
        } else {
            game.narrate(&picks)
        });
        game.answer(&picks)
    }
}
