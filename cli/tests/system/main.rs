//! The real binary, as separate processes on loopback sockets. One test binary keeps linking short.
#![cfg(unix)]

mod access;
mod anchor;
mod commands;
mod comparing;
mod csharp;
mod curriculum;
mod dashboard;
mod dominion;
mod drafting;
mod duels;
mod faults;
mod faulty_peers;
mod fleet;
mod formats;
mod grpc;
mod later_acts;
mod learning;
mod manual;
mod mods;
mod playing_runs;
mod record;
mod released_paths;
mod run_evaluation;
mod run_training;
mod schedule;
mod search;
mod search_training;
mod self_evaluation;
mod shipped;
mod slow_games;
mod socket;
mod socket_potions;
mod socket_runs;
mod support;
mod usage;
