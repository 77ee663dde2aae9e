//! How JSON gets to and from a mod. Every call has a deadline.

mod child;
mod feed;
mod http;
mod tcp;

use std::time::Duration;

use anyhow::Result;
use serde_json::Value;

use super::Format;

/// The largest message. Captured states are under 100 kB.
const MAX_MESSAGE_BYTES: u64 = 4 << 20;

pub(super) trait Transport: Send {
    /// The mod's newest message. A polled mod always has one; any other may have had nothing new
    /// to say within `patience`.
    fn read(&mut self, patience: Duration) -> Result<Option<Value>>;

    /// `Err` means that the command may or may not have been taken.
    fn send(&mut self, command: &Value) -> Result<Delivery>;

    /// The reply to a command that changes nothing. Null if the mod has none.
    fn look_up(&mut self, _command: &Value) -> Result<Value> {
        Ok(Value::Null)
    }

    /// Whether the mod shows its state on request, rather than speaking once for each decision.
    fn is_polled(&self) -> bool {
        false
    }

    /// Has a mod that is not polled repeat its question, with the state as it is by now.
    fn ask_again(&mut self) -> Result<()> {
        Ok(())
    }

    /// Starts the game afresh, if it is ours to restart. Returns whether it was.
    fn restart(&mut self) -> bool {
        false
    }
}

pub(super) enum Delivery {
    Accepted,
    /// With the mod's reason.
    Refused(String),
}

/// Nothing is contacted before the first read.
pub(super) fn open(format: Format, target: &str, timeout: Duration) -> Result<Box<dyn Transport>> {
    Ok(match format {
        Format::Agent => Box::new(http::Http::new(target, "/state", "/action", timeout)?),
        Format::Mcp => {
            let path = "/api/v1/singleplayer";
            Box::new(http::Http::new(target, path, path, timeout)?)
        }
        Format::Cli => Box::new(child::Child::new(target, timeout)),
        Format::Tcp => Box::new(tcp::Tcp::new(target)?),
    })
}
