//! `/metrics` and `/healthz`, for the learner and for actors.

use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use axum::http::StatusCode;
use axum::routing::get;
use deckhand_learner::Health;
use metrics_exporter_prometheus::{Matcher, PrometheusBuilder, PrometheusHandle};
use tokio::net::TcpListener;
use tracing::{error, info};

/// `flag` is the one that sets `address`.
pub async fn bind(address: &str, flag: &str) -> Result<TcpListener> {
    TcpListener::bind(address)
        .await
        .with_context(|| format!("cannot listen on {address}; give {flag} another address"))
}

#[derive(Clone)]
pub struct Exporter(PrometheusHandle);

impl Exporter {
    /// Must come before the first use of any metric.
    pub fn install() -> Result<Self> {
        let mut builder = PrometheusBuilder::new();
        // Without buckets a histogram is exported as a summary, which cannot be aggregated.
        for (name, buckets) in [deckhand_learner::POLICY_LAG, deckhand_actor::INFERENCE_SECONDS] {
            builder = builder.set_buckets_for_metric(Matcher::Full(name.into()), buckets)?;
        }
        let handle = builder.install_recorder()?;
        let upkept = handle.clone();
        tokio::spawn(async move {
            // Samples pile up in memory until they are folded into the buckets.
            loop {
                tokio::time::sleep(Duration::from_secs(1)).await;
                upkept.run_upkeep();
            }
        });
        Ok(Self(handle))
    }

    /// Serves `pages` too, until the process ends. Without `health`, answering is being healthy.
    pub fn serve(self, listener: TcpListener, pages: Router, health: Option<Health>) -> Result<()> {
        info!("serving HTTP on http://{}", listener.local_addr()?);
        let check = move || async move {
            match health.as_ref().and_then(Health::fault) {
                Some(fault) => (StatusCode::SERVICE_UNAVAILABLE, fault + "\n"),
                None => (StatusCode::OK, "ok\n".into()),
            }
        };
        let routes = pages
            .route("/metrics", get(move || async move { self.0.render() }))
            .route("/healthz", get(check));
        tokio::spawn(async move {
            if let Err(cause) = axum::serve(listener, routes).await {
                error!("the HTTP server stopped: {cause}");
            }
        });
        Ok(())
    }
}
