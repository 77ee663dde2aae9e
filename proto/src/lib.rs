//! The gRPC protocol between actors and the learner, generated from `deckhand.proto`.

mod token;

use std::time::Duration;

pub use self::generated::*;
pub use self::token::{Token, UnfitToken};

#[allow(missing_docs, reason = "deckhand.proto documents these")]
mod generated {
    tonic::include_proto!("deckhand.v1");
}

/// Raised only for a change that an older peer would misread.
pub const PROTOCOL: u32 = 1;

/// For gRPC reflection.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// The largest message that an actor may send.
pub const MAX_ROLLOUT_BYTES: usize = 8 << 20;
/// The largest message that an actor accepts.
pub const MAX_SNAPSHOT_BYTES: usize = 272 << 20;
/// The size of the pieces in which a model is fetched.
pub const CHUNK_BYTES: usize = 64 << 10;

/// Both sides ping this often, and hang up on a peer that has not answered within the timeout.
pub const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(5);
/// See [`KEEPALIVE_INTERVAL`].
pub const KEEPALIVE_TIMEOUT: Duration = Duration::from_secs(15);
