//! Runs a command until it ends, or until the user or the system tells it to.

use std::time::Duration;

use anyhow::{Result, bail};
use tokio_util::sync::CancellationToken;

use crate::console;

/// The runtime only moves bytes; games and training have threads of their own.
const RUNTIME_THREADS: usize = 2;
const OPEN_FILES: u64 = 16_384;
/// Enough for a command to end its child processes.
const PATIENCE_IN_A_HURRY: Duration = Duration::from_millis(1500);

#[derive(Clone, Default)]
pub struct Signals {
    /// Cancelled by Ctrl-C, SIGTERM or a closed terminal. A command may cancel it too.
    pub stop: CancellationToken,
    /// Cancelled by a Ctrl-C after that.
    pub hurry: CancellationToken,
}

/// For a command that always saves before it ends, and says so as soon as it is stopped.
pub fn run_saving<F: Future<Output = Result<()>>>(
    command: impl FnOnce(Signals) -> F,
) -> Result<()> {
    block_on(Some("Stopping, and saving the run. Ctrl-C again leaves the update in hand."), command)
}

/// For a command with nothing to save, which a second Ctrl-C ends.
pub fn run<F: Future<Output = Result<()>>>(
    command: impl FnOnce(CancellationToken) -> F,
) -> Result<()> {
    block_on(None, async |Signals { stop, hurry }| {
        let out_of_patience = async {
            hurry.cancelled().await;
            tokio::time::sleep(PATIENCE_IN_A_HURRY).await;
        };
        tokio::select! {
            result = command(stop) => result,
            () = out_of_patience => bail!("interrupted again, so it did not finish stopping"),
        }
    })
}

fn block_on<F: Future<Output = Result<()>>>(
    notice: Option<&'static str>,
    command: impl FnOnce(Signals) -> F,
) -> Result<()> {
    // Each actor or game needs one, and a shell's usual limit is 256 or 1,024.
    if let Err(cause) = rlimit::increase_nofile_limit(OPEN_FILES) {
        tracing::warn!("cannot raise the limit on open files: {cause}");
    }
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(RUNTIME_THREADS.min(crate::cores().div_ceil(2)))
        .enable_all()
        .build()?;
    let result = runtime.block_on(async {
        let signals = Signals::default();
        listen(&signals, notice)?;
        command(signals).await
    });
    // A name lookup that hangs must not keep the process alive.
    runtime.shutdown_background();
    result
}

fn listen(signals: &Signals, notice: Option<&'static str>) -> Result<()> {
    // The streams of Unix and Windows share no trait.
    macro_rules! on {
        ($stream:expr, hurries: $hurries:expr) => {{
            let (mut stream, Signals { stop, hurry }) = ($stream?, signals.clone());
            tokio::spawn(async move {
                while stream.recv().await.is_some() {
                    if !stop.is_cancelled() {
                        stop.cancel();
                        // A terminal that is paused would hold up a thread of the runtime.
                        tokio::task::spawn_blocking(move || notice.map(console::note));
                    } else if $hurries {
                        hurry.cancel();
                    }
                }
            });
        }};
    }
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        on!(signal(SignalKind::interrupt()), hurries: true);
        on!(signal(SignalKind::terminate()), hurries: false);
        if !hangups_are_ignored() {
            on!(signal(SignalKind::hangup()), hurries: false);
        }
    }
    #[cfg(windows)]
    {
        use tokio::signal::windows;
        on!(windows::ctrl_c(), hurries: true);
        on!(windows::ctrl_break(), hurries: true);
        on!(windows::ctrl_close(), hurries: false);
        on!(windows::ctrl_shutdown(), hurries: false);
    }
    Ok(())
}

/// As under `nohup`, whose point is to outlive the terminal. A child inherits that, and asking one
/// needs no `unsafe`.
#[cfg(unix)]
fn hangups_are_ignored() -> bool {
    let probe = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    probe.is_ok_and(|output| output.status.success())
}
