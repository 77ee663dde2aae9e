//! What every game, network and player of Deckhand is written against. It plays no game itself, and
//! knows nothing of tokio, tonic or metrics.
//!
//! A [`game::Game`] makes [`environment::Environment`]s. Each asks its questions as a
//! [`query::Query`], an [`nn::Network`] scores the options, and [`distribution`] picks among them.
//! A game for two implements the smaller [`two_player::TwoPlayerRules`] instead. A
//! [`strategy::Strategy`] is a player: scripted, a network, or a network with [`search`].
//!
//! ```
//! use deckhand_core::distribution;
//! use deckhand_core::query::Menu;
//!
//! // Discard two of the hand's slots 0, 2 and 5. A network has given each a score.
//! let menu = Menu::new(vec![0, 2, 5], 2, 2)?;
//! let answer = distribution::best(&[0.1, 2.0, 1.0], &menu);
//! assert_eq!(answer.picks[..], [1, 2]);
//! # anyhow::Ok(())
//! ```

pub mod commentary;
pub mod custom;
pub mod dataset;
pub mod dense;
pub mod distribution;
pub mod environment;
pub mod episode;
pub mod files;
pub mod game;
pub mod nn;
pub mod query;
pub mod rules;
pub mod search;
pub mod strategy;
pub mod text;
pub mod two_player;
pub mod vocabulary;
pub mod whole_run;

pub use deckhand_games::Rng;
