mod later_acts;

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{formats, judge, replay};
use crate::report::Report;
use crate::text;

fn nibbit(hp: i32, block: i32, powers: &[&str], intents: Value) -> Value {
    json!([{
        "id": "NIBBIT", "hp": hp, "max_hp": 43, "block": block, "powers": powers,
        "intents": intents,
    }])
}

fn hit(card: &str, mut change: Value) -> Value {
    change["enemy_id"] = json!("NIBBIT");
    json!({
        "event_type": "card_play", "source": card, "target": "Nibbit[0]", "enemy_deltas": [change],
    })
}

fn guard(card: &str, block: i32) -> Value {
    json!({"event_type": "card_play", "source": card, "block": block})
}

/// A Nibbit butts while Weak, slices, and dies before it can hiss. Backflip draws the Slice.
fn fight() -> Value {
    let end_turn = json!({"event_type": "end_turn", "source": "turn_end"});
    let attack = |damage| json!({"intent_type": "Attack", "damage": damage, "hits": 1});
    json!({
        "run": 0, "ascension": 0, "won": true, "hp_before": 50, "hp_after": 46, "max_hp": 70,
        "deck": ["Strike", "Defend", "Backflip", "Slice", "Sucker Punch+", "Predator", "Dash"],
        "relics": ["Ring of the Snake", "Strawberry"],
        "rounds": [{
            "round": 1, "hp_start": 50, "hp_end": 46, "block_before": 0, "powers": {},
            "hand": ["Sucker Punch+", "Defend", "Strike"],
            "enemies": nibbit(43, 0, &[], json!([attack(12)])),
            "events": [
                hit("Sucker Punch+", json!({"hp": -10, "powers_changed": ["+Weak(2)"]})),
                guard("Defend", 5),
                end_turn,
            ],
        }, {
            "round": 2, "hp_start": 46, "hp_end": 46, "block_before": 5, "powers": {},
            "hand": ["Backflip", "Defend", "Strike"],
            "enemies": nibbit(33, 0, &["Weak(1)"], json!([attack(4), {"intent_type": "Defend"}])),
            "events": [
                guard("Backflip", 5),
                hit("Slice", json!({"hp": -6})),
                hit("Strike", json!({"hp": -6})),
                guard("Defend", 5),
                end_turn,
            ],
        }, {
            "round": 3, "hp_start": 46, "hp_end": 46, "block_before": 0, "powers": {},
            "hand": ["Backstab+", "Assassinate+"],
            "enemies": nibbit(21, 5, &[], json!([{"intent_type": "Buff"}])),
            "events": [
                hit("Backstab+", json!({"hp": -10, "block": -5})),
                hit("Assassinate+", json!({"died": true})),
            ],
        }],
    })
}

fn edited(edits: &[(&str, Value)]) -> Value {
    let mut fight = fight();
    for (pointer, value) in edits {
        *fight.pointer_mut(pointer).expect(pointer) = value.clone();
    }
    fight
}

fn check(content: &str) -> Report {
    judge(&formats::parse(content).unwrap())
}

fn counts(report: &Report) -> (usize, usize, usize) {
    (report.checked, report.agreed, report.skipped())
}

#[test]
fn a_faithful_recording_agrees() {
    assert_eq!(check(&fight().to_string()).to_string(), r#"{"checked":3,"agreed":3,"skipped":0}"#);
}

#[test]
fn every_altered_number_disagrees() {
    for (pointer, value) in [
        ("/won", json!(false)),
        ("/hp_before", json!(49)),
        ("/hp_after", json!(45)),
        ("/rounds/0/hp_start", json!(51)),
        ("/rounds/0/hp_end", json!(47)),
        ("/rounds/0/block_before", json!(5)),
        ("/rounds/0/enemies/0/max_hp", json!(47)),
        ("/rounds/0/enemies/0/intents/0/damage", json!(13)),
        ("/rounds/0/events/0/enemy_deltas/0/hp", json!(-11)),
        ("/rounds/0/events/0/enemy_deltas/0/powers_changed/0", json!("+Weak(3)")),
        ("/rounds/1/block_before", json!(6)),
        ("/rounds/1/powers", json!({"FRAIL_POWER": 1})),
        ("/rounds/1/enemies/0/hp", json!(32)),
        ("/rounds/1/enemies/0/powers/0", json!("Weak(2)")),
        ("/rounds/1/enemies/0/intents/0/hits", json!(2)),
        ("/rounds/1/events/3/block", json!(10)),
        ("/rounds/2/enemies/0/block", json!(4)),
        ("/rounds/2/enemies/0/hp", json!(i32::MIN)),
        // A move that the Nibbit has, out of turn.
        ("/rounds/2/enemies/0/intents/0", json!({"intent_type": "Attack", "damage": 12})),
    ] {
        let report = check(&edited(&[(pointer, value)]).to_string());
        assert!(report.checked == 3 && report.agreed < 3, "{pointer}: {report}");
    }
}

#[test]
fn a_wrong_round_is_named_and_does_not_spoil_the_next() {
    let report = check(&edited(&[("/rounds/0/events/1/block", json!(6))]).to_string());
    assert_eq!(counts(&report), (3, 2, 0));
    let expected = "disagrees: line 1, round 1: playing DEFEND_SILENT: change in player block: \
                    recorded 6, simulated 5";
    assert_eq!(report.findings, [expected]);
}

#[test]
fn each_rule_skips_only_its_rounds() {
    let potion = json!({"event_type": "potion_use", "source": "Blood Potion"});
    for (rule, skipped, pointer, value) in [
        ("potion not simulated", 1, "/rounds/0/events/1", potion),
        ("card outside the pool", 1, "/rounds/1/events/1/source", json!("Bash")),
        ("patched since", 1, "/rounds/1/events/1/source", json!("Flick-Flack")),
        ("power not simulated", 1, "/rounds/0/powers", json!({"DOOM_POWER": 1})),
        ("relic not simulated", 3, "/relics/1", json!("Brimstone")),
        ("relic not simulated", 1, "/relics/1", json!("Burning Blood")),
        ("unrecorded relic state", 3, "/relics/1", json!("The Abacus")),
        ("incomplete record", 1, "/rounds/2/events", json!([])),
        ("unrecorded draw", 1, "/deck/0", json!("Decay")),
        ("unrecorded choice", 1, "/rounds/1/events/3", guard("Survivor", 8)),
        ("fight not simulated", 3, "/ascension", json!(11)),
    ] {
        let mut fight = edited(&[(pointer, value)]);
        fight["rounds"][1]["hand"].as_array_mut().unwrap().push(json!("Survivor"));
        let report = check(&fight.to_string());
        assert_eq!(counts(&report), (3 - skipped, 3 - skipped, skipped), "{pointer}: {report}");
        assert_eq!(Vec::from_iter(report.skips.into_keys()), [rule]);
    }
}

#[test]
fn a_doubled_card_is_assumed_only_if_it_explains_two_rounds() {
    let once = edited(&[("/rounds/1/events/3/block", json!(10))]);
    assert_eq!(counts(&check(&once.to_string())), (3, 2, 0));
    let report = check(&format!("{once}\n{once}"));
    assert_eq!(counts(&report), (6, 6, 0));
    assert!(report.findings[0].starts_with("assumed: "), "{report}");
}

#[test]
fn a_malformed_line_is_reported_with_its_field() {
    let error = |bad: &str| format!("{:#}", formats::parse(bad).unwrap_err());
    for (pointer, value, field) in [
        ("/rounds/1/hp_end", json!("many"), "rounds[1].hp_end"),
        ("/rounds/1/enemies/0/powers/0", json!("Weak(x)"), "rounds[1].enemies[0].powers[0]"),
    ] {
        let message = error(&format!("{}\n\n{}", fight(), edited(&[(pointer, value)])));
        assert!(message.starts_with(&format!("line 3, field `{field}`")), "{message}");
    }
    assert!(error(r#"{"rounds":[]}"#).starts_with("line 1: missing field `ascension`"));
    assert!(error("{}").starts_with("line 1: not a recording"));
    assert_eq!(error("\n"), "the file is empty");
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let clean = format!("{0}\n{0}\n", fight());
    let (expected, crlf) = (check(&clean), clean.replace('\n', "\r\n"));
    for content in [format!("\u{feff}{crlf}"), crlf] {
        let wide = |order: fn(u16) -> [u8; 2]| content.encode_utf16().flat_map(order).collect();
        for bytes in [content.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)]
        {
            assert_eq!(check(&text::decode(&bytes).unwrap()), expected);
        }
    }
    assert_eq!(text::decode(b"{}\n\xff").unwrap_err().to_string(), "line 2: not valid UTF-8 text");
}

#[test]
fn a_run_log_is_checked_play_by_play() {
    let log = |hp| {
        format!(
            "# Ascension: 0\n\
             PlayCard 0 1 # CARD.SLICE (1) || Hand: [Slice+, Defend] Enemies: [Mawler 72/72]\n\
             PlayCard 1 # CARD.DEFEND_SILENT (2) || Hand: [Defend] Enemies: [Mawler {hp}/72]"
        )
    };
    assert_eq!(counts(&check(&log(63))), (1, 1, 0));
    assert_eq!(counts(&check(&log(66))), (1, 0, 0));
}

#[test]
fn a_transcript_follows_enchantments_and_relic_counters() {
    let transcript = |hp: i32| {
        json!({
            "ascension": 9, "max_hp": 70, "enemy_ids": ["MAWLER"], "deck": ["SLICE@GLAM"],
            "combat_relics": ["PEN_NIB"],
            "turns": [{
                "start": {
                    "hp": 30, "pen_nib": 9, "hand": ["SLICE@GLAM"],
                    "enemies": [{"hp": 76, "attack": [5, 2]}],
                },
                "actions": [{"play": "SLICE@GLAM", "target": 0}, {"end_turn": true}],
            }],
            "end": {"hp": 20, "enemies": [{"hp": hp}]},
        })
    };
    assert_eq!(counts(&check(&transcript(58).to_string())), (1, 1, 0));
    assert_eq!(counts(&check(&transcript(64).to_string())), (1, 0, 0));
}

#[test]
fn a_capture_allows_only_moves_that_can_be_rolled() {
    let capture = |next_damage: i32| {
        json!({
            "state_type": "monster", "run": {"floor": 2, "ascension": 0},
            "player": {"hp": 40, "max_hp": 80, "relics": []},
            "battle": {"round": 1, "enemies": [{
                "name": "Mawler", "hp": 72, "max_hp": 72, "block": 0, "status": [],
                "intents": [{"type": "Attack", "label": "4x2"}],
            }]},
            "turn_trace": [{
                "turn": 2, "player_hp": 32,
                "enemies": [{"name": "Mawler", "hp": 72, "intent": [0, next_damage]}],
            }],
        })
    };
    assert_eq!(counts(&check(&capture(14).to_string())), (2, 2, 0));
    // It never claws twice running.
    assert_eq!(counts(&check(&capture(8).to_string())), (2, 1, 0));
}

fn reference(name: &str) -> Report {
    let folder = std::env::var_os("DECKHAND_REFERENCE_DIR").expect("set DECKHAND_REFERENCE_DIR");
    replay(&PathBuf::from(folder).join("sts2/fights").join(name)).unwrap()
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn the_recordings_agree() {
    for (name, checked, skipped) in [
        ("ironclad_encounters_v0.107.1.jsonl", 190, 32),
        ("ironclad_steps.jsonl", 95, 23),
        ("silent_act1_v0.103.1.jsonl", 183, 58),
        ("silent_acts23_v0.103.1.jsonl", 118, 98),
        ("silent_overgrowth_v0.107.1.sts2replay", 35, 0),
        ("silent_run_v0.107.1.sts2replay", 50, 9),
        ("silent_video_prism_v0.111.0.jsonl", 3, 0),
        ("silent_video_v0.111.0.jsonl", 22, 0),
    ] {
        let report = reference(name);
        assert_eq!(counts(&report), (checked, checked, skipped), "{name}: {report}");
    }
}
