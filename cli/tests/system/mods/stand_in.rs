//! Loopback servers that speak each mod's protocol for a [`World`]. Each takes only its own verbs,
//! and a card that needs a target only with one.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use deckhand_actor::source::mods::Format;
use deckhand_games::sts2::state::Id;
use serde_json::{Value, json};

use super::render::{merge, render};
use super::wire;
use super::world::{Fault, Quirks, Scene, World};

pub const EXCEPTION: &str = "MissingMethodException: IsPlayPhase";

pub struct StandIn {
    world: Arc<Mutex<World>>,
    connection: Arc<Mutex<Option<TcpStream>>>,
    /// For `--source`.
    pub source: String,
}

impl StandIn {
    pub fn start(format: Format, quirks: Quirks) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, world) =
            (listener.local_addr().unwrap(), Arc::new(Mutex::new(World::new(quirks))));
        let (shared, connection) = (world.clone(), Arc::new(Mutex::new(None)));
        let latest = connection.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().map(Result::unwrap) {
                stream.set_nodelay(true).unwrap();
                let closer = stream.try_clone().unwrap();
                *latest.lock().unwrap() = stream.try_clone().ok();
                let (stream, world) = (BufReader::new(stream), shared.clone());
                std::thread::spawn(move || {
                    match format {
                        Format::Agent | Format::Mcp => serve_http(format, stream, &world),
                        Format::Cli | Format::Tcp => serve_lines(format, stream, &world),
                    };
                    closer.shutdown(Shutdown::Both)
                });
            }
        });
        Self { world, connection, source: wire::source(format, address) }
    }

    /// What a person does about a stuck game: restarts it. A child process is the actor's to restart.
    pub fn revive(&self, format: Format) {
        let mut world = self.world();
        if format != Format::Cli && world.struck.is_some() {
            world.go(Scene::Menu);
            let _ = self.connection.lock().unwrap().take().unwrap().shutdown(Shutdown::Both);
        }
    }

    pub fn world(&self) -> MutexGuard<'_, World> {
        self.world.lock().unwrap()
    }
}

fn serve_http(
    format: Format,
    mut stream: BufReader<TcpStream>,
    world: &Mutex<World>,
) -> Option<()> {
    let mut stale = Value::Null;
    loop {
        let (request, command) = wire::request(&mut stream)?;
        let world = &mut *world.lock().unwrap();
        let error = |message| wire::error(format, message);
        let (status, reply) = match (format, &request[..], world.struck) {
            (.., Some(Fault::Crash)) => return None,
            (.., Some(Fault::Throwing)) => (500, error(EXCEPTION)),
            (Format::Agent, "GET /state", _) | (Format::Mcp, "GET /api/v1/singleplayer", _) => {
                world.reads += 1;
                let lag = world.lagging;
                world.lagging = lag.saturating_sub(1);
                let in_between = lag == 1 || world.struck == Some(Fault::NoActions);
                (
                    200,
                    if lag > 1 && !stale.is_null() {
                        stale.clone()
                    } else {
                        render(format, world, in_between)
                    },
                )
            }
            (Format::Agent, "POST /action", _) | (Format::Mcp, "POST /api/v1/singleplayer", _) => {
                let was_fighting = world.scene == Scene::Fight;
                stale = if world.quirks.lag { render(format, world, false) } else { Value::Null };
                match obey(format, world, &command) {
                    Some(()) if world.struck.take_if(|f| *f == Fault::LostRequest).is_some() => {
                        (500, error("lost on the way"))
                    }
                    Some(()) => {
                        world.lagging = if world.quirks.lag && was_fighting { 3 } else { 0 };
                        (200, wire::acceptance())
                    }
                    None => (if format == Format::Agent { 409 } else { 200 }, error("not now")),
                }
            }
            _ => (404, error("no such route")),
        };
        wire::respond(stream.get_mut(), status, &reply)?;
    }
}

fn serve_lines(
    format: Format,
    mut stream: BufReader<TcpStream>,
    world: &Mutex<World>,
) -> Option<()> {
    let mut out = stream.get_ref().try_clone().unwrap();
    let mut say = |message: Value| out.write_all(format!("{message}\n").as_bytes()).ok();
    let mut request_id = 0;
    let mut reply = None;
    if format == Format::Cli {
        world.lock().unwrap().go(Scene::Menu);
        reply = Some(json!({"type": "ready"}));
    }
    loop {
        {
            let world = &mut *world.lock().unwrap();
            request_id += 1;
            world.reads += 1;
            let numbered = |state| merge(state, json!({"request_id": request_id.to_string()}));
            match (format, world.struck) {
                (_, Some(Fault::Crash)) => return None,
                (_, Some(Fault::NoActions)) => {}
                (Format::Cli, Some(Fault::Throwing)) => {
                    say(json!({"type": "error", "message": EXCEPTION}))?
                }
                (_, Some(Fault::Throwing)) => {
                    say(numbered(json!({"type": "combat_action", "error": EXCEPTION})))?
                }
                (Format::Cli, _) => {
                    say(reply.take().unwrap_or_else(|| render(format, world, false)))?
                }
                _ => {
                    if world.scene == Scene::GameOver {
                        say(render(format, world, false))?;
                        world.go(Scene::Map);
                    }
                    say(json!({"type": "log", "text": "a fork's chatter"}))?;
                    say(numbered(render(format, world, false)))?;
                }
            }
        }
        let command: Value = serde_json::from_str(&stream.by_ref().lines().next()?.ok()?).unwrap();
        let world = &mut *world.lock().unwrap();
        if format == Format::Tcp && command["request_id"].as_str() != Some(&request_id.to_string())
        {
            world.violations.push(format!("a stale id in {command}"));
        } else if world.struck == Some(Fault::StuckTurn) && format == Format::Tcp {
            // The real bridge has no error replies: it asks the same again.
        } else if obey(format, world, &command).is_none() {
            reply = Some(json!({"type": "error", "message": "not now"}));
        } else if command["cmd"] == "set_player" {
            reply = Some(json!({"type": "ok"}));
        }
    }
}

/// `None` if the mod has no such command on this screen.
pub fn obey(format: Format, world: &mut World, command: &Value) -> Option<()> {
    use Format::{Agent, Cli, Mcp, Tcp};
    world.commands += 1;
    let args = if format == Cli && command["cmd"] == "action" { &command["args"] } else { command };
    let verb = command["action"].as_str().or(command["cmd"].as_str())?;
    let number = |key: &str| args[key].as_u64().map(|number| number as usize);
    let ids = |key: &str| serde_json::from_value::<Vec<Id>>(args[key].clone()).ok();
    let target = match format {
        Cli => args["target_index"].as_i64(),
        Mcp => args["target"].as_str().map(|id| world.place_of(id.parse().unwrap())),
        _ => args["target_index"].as_i64().filter(|&t| t >= 0).map(|t| world.place_of(t)),
    };
    match (format, world.scene, verb) {
        (_, Scene::Fight, "end_turn") => world.end_turn(),
        (Agent | Cli | Mcp, Scene::Fight, "play_card") | (Tcp, Scene::Fight, "play") => {
            world.play(number("card_index")?, target)
        }
        (Agent, Scene::Fight, "use_potion") => {
            world.use_potion(world.potion_in(number("option_index")?)?, target)?
        }
        (Mcp, Scene::Fight, "use_potion") | (Tcp, Scene::Fight, "potion") => {
            world.use_potion(world.potion_in(number("slot")?)?, target)?
        }
        (Cli, Scene::Fight, "use_potion") => world.use_potion(number("potion_index")?, target)?,
        (Agent, Scene::Fight, "select_deck_card") => world.pick(number("option_index")?),
        (Mcp, Scene::Fight, "combat_select_card") if world.combat.prompt()?.is_from_hand() => {
            world.pick(number("card_index")?)
        }
        (Mcp, Scene::Fight, "select_card") if !world.combat.prompt()?.is_from_hand() => {
            world.pick(number("index")?)
        }
        (Mcp, Scene::Fight, "confirm_selection") if !world.combat.prompt()?.is_from_hand() => {
            world.confirm()
        }
        (Agent, Scene::Fight, "confirm_selection")
        | (Tcp, Scene::Fight, "skip")
        | (Cli, Scene::Fight, "skip_select")
        | (Mcp, Scene::Fight, "combat_confirm_selection") => world.confirm(),
        (Cli, Scene::Fight, "select_cards") => {
            world.picked =
                args["indices"].as_str()?.split(',').map(|index| index.parse().unwrap()).collect();
            world.confirm();
        }
        (Tcp, Scene::Fight, "choose") => {
            world.picked = serde_json::from_value(args["indexes"].clone()).ok()?;
            world.confirm();
        }
        (Agent, Scene::Reward, "choose_reward_card" | "skip_reward_cards")
        | (Mcp | Cli, Scene::Reward, "select_card_reward" | "skip_card_reward")
        | (Tcp, Scene::Reward, "choose" | "skip")
        | (Agent, Scene::Menu, "continue_run") => world.go(Scene::Map),
        (Agent | Mcp, Scene::Map, "choose_map_node")
        | (Tcp, Scene::Map | Scene::Menu, "choose") => world.fight(None),
        (Agent, Scene::GameOver, "return_to_main_menu") => world.go(Scene::Menu),
        (Mcp, Scene::GameOver, "menu_select") if args["option"] == "main_menu" => {
            world.go(Scene::Menu)
        }
        (Mcp, Scene::Menu, "menu_select") if args["option"] == "confirm" => world.go(Scene::Map),
        (Cli, Scene::Menu, "start_run") => {}
        (Cli, Scene::Menu, "choose_option") if args["option_index"] == 1 => world.go(Scene::Map),
        (Cli, Scene::Map, "set_player") => {
            (world.setup.deck, world.setup.relics) = (ids("deck")?, ids("relics")?);
            world.setup = world.setup.clone().with_potions(ids("potions")?);
        }
        (Agent, Scene::Map, "discard_potion") => {
            let place = world.potion_in(number("option_index")?)?;
            world.edit_potions(|potions| drop(potions.remove(place)));
        }
        (Cli, Scene::Map, "enter_room") => world.fight(args["encounter"].as_str()),
        (Agent, _, "run_console_command") if !world.quirks.no_console => {
            console(world, args["command"].as_str()?)?
        }
        _ => return None,
    }
    Some(())
}

fn console(world: &mut World, line: &str) -> Option<()> {
    let remove = |from: &mut Vec<Id>, id: &str| {
        from.iter().position(|other| other == id).map(|at| drop(from.remove(at)))
    };
    if line.contains(['@', '+', '.']) {
        world.violations.push(format!("the console has no such id: {line}"));
    }
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["heal", _] => {}
        ["card", id, "Deck"] => world.setup.deck.push(id.to_owned().into()),
        ["remove_card", id, "Deck"] => remove(&mut world.setup.deck, id)?,
        ["relic", "add", id] => world.setup.relics.push(id.to_owned().into()),
        ["relic", "remove", id] => remove(&mut world.setup.relics, id)?,
        ["potion", id] => world.edit_potions(|potions| {
            potions.push((potions.last().map_or(0, |last| last.0 + 1), id.to_owned().into()))
        }),
        ["fight", id] => world.fight(Some(id)),
        _ => return None,
    }
    Some(())
}
