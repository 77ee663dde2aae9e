//! `Learner.Subscribe`: whole snapshots, for actors that do not fetch.
//!
//! tonic would copy each into a buffer that it keeps for the life of the stream: a megabyte or more
//! for every subscriber. So these messages are framed here, from bytes that all subscribers share.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::http;
use bytes::Bytes;
use deckhand_proto as proto;
use prost::Message;
use prost::encoding::{WireType, encode_key, encode_varint};
use tokio::sync::mpsc;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;
use tonic::body::Body;

use super::Service;
use super::feeds::SPARSE_INTERVAL;
use super::fetch::REAL_BYTES_PER_S;
use crate::publisher::Published;
use crate::telemetry;

/// What a subscriber that plays nothing is sent at most, and what all such are sent together.
const IDLE_BYTES_PER_S: f64 = 64e3;
const ALL_IDLE_BYTES_PER_S: f64 = 2e6;
/// A subscriber may upload nothing during a long fight, so it is idle only after this long.
const IDLE_AFTER: Duration = Duration::from_secs(180);

/// Field numbers of `deckhand.proto`.
const SNAPSHOT_MODEL: u32 = 3;
const SNAPSHOT_POOL: u32 = 5;
const PAST_MODEL: u32 = 2;

/// Rides on a response, whose body [`with_frames`] then replaces.
#[derive(Clone)]
pub(super) struct Frames(Arc<Mutex<Option<mpsc::Receiver<Bytes>>>>);

pub(super) fn with_frames(mut response: http::Response<Body>) -> http::Response<Body> {
    let frames = response.extensions_mut().remove::<Frames>();
    if let Some(frames) = frames.and_then(|frames| frames.0.lock().ok()?.take()) {
        let frames = ReceiverStream::new(frames).map(Ok::<_, Infallible>);
        *response.body_mut() = Body::new(axum::body::Body::from_stream(frames));
    }
    response
}

impl Service {
    pub(super) fn subscription(&self, actor: u64) -> Result<Frames, Status> {
        let (service, actors) = (self.clone(), &self.dashboard.actors);
        let (presence, mut played) = (actors.connect(actor)?, actors.played(actor)?);
        let (sender, frames) = mpsc::channel(1);
        tokio::spawn(async move {
            let (_connected, _counted) = (presence, service.subscribers.subscribe());
            let mut last_play: Option<Instant> = None;
            let serve = async {
                let (mut published, mut pool) = (service.feeds.newest(), Vec::new());
                loop {
                    let (sent, parts) = (published.version(), message(&published, &pool));
                    let is_playing = last_play.is_some_and(|last| last.elapsed() < IDLE_AFTER);
                    let interval = service.interval(published.wire.model.len(), is_playing);
                    service.dashboard.actors.note_push(actor, Instant::now());
                    pool = published.wire.pool.iter().map(|past| past.version).collect();
                    drop(published);
                    for part in parts {
                        telemetry::sent(part.len());
                        sender.send(part).await.ok()?;
                    }
                    // One at a time, so that none grows old in a slow link's buffers.
                    let before = *played.borrow();
                    let in_use = played.wait_for(|played| *played == Some(sent));
                    let is_slow = tokio::time::timeout(interval, in_use).await.is_err();
                    if !is_slow || *played.borrow() != before {
                        last_play = Some(Instant::now());
                    }
                    let feeds = &service.feeds;
                    let mut feed = if is_slow { feeds.sparse() } else { feeds.every.clone() };
                    published = feed.wait_for(|it| it.is_newer_than(sent)).await.ok()?.clone();
                    if published.model.version > sent.number + 1 {
                        feeds.lend(&published);
                    }
                }
            };
            tokio::select! {
                None::<Infallible> = serve => {}
                () = sender.closed() => {}
            }
        });
        Ok(Frames(Arc::new(Mutex::new(Some(frames)))))
    }

    /// After which a subscriber gets another snapshot, though it has not shown that it uses the last.
    fn interval(&self, bytes: usize, is_playing: bool) -> Duration {
        let seconds = |bytes_per_s: f64| Duration::from_secs_f64(bytes as f64 / bytes_per_s);
        let subscribers = self.subscribers.receiver_count().max(1) as f64;
        match is_playing {
            true => seconds(REAL_BYTES_PER_S / subscribers).max(SPARSE_INTERVAL),
            false => seconds((ALL_IDLE_BYTES_PER_S / subscribers).min(IDLE_BYTES_PER_S)),
        }
    }
}

/// One gRPC message, without the past models whose versions are in `held`. Protobuf reads fields in
/// any order, so each model can follow the small fields as it is.
fn message(published: &Published, held: &[u64]) -> Vec<Bytes> {
    let small = proto::Snapshot { pool: Vec::new(), ..published.outline() };
    let mut parts = vec![small.encode_to_vec().into()];
    parts.extend(field(SNAPSHOT_MODEL, vec![published.wire.model.clone()]));
    for past in &published.wire.pool {
        let version = proto::PastModel { version: past.version, model: Bytes::new() };
        let mut member = vec![version.encode_to_vec().into()];
        if !held.contains(&past.version) {
            member.extend(field(PAST_MODEL, vec![past.model.clone()]));
        }
        parts.extend(field(SNAPSHOT_POOL, member));
    }
    let (uncompressed, length) = ([0], (length(&parts) as u32).to_be_bytes());
    parts.insert(0, [&uncompressed[..], &length].concat().into());
    parts
}

fn field(number: u32, mut content: Vec<Bytes>) -> Vec<Bytes> {
    let mut header = Vec::new();
    encode_key(number, WireType::LengthDelimited, &mut header);
    encode_varint(length(&content) as u64, &mut header);
    content.insert(0, header.into());
    content
}

fn length(parts: &[Bytes]) -> usize {
    parts.iter().map(Bytes::len).sum()
}
