//! Results go to stdout; logs and progress go to stderr.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::Result;
use indicatif::{MultiProgress, ProgressBar};
use serde::Serialize;
use tracing_subscriber::EnvFilter;
use tracing_subscriber::filter::LevelFilter;

/// Keeps log lines from tearing through the live progress line.
#[derive(Clone)]
pub struct Console(MultiProgress);

impl Console {
    /// Sets up logging. `RUST_LOG` changes the level, and `NO_COLOR` turns colours off.
    pub fn install() -> Self {
        let console = Self(MultiProgress::new());
        let writer = console.clone();
        let filter = EnvFilter::builder().with_default_directive(LevelFilter::INFO.into());
        tracing_subscriber::fmt()
            .with_env_filter(filter.from_env_lossy())
            .with_target(false)
            // Asking also turns escape codes on in Windows' classic console.
            .with_ansi(console::colors_enabled_stderr())
            .log_internal_errors(false)
            .with_writer(move || writer.clone())
            .init();
        console
    }

    /// `None` when stderr is not a terminal.
    pub fn live_line(&self) -> Option<ProgressBar> {
        (!self.0.is_hidden()).then(|| self.0.add(ProgressBar::new_spinner()))
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}

/// Prints a command's result. A reader that has gone, such as `head`, is no error.
pub fn result(value: &(impl Serialize + Display), json: bool) -> Result<()> {
    let text = if json { serde_json::to_string(value)? } else { value.to_string() };
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Unlike `eprintln!`, does not panic once the terminal has closed.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}
