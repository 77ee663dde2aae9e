//! Results go to stdout; logs, errors and progress go to stderr. Whatever a log line or an error
//! quotes, it reaches the terminal as one line of plain text, of bounded length.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::sync::LazyLock;

use anyhow::Result;
use clap::error::{ContextKind, ContextValue};
use deckhand_core::text::{one_line, quote};
use indicatif::{MultiProgress, ProgressBar};
use serde::Serialize;
use tracing_subscriber::EnvFilter;
use tracing_subscriber::field::MakeExt;
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::debug_fn;

static LIVE_LINES: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Sets up logging. `RUST_LOG` changes the level, and `NO_COLOR` turns colours off.
pub fn install() {
    let filter = EnvFilter::builder().with_default_directive(LevelFilter::INFO.into());
    let fields =
        debug_fn(|out, field, value| match (field.name(), one_line(&format!("{value:?}"))) {
            ("message", text) => out.write_str(&text),
            (name, text) => write!(out, "{name}={text}"),
        });
    tracing_subscriber::fmt()
        .with_env_filter(filter.from_env_lossy())
        .with_target(false)
        // Asking also turns escape codes on in Windows' classic console.
        .with_ansi(console::colors_enabled_stderr())
        .log_internal_errors(false)
        .fmt_fields(fields.delimited(" "))
        .with_writer(|| Stderr)
        .init();
}

/// `None` when stderr is not a terminal.
pub fn live_line() -> Option<ProgressBar> {
    (!LIVE_LINES.is_hidden()).then(|| LIVE_LINES.add(ProgressBar::new_spinner()))
}

/// Keeps lines from tearing through the live progress line.
struct Stderr;

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LIVE_LINES.suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}

/// Whoever read stdout, such as `head`, has gone. It ends a command, and is no failure.
#[derive(Debug)]
pub struct ReaderLeft;

impl Display for ReaderLeft {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("stdout is closed")
    }
}

impl std::error::Error for ReaderLeft {}

/// Prints a command's result, in the form that was asked for.
pub fn result(value: &(impl Serialize + Display), is_json: bool) -> Result<()> {
    if is_json { json(value) } else { text(value) }
}

pub fn json(value: &impl Serialize) -> Result<()> {
    text(&serde_json::to_string(value)?)
}

pub fn text(text: &impl Display) -> Result<()> {
    writeln!(io::stdout(), "{text}").map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => ReaderLeft.into(),
        _ => anyhow::Error::new(error).context("cannot write the result"),
    })
}

/// Unlike `eprintln!`, does not panic once the terminal has closed.
pub fn note(text: &str) {
    let _ = Stderr.write_all(format!("{text}\n").as_bytes());
}

pub fn error(error: &anyhow::Error) {
    let causes: Vec<_> = error.chain().map(|cause| one_line(cause.to_string().trim())).collect();
    note(&format!("error: {}", causes.join(": ")));
}

/// Prints help, or what is wrong with the command line, and exits.
pub fn exit_with(mut error: clap::Error) -> ! {
    let escaped = |(kind, value): (ContextKind, &ContextValue)| match value {
        ContextValue::String(typed) if quote(typed) != *typed => Some((kind, quote(typed))),
        _ => None,
    };
    for (kind, text) in error.context().filter_map(escaped).collect::<Vec<_>>() {
        error.insert(kind, ContextValue::String(text));
        // A tip would repeat it as it was typed.
        error.remove(ContextKind::Suggested);
    }
    error.exit()
}
