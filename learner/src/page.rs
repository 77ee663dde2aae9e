//! The learner's status over HTTP.

use std::sync::Arc;
use std::time::Instant;

use axum::routing::get;
use axum::{Json, Router};
use serde_json::json;
use tokio::sync::watch;

use crate::record::Progress;
use crate::service::Registry;

pub(crate) fn router(progress: watch::Receiver<Progress>, registry: Arc<Registry>) -> Router {
    let status = move || async move {
        Json(json!({ "progress": *progress.borrow(), "actors": registry.rows(Instant::now()) }))
    };
    Router::new().route("/", get(status))
}
