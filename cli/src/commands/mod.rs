//! A module for each command, and what several of them share.

pub mod actor;
pub mod bench;
pub mod curriculum;
pub mod eval;
pub mod explain;
mod farewell;
pub mod learner;
pub mod play;
mod players;
pub mod record;
pub mod rollback;
pub mod sim;
pub mod train;
mod training;

use std::time::Duration;

use anyhow::Result;
use deckhand_common::inference::Inference;
use deckhand_learner::settings::within;
use tokio_util::sync::CancellationToken;

/// The runtime only moves bytes; games and training have threads of their own.
const RUNTIME_THREADS: usize = 2;
const OPEN_FILES: u64 = 16_384;

/// For every command that plays with a network.
#[derive(Clone, Copy, clap::Args)]
pub struct InferenceArgs {
    /// What runs the network at each decision
    #[arg(long, value_enum, default_value_t)]
    pub inference: Inference,
}

/// Runs a command whose token is cancelled by Ctrl-C or SIGTERM.
pub fn until_signal<F: Future<Output = Result<()>>>(
    command: impl FnOnce(CancellationToken) -> F,
) -> Result<()> {
    // Each actor or game needs one, and a shell's usual limit is 256 or 1,024.
    if let Err(cause) = rlimit::increase_nofile_limit(OPEN_FILES) {
        tracing::warn!("cannot raise the limit on open files: {cause}");
    }
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(RUNTIME_THREADS.min(cores().div_ceil(2)))
        .enable_all()
        .build()?;
    let result = runtime.block_on(async {
        let stop = CancellationToken::new();
        cancel_on_signal(&stop)?;
        command(stop).await
    });
    // A name lookup that hangs must not keep the process alive.
    runtime.shutdown_background();
    result
}

fn cancel_on_signal(stop: &CancellationToken) -> Result<()> {
    macro_rules! on {
        ($signal:expr) => {{
            let (mut signal, stop) = ($signal?, stop.clone());
            tokio::spawn(async move {
                signal.recv().await;
                stop.cancel();
            });
        }};
    }
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        on!(signal(SignalKind::interrupt()));
        on!(signal(SignalKind::terminate()));
    }
    #[cfg(windows)]
    {
        use tokio::signal::windows;
        on!(windows::ctrl_c());
        on!(windows::ctrl_close());
        on!(windows::ctrl_shutdown());
    }
    Ok(())
}

/// Respects affinity and container limits.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn seconds(text: &str) -> Result<Duration, String> {
    within(0.001..=1e6)(text).map(Duration::from_secs_f64)
}
