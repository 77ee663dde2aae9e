//! Where the learner is, and how to dial it.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use deckhand_proto as proto;
use tonic::transport::{Channel, Endpoint, Uri};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// For a reply's headers; the streams that follow have no deadline.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(15);

#[derive(Clone, Debug)]
pub struct LearnerAddress {
    uri: Uri,
}

impl LearnerAddress {
    /// Makes a new connection, and so looks the name up again.
    pub(super) async fn connect(&self) -> Result<Channel> {
        let endpoint = Endpoint::from(self.uri.clone())
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(REQUEST_TIMEOUT)
            .http2_keep_alive_interval(proto::KEEPALIVE_INTERVAL)
            .keep_alive_timeout(proto::KEEPALIVE_TIMEOUT)
            .keep_alive_while_idle(true);
        Ok(endpoint.connect().await?)
    }
}

impl FromStr for LearnerAddress {
    type Err = anyhow::Error;

    /// `http://HOST:PORT`, or `HOST:PORT` alone.
    fn from_str(text: &str) -> Result<Self> {
        const FORM: &str = "expected http://HOST:PORT";
        let url = if text.contains("://") { text.into() } else { format!("http://{text}") };
        let uri: Uri = url.parse().context(FORM)?;
        ensure!(uri.scheme_str() == Some("http") && uri.host().is_some(), FORM);
        Ok(Self { uri })
    }
}

impl fmt::Display for LearnerAddress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.uri.to_string().trim_end_matches('/'))
    }
}
