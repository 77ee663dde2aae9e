//! Whole runs: everything between fights.

pub mod screen;
