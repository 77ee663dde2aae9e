//! `play --advise` between fights, and its page.

use deckhand_actor::source::mods::Format::Mcp;
use deckhand_games::sts2::run::{ScreenKind, describe};
use serde_json::{Value, json};

use super::MODEL;
use super::game::{Game, Press, Scene};
use super::playing::attach;
use super::serve::Runs;
use super::table::Table;
use crate::support::{self, *};

const ADVISE: &str = "--advise --http 127.0.0.1:0 --search 16";

/// Waits until the page's data has `text`.
#[track_caller]
fn advice_with(address: &str, text: &str) -> Value {
    let page = wait_for(text, || Some(get(address, "/advice.json")).filter(|it| it.contains(text)));
    serde_json::from_str(&page).unwrap()
}

#[test]
fn advice_follows_a_person_from_screen_to_screen_in_a_players_words() {
    let (runs, folder) = (Runs::start(Game::new(Mcp, 0, 0, 0)), Run::new());
    let adviser = attach(&runs, &folder, &format!("play {MODEL} {ADVISE}"));
    let address = adviser.word_after("also on http://");
    advice_with(&address, "Waiting for you");
    runs.game().press(Press::Onward);
    advice_with(&address, "Nothing to rank");
    runs.game().press(Press::Flip);
    let neow = advice_with(&address, "\"Neow\"");
    assert!(neow["ranking"]["options"][0]["text"].as_str().unwrap().starts_with("Take "), "{neow}");

    let map = loop {
        let mut game = runs.game();
        match game.scene.clone() {
            Scene::Open(screen) if screen.kind == ScreenKind::Map => break screen,
            Scene::Open(screen) => game.press(Press::Choose(screen.options[0].clone())),
            _ => game.press(Press::Onward),
        }
    };
    let ranked = advice_with(&address, "\"Map\"")["ranking"]["options"].take();
    assert_eq!(ranked.as_array().unwrap().len(), map.options.len());
    assert_eq!(ranked[0]["text"], describe(&map, Table::new(MODEL, 0).choice(&map)));

    runs.game().press(Press::Choose(map.options[0].clone()));
    let fight = advice_with(&address, "Turn 1");
    assert!(fight["lines"].as_str().unwrap().starts_with("Best lines"), "{fight}");
    assert!(
        fight.to_string().contains("Strike") && !fight.to_string().contains("_SILENT"),
        "{fight}"
    );
    adviser.stop();
    assert!(folder.read("told").contains("Map. Act 1, floor 1: "));
    let fight = &runs.game().fight;
    assert_eq!((fight.commands, &fight.violations), (0, &vec![]));
}

#[test]
fn advice_names_what_it_cannot_rank_and_leaves_no_old_ranking_up() {
    let adviser = Process::start(&format!("play {MODEL} {ADVISE} --source listen:127.0.0.1:0"));
    let address = adviser.word_after("also on http://");
    let mut game = support::Game::join(&adviser.word_after("games on ")).0;
    let run = json!({"act": 1, "floor": 3, "hp": 60, "max_hp": 70});
    let step = |(col, id)| json!({"kind": "travel", "id": id, "node": {"row": 3, "col": col}});
    let options = [(0, "casino"), (1, "monster"), (2, "shop")].map(step);
    game.ask(json!({"type": "screen", "id": 1, "kind": "map", "run": run, "options": options}));
    let map = advice_with(&address, "Unknown to the model: Casino (left)");
    assert!(map.to_string().contains("Monster (middle)"), "{map}");

    let options = json!([{"kind": "act", "id": "WAVE"}]);
    let odd = json!({"type": "screen", "id": 2, "kind": "event", "subject": "ODD", "run": run, "options": options});
    game.ask(odd);
    assert!(advice_with(&address, "does not know this screen")["ranking"].is_null());
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_the_ranking_shows_and_a_games_text_stays_text() {
    let adviser = Process::start(&format!("play {MODEL} {ADVISE} --source listen:127.0.0.1:0"));
    let address = adviser.word_after("also on http://");
    let mut game = support::Game::join(&adviser.word_after("games on ")).0;
    game.play(50, &["STRIKE_SILENT", "<img src=x>"]);
    let page = rendered(&address, 1500);
    assert!(page.contains("<span>Play Strike</span>") && page.contains("%</b>"), "{page}");
    assert!(page.contains("&lt;img src=x&gt;") && !page.contains("<img"), "{page}");
    assert!(page.contains(r#"role="alert" hidden"#), "{page}");
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_the_page_follows_the_game_and_says_when_the_program_has_gone() {
    let adviser = Process::start(&format!("play {MODEL} {ADVISE} --source listen:127.0.0.1:0"));
    let address = adviser.word_after("also on http://");
    let mut game = support::Game::join(&adviser.word_after("games on ")).0;
    // Passes the page's requests on. The game moves at its second look, and is gone after that.
    let relay = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let front = relay.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        let mut looks = 0;
        for mut stream in relay.incoming().map(|it| std::io::BufReader::new(it.unwrap())) {
            let Some((route, _)) = crate::mods::wire::request(&mut stream) else { continue };
            let path = route.trim_start_matches("GET ");
            looks += usize::from(path == "/advice.json");
            if looks == 2 {
                game.ask(json!({"type": "run_over", "won": false, "floor": 9}));
                advice_with(&address, "floor 9");
            }
            if looks <= 2 {
                let (head, body) = reply(&address, path);
                std::io::Write::write_all(
                    stream.get_mut(),
                    format!("{head}\r\n\r\n{body}").as_bytes(),
                )
                .unwrap();
            }
        }
    });
    let page = rendered(&front, 1500);
    assert!(page.contains(">The run is lost on floor 9.</h1>"), "{page}");
    assert!(page.contains(r#"role="alert">Deckhand is not answering"#), "{page}");
}
