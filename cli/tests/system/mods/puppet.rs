//! A stand-in that a test works by hand, one screen at a time, with `deckhand play` attached.
//! Nothing is served between the test's calls, so the order of events is the test's.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};
use serde_json::{Value, json};

use super::render::{merge, render};
use super::world::World;
use super::{stand_in, wire};
use crate::support::*;

pub struct Puppet {
    format: Format,
    player: Process,
    folder: Run,
    listener: TcpListener,
    stream: BufReader<TcpStream>,
    screen: Value,
    /// Over HTTP, whether a command waits for its reply.
    owes_reply: bool,
    prompts: u32,
}

impl Puppet {
    pub fn start(format: Format, flags: &str) -> Self {
        Self::start_with(&shipped("sts2-silent"), format, flags)
    }

    pub fn start_with(model: &str, format: Format, flags: &str) -> Self {
        let (listener, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), Run::new());
        listener.set_nonblocking(true).unwrap();
        let mut command = deckhand(&format!("play {model} {flags}"));
        command.args(["--source", &wire::source(format, listener.local_addr().unwrap())]);
        let player = Process::spawn_with(
            command.env("PATH", std::env::var_os("PATH").unwrap()),
            File::create(folder.path("narration")).unwrap().into(),
        );
        let (stream, screen) = (accept(&listener), Value::Null);
        let mut puppet = Self {
            format,
            player,
            folder,
            listener,
            stream,
            screen,
            owes_reply: false,
            prompts: 0,
        };
        puppet.begin_run();
        puppet
    }

    /// Waits for sts2-cli to be started afresh.
    pub fn restarts(&mut self) {
        self.stream = accept(&self.listener);
        self.begin_run();
    }

    fn begin_run(&mut self) {
        if self.format == Cli {
            assert_eq!(self.ask(json!({"type": "ready"}))["cmd"], "start_run");
        }
    }

    /// Accepts the last command, and shows this from now on.
    pub fn show(&mut self, screen: Value) {
        self.screen = screen.clone();
        self.prompts += 1;
        match self.format {
            Cli => self.say(&screen),
            Tcp => self.say(&merge(screen, json!({"request_id": self.prompts.to_string()}))),
            Agent | Mcp => self.reply(&wire::acceptance()),
        }
    }

    /// Shows a screen, and returns the command that it gets.
    pub fn ask(&mut self, screen: Value) -> Value {
        self.show(screen);
        self.command()
    }

    /// Accepts the last command, changes nothing, and returns the next.
    pub fn ignore(&mut self) -> Value {
        self.ask(self.screen.clone())
    }

    pub fn refuse(&mut self, reason: &str) {
        let error = wire::error(self.format, reason);
        if self.format == Cli { self.say(&error) } else { self.reply(&error) }
    }

    /// Shows a world, and returns the command that it gets.
    pub fn ask_in(&mut self, world: &World) -> Value {
        self.ask(render(self.format, world, false))
    }

    /// The same, and carries the command out.
    pub fn play(&mut self, world: &mut World) -> Value {
        let command = self.ask_in(world);
        assert!(stand_in::obey(self.format, world, &command).is_some(), "{command}");
        assert_eq!(world.violations, [""; 0]);
        command
    }

    /// Without the TCP bridge's `request_id`.
    pub fn command(&mut self) -> Value {
        if self.is_polled() {
            return wait_for("a command", || self.serve());
        }
        let mut line = String::new();
        self.stream.read_line(&mut line).unwrap();
        let mut command: Value = serde_json::from_str(&line).unwrap();
        let id = command.as_object_mut().unwrap().remove("request_id");
        assert_eq!(id, (self.format == Tcp).then(|| self.prompts.to_string().into()));
        command
    }

    /// The player looks at the screen several times, and sends nothing.
    #[track_caller]
    pub fn is_left_alone(&mut self) {
        (0..6).for_each(|_| assert_eq!(self.serve(), None));
    }

    /// Waits for `text` in the log or the narration, with no command in the meantime.
    #[track_caller]
    pub fn hears(&mut self, text: &str) {
        wait_for(text, || {
            assert_eq!(self.is_polled().then(|| self.serve()).flatten(), None);
            self.said().contains(text).then_some(())
        });
    }

    /// Lets the player read the state once more. A command that comes instead stays unanswered.
    pub fn glance(&mut self) {
        if self.is_polled() && !self.owes_reply {
            self.serve();
        }
    }

    pub fn said(&self) -> String {
        self.player.log() + &fs::read_to_string(self.folder.path("narration")).unwrap()
    }

    /// Ends the player, and returns all that it has said.
    pub fn stop(self) -> String {
        self.player.stop() + &fs::read_to_string(self.folder.path("narration")).unwrap()
    }

    fn is_polled(&self) -> bool {
        matches!(self.format, Agent | Mcp)
    }

    /// Answers one read of the state, or returns one command.
    fn serve(&mut self) -> Option<Value> {
        let Some((route, command)) = wire::request(&mut self.stream) else {
            self.stream = accept(&self.listener);
            return None;
        };
        self.owes_reply = true;
        if route.starts_with("GET") {
            self.reply(&self.screen.clone());
        }
        self.owes_reply.then_some(command)
    }

    fn reply(&mut self, reply: &Value) {
        if std::mem::take(&mut self.owes_reply) {
            wire::respond(self.stream.get_mut(), 200, reply);
        }
    }

    fn say(&mut self, message: &Value) {
        self.stream.get_mut().write_all(format!("{message}\n").as_bytes()).unwrap();
    }
}

fn accept(listener: &TcpListener) -> BufReader<TcpStream> {
    let (stream, _) = wait_for("the player to connect", || listener.accept().ok());
    stream.set_nonblocking(false).unwrap();
    stream.set_nodelay(true).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    BufReader::new(stream)
}
