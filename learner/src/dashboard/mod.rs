//! The learner's own page, and the state behind it.

mod history;
mod sources;

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::routing::get;
use axum::{Json, Router};
use deckhand_core::game::Game;
use serde_json::json;
use tokio::sync::watch;

use self::history::History;
use self::sources::Sources;
use crate::fleet::Fleet;
use crate::health::Health;
use crate::load::Load;
use crate::settings::Settings;
use crate::stats::{EvaluationRecord, Progress, UpdateRecord};
use crate::telemetry;

/// Route, type and content.
const FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html; charset=utf-8", include_str!("page.html")),
    ("/page.css", "text/css", include_str!("page.css")),
    ("/page.js", "text/javascript", include_str!("page.js")),
];
/// Nothing inline and nothing remote: a second guard for peers' text, and no need for internet.
const POLICY: &str = "default-src 'self'; img-src data:";

pub(crate) struct Dashboard {
    game: &'static dyn Game,
    pub actors: Arc<Fleet>,
    pub sources: Sources,
    pub load: Load,
    pub health: Health,
    history: Mutex<History>,
}

impl Dashboard {
    pub fn new(game: &'static dyn Game, settings: &Settings) -> Self {
        let actors = Arc::new(Fleet::new(settings.stale_after()));
        let sources = Sources::new(Instant::now());
        let health = Health::new(Duration::from_secs_f64(settings.hang_seconds));
        Self { game, actors, sources, load: Load::default(), health, history: Mutex::default() }
    }

    pub fn record(&self, update: &UpdateRecord) {
        self.history().record(update);
    }

    pub fn record_evaluation(&self, evaluation: &EvaluationRecord) {
        self.history().record_evaluation(evaluation);
    }

    /// To be called a few times a second.
    pub fn upkeep(&self, now: Instant) {
        self.actors.upkeep(now);
        self.load.sample(now);
        telemetry::load(&self.load.diagnose());
        telemetry::hung(self.health.fault().is_some());
    }

    pub fn router(self: Arc<Self>, progress: watch::Receiver<Progress>) -> Router {
        let status = move || async move {
            let progress = progress.borrow().clone();
            let history = self.history().curves();
            Json(json!({
                "game": self.game.name(),
                "players": progress.custom.as_ref().map_or(self.game.players(), |game| game.seats),
                "cost": self.game.cost_name(),
                "progress": progress,
                "hung": self.health.fault(),
                "load": self.load.diagnose(),
                "actors": self.actors.rows(Instant::now()),
                "sources": self.sources.rows(&self.actors, Instant::now()),
                "history": history,
            }))
        };
        FILES.into_iter().fold(Router::new().route("/status.json", get(status)), |router, file| {
            let (path, kind, content) = file;
            let headers = [(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, POLICY)];
            router.route(path, get(move || async move { (headers, content) }))
        })
    }

    fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().expect("no holder panics")
    }
}
