//! The numbers of a run, as of v0.111.0. They belong to Mega Crit.

mod ancients;
mod events;
mod regions;
mod relics;
mod rests;

pub use ancients::AncientId;
pub use events::EventId;
pub use regions::{Region, are_alike};
pub use relics::RunRelicId;
pub use rests::RestId;
