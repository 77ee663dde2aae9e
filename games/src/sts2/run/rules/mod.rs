//! The types that the tables of a run are written in.

pub mod ancient;
pub mod edit;
pub mod effect;
pub mod event;
pub mod need;
pub mod offer;
pub mod relic;
