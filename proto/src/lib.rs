//! The gRPC protocol between actors and the learner, generated from `deckhand.proto`.

mod token;

use std::time::Duration;

pub use self::token::{Token, UnfitToken};

tonic::include_proto!("deckhand.v1");

/// Raised only for a change that an older peer would misread.
pub const PROTOCOL: u32 = 1;

/// For gRPC reflection.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

pub const MAX_ROLLOUT_BYTES: usize = 8 << 20;
pub const MAX_SNAPSHOT_BYTES: usize = 272 << 20;
pub const CHUNK_BYTES: usize = 64 << 10;

/// Both sides ping this often, and hang up on a peer that has not answered within the timeout.
pub const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(5);
pub const KEEPALIVE_TIMEOUT: Duration = Duration::from_secs(15);
