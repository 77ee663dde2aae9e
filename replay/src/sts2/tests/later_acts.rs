//! Potions, enchantments, patches and the monsters of Acts 2 and 3.

use serde_json::{Value, json};

use super::{check, counts, edited, formats, guard, judge};

fn enemy(id: &str, (hp, max_hp): (i32, i32), powers: &[&str], intents: &[Value]) -> Value {
    json!({"id": id, "hp": hp, "max_hp": max_hp, "block": 0, "powers": powers, "intents": intents})
}

fn attack(damage: i32, hits: i32) -> Value {
    json!({"intent_type": "Attack", "damage": damage, "hits": hits})
}

fn icon(kind: &str) -> Value {
    json!({"intent_type": kind})
}

fn event(kind: &str, source: &str) -> Value {
    json!({"event_type": kind, "source": source})
}

fn end_turn() -> Value {
    event("end_turn", "turn_end")
}

fn aimed(kind: &str, source: &str, target: &str, change: Value) -> Value {
    json!({"event_type": kind, "source": source, "target": target, "enemy_deltas": [change]})
}

fn round(hp: (i32, i32), hand: &[&str], enemies: &[Value], events: &[Value]) -> Value {
    json!({
        "hp_start": hp.0, "hp_end": hp.1, "block_before": 0, "powers": {}, "hand": hand,
        "enemies": enemies, "events": events,
    })
}

/// A last round without events only closes the one before, and is skipped.
fn episode(relics: &[&str], mut rounds: Vec<Value>) -> Value {
    (1..).zip(&mut rounds).for_each(|(number, round)| round["round"] = json!(number));
    json!({
        "ascension": 0, "won": true, "hp_before": rounds[0]["hp_start"], "max_hp": 70,
        "hp_after": rounds[rounds.len() - 1]["hp_end"], "deck": ["Strike", "Defend"],
        "relics": relics, "rounds": rounds,
    })
}

#[track_caller]
fn assert_counts(recording: &Value, expected: (usize, usize, usize)) {
    let report = check(&recording.to_string());
    assert_eq!(counts(&report), expected, "{report}");
}

/// A Mawler claws once, after these events, and is left with this much HP.
fn mawler(relics: &[&str], hand: &[&str], events: &[Value], player: i32, hp: i32) -> Value {
    let before = enemy("MAWLER", (72, 72), &[], &[attack(4, 2)]);
    let after = enemy("MAWLER", (hp, 72), &[], &[attack(14, 1)]);
    let first = round((50, player), hand, &[before], events);
    episode(relics, vec![first, round((player, player), &[], &[after], &[])])
}

fn on_mawler(kind: &str, source: &str, hp: i32) -> Value {
    aimed(kind, source, "Mawler[0]", json!({"enemy_id": "MAWLER", "hp": hp}))
}

#[test]
fn a_potion_is_checked() {
    let fight = |damage: i32| {
        let events = [on_mawler("potion_use", "Fire Potion", -damage), end_turn()];
        mawler(&[], &[], &events, 42, 72 - damage)
    };
    assert_counts(&fight(20), (1, 1, 1));
    assert_counts(&fight(21), (1, 0, 1));
}

#[test]
fn a_card_from_an_offer_or_a_pile_is_played_whether_or_not_its_pick_is_recorded() {
    let (slice, pick) = (on_mawler("card_play", "Slice", -6), event("card_select", "Slice"));
    let offered = [event("potion_use", "Attack Potion"), pick, slice.clone(), end_turn()];
    assert_counts(&mawler(&[], &[], &offered, 42, 66), (1, 1, 1));
    let rolled = [event("potion_use", "Orobic Acid"), slice.clone(), end_turn()];
    assert_counts(&mawler(&[], &[], &rolled, 42, 66), (1, 1, 1));
    let fetched = [event("potion_use", "Droplet of Precognition"), slice, end_turn()];
    assert_counts(&mawler(&[], &["Defend"], &fetched, 42, 66), (1, 1, 1));
}

#[test]
fn a_discard_at_the_start_of_a_turn_sets_off_sly() {
    let mut tools = event("card_play", "Tools of the Trade");
    tools["powers_changed"] = json!(["+Tools of the Trade(1)"]);
    let events = [tools, end_turn(), event("card_select", "Ricochet")];
    let mut fight = mawler(&[], &["Tools of the Trade"], &events, 42, 60);
    fight["rounds"][1]["powers"] = json!({"TOOLS_OF_THE_TRADE_POWER": 1});
    assert_counts(&fight, (1, 1, 1));
}

#[test]
fn the_players_ritual_gives_strength_as_each_turn_ends() {
    let fight = |strength: i32| {
        let mut gift = event("potion_use", "Mazaleth's Gift");
        gift["powers_changed"] = json!(["+Ritual(1)"]);
        let mut fight = mawler(&[], &[], &[gift, end_turn()], 42, 72);
        fight["rounds"][1]["powers"] = json!({"RITUAL_POWER": 1, "STRENGTH_POWER": strength});
        fight
    };
    assert_counts(&fight(1), (1, 1, 1));
    assert_counts(&fight(0), (1, 0, 1));
}

#[test]
fn an_enemys_old_plating_is_translated_down_to_its_last_stack() {
    let fight = |lag: i32| {
        let turn = |turn: i32| {
            let strength = format!("Strength({})", turn / 2 * 4);
            let plating = format!("Plating({})", (8 - turn + lag.min(turn)).max(0));
            let intent = if turn % 2 == 0 { attack(10 + turn * 2, 1) } else { icon("Buff") };
            let mut clam = enemy("SEWER_CLAM", (56, 56), &[&plating, &strength], &[intent]);
            clam["block"] = json!((9 - turn).min(8));
            let hp = |turn: i32| 200 - (0..turn).step_by(2).map(|at| 10 + at * 2).sum::<i32>();
            let events = Vec::from_iter((turn < 9).then(end_turn));
            round((hp(turn), hp(turn + 1)), &[], &[clam], &events)
        };
        let mut fight = episode(&[], (0..10).map(turn).collect());
        fight["max_hp"] = json!(200);
        fight
    };
    assert_counts(&fight(0), (9, 9, 1));
    // The version decides, so today's numbers in an old recording are wrong.
    assert!(check(&fight(1).to_string()).agreed < 9);
}

#[test]
fn a_relic_vouches_for_its_enchantment() {
    let fight = |relic| {
        let mut strike = on_mawler("card_play", "Strike", -6);
        strike["block"] = json!(3);
        mawler(&[relic], &["Strike"], &[strike, end_turn()], 45, 66)
    };
    assert_counts(&fight("Kifuda"), (1, 1, 1));
    assert_counts(&fight("Mango"), (1, 0, 1));
}

#[test]
fn mad_science_may_have_any_rider() {
    let fight = |damage: i32| {
        let events = [on_mawler("card_play", "Mad Science", -damage), end_turn()];
        mawler(&[], &["Mad Science"], &events, 42, 72 - damage)
    };
    assert_counts(&fight(36), (1, 1, 1));
    assert_counts(&fight(24), (1, 0, 1));
}

#[test]
fn an_unlisted_fairy_may_save_the_player() {
    let fight = |hp| {
        let mut fight = mawler(&[], &[], &[end_turn()], hp, 72);
        (fight["hp_before"], fight["rounds"][0]["hp_start"]) = (json!(5), json!(5));
        fight
    };
    assert_counts(&fight(21), (1, 1, 1));
    assert_counts(&fight(20), (1, 0, 1));
}

#[test]
fn the_old_well_laid_plans_only_changes_the_next_hand() {
    let mut plans = event("card_play", "Well-Laid Plans+");
    plans["powers_changed"] = json!(["+Well-Laid Plans(2)"]);
    let events = [plans, end_turn(), event("card_select", "Flick-Flack")];
    let mut fight = mawler(&[], &["Well-Laid Plans+", "Flick-Flack"], &events, 42, 72);
    fight["rounds"][1]["powers"] = json!({"WELL_LAID_PLANS_POWER": 2});
    assert_counts(&fight, (1, 1, 1));
}

#[test]
fn patched_relics_skip_only_where_they_differ() {
    for (relic, skipped) in [("Diamond Diadem", 3), ("Nutritious Soup", 1), ("Pael's Eye", 0)] {
        let report = check(&edited(&[("/relics/1", json!(relic))]).to_string());
        assert_eq!(counts(&report), (3 - skipped, 3 - skipped, skipped), "{relic}: {report}");
    }
}

#[test]
fn the_way_that_the_player_faces_is_found_after_a_skipped_round() {
    let claws = |hp, crusher, rocket| {
        let powers = ["Back Attack(1)", "Crab Rage(1)"];
        [
            enemy("CRUSHER", (hp, 209), &powers, crusher),
            enemy("ROCKET", (199, 199), &powers, rocket),
        ]
    };
    let (first, second, third) = (
        [[attack(18, 1)], [attack(3, 1)]],
        [[attack(4, 1)], [attack(27, 1)]],
        [attack(6, 2), icon("Debuff")],
    );
    let (bash, buff) = ([event("card_play", "Bash"), end_turn()], [icon("Buff")]);
    let mut rounds = vec![
        round((70, 54), &[], &claws(209, &first[0], &first[1]), &bash),
        round((54, 23), &[], &claws(201, &second[0], &second[1]), &[end_turn()]),
        round((23, 23), &[], &claws(201, &third, &buff), &[]),
    ];
    rounds.iter_mut().for_each(|round| round["powers"] = json!({"SURROUNDED_POWER": 1}));
    assert_counts(&episode(&[], rounds), (1, 1, 2));
}

#[test]
fn a_downed_segment_keeps_its_place_and_revives() {
    let segments = |hp: [i32; 3], intents: [&[Value]; 3]| -> Vec<Value> {
        let ids = ["FRONT", "MIDDLE", "BACK"].map(|end| format!("DECIMILLIPEDE_SEGMENT_{end}"));
        let one = |at: usize| {
            enemy(&ids[at], (hp[at], 40 + 2 * at as i32), &["Reattach(25)"], intents[at])
        };
        (0..3).map(one).collect()
    };
    let (writhe, heal) = ([attack(5, 2)], [icon("Heal")]);
    let (bulk, constrict) = ([attack(6, 1), icon("Buff")], [attack(8, 1), icon("Debuff")]);
    let change = json!({"enemy_id": "DECIMILLIPEDE_SEGMENT_MIDDLE", "hp": -6});
    let events = [aimed("card_play", "Strike", "Decimillipede[1]", change), end_turn()];
    let opening = segments([40, 42, 44], [&writhe, &bulk, &constrict]);
    let last = round((40, 40), &[], &segments([25, 36, 44], [&bulk, &constrict, &constrict]), &[]);
    let rounds = vec![
        round((70, 60), &[], &opening, &[event("card_play", "Bash"), end_turn()]),
        round((60, 40), &["Strike"], &segments([0, 42, 44], [&heal, &writhe, &writhe]), &events),
        last,
    ];
    assert_counts(&episode(&[], rounds), (1, 1, 2));
}

#[test]
fn the_knowledge_demons_choice_is_followed_or_searched_for() {
    let fight = |events: &[Value]| {
        let demon = |intent| [enemy("KNOWLEDGE_DEMON", (379, 379), &[], &[intent])];
        let mut next = round((50, 50), &[], &demon(attack(17, 1)), &[]);
        next["powers"] = json!({"MIND_ROT_POWER": 1});
        episode(&[], vec![round((50, 50), &[], &demon(icon("Debuff")), events), next])
    };
    assert_counts(&fight(&[end_turn()]), (1, 1, 1));
    assert_counts(&fight(&[end_turn(), event("card_select", "Mind Rot")]), (1, 1, 1));
    assert_counts(&fight(&[end_turn(), event("card_select", "Disintegration")]), (1, 0, 1));
}

#[test]
fn a_burst_asks_twice() {
    let mut burst = event("card_play", "Burst");
    burst["powers_changed"] = json!(["+Burst(1)"]);
    let mut survivor = guard("Survivor", 8);
    survivor["powers_changed"] = json!(["-Burst"]);
    let pick = event("card_select", "Strike");
    let events = [burst, survivor, pick.clone(), pick, end_turn()];
    let hand = ["Burst", "Survivor", "Strike", "Strike", "Defend"];
    assert_counts(&mawler(&[], &hand, &events, 50, 72), (1, 1, 1));
}

#[test]
fn a_run_log_takes_relics_and_enchantments_from_its_floors() {
    let log = "# Game: v0.107.1\n\
        UsePotion 0 # POTION.ATTACK_POTION || Hand: [Strike] Enemies: [Test Subject #C7 100/100]\n\
        SelectCardFromScreen 2\n\
        PlayCard 9 1 # CARD.SLICE (1) || Hand: [Strike, Slice] Enemies: [Test Subject #C7 100/100]\n\
        PlayCard 0 1 # CARD.STRIKE_SILENT (2) || Hand: [Strike] Enemies: [Test Subject #C7 93/100]\n\
        UsePotion 1 1 # POTION.FIRE_POTION || Hand: [] Enemies: [Test Subject #C7 84/100]";
    let event = json!({
        "rooms": [{"turns_taken": 0}], "current_hp": 50, "max_hp": 70, "damage_taken": 0,
        "relics_gained": ["RELIC.VAJRA"],
        "cards_enchanted": [["CARD.STRIKE_SILENT", "ENCHANTMENT.SHARP", 2]],
    });
    let last = json!({"rooms": [{"turns_taken": 1}], "current_hp": 0, "damage_taken": 0});
    let mut fights = formats::parse(log).unwrap();
    assert_eq!(counts(&judge(&fights)), (1, 0, 0));
    formats::floors::add(&mut fights, &format!("{event}\n{last}")).unwrap();
    assert_eq!(counts(&judge(&fights)), (1, 1, 0));
}

#[test]
fn a_patch_goes_by_the_logs_version() {
    let log = |version: &str| {
        let play =
            "PlayCard 0 # CARD.FLICK_FLACK (1) || Hand: [Flick-Flack] Enemies: [Mawler 72/72]";
        counts(&check(&format!("# Game: {version}\n{play}")))
    };
    assert_eq!([log("v0.107.1"), log("v0.111.0")], [(0, 0, 1), (1, 1, 0)]);
}
