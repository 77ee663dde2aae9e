//! Which actors may join, and what they say of a custom game.

use std::time::Instant;

use deckhand_common::registry::REVISION;
use deckhand_core::custom::Description;
use deckhand_core::text::{parse_json, quote};
use deckhand_proto as proto;
use tonic::Status;
use tracing::{info, warn};

use super::Service;

impl Service {
    /// `revision` is `None` for an actor that came by `Handshake`.
    pub(super) fn admit(
        &self,
        hello: &proto::Hello,
        revision: Option<u32>,
    ) -> Result<proto::Admission, Status> {
        let newest = self.feeds.newest();
        let game = newest.model.game.name();
        if let Some(mismatch) = mismatch(hello, revision, game) {
            warn!("refused actor {}: {mismatch}", quote(&hello.name));
            return Err(Status::failed_precondition(mismatch));
        }
        let name = self.dashboard.actors.join(hello.actor_id, &hello.name, Instant::now())?;
        match revision {
            Some(_) => info!("actor {name} joined"),
            None => warn!(
                "actor {name} joined, but names no revision, so its simulator and encoder cannot \
                 be checked; upgrade it"
            ),
        }
        let run_id = newest.ancestry.run_id();
        Ok(proto::Admission { game: game.into(), run_id, has_token: self.has_token })
    }

    /// A run that has its spaces ignores it: actors hold each game against the snapshot.
    pub(super) fn hear_description(&self, json: &str) -> Result<(), Status> {
        if !json.is_empty() && self.feeds.newest().model.awaits_description() {
            let game = parse_json(json.as_bytes())
                .and_then(|game: Description| game.check().map(|()| game))
                .map_err(|cause| Status::invalid_argument(format!("description: {cause:#}")))?;
            self.inbox.describe(game);
        }
        Ok(())
    }
}

fn mismatch(hello: &proto::Hello, revision: Option<u32>, game: &str) -> Option<String> {
    if hello.protocol != proto::PROTOCOL {
        return Some(format!(
            "the learner speaks protocol {} and the actor {}; run the same release on both",
            proto::PROTOCOL,
            hello.protocol
        ));
    }
    if let Some(theirs) = revision.filter(|&theirs| theirs != REVISION) {
        return Some(format!(
            "the learner's simulators and encoders are of revision {REVISION} and the actor's of \
             {theirs}; run the same release on both"
        ));
    }
    (!hello.game.is_empty() && hello.game != game).then(|| {
        format!("the learner trains the game {game}, and the actor plays {}", quote(&hello.game))
    })
}
