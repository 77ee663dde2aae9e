//! The vocabulary in which the tables are written and which the engine interprets.

pub mod card;
pub mod effect;
pub mod encounter;
pub mod monster;
pub mod power;
pub mod relic;
pub mod trigger;
