//! TensorBoard's file format: `Event` messages, each in a checksummed record.

use std::time::{SystemTime, UNIX_EPOCH};

use prost::Message;

#[derive(Message)]
struct Event {
    #[prost(double, tag = "1")]
    wall_time: f64,
    #[prost(int64, tag = "2")]
    step: i64,
    #[prost(string, optional, tag = "3")]
    file_version: Option<String>,
    #[prost(message, optional, tag = "5")]
    summary: Option<Summary>,
    #[prost(message, optional, tag = "7")]
    session_log: Option<SessionLog>,
}

#[derive(Message)]
struct Summary {
    #[prost(message, repeated, tag = "1")]
    value: Vec<Scalar>,
}

#[derive(Message)]
struct Scalar {
    #[prost(string, tag = "1")]
    tag: String,
    /// Optional, so that a zero is written too.
    #[prost(float, optional, tag = "2")]
    simple_value: Option<f32>,
}

#[derive(Message)]
struct SessionLog {
    #[prost(int32, tag = "1")]
    status: i32,
}

const SESSION_START: i32 = 1;

pub(super) fn unix_seconds() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

/// The start of a file. TensorBoard forgets what earlier files have from `first_step` on, which is
/// what a crash or a rollback has undone.
pub(super) fn header(first_step: u64) -> Vec<u8> {
    let event = || Event { wall_time: unix_seconds(), ..Event::default() };
    let version = Event { file_version: Some("brain.Event:2".into()), ..event() };
    let session_log = Some(SessionLog { status: SESSION_START });
    [record(&version), record(&Event { step: first_step as i64, session_log, ..event() })].concat()
}

/// Leaves out values that are not finite.
pub(super) fn scalars(step: u64, wall_time: f64, values: Vec<(String, f64)>) -> Vec<u8> {
    let finite = values.into_iter().filter(|(_, value)| value.is_finite());
    let value =
        finite.map(|(tag, value)| Scalar { tag, simple_value: Some(value as f32) }).collect();
    record(&Event {
        wall_time,
        step: step as i64,
        summary: Some(Summary { value }),
        ..Event::default()
    })
}

fn record(event: &Event) -> Vec<u8> {
    let message = event.encode_to_vec();
    let length = (message.len() as u64).to_le_bytes();
    [&length[..], &masked_crc(&length), &message, &masked_crc(&message)].concat()
}

/// CRC-32C, and not the CRC-32 of our checkpoints: with that one, TensorBoard silently shows nothing.
fn masked_crc(bytes: &[u8]) -> [u8; 4] {
    crc32c::crc32c(bytes).rotate_right(15).wrapping_add(0xa282_ead8).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_is_that_of_tensorboards_own_files() {
        assert_eq!(masked_crc(&24u64.to_le_bytes()), [0xa3, 0x7f, 0x4b, 0x22]);
    }
}
