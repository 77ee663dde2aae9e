//! Potions on the game socket.

use std::io::Write;
use std::net::TcpListener;

use deckhand_actor::source::socket::client::SimClient;
use deckhand_actor::source::socket::{self};
use deckhand_envs::sts2::Bridge;
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::potion::{Move, PotionUse};
use deckhand_games::sts2::protocol::{Action, Answer, Request};
use serde_json::{Value, json};

use crate::support::*;

fn decision(potions: Value, potion_use: Value) -> Value {
    let (mut state, legal) = (state(50, &["A"]), json!([potion_use, {"type": "end_turn"}]));
    state["potions"] = potions;
    json!({"type": "decision", "id": 7, "state": state, "legal_actions": legal})
}

fn fire() -> Value {
    json!([{"id": "BLOCK_POTION"}, {"id": "potion.fire_potion"}])
}

fn throw(potion: impl Into<Value>, target: impl Into<Value>) -> Value {
    json!({"type": "use_potion", "potion_idx": potion.into(), "target_idx": target.into()})
}

#[test]
fn a_use_is_answered_as_it_was_offered() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut game = Game::connect(&listener.local_addr().unwrap().to_string());
    let mut offered = throw(1.0, 0);
    offered["slot"] = 4.into();
    let hello = json!({"type": "hello", "protocol": 1, "game": "sts2"});
    let (with, without) = (decision(fire(), offered.clone()), decision(Value::Null, throw(1, 0)));
    write!(game.0.get_mut(), "{hello}\n{with}\n{without}\n").unwrap();

    let mut bridge = socket::greet(listener.accept().unwrap().0, PATIENCE).unwrap();
    let Request::Decision(asked) = bridge.receive().unwrap() else { panic!() };
    let (belt, potion) = (bridge.belt(), PotionUse { potion_idx: 1, target_idx: 0 });
    assert_eq!(belt, socket::belt(&with).unwrap());
    assert_eq!(belt.potions, ["BLOCK_POTION", "FIRE_POTION"]);
    assert_eq!((asked.legal_actions, belt.uses), (vec![Action::EndTurn], vec![potion]));
    assert!(bridge.use_potion(PotionUse { potion_idx: 0, target_idx: -1 }).is_err());
    bridge.use_potion(potion).unwrap();
    offered["id"] = 7.into();
    assert_eq!(game.receive(), Some(offered));

    let Request::Decision(asked) = bridge.receive().unwrap() else { panic!() };
    assert_eq!((asked.legal_actions[0], bridge.belt()), (Action::Unsupported, Default::default()));
}

#[test]
fn faulty_potions_are_named_and_a_model_without_potion_moves_uses_none() {
    let model = shipped("sts2-silent");
    let player = Process::start(&format!("play {model} --source listen:127.0.0.1:0"));
    let mut game = Game::join(&player.word_after("games on ")).0;
    let with_actions = |actions: Value| {
        let mut message = decision(fire(), Value::Null);
        message["legal_actions"] = actions;
        message
    };
    for (message, naming) in [
        (decision(fire(), throw(2, 0)), "legal_actions[0].potion_idx: 2 is outside 2 potions"),
        (decision(fire(), throw(-1, 0)), "legal_actions[0].potion_idx: -1"),
        (decision(fire(), throw("one", 0)), "legal_actions[0].potion_idx"),
        (decision(fire(), throw(1e30, 0)), "legal_actions[0].potion_idx"),
        (decision(fire(), throw(1, 1)), "legal_actions[0].target_idx: 1 is outside 1 enemies"),
        (decision(json!([]), throw(0, 0)), "outside 0 potions"),
        (decision(json!([{}]), throw(0, 0)), "state.potions[0].id"),
        (decision(json!(3), throw(0, 0)), "state.potions"),
        (decision(json!(vec![json!({"id": "A"}); 11]), throw(0, 0)), "limit of 10"),
        (with_actions(json!(vec![throw(0, 0); 129])), "limit of 128"),
        (with_actions(json!([throw(0, 0), {"type": "play", "card_idx": 5}])), "[1].card_idx"),
    ] {
        let reply = game.ask(message);
        assert!(reply["message"].as_str().is_some_and(|text| text.contains(naming)), "{reply}");
    }
    for message in [
        decision(fire(), throw(1, 0)),
        decision(Value::Null, throw(9, 0)),
        decision(json!("of its own design"), json!({"type": "use_potion", "slot": 0})),
    ] {
        assert_eq!(game.ask(message), json!({"type": "end_turn", "id": 7}));
    }
}

#[test]
fn the_simulator_offers_its_potions_over_the_socket() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let client = SimClient { address, episodes: Some(1), patience: PATIENCE };
    let playing =
        std::thread::spawn(|| tokio::runtime::Runtime::new().unwrap().block_on(client.run(1)));
    let mut bridge = socket::greet(listener.accept().unwrap().0, PATIENCE).unwrap();
    let potions = ["FAIRY_IN_A_BOTTLE", "FIRE_POTION", "SKILL_POTION", "GAMBLERS_BREW"];
    let fight = setup("KNOWLEDGE_DEMON_BOSS", &["DASH@SHARP:9+"; 6], &potions);
    bridge.reset(&fight).unwrap();
    let mut twin = Combat::new(&fight).unwrap();
    loop {
        let request = bridge.receive().unwrap();
        assert_eq!(request, twin.request());
        let chosen: Move = match (request, twin.potion_uses().first()) {
            (Request::Result(_), _) => break,
            (_, Some(&potion)) => potion.into(),
            (Request::Choice(_), _) => Answer::Choose(vec![0]).into(),
            (Request::Decision(it), _) => Answer::Act(*it.legal_actions.last().unwrap()).into(),
        };
        assert_eq!(bridge.belt(), twin.belt());
        twin.make(&chosen).unwrap();
        match chosen {
            Move::Answer(answer) => bridge.answer(&answer).unwrap(),
            Move::Potion(potion) => bridge.use_potion(potion).unwrap(),
        }
    }
    assert!(twin.belt().potions.len() <= 1);
    bridge.reset(&fight).unwrap();
    playing.join().unwrap().unwrap();
}
