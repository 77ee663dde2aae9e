//! The kinds of question. The options are as `pair` and `mlp` number them.

use deckhand_core::query::Head;

/// Options are action indices.
pub const POLICY: Head = Head(0);
/// Options are hand slots.
pub const DISCARD: Head = Head(1);
/// Options are card tokens, as they are for the card rewards of [`Head::DRAFT`].
pub const CHOICE: Head = Head(2);
/// A choice between fights, which only `spire-run` has. Options are places in its observation.
pub const RUN: Head = Head(3);
