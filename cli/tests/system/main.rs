//! The real binary, as separate processes on loopback sockets. One test binary keeps linking short.
#![cfg(unix)]

mod commands;
mod curriculum;
mod formats;
mod grpc;
mod learning;
mod socket;
mod support;
