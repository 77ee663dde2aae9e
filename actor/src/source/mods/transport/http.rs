//! A mod with an HTTP server.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use deckhand_core::text::{parse_json, quote};
use serde_json::Value;
use ureq::http::{Response, Uri};
use ureq::{Agent, Body};

use super::{Delivery, MAX_MESSAGE_BYTES, Transport};
use crate::source::mods::fields::Fields;

/// STS2-Agent holds a request for up to 10 s; STS2MCP, if the game freezes, for ever.
const LONGEST_REQUEST: Duration = Duration::from_secs(30);

pub(super) struct Http {
    agent: Agent,
    state_url: String,
    action_url: String,
}

impl Http {
    /// `target` may already end with the path of the state.
    pub fn new(
        target: &str,
        state_path: &str,
        action_path: &str,
        timeout: Duration,
    ) -> Result<Self> {
        let base = target.trim_end_matches('/').trim_end_matches(state_path);
        let base = if base.contains("://") { base.into() } else { format!("http://{base}") };
        let is_http = base.parse::<Uri>().is_ok_and(|uri| uri.scheme_str() == Some("http"));
        ensure!(is_http, "`{}` is not of the form http://HOST:PORT", quote(target));
        let config = Agent::config_builder()
            .timeout_global(Some(timeout.min(LONGEST_REQUEST)))
            .http_status_as_error(false)
            .max_redirects(0)
            // The game is on this machine or the LAN, whatever HTTP_PROXY says.
            .proxy(None);
        let (state_url, action_url) =
            (format!("{base}{state_path}"), format!("{base}{action_path}"));
        Ok(Self { agent: config.build().into(), state_url, action_url })
    }
}

impl Transport for Http {
    fn read(&mut self, _: Duration) -> Result<Option<Value>> {
        let reply = self.agent.get(&self.state_url).call();
        body(reply.with_context(|| format!("no answer from {}", self.state_url))?).map(Some)
    }

    fn send(&mut self, command: &Value) -> Result<Delivery> {
        let request = self.agent.post(&self.action_url).content_type("application/json");
        let reply = request.send(command.to_string())?;
        let (status, reply) = (reply.status(), body(reply)?);
        if status.is_success() && reply["ok"] != false && reply["status"] != "error" {
            return Ok(Delivery::Accepted);
        }
        let reason =
            quote(&[reply.text("error message"), reply["error"].text("message code")].concat());
        // An exception may have come after the action took effect.
        ensure!(status != 500, "the mod says: {reason}");
        Ok(Delivery::Refused(reason))
    }

    fn is_polled(&self) -> bool {
        true
    }
}

fn body(mut reply: Response<Body>) -> Result<Value> {
    let bytes = reply.body_mut().with_config().limit(MAX_MESSAGE_BYTES).read_to_vec()?;
    let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    parse_json(json).with_context(|| format!("the reply (HTTP {}) is not JSON", reply.status()))
}
