//! A mod that runs as our child process, and answers each line with one line.

use std::io::Write;
use std::process::{ChildStdin, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Error, Result, ensure};
use deckhand_core::text::quote;
use process_wrap::std::{ChildWrapper, CommandWrap};
use serde_json::Value;

use super::feed::{Feed, each_line};
use super::{Delivery, Transport};
use crate::source::mods::fields::Fields;

const TICK: Duration = Duration::from_millis(100);

pub(super) struct Child {
    command: String,
    timeout: Duration,
    running: Option<Running>,
}

struct Running {
    process: Box<dyn ChildWrapper>,
    input: ChildStdin,
    output: Feed,
    /// The latest line of stderr, which must be drained or the process blocks.
    last_words: Arc<Mutex<String>>,
    /// There is no command to read the state, so a reply that has one is kept for the next read.
    unread: Option<Value>,
}

impl Drop for Running {
    fn drop(&mut self) {
        // Fails only if it has already gone.
        let _ = self.process.kill();
    }
}

impl Child {
    pub fn new(command: &str, timeout: Duration) -> Self {
        Self { command: command.into(), timeout, running: None }
    }

    /// In a group of its own, since `dotnet run` starts the game as a further process.
    fn spawn(&self) -> Result<Running> {
        let mut command =
            CommandWrap::with_new(if cfg!(windows) { "cmd" } else { "sh" }, |shell| {
                #[cfg(unix)]
                shell.arg("-c").arg(&self.command);
                #[cfg(windows)]
                std::os::windows::process::CommandExt::raw_arg(
                    shell,
                    format!("/S /C \"{}\"", self.command),
                );
                shell
                    .env_remove("DECKHAND_TOKEN")
                    .stdin(Stdio::piped())
                    .stdout(Stdio::piped())
                    .stderr(Stdio::piped());
            });
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);
        let mut process = command.spawn().context("cannot start a shell")?;

        let last_words = Arc::new(Mutex::new(String::new()));
        let sink = last_words.clone();
        each_line(process.stderr().take().context("no stderr")?, move |line| {
            *sink.lock().expect("no holder panics") = quote(String::from_utf8_lossy(line).trim());
            true
        })?;
        let input = process.stdin().take().context("no stdin")?;
        let output = Feed::new(process.stdout().take().context("no stdout")?)?;
        Ok(Running { process, input, output, last_words, unread: None })
    }

    /// After any failure, replies can no longer be matched to commands, so the process is ended.
    fn with_process<T>(&mut self, exchange: impl FnOnce(&mut Running) -> Result<T>) -> Result<T> {
        let mut running = self.running.take().map_or_else(|| self.spawn(), Ok)?;
        let result = exchange(&mut running).map_err(|cause| running.explain(cause))?;
        self.running = Some(running);
        Ok(result)
    }
}

impl Running {
    fn exchange(&mut self, command: &Value, timeout: Duration) -> Result<Value> {
        self.input.write_all(format!("{command}\n").as_bytes())?;
        self.output.next(timeout)?.context("it stalled for longer than --game-timeout")
    }

    fn explain(&self, cause: Error) -> Error {
        // Its stderr is read by another thread, which may be a moment behind.
        std::thread::sleep(TICK);
        match &self.last_words.lock().expect("no holder panics")[..] {
            "" => cause,
            words => cause.context(format!("its last words were `{words}`")),
        }
    }
}

impl Transport for Child {
    fn read(&mut self, patience: Duration) -> Result<Option<Value>> {
        self.with_process(|running| match running.unread.take() {
            None => running.output.next(patience),
            unread => Ok(unread),
        })
    }

    fn send(&mut self, command: &Value) -> Result<Delivery> {
        let timeout = self.timeout;
        self.with_process(|running| {
            let reply = running.exchange(command, timeout)?;
            let reason = quote(reply.text("message"));
            ensure!(reply["error_code"] != "combat_turn_timeout", "the mod says: {reason}");
            if reply["type"] == "error" {
                return Ok(Delivery::Refused(reason));
            }
            running.unread = (reply["type"] == "decision").then_some(reply);
            Ok(Delivery::Accepted)
        })
    }

    fn look_up(&mut self, command: &Value) -> Result<Value> {
        let timeout = self.timeout;
        self.with_process(|running| running.exchange(command, timeout))
    }

    fn restart(&mut self) -> bool {
        self.running = None;
        true
    }
}
