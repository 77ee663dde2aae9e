//! Tests of the games' networks that need a whole model.

mod architectures;
mod beasty_bar;
mod growing;
mod pair;
mod search;
mod spire;
mod spire_run;
mod sts2;
