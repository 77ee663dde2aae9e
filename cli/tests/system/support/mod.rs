mod custom;
mod elites;
mod game;
mod process;
mod tensors;

use std::fs;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;
use tonic::transport::Channel;

pub use self::custom::{CustomGame, Record};
pub use self::elites::{Elites, elite, hide_upgrades};
pub use self::game::{Game, setup, state};
pub use self::process::{Process, deckhand, fails, json, log_of, succeeds, typed};
pub use self::tensors::{floats, integers};

/// Only a failing test ever waits this long.
pub const PATIENCE: Duration = Duration::from_secs(240);

#[track_caller]
pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn shipped(model: &str) -> String {
    format!("{}/../models/{model}.safetensors", env!("CARGO_MANIFEST_DIR"))
}

/// Below the range that the system deals out by itself, so that it stays free across a restart.
pub fn steady_address(from: u16) -> String {
    let free = (from..from + 100).find_map(|port| TcpListener::bind(("127.0.0.1", port)).ok());
    free.unwrap().local_addr().unwrap().to_string()
}

/// A scratch folder that doubles as a run directory. Displays as its path.
pub struct Run(TempDir);

impl Run {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// After one small update.
    pub fn trained() -> Self {
        let run = Self::new();
        succeeds(&format!("train --run {run} --steps 200 --stage 0 --http 127.0.0.1:0"));
        run
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), content).unwrap();
        self.path(name).display().to_string()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn config(&self) -> toml::Table {
        self.read("config.toml").parse().unwrap()
    }

    pub fn updates(&self) -> Vec<Value> {
        self.lines("metrics.jsonl")
    }

    /// The whole lines of a log.
    pub fn lines(&self, name: &str) -> Vec<Value> {
        let log = fs::read_to_string(self.path(name)).unwrap_or_default();
        let lines = log.split_inclusive('\n').filter(|line| line.ends_with('\n'));
        lines.map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.path().display().fmt(out)
    }
}

pub struct Learner {
    pub process: Process,
    pub grpc: String,
    pub http: String,
}

impl Learner {
    pub fn start(run: &Run, flags: &str) -> Self {
        Self::start_on("127.0.0.1:0", run, flags)
    }

    pub fn start_on(grpc: &str, run: &Run, flags: &str) -> Self {
        let args = format!("learner --run {run} --listen {grpc} --http 127.0.0.1:0 {flags}");
        Self::of(Process::start(&args))
    }

    pub fn of(process: Process) -> Self {
        let (grpc, http) =
            (process.word_after("actors on "), process.word_after("HTTP on http://"));
        Self { process, grpc, http }
    }

    pub async fn channel(&self) -> Channel {
        Channel::from_shared(format!("http://{}", self.grpc)).unwrap().connect().await.unwrap()
    }

    /// An actor that listens for games, and the address that it listens on.
    pub fn socket_actor(&self, flags: &str) -> (Process, String) {
        let grpc = &self.grpc;
        let actor = Process::start(&format!(
            "actor --learner http://{grpc} --source listen:127.0.0.1:0 {flags}"
        ));
        let address = actor.word_after("games on ");
        (actor, address)
    }

    #[track_caller]
    pub fn metric(&self, series: &str) -> f64 {
        metric(&self.http, series)
    }

    pub fn status(&self) -> Value {
        serde_json::from_str(&get(&self.http, "/status.json")).unwrap()
    }

    /// Returns the value reached.
    #[track_caller]
    pub fn wait_until(&self, series: &str, at_least: u32) -> f64 {
        wait_for(series, || Some(self.metric(series)).filter(|&value| value >= at_least.into()))
    }
}

#[track_caller]
pub fn metric(address: &str, series: &str) -> f64 {
    let page = get(address, "/metrics");
    let value = page.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' '));
    value.unwrap_or_else(|| panic!("no {series} in\n{page}")).parse().unwrap()
}

/// The body of a 200 reply.
pub fn get(address: &str, path: &str) -> String {
    let (head, body) = reply(address, path);
    assert!(head.contains(" 200 "), "{head}");
    body
}

/// The head and the body.
pub fn reply(address: &str, path: &str) -> (String, String) {
    let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), String::new());
    write!(stream, "GET {path} HTTP/1.0\r\n\r\n").unwrap();
    stream.read_to_string(&mut reply).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head.into(), body.into())
}

/// The page at `address`, once its script has run for this many milliseconds.
pub fn rendered(address: &str, milliseconds: u32) -> String {
    let profile = Run::new();
    let browser = std::process::Command::new("chromium")
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"])
        .args(["--dump-dom", &format!("--virtual-time-budget={milliseconds}")])
        .args([format!("--user-data-dir={profile}"), format!("http://{address}/")])
        .output()
        .unwrap();
    String::from_utf8(browser.stdout).unwrap()
}
