use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use super::wait_for;

/// The binary with arguments split at spaces, and none of the caller's settings.
pub fn deckhand(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_deckhand"));
    command.args(args.split_whitespace()).env_clear().stdin(Stdio::null());
    command
}

/// Returns stdout.
#[track_caller]
pub fn succeeds(args: &str) -> String {
    let output = deckhand(args).output().unwrap();
    assert!(output.status.success(), "{args}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Requires success, and returns stderr.
#[track_caller]
pub fn log_of(args: &str) -> String {
    Process::start(args).exit(true)
}

/// With `input` on stdin.
#[track_caller]
pub fn typed(args: &str, input: &str) -> String {
    let mut child = deckhand(args).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{args}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn json(args: &str) -> serde_json::Value {
    serde_json::from_str(&succeeds(&format!("{args} --json"))).unwrap()
}

#[track_caller]
pub fn fails(args: &str, message: &str) {
    let log = Process::start(args).exit(false);
    assert!(log.contains(message), "{args}: no `{message}` in\n{log}");
}

/// Killed when dropped.
pub struct Process {
    child: Child,
    log: Arc<Mutex<String>>,
    reader: Option<JoinHandle<()>>,
}

impl Process {
    pub fn start(args: &str) -> Self {
        Self::spawn(&mut deckhand(args))
    }

    pub fn spawn(command: &mut Command) -> Self {
        Self::spawn_with(command, Stdio::null())
    }

    pub fn spawn_with(command: &mut Command, stdout: Stdio) -> Self {
        let mut child = command.stdout(stdout).stderr(Stdio::piped()).spawn().unwrap();
        let (stderr, log) = (child.stderr.take().unwrap(), Arc::new(Mutex::new(String::new())));
        let sink = log.clone();
        let reader = std::thread::spawn(move || {
            for line in BufReader::new(stderr).lines() {
                *sink.lock().unwrap() += &(line.unwrap() + "\n");
            }
        });
        Self { child, log, reader: Some(reader) }
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    /// Waits for `text` in the log, and returns the word that follows it.
    #[track_caller]
    pub fn word_after(&self, text: &str) -> String {
        wait_for(text, || {
            let (ended, log) = (self.reader.as_ref().unwrap().is_finished(), self.log());
            let rest = log.split_once(text).map(|(_, rest)| rest);
            assert!(rest.is_some() || !ended, "ended without `{text}`:\n{log}");
            Some(rest?.split_whitespace().next().unwrap_or_default().to_owned())
        })
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Sends SIGTERM, requires a clean exit, and returns the log.
    #[track_caller]
    pub fn stop(self) -> String {
        self.signal("TERM");
        self.exit(true)
    }

    #[track_caller]
    pub fn exit(mut self, success: bool) -> String {
        let status = wait_for("an exit", || self.child.try_wait().unwrap());
        self.reader.take().unwrap().join().unwrap();
        let log = self.log();
        assert!(status.success() == success && !log.contains("panicked"), "{status}:\n{log}");
        log
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
        if std::thread::panicking() {
            eprintln!("log of process {}:\n{}", self.child.id(), self.log());
        }
    }
}
