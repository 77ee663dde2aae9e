//! `--attached`: for a program that starts this one, and connects its own games.

use std::io;

use anyhow::Result;
use deckhand_actor::source::Sources;
use serde_json::json;
use tokio_util::sync::CancellationToken;

use crate::console;

#[derive(Clone, Copy, clap::Args)]
pub struct AttachedArgs {
    /// For a program that starts this one: print the game socket's address as a line of JSON, and
    /// stop when standard input closes
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    pub attached: bool,
}

impl AttachedArgs {
    /// The system closes that input even if the parent is killed, so this process never outlives it.
    pub fn follow_parent(self, sources: &Sources, stop: &CancellationToken) -> Result<()> {
        if !self.attached {
            return Ok(());
        }
        let stop = stop.clone().drop_guard();
        std::thread::Builder::new().name("parent".into()).spawn(move || {
            // An input that fails has closed too.
            drop(io::copy(&mut io::stdin(), &mut io::sink()));
            drop(stop);
        })?;
        console::text(&json!({ "listening": sources.addresses()? }))
    }
}
