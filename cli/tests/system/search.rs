//! `--search` on each command, and against games on the socket.

use deckhand_actor::episode::Agent;
use deckhand_actor::evaluate::{Contestant, EvalPlan};
use deckhand_common::model::{Model, Objective};
use deckhand_common::snapshot::Snapshot;
use deckhand_core::rules::Rules;
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::protocol::{Answer, Request};
use deckhand_games::sts2::state::State;
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn eval_pairs_search_with_the_network_alone_and_times_it() {
    let args = "eval silent --suite elite --episodes 150";
    let report = json(&format!("{args} --search 32 --versus silent --versus-search 0"));
    assert!(report["difference"]["mean_hp_lost_ci95"][1].as_f64() < Some(-0.3), "{report}");
    assert_eq!((&report["search"], &report["versus"]["search"]), (&json!(32), &json!(0)));
    assert!(report["ms_per_decision"].as_f64() > Some(0.0));
    assert!(report["slowest_decision_ms"].as_f64() > report["ms_per_decision"].as_f64());

    let plain = json(args);
    assert_eq!(
        (&plain["encounters"], &plain["ms_per_decision"]),
        (&report["versus"]["encounters"], &Value::Null)
    );
    let same = json("eval silent --episodes 6 --search 8 --versus silent");
    assert_eq!(same["encounters"], same["versus"]["encounters"]);
    assert!(log_of("eval greedy --episodes 1 --search 8").contains("--search does nothing"));
    fails("eval silent --search 100001", "100000");
}

#[test]
fn the_number_of_threads_changes_no_result() {
    let (model, rules) = (Model::load("silent".as_ref()).unwrap(), Rules::default());
    let plan =
        EvalPlan { game: model.game, rules: &rules, stage: 12, suite: None, seed: 3, episodes: 24 };
    let agent = Agent::new(Snapshot { lineage: 0, model, stage: 0, rules: rules.clone() }).unwrap();
    let player =
        Contestant::Model(agent.with_search(Objective::default().search_settings(16)).into());
    let [one, five] =
        [1, 5].map(|threads| plan.play(&player, None, threads, &Default::default()).unwrap());
    assert_eq!(one.rewards(), five.rewards());
}

#[test]
fn search_wins_at_beasty_bar_and_plays_dominion_and_whole_acts() {
    let report = json("eval beasty-bar --opponent beasty-bar --search 48 --episodes 150");
    assert!(
        report["wins"].as_f64().unwrap() > 1.5 * report["losses"].as_f64().unwrap(),
        "{report}"
    );
    assert_eq!(json("eval dominion --search 8 --episodes 4")["unfinished"], 0);
    assert_eq!(json("eval silent --draft --search 2 --episodes 2")["unfinished"], 0);
}

#[test]
fn play_searches_unless_told_not_to_and_plays_as_eval_does() {
    let play = |flags: &str| succeeds(&format!("play silent --seed 4 --episodes 4 {flags}"));
    assert_eq!(play(""), play("--search 256"));
    assert_ne!(play("--search 16"), play("--search 0"));
    for search in [0, 16] {
        let shown = play(&format!("--search {search}"));
        let lost =
            shown.lines().filter_map(|line| line.strip_suffix(" HP lost.")?.rsplit(' ').next());
        let total: f64 = lost.map(|hp| hp.parse::<f64>().unwrap()).sum();
        let report = json(&format!("eval silent --seed 4 --episodes 4 --search {search}"));
        assert_eq!(report["mean_hp_lost"], total / 4.0);
    }
}

#[test]
fn record_writes_the_moves_of_the_search() {
    let run = Run::new();
    let [one, again, alone] = [("one", 16), ("again", 16), ("alone", 0)].map(|(name, search)| {
        succeeds(&format!("record silent --episodes 3 --search {search} --out {run}/{name}"));
        let bytes = std::fs::read(run.path(name)).unwrap();
        integers(&safetensors::SafeTensors::deserialize(&bytes).unwrap(), "actions")
    });
    assert!(one == again && one != alone);
}

#[test]
fn a_model_that_states_no_objective_searches_with_its_runs_settings_or_the_defaults() {
    let run = Run::new();
    run.write("model.safetensors", Model::load("silent".as_ref()).unwrap().to_bytes().unwrap());
    assert_eq!(Objective::load(&run.path("model.safetensors")).unwrap(), None);
    let play = |model: &str| succeeds(&format!("play {model} --seed 1 --advise --search 8"));
    let by_default = play(&run.to_string());
    run.write(
        "config.toml",
        "gamma = 0.999\nreward_hp_lost = -3\nreward_hp_left = 0\nreward_turn = -0.004",
    );
    assert!(play(&run.to_string()) == play("silent") && by_default != play("silent"));
}

/// Two Strikes and a Neutralize are 15 damage.
fn decision(enemy_hp: i32) -> Value {
    let card = |(id, cost)| json!({"id": id, "cost": cost});
    let hand =
        [("DEFEND_SILENT", 1), ("STRIKE_SILENT", 1), ("STRIKE_SILENT", 1), ("NEUTRALIZE", 0)];
    let play = |(card, target)| json!({"type": "play", "card_idx": card, "target_idx": target});
    let mut legal = Vec::from([(0, -1), (1, 0), (2, 0), (3, 0)].map(play));
    legal.push(json!({"type": "end_turn"}));
    json!({"type": "decision", "id": 1, "legal_actions": legal, "state": {
        "turn": 1, "player": {"hp": 40, "max_hp": 70, "energy": 2, "max_energy": 3},
        "hand": hand.map(card), "draw_pile": ["STRIKE_SILENT+", "DEFEND_SILENT", "SURVIVOR", "DASH", "SLICE"],
        "enemies": [{"id": "NIBBIT", "hp": enemy_hp, "max_hp": 44, "intends_attack": true, "intent_damage": 12}],
    }})
}

#[test]
fn explain_gives_lines_in_names_with_their_hp_and_says_which_kills() {
    let run = Run::new();
    let explain = |message: &Value, flags: &str| {
        format!("explain silent {} {flags}", run.write("state.json", message.to_string()))
    };
    let text = succeeds(&explain(&decision(15), ""));
    let first = text.split("\n  1. ").nth(1).unwrap().split("\n  2. ").next().unwrap();
    assert!(
        first.contains("Strike at Nibbit")
            && first.contains("A kill")
            && first.contains("lose 0.0 HP"),
        "{text}"
    );

    let report = json(&explain(&decision(16), "--search 200"));
    let lines = report["search"]["lines"].as_array().unwrap();
    assert_eq!((lines.len(), &report["action"]), (3, &report["search"]["action"]));
    for line in lines {
        let plays = |card| line["moves"].to_string().contains(card);
        let hit = if plays("Neutralize") { 9.0 } else { 12.0 };
        assert_eq!(line["hp_lost"], if plays("Defend") { hit - 5.0 } else { hit }, "{line}");
        assert_eq!(line["wins"], false);
    }

    let alone = json(&explain(&decision(16), "--search 0"));
    assert_eq!(
        (&alone["search"], &alone["action"]),
        (&Value::Null, &json(&explain(&decision(16), ""))["action"])
    );
    for (place, named) in
        [("/hand/0/id", "card"), ("/enemies/0/id", "monster"), ("/draw_pile/0", "card")]
    {
        let mut odd = decision(15);
        *odd["state"].pointer_mut(place).unwrap() = json!("ODD\u{1b}");
        let text = succeeds(&explain(&odd, "--search 50"));
        assert!(
            text.contains(&format!("does not know the {named} ODD")) && !text.contains('\u{1b}'),
            "{text}"
        );
        assert_eq!(
            json(&explain(&odd, "--search 50"))["action"],
            json(&explain(&odd, "--search 0"))["action"]
        );
    }
}

#[test]
fn advice_claims_no_more_than_the_state_allows() {
    let run = Run::new();
    let first_line = |enemy_hp, change: fn(&mut Value)| {
        let mut message = decision(enemy_hp);
        change(&mut message);
        let text =
            succeeds(&format!("explain silent {}", run.write("state.json", message.to_string())));
        let (advice, rest) = text.split_once("\n  1. ").unwrap();
        assert!(advice.ends_with("Best lines for this turn:"));
        format!("{}{}", rest.split("\n  2. ").next().unwrap(), rest.lines().last().unwrap())
    };
    let has = |text: String, part: &str| assert!(text.contains(part), "no `{part}` in {text}");
    let unoffered =
        first_line(15, |it| drop(it["legal_actions"].as_array_mut().unwrap().remove(3)));
    assert!(!unoffered.contains("Neutralize") && !unoffered.contains("kill"), "{unoffered}");
    has(first_line(30, |it| it["state"]["player"]["hp"] = json!(2)), "You die this turn");
    let odd = first_line(15, |it| {
        it["state"]["enemies"][0]["powers"] = json!([{"id": "ODD", "amount": 1}])
    });
    has(odd.clone(), "Should be a kill");
    has(odd, "may be wrong about ODD");
    let twins = |it: &mut Value| {
        let enemies = it["state"]["enemies"].as_array_mut().unwrap();
        enemies.push(enemies[0].clone());
        enemies[1]["hp"] = json!(3);
        let play = |card| json!({"type": "play", "card_idx": card, "target_idx": 1});
        it["legal_actions"].as_array_mut().unwrap().extend([1, 2, 3].map(play));
    };
    has(first_line(44, twins), "Kills Nibbit #2 (3 HP)");
}

#[test]
fn a_planned_discard_is_the_same_card_however_the_game_lists_the_options() {
    let player = Process::start("play silent --source listen:127.0.0.1:0");
    let (mut game, _) = Game::join(&player.word_after("games on "));
    let card = |id: &str| json!({"id": id, "cost": 1});
    for places in [&[0, 1, 2][..], &[2, 1, 0], &[2, 0]] {
        let mut state = decision(6)["state"].take();
        state["hand"] = json!(["SURVIVOR", "WOUND", "DAZED", "FLICK_FLACK"].map(card));
        state["player"]["energy"] = json!(1);
        let legal = json!([{"type": "end_turn"}, {"type": "play", "card_idx": 0}]);
        let reply =
            game.ask(json!({"type": "decision", "id": 1, "state": state, "legal_actions": legal}));
        assert_eq!(reply["card_idx"], 0);
        state["hand"].as_array_mut().unwrap().remove(0);
        let option = |&place: &usize| json!({"id": state["hand"][place]["id"], "hand_idx": place});
        let reply = game.ask(json!({
            "type": "choice", "id": 2, "purpose": "discard", "state": state, "min_select": 1,
            "max_select": 1, "options": Vec::from_iter(places.iter().map(option)),
        }));
        // Flick-Flack is Sly, and kills.
        assert_eq!(places[reply["indices"][0].as_u64().unwrap() as usize], 2);
        game.finish("win", 40);
    }
}

/// Plays the elites as its own fights, over the socket. `start` deals each, and `show` turns its
/// state into the one that is sent. Returns the HP lost in each, and the log.
fn play_elites(search: u32, start: fn(u64) -> Combat, show: fn(&mut State)) -> (Vec<i32>, String) {
    let player = Process::start(&format!(
        "play silent --seed 0 --search {search} --source listen:127.0.0.1:0"
    ));
    let (mut game, _) = Game::join(&player.word_after("games on "));
    let mut fight = |number| {
        let mut combat = start(number);
        let first_hp = combat.vitals().hp;
        loop {
            let mut request = combat.request();
            match &mut request {
                Request::Decision(decision) => show(&mut decision.state),
                Request::Choice(choice) => show(&mut choice.state),
                Request::Result(_) => {}
            }
            let mut message = json!(request);
            message["id"] = json!(1);
            let reply = game.ask(message);
            let answer = match reply["type"].as_str().unwrap() {
                "reset" => return first_hp - combat.vitals().hp,
                "choose" => {
                    Answer::Choose(serde_json::from_value(reply["indices"].clone()).unwrap())
                }
                _ => Answer::Act(serde_json::from_value(reply).unwrap()),
            };
            combat.answer(&answer).unwrap();
        }
    };
    ((1..=Elites::get().fights as u64).map(&mut fight).collect(), player.stop())
}

#[test]
fn search_keeps_its_gain_over_the_socket() {
    let start = |number| Combat::new(&elite(number)).unwrap();
    let terse = |state: &mut State| {
        hide_upgrades(state);
        let p = &mut state.player;
        (p.attacks_played, p.skills_played, p.powers_played) = (0, 0, 0);
    };
    let whole: fn(&mut State) = |_| {};
    for (name, show) in [("socket", whole), ("terse socket", terse)] {
        Elites::get().check_gain(name, |search| {
            let (hp_lost, log) = play_elites(search, start, show);
            assert!(!log.contains("without search"), "{log}");
            hp_lost
        });
    }
}

/// A relic and a power that the game does not show stand for a patch: every Strike deals 3 more,
/// and each hit of the first monsters 2 more.
#[test]
fn search_helps_in_a_patched_game_and_names_what_no_longer_matches() {
    let start = |number| {
        let mut setup = elite(number);
        setup.relics.retain(|id| id != "STRIKE_DUMMY");
        setup.relics.push("STRIKE_DUMMY".into());
        let mut combat = Combat::new(&setup).unwrap();
        for (at, enemy) in combat.state().enemies.iter().enumerate() {
            combat.force_power(Some(at), "STRENGTH", enemy.strength as i16 + 2).unwrap();
        }
        combat
    };
    let show = |state: &mut State| {
        state.relics.pop();
        state
            .enemies
            .iter_mut()
            .filter(|enemy| enemy.id != "WRIGGLER")
            .for_each(|enemy| enemy.strength -= 2);
    };
    let [(alone, quiet), (searching, log)] =
        [0, Elites::SEARCH].map(|search| play_elites(search, start, show));
    let [alone, searching] = [alone, searching].map(|lost| Elites::get().mean(&lost));
    println!("patched: {searching:.2} HP, against {alone:.2} alone\n{log}");
    assert!(searching < alone && !quiet.contains("match the simulator"));
    for id in ["STRIKE_SILENT", "BYRDONIS"] {
        assert_eq!(log.matches(&format!("{id} does not match the simulator")).count(), 1, "{log}");
        assert!(log.contains(&format!("{id} did not match the simulator in ")), "{log}");
    }
    assert!(!log.contains("DEFEND_SILENT"), "{log}");
}

#[test]
fn a_game_of_unknown_things_is_answered_and_told_of_once() {
    let player = Process::start("play silent --source listen:127.0.0.1:0");
    let (mut game, _) = Game::join(&player.word_after("games on "));
    for _ in 0..3 {
        game.play(30, &["STRIKE_SILENT", "DEFEND_SILENT"]);
        game.choose("discard", 30, &["STRIKE_SILENT", "DEFEND_SILENT"], [1, 1]);
    }
    assert_eq!(
        player.stop().matches("the simulator does not know the monster TOY_GOLEM").count(),
        1
    );
}
