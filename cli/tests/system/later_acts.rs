//! The later acts and the `spire` network, from the command line.

use serde_json::json;

use crate::support::*;

fn encounters(report: &serde_json::Value) -> Vec<String> {
    report["encounters"].as_object().unwrap().keys().cloned().collect()
}

#[test]
fn eval_takes_the_fights_and_decks_of_an_act() {
    let eval = |flags: &str| json(&format!("eval random --episodes 40 {flags}"));
    let (second, third) = (eval("--suite elite --act 2"), eval("--suite boss --act 3"));
    assert_eq!(
        encounters(&second),
        ["DECIMILLIPEDE_ELITE", "ENTOMANCER_ELITE", "INFESTED_PRISMS_ELITE"]
    );
    assert_eq!(encounters(&third), ["AEONGLASS_BOSS", "QUEEN_BOSS", "TEST_SUBJECT_BOSS"]);
    assert_eq!([&second["stage"], &second["act"], &third["stage"]], [14, 2, 15]);
    let (usual, first) = (eval("--suite elite"), eval("--suite elite --act 1"));
    assert_eq!((&usual["stage"], &usual["encounters"]), (&json!(12), &first["encounters"]));
    assert_eq!(eval("--suite elite --stage 14")["encounters"], second["encounters"]);
    fails("eval random --suite elite --act 4", "1 to 3");
    fails("eval random --act 2 --stage 3", "stage 3 is not one of Act 2");
    fails("eval silent --act 2 --draft", "only Act 1");
    fails("eval random --game dominion --act 2", "--act");
}

#[test]
fn only_spire_climbs_past_the_first_act_unless_a_stage_is_pinned() {
    for (net, flags, stage) in [("spire", "", 16), ("pair", "", 12), ("pair", "--stage 15", 15)] {
        let (first, second) = (Run::new(), Run::new());
        let train = |flags: String| {
            Process::start(&format!("train {flags} --steps 3000 --http 127.0.0.1:0")).exit(true)
        };
        train(format!("--run {first} --net {net}"));
        train(format!("--run {second} --from {first} {flags}"));
        assert_eq!(second.updates().last().unwrap()["stage"], stage, "{net}");
        if net == "spire" {
            fails(&format!("record {second} --out {second}/played"), "potion moves");
        }
    }
}

#[test]
fn explain_ranks_a_potion_only_for_a_model_that_has_such_moves() {
    let here = Run::new();
    let potion = json!({ "type": "use_potion", "potion_idx": 0, "target_idx": 0 });
    let decision = json!({
        "type": "decision",
        "state": {
            "turn": 1,
            "player": { "hp": 5, "max_hp": 70, "energy": 3, "max_energy": 3 },
            "enemies": [{ "id": "NIBBIT", "hp": 18, "max_hp": 44, "intent_damage": 12, "intends_attack": true }],
            "potions": [{ "id": "FIRE_POTION" }],
        },
        "legal_actions": [{ "type": "end_turn" }, potion],
    });
    std::fs::write(here.path("decision.json"), decision.to_string()).unwrap();
    let explain = |model: &str| json(&format!("explain {model} {here}/decision.json"));
    let (with, without) = (explain("silent-fights"), explain("silent"));
    assert_eq!([&with["action"], &with["search"]["action"]], [&potion; 2]);
    assert_eq!((&with["legal"], &with["left_out"]), (&json!([0, 61]), &json!(0)));
    assert_eq!(
        [&without["action"], &without["search"]["action"]],
        [&json!({ "type": "end_turn" }); 2]
    );
}

#[test]
fn an_act_that_a_runs_curriculum_lacks_comes_from_the_built_in_one() {
    let (here, run) = (Run::new(), Run::new());
    let own = "[player]\nhp = 70\ndeck = ['SLICE']\nrelics = []\n\
               [[stage]]\ndeck_size = [1, 1]\nencounters = ['NIBBITS_WEAK']\n";
    let file = here.write("own.toml", own);
    Process::start(&format!(
        "train --run {run} --curriculum {file} --steps 100 --http 127.0.0.1:0"
    ))
    .exit(true);
    let report = json(&format!("eval {run} --act 3 --episodes 2"));
    assert_eq!((&report["stage"], &report["curriculum"]), (&json!(15), &json!("built-in")));
    fails(&format!("eval random --act 3 --curriculum {file}"), "no stage with `act = 3`");
}
