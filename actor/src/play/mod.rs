//! A model playing its best moves, with no learner.

mod board;
mod custom;

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use deckhand_core::commentary::News;
use deckhand_core::environment::{Environment, Start};
use deckhand_core::episode::{EpisodeSeed, Verdict};
use deckhand_core::search::Searcher;
use deckhand_core::text::quote;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::{Rng, distribution};
use tokio_util::sync::CancellationToken;
use tracing::info;

pub use self::board::{Board, Bulletin};
pub use self::custom::CustomPlay;
use crate::episode::{Agent, Player, Stop, play_episode};
use crate::mismatches::Mismatches;
use crate::source::{Session, Sources};

/// How many lines of a search advice has.
pub const SHOWN_LINES: usize = 3;

/// Episodes that a model plays for a person to read.
pub struct WatchedPlay {
    /// Its snapshot gives the stage and the rules.
    pub agent: Agent,
    /// Deals as an evaluation with this seed does.
    pub seed: u64,
    /// `None` for no limit.
    pub episodes: Option<u64>,
    /// Show every option ranked, and the best lines of a search, and not just the move made.
    pub advise: bool,
}

struct Show<W> {
    watched: WatchedPlay,
    out: Mutex<W>,
    board: Board,
    started: AtomicU64,
    finished: AtomicU64,
    /// Unknown ids that have been reported.
    reported: Mutex<EncodingMisses>,
    mismatches: Mutex<Mismatches>,
    stop: CancellationToken,
}

impl WatchedPlay {
    /// Plays, narrating to `out`, until the episodes are done, `out` is closed, or `stop`.
    pub async fn run(
        self,
        sources: Sources,
        out: impl Write + Send + 'static,
        stop: CancellationToken,
    ) -> Result<()> {
        self.run_with_board(0, sources, out, Board::default(), stop).await
    }

    /// The same, without the first `skipped` deals. Keeps its latest advice on `board`.
    pub async fn run_with_board(
        self,
        skipped: u64,
        sources: Sources,
        out: impl Write + Send + 'static,
        board: Board,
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
        let show = Arc::new(Show {
            watched: self,
            out: Mutex::new(out),
            board,
            started: AtomicU64::new(skipped),
            finished: AtomicU64::new(0),
            reported: Mutex::default(),
            mismatches: Mutex::default(),
            stop: stop.clone(),
        });
        let playing = show.clone();
        let session: Session = Arc::new(move |game| playing.session(game));
        let served = sources.serve(async move { Ok(game) }, session, stop).await;
        show.mismatches.lock().expect("no holder panics").sum_up();
        served
    }
}

/// While a fight is open, the last ending, if any, that waits for its result to be told first.
type Held = Arc<Mutex<Option<Option<String>>>>;

impl<W: Write + Send + 'static> Show<W> {
    fn session(self: &Arc<Self>, game: &mut dyn Environment) -> Result<()> {
        let WatchedPlay { agent, seed, episodes, .. } = &self.watched;
        let (stage, rules) = (agent.snapshot.stage, &agent.snapshot.rules);
        let is_whole_run = game.can_abandon() && rules.sts2.runs().is_some();
        let (show, held) = (self.clone(), Held::default());
        let waiting = held.clone();
        game.report_to(Box::new(move |news| show.hear(news, &waiting)));
        game.introduce(&agent.snapshot.model.vocabulary);
        while !self.stop.is_cancelled() {
            let seed = EpisodeSeed::evaluation(*seed, self.started.fetch_add(1, Ordering::Relaxed));
            game.reset(Start { seed, stage, rules })?;
            let cap = if game.can_abandon() { rules.max_episode_steps } else { u32::MAX };
            let shown = if self.watched.advise { SHOWN_LINES } else { 0 };
            let searcher = agent.searcher().map(|searcher| searcher.showing(shown));
            let mut player =
                Narrator { show: self, held: &held, searcher, rng: seed.players_rng() };
            let ending = match play_episode(game, &mut player, cap)? {
                Stop::Over(Verdict::Win) => "Won",
                Stop::Over(Verdict::Loss) => "Lost",
                Stop::Over(Verdict::Draw) => "Drawn",
                Stop::Capped => "Cut off",
                Stop::Aborted => "Aborted",
            };
            let (stats, kind) = (game.tally(), agent.snapshot.model.game);
            // Only what was really lost, which is what a win would have cost.
            let cost = kind
                .cost_name()
                .map(|name| format!(", {} {name}", kind.cost(stats, Some(Verdict::Win))));
            if !is_whole_run {
                self.announce(&format!(
                    "{ending} on turn {}{}.",
                    stats.turns,
                    cost.unwrap_or_default()
                ));
            }
            let last = held.lock().expect("no holder panics").take();
            last.iter().flatten().for_each(|ending| self.announce(ending));
            if Some(self.finished.fetch_add(1, Ordering::Relaxed) + 1) == *episodes {
                self.stop.cancel();
            }
        }
        Ok(())
    }

    fn hear(&self, news: News, held: &Held) {
        match (news, &mut *held.lock().expect("no holder panics")) {
            (News::Ending(text), Some(last)) => *last = Some(text),
            (News::Ending(text), None) => self.announce(&text),
            (News::Progress(text), _) => self.say(&text),
            (News::Idle(text), _) => self.board.post_note(&text),
            _ => {}
        }
    }

    fn announce(&self, ending: &str) {
        self.board.post_note(ending);
        self.say(&format!("{ending}\n"));
    }

    fn report_unknown_ids(&self, gaps: EncodingMisses) {
        let mut reported = self.reported.lock().expect("no holder panics");
        for new in gaps.new_ids {
            let id = quote(&new.1);
            if reported.note(new) {
                info!("{id} is unknown to this model; playing on");
            }
        }
    }

    fn say(&self, text: &str) {
        if writeln!(self.out.lock().expect("no holder panics"), "{text}").is_err() {
            self.stop.cancel();
        }
    }
}

/// Plays one episode aloud.
struct Narrator<'a, W> {
    show: &'a Show<W>,
    held: &'a Held,
    searcher: Option<Searcher<'a>>,
    rng: Rng,
}

impl<W: Write + Send + 'static, E: Environment + ?Sized> Player<E> for Narrator<'_, W> {
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()> {
        let (show, mut gaps) = (self.show, EncodingMisses::default());
        if counts {
            self.held.lock().expect("no holder panics").get_or_insert_default();
        }
        if let Some(picks) = game.scripted_answer(&show.watched.agent.snapshot.model.vocabulary) {
            return game.answer(&picks);
        }
        let (query, evaluation) = show.watched.agent.consider(game, &mut gaps)?;
        show.report_unknown_ids(gaps);
        let finding = self.searcher.as_mut().map(|searcher| game.search(searcher, &mut self.rng));
        let finding = finding.transpose()?.unwrap_or_default();
        show.mismatches.lock().expect("no holder panics").note(&finding);
        let alone = || distribution::best(&evaluation.scores, &query.menu).picks;
        let picks = finding.picks.unwrap_or_else(alone);
        let text = if show.watched.advise {
            let text = format!("{}\n{}", game.advise(&evaluation), finding.advice);
            let ranking = game.ranking(&evaluation);
            show.board.post(Bulletin { ranking, lines: finding.advice, ..Bulletin::default() });
            text.trim_end().to_owned()
        } else {
            game.narrate(&picks)
        };
        if !text.is_empty() {
            show.say(&text);
        }
        game.answer(&picks)
    }
}

#[doc(hidden)]
pub use self::WatchedPlay as Exhibition;
