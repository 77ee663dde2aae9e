//! The paths and names of the first release, for programs that were written against them.
#![allow(missing_docs, reason = "each item is documented under its present name")]

pub use deckhand_core::{Rng, distribution, query, rules, text};
pub use deckhand_envs::{beasty_bar, dominion};

pub mod circuit {
    pub use deckhand_core::nn::architecture::{
        Architecture as Circuit, BuiltNetwork as Wired, EmbeddingId as Table,
        ParamBuilder as Blueprint, SparseMatrix as Mix, *,
    };
}

pub mod dataset {
    pub use deckhand_core::dataset::*;
    pub use deckhand_core::dense::*;
}

pub mod duel {
    pub use deckhand_core::environment::TwoPlayerEnv as Seated;
    pub use deckhand_core::episode::Seat;
    pub use deckhand_core::rules::Opponents;
    pub use deckhand_core::two_player::{TwoPlayerGame as Duel, TwoPlayerRules as Contest, *};
}

pub mod game {
    pub use deckhand_core::environment::*;
    pub use deckhand_core::episode::EpisodeSeed;
    pub use deckhand_core::game::*;

    pub use crate::registry::{GAMES, REVISION, find};
}

pub mod network {
    pub use deckhand_core::nn::*;
}

pub mod ops {
    pub use deckhand_core::nn::ops::{Embedding as Table, *};
    pub use deckhand_core::nn::{Layer, storage};
}

pub mod sts2 {
    pub use deckhand_envs::sts2::{FightEnv as Table, FightMix as Focus, HideRates as Veil, *};

    pub use crate::explain;

    pub mod offer {
        pub use deckhand_envs::sts2::question::{Question as Offer, *};
    }
}

pub mod vocabulary {
    pub use deckhand_core::vocabulary::{EncodingMisses as Gaps, *};
}
