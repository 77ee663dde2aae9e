//! The page of `play --advise`, for a second monitor.

use anyhow::Result;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::routing::get;
use axum::{Json, Router};
use deckhand_actor::play::Board;
use tracing::{error, info, warn};

use crate::http;

/// Beside the learner's, and the same every time, so that an open page finds the program again.
const USUAL_ADDRESS: &str = "127.0.0.1:9099";
/// Route, type and content.
const FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html; charset=utf-8", include_str!("page.html")),
    ("/page.css", "text/css", include_str!("page.css")),
    ("/page.js", "text/javascript", include_str!("page.js")),
];
/// Nothing inline and nothing remote: a second guard for a game's text.
const POLICY: &str = "default-src 'self'; img-src data:";

/// Serves until the process ends. A taken `address` is an error only if it `is_required`: a settings
/// file's may be meant for a learner.
pub async fn serve(board: Board, address: Option<&str>, is_required: bool) -> Result<()> {
    let listener = match http::bind(address.unwrap_or(USUAL_ADDRESS), "--http").await {
        Err(cause) if !is_required => {
            address.inspect(|_| warn!("{cause:#}"));
            http::bind("127.0.0.1:0", "--http").await?
        }
        bound => bound?,
    };
    info!("the advice is also on http://{}", listener.local_addr()?);
    let advice = move || async move { ([(CACHE_CONTROL, "no-store")], Json(board.read())) };
    let mut routes = Router::new().route("/advice.json", get(advice));
    for (path, kind, content) in FILES {
        let headers = [(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, POLICY)];
        routes = routes.route(path, get(move || async move { (headers, content) }));
    }
    tokio::spawn(async move {
        if let Err(cause) = axum::serve(listener, routes).await {
            error!("the page of advice has stopped: {cause}");
        }
    });
    Ok(())
}
