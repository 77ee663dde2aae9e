//! A loopback server that plays whole runs in one mod's protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use deckhand_actor::source::mods::Format::{Agent, Cli, Mcp, Tcp};
use serde_json::{Value, json};

use super::game::{Game, Press, Scene};
use super::page::Page;
use super::player;
use crate::mods::render::merge;
use crate::mods::{stand_in, wire};

#[derive(Clone)]
pub struct Runs {
    game: Arc<Mutex<Game>>,
    /// For `--source`.
    pub source: String,
}

impl Runs {
    pub fn start(game: Game) -> Self {
        let (format, listener) = (game.format, TcpListener::bind("127.0.0.1:0").unwrap());
        let (source, game) =
            (wire::source(format, listener.local_addr().unwrap()), Arc::new(Mutex::new(game)));
        let shared = game.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().map(Result::unwrap) {
                stream.set_nodelay(true).unwrap();
                let (mut stream, game) = (BufReader::new(stream), shared.clone());
                std::thread::spawn(move || {
                    match format {
                        Agent | Mcp => serve_http(&mut stream, &game),
                        Cli | Tcp => serve_lines(&mut stream, &game),
                    };
                    stream.get_ref().shutdown(Shutdown::Both)
                });
            }
        });
        Self { game, source }
    }

    pub fn game(&self) -> MutexGuard<'_, Game> {
        self.game.lock().unwrap()
    }
}

fn serve_http(stream: &mut BufReader<TcpStream>, game: &Mutex<Game>) -> Option<()> {
    loop {
        let (route, command) = wire::request(stream)?;
        let game = &mut *game.lock().unwrap();
        let reply = match route.starts_with("GET") {
            true => Page::of(game).message,
            false if obey(game, &command) => wire::acceptance(),
            false => wire::error(game.format, "not now"),
        };
        wire::respond(stream.get_mut(), 200, &reply)?;
    }
}

fn serve_lines(stream: &mut BufReader<TcpStream>, game: &Mutex<Game>) -> Option<()> {
    let mut out = stream.get_ref().try_clone().unwrap();
    let mut say = |message: Value| out.write_all(format!("{message}\n").as_bytes()).ok();
    let mut command = Value::Null;
    loop {
        {
            let game = &mut *game.lock().unwrap();
            match (game.format, command["cmd"].as_str()) {
                // Each connection is a new process.
                (Cli, None) => game.scene = Scene::Menu,
                (Cli, Some("start_run")) => game.press(Press::Onward),
                (Cli, Some("get_map")) => {}
                _ if command.is_null() || obey(game, &command) => {}
                (format, _) => say(wire::error(format, "not now")).filter(|_| format == Tcp)?,
            }
            while game.format == Tcp && matches!(game.scene, Scene::Over | Scene::Menu) {
                say(Page::of(game).message)?;
                game.press(Press::Onward);
            }
            say(if command["cmd"] == "get_map" {
                let run = game.state();
                json!({"type": "map", "rows": [player::nodes(Cli, &run)], "current_coord": player::position(&run)})
            } else {
                merge(Page::of(game).message, json!({"request_id": "1"}))
            })?;
        }
        command = serde_json::from_str(&stream.by_ref().lines().next()?.ok()?).unwrap();
        command.as_object_mut().unwrap().remove("request_id");
    }
}

/// Any command that the screen does not take is a violation.
fn obey(game: &mut Game, command: &Value) -> bool {
    let by_text = command["args"]["indices"].as_str().map(|text| format!("[{text}]"));
    let picks = by_text.or(command.get("indexes").map(Value::to_string));
    let is_taken = match (&game.scene, picks) {
        // It asks for the state again.
        _ if command["action"] == "wait" => true,
        (Scene::Fight, _) => {
            let is_taken = stand_in::obey(game.format, &mut game.fight, command).is_some();
            game.check_fight();
            is_taken
        }
        (Scene::Open(_), Some(picks)) => {
            game.picked = serde_json::from_str(&picks).unwrap();
            game.press(Press::Confirm);
            true
        }
        _ => {
            let pressed = Page::of(game).buttons.into_iter().find(|(own, _)| own == command);
            pressed.map(|(_, press)| game.press(press)).is_some()
        }
    };
    if !is_taken {
        game.fight.violations.push(format!("{command} at {}", Page::of(game).message));
    }
    is_taken
}
