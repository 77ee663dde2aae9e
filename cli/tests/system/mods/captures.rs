//! Traffic captured from the real game.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use deckhand_actor::source::mods::Format::{self, Agent, Mcp, Tcp};
use deckhand_common::explain::Position;
use deckhand_games::sts2::protocol::{Action, Answer, Purpose};
use deckhand_games::sts2::{Combat, Curriculum, lookup};
use serde_json::Value;

use crate::support::*;

fn folder(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("DECKHAND_REFERENCE_DIR").unwrap()).join("sts2/captures").join(name)
}

fn captures() -> Vec<(Format, Value)> {
    let folders = [
        (Agent, "sts2-agent"),
        (Tcp, "tcp-bridge"),
        (Mcp, "sts2mcp/silent"),
        (Mcp, "sts2mcp/combat"),
        (Mcp, "sts2mcp/traces"),
    ];
    let mut all = Vec::new();
    for (format, name) in folders {
        let files = fs::read_dir(folder(name)).unwrap().map(|entry| entry.unwrap().path());
        for file in files.filter(|file| file.extension().is_some_and(|end| end != "txt")) {
            for value in
                serde_json::Deserializer::from_slice(&fs::read(file).unwrap()).into_iter::<Value>()
            {
                let value = value.unwrap();
                let entries = value["trace"].as_array().cloned().unwrap_or(vec![value]);
                all.extend(
                    entries
                        .into_iter()
                        .map(|entry| (format, entry.get("raw_state").cloned().unwrap_or(entry))),
                );
            }
        }
    }
    all
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The plays that the game offered, as a card and a place among the living; `None` if it offered
/// no turn.
fn offered(format: Format, raw: &Value) -> Option<BTreeSet<(usize, i32)>> {
    let (is_turn, hand, enemies) = match format {
        Agent => (
            list(&raw["available_actions"]).contains(&"end_turn".into()),
            &raw["combat"]["hand"],
            &raw["combat"]["enemies"],
        ),
        Mcp => (
            raw["battle"]["is_play_phase"] == true && raw["hand_select"].is_null(),
            &raw["player"]["hand"],
            &raw["battle"]["enemies"],
        ),
        _ => (raw["type"] == "combat_action", &raw["hand"], &raw["enemies"]),
    };
    let living: Vec<_> = list(enemies).iter().filter(|enemy| enemy["is_alive"] != false).collect();
    let mut plays = BTreeSet::new();
    for (at, card) in list(hand)
        .iter()
        .enumerate()
        .filter(|(_, c)| c["playable"] == true || c["can_play"] == true)
    {
        if card["target_type"] != "AnyEnemy" && card["target"] != "AnyEnemy" {
            plays.insert((at, -1));
            continue;
        }
        let is_valid = |enemy: &Value| {
            format != Agent || list(&card["valid_target_indices"]).contains(&enemy["index"])
        };
        plays.extend(
            (0..).zip(&living).filter(|(_, enemy)| is_valid(enemy)).map(|(place, _)| (at, place)),
        );
    }
    is_turn.then_some(plays)
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn every_capture_translates_with_the_moves_that_the_game_offered() {
    let [mut turns, mut waits, mut prompts, mut rewards, mut others] = [0; 5];
    for (format, raw) in captures() {
        let kind = raw["type"].as_str().or(raw["state_type"].as_str()).unwrap_or_default();
        match (format.position(&raw), offered(format, &raw)) {
            (Ok(Position::Asking(question)), Some(plays)) => {
                let play = |(card_idx, target_idx)| Action::Play { card_idx, target_idx };
                let expected: Vec<_> = [Action::EndTurn]
                    .into_iter()
                    .chain(plays.into_iter().map(play))
                    .map(Answer::Act)
                    .collect();
                assert_eq!(
                    (0..question.options()).map(|at| question.answer(&[at])).collect::<Vec<_>>(),
                    expected
                );
                let belt = format.belt(&raw).unwrap();
                let listed = [&raw["run"], &raw["player"], &raw].map(|it| list(&it["potions"]));
                let usable = listed.concat().into_iter().filter(|potion| {
                    potion["can_use"] == true || potion["can_use_in_combat"] == true
                });
                let used: BTreeSet<_> = belt.uses.iter().map(|each| each.potion_idx).collect();
                assert!(used.len() == usable.count() || question.state.enemies.is_empty(), "{raw}");
                assert!(belt.potions.iter().all(|id| lookup::potion_aim(id).is_some()), "{belt:?}");
                turns += 1;
            }
            (Ok(Position::Waiting(_)), None) => waits += 1,
            (Ok(Position::Asking(question)), None) => {
                assert_eq!(question.purpose() == Some(Purpose::Reward), kind == "card_reward");
                assert_eq!(question.purpose() == Some(Purpose::Discard), kind == "hand_select");
                *(if kind == "card_reward" { &mut rewards } else { &mut prompts }) += 1;
            }
            (Err(error), None) if error.to_string().contains("not a fight") => {
                assert!(
                    raw["combat"].is_null()
                        && raw["battle"].is_null()
                        && !kind.starts_with("card_")
                );
                others += 1;
            }
            (result, _) => panic!("{format}: {:?} for {raw}", result.err()),
        }
    }
    println!(
        "{turns} turns, {waits} in between, {prompts} prompts, {rewards} rewards, {others} other screens"
    );
    assert!([turns, waits, prompts, rewards, others].iter().all(|&count| count > 0));
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn act_1_monsters_open_exactly_as_in_the_simulator() {
    let template = Curriculum::parse(Curriculum::BUILT_IN).unwrap().setup(0, 0, None).unwrap();
    let (mut known, mut openings) = (HashSet::new(), HashSet::new());
    for (encounter, seed) in
        Combat::encounters().flat_map(|id| (0..900).map(move |seed| (id, seed)))
    {
        let (encounter, ascension) = (encounter.into(), [0, 8, 10][seed as usize % 3]);
        let setup = deckhand_games::sts2::protocol::Setup {
            encounter,
            ascension,
            seed,
            ..template.clone()
        };
        for enemy in Combat::new(&setup).unwrap().state().enemies {
            openings.insert(format!("{enemy:?}"));
            known.insert(enemy.id);
        }
    }
    let mut compared = Vec::new();
    for (format, raw) in captures() {
        let Ok(Position::Asking(question)) = format.position(&raw) else { continue };
        let (state, player) = (&question.state, &question.state.player);
        if state.turn == 1
            && player.energy >= player.max_energy
            && state.discard_size.unwrap_or(0) == 0
        {
            let untouched =
                state.enemies.iter().filter(|e| known.contains(&e.id) && e.hp == e.max_hp);
            for enemy in untouched {
                assert!(openings.contains(&format!("{enemy:?}")), "{format}: {enemy:?}");
                compared.push(enemy.id.clone());
            }
        }
    }
    println!(
        "{} openings of {} monsters",
        compared.len(),
        compared.iter().collect::<HashSet<_>>().len()
    );
    assert!(compared.len() > 30);
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn explain_takes_a_turn_a_prompt_a_reward_and_a_whole_reply() {
    let run = Run::trained();
    let explain =
        |file: &str, format| format!("explain {run} {} --format {format}", folder(file).display());
    for (file, kinds) in [
        ("combat_turn1", "play end_turn"),
        ("hand_select_discard", "choose"),
        ("card_reward", "choose"),
    ] {
        let report = json(&explain(&format!("sts2mcp/silent/{file}.json"), Mcp));
        assert!(
            kinds.contains(report["action"]["type"].as_str().unwrap())
                && list(&report["legal"]).len() >= 3
        );
    }
    fails(&explain("sts2-agent/envelope_shop_state.json", Agent), "the `SHOP` screen");
}
