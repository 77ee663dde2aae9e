//! Where the learner is, and how to dial it.

use std::fmt;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use deckhand_core::text::quote;
use deckhand_proto::learner_client::LearnerClient;
use deckhand_proto::{self as proto, Token, fleet_client};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Uri};
use tonic::{Request, Status};

use crate::peer::Peer;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// For a reply's headers; the streams that follow have keepalives instead.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(15);
/// The most of a snapshot that can queue in a slow link, ahead of receipts and pings.
const STREAM_WINDOW_BYTES: u32 = 256 << 10;

pub(super) type Client = LearnerClient<InterceptedService<Channel, Bearer>>;
pub(super) type FleetClient = fleet_client::FleetClient<InterceptedService<Channel, Bearer>>;

/// The learner's two services, on one connection.
pub(super) struct Connection {
    pub learner: Client,
    pub fleet: FleetClient,
}

/// What an actor needs to be let in, and to trust its learner.
#[derive(Default)]
pub struct Credentials {
    /// The secret that the learner asks for.
    pub token: Option<Token>,
    /// PEM: the certificate that the learner's must be, or be signed by.
    pub authority: Option<String>,
}

/// Where a learner is, and how to reach it.
pub struct LearnerAddress {
    endpoint: Endpoint,
    bearer: Bearer,
}

impl LearnerAddress {
    /// `url` is `http://HOST:PORT`, `https://HOST:PORT`, or `HOST:PORT` alone.
    pub fn new(url: &str, Credentials { token, authority }: Credentials) -> Result<Self> {
        let form = || format!("--learner takes http://HOST:PORT, not `{}`", quote(url));
        let full = if url.contains("://") { url.into() } else { format!("http://{url}") };
        let uri: Uri = full.parse().with_context(form)?;
        let endpoint = Endpoint::from(uri.clone())
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(REQUEST_TIMEOUT)
            .initial_stream_window_size(STREAM_WINDOW_BYTES)
            .http2_keep_alive_interval(proto::KEEPALIVE_INTERVAL)
            .keep_alive_timeout(proto::KEEPALIVE_TIMEOUT)
            .keep_alive_while_idle(true);
        let endpoint = match (uri.scheme_str(), authority) {
            (Some("http"), None) => endpoint,
            (Some("http"), Some(_)) => bail!("with --tls-ca, --learner must start with https://"),
            (Some("https"), None) => {
                bail!("an https:// learner needs --tls-ca, the certificate to trust")
            }
            (Some("https"), Some(pem)) => {
                ensure!(pem.contains("BEGIN CERTIFICATE"), "--tls-ca holds no PEM certificate");
                let tls = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(pem));
                endpoint.tls_config(tls.timeout(CONNECT_TIMEOUT)).context("cannot use --tls-ca")?
            }
            _ => bail!(form()),
        };
        Ok(Self { endpoint, bearer: Bearer(token) })
    }

    pub(super) fn has_token(&self) -> bool {
        self.bearer.0.is_some()
    }

    /// What to change, if something else than this address describes answers there.
    pub(super) async fn mistake(&self) -> Option<String> {
        let uri = self.endpoint.uri();
        let wants_tls = uri.scheme_str() == Some("https");
        let port = uri.port_u16().unwrap_or(if wants_tls { 443 } else { 80 });
        let address = format!("{}:{port}", uri.host()?);
        let peer = tokio::task::spawn_blocking(move || Peer::at(address)).await.ok()??;
        let remedy = match (peer, wants_tls) {
            (Peer::Tls, true) | (Peer::Grpc, false) => return None,
            (Peer::Tls, false) => "use https:// in --learner, and --tls-ca",
            (Peer::Grpc, true) => "use http:// and no --tls-ca, or give the learner --tls-cert",
            _ => "that is not the learner's --listen port, which is 9998 by default",
        };
        Some(format!("what answers there is {}: {remedy}", peer.description()))
    }

    /// Makes a new connection, and so looks the name up again.
    pub(super) async fn connect(&self) -> Result<Connection> {
        // The endpoint's own timeout covers neither the lookup nor the HTTP/2 handshake.
        let connecting = tokio::time::timeout(2 * CONNECT_TIMEOUT, self.endpoint.connect());
        let service = InterceptedService::new(connecting.await??, self.bearer.clone());
        let learner = LearnerClient::new(service.clone());
        Ok(Connection {
            learner: learner.max_decoding_message_size(proto::MAX_SNAPSHOT_BYTES),
            fleet: FleetClient::new(service).max_decoding_message_size(proto::MAX_SNAPSHOT_BYTES),
        })
    }
}

impl fmt::Display for LearnerAddress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.endpoint.uri().to_string().trim_end_matches('/'))
    }
}

#[derive(Clone)]
pub(super) struct Bearer(Option<Token>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(token) = &self.0 {
            token.attach_to(request.metadata_mut());
        }
        Ok(request)
    }
}
