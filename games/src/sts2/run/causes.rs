//! What can end a run.

use super::record::{RoomKind, RunResult};
use super::tables::{AncientId, EventId};
use crate::sts2::tables::EncounterId;

impl RunResult {
    /// Every value that [`Self::cause`] can have.
    pub fn causes() -> impl Iterator<Item = &'static str> {
        let encounters = EncounterId::ALL.iter().map(|id| id.name());
        let events = EventId::ALL.iter().map(|id| id.name());
        let ancients = AncientId::ALL.iter().map(|id| id.name());
        encounters.chain(events).chain(ancients).chain(RoomKind::ALL.map(RoomKind::name))
    }
}
