//! Replays recordings of real games in Deckhand's simulators. See `docs/replay.md`.

mod beasty_bar;
mod report;
mod sts2;
mod text;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};

const USAGE: &str = "usage: replay sts2 FILE [--setups], or replay beasty-bar FILE";

/// The `replay` command, on the arguments of this process.
pub fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[OsString]) -> Result<()> {
    let output = match arguments {
        [flag] if flag == "--help" || flag == "-h" => USAGE.to_owned(),
        [game, file] if game == "sts2" => sts2::replay(Path::new(file))?.to_string(),
        [game, file, flag] if game == "sts2" && flag == "--setups" => {
            sts2::setups(Path::new(file))?
        }
        [game, file] if game == "beasty-bar" => beasty_bar::replay(Path::new(file))?.to_string(),
        [game, _] => bail!("unknown game `{}`; {USAGE}", game.display()),
        _ => bail!(USAGE),
    };
    match writeln!(io::stdout(), "{output}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
