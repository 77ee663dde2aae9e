//! Who may call the learner, and over what.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anyhow::Result;
use deckhand_proto::Token;
use tonic::service::Interceptor;
use tonic::transport::{Identity, Server, ServerTlsConfig};
use tonic::{Request, Status};
use tracing::warn;

use crate::telemetry;
use crate::telemetry::Failure;

const TLS_HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);

/// The token guards the learner's own service; health and reflection stay open.
#[derive(Clone)]
pub struct Access {
    token: Option<Token>,
    tls: Option<Arc<ServerTlsConfig>>,
    refusals: Arc<AtomicU64>,
}

impl Access {
    /// With no TLS. Without a token, any actor may join.
    pub fn new(token: Option<Token>) -> Self {
        Self { token, tls: None, refusals: Arc::default() }
    }

    /// Both are PEM. Fails if they are not a certificate and its key.
    pub fn with_tls(self, certificate: &str, key: &str) -> Result<Self> {
        let tls = ServerTlsConfig::new().identity(Identity::from_pem(certificate, key));
        let access = Self { tls: Some(Arc::new(tls.timeout(TLS_HANDSHAKE_TIMEOUT))), ..self };
        access.server().map(|_| access)
    }

    pub(super) fn has_token(&self) -> bool {
        self.token.is_some()
    }

    pub(super) fn server(&self) -> Result<Server> {
        Ok(match self.tls.as_deref() {
            Some(tls) => Server::builder().tls_config(tls.clone())?,
            None => Server::builder(),
        })
    }
}

impl Interceptor for Access {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        if self.token.as_ref().is_none_or(|token| token.is_in(request.metadata())) {
            return Ok(request);
        }
        telemetry::failed(Failure::Unauthenticated);
        let refusals = self.refusals.fetch_add(1, Ordering::Relaxed) + 1;
        if refusals.is_power_of_two() {
            warn!("refused a call with a wrong or missing token ({refusals} so far)");
        }
        Err(Status::unauthenticated(
            "the token is wrong or missing; set DECKHAND_TOKEN or --token-file to the learner's",
        ))
    }
}
