//! The vocabulary in which the tables are written and which the engine interprets.

pub mod batch;
pub mod card;
pub mod effect;
pub mod enchantment;
pub mod encounter;
pub mod monster;
pub mod pick;
pub mod potion;
pub mod power;
pub mod relic;
pub mod trigger;
