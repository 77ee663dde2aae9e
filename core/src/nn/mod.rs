//! Neural networks.
//!
//! A [`Network`] is all that the actor and the learner know of one. To write a new one, implement
//! [`architecture::Architecture`]. [`ops`] has the lower-level blocks that it is built on.

pub mod architecture;
mod network;
pub mod ops;
pub mod storage;
mod weights;

pub use self::network::{Batch, Evaluation, Network, Outputs, Policy, Size};
pub use self::weights::{Init, Layer, TensorSpec, Weights};
