//! Line-ups, openers, summons and deaths in Act 1.

use std::collections::BTreeSet;

use super::*;
use crate::sts2::tables::EncounterId;

/// Id, how many different starts it has, and one of them as `MONSTER:OPENER`.
#[rustfmt::skip]
const STARTS: &[(&str, usize, &str)] = &[
    ("BYGONE_EFFIGY_ELITE", 1, "BYGONE_EFFIGY:SLEEP"),
    ("BYRDONIS_ELITE", 1, "BYRDONIS:SWOOP"),
    ("CEREMONIAL_BEAST_BOSS", 1, "CEREMONIAL_BEAST:STAMP"),
    ("CORPSE_SLUGS_NORMAL", 3, "CORPSE_SLUG:GLOMP CORPSE_SLUG:GOOP CORPSE_SLUG:WHIP_SLAP"),
    ("CORPSE_SLUGS_WEAK", 3, "CORPSE_SLUG:GOOP CORPSE_SLUG:WHIP_SLAP"),
    ("CUBEX_CONSTRUCT_NORMAL", 1, "CUBEX_CONSTRUCT:CHARGE_UP"),
    ("CULTISTS_NORMAL", 1, "CALCIFIED_CULTIST:INCANTATION DAMP_CULTIST:INCANTATION"),
    ("FLYCONID_NORMAL", 4, "TWIG_SLIME_M:STICKY_SHOT FLYCONID:SMASH"),
    ("FOGMOG_NORMAL", 1, "FOGMOG:ILLUSION"),
    ("FOSSIL_STALKER_NORMAL", 1, "FOSSIL_STALKER:LATCH"),
    ("FUZZY_WURM_CRAWLER_WEAK", 1, "FUZZY_WURM_CRAWLER:FIRST_ACID_GOOP"),
    ("GREMLIN_MERC_NORMAL", 1, "GREMLIN_MERC:GIMME"),
    ("HAUNTED_SHIP_NORMAL", 1, "HAUNTED_SHIP:HAUNT"),
    ("INKLETS_NORMAL", 1, "INKLET:JAB INKLET:WHIRLWIND INKLET:JAB"),
    ("LAGAVULIN_MATRIARCH_BOSS", 1, "LAGAVULIN_MATRIARCH:SLEEP"),
    ("LIVING_FOG_NORMAL", 1, "LIVING_FOG:ADVANCED_GAS"),
    ("MAWLER_NORMAL", 1, "MAWLER:CLAW"),
    ("NIBBITS_NORMAL", 1, "NIBBIT:SLICE NIBBIT:HISS"),
    ("NIBBITS_WEAK", 1, "NIBBIT:BUTT"),
    ("OVERGROWTH_CRAWLERS", 1, "SHRINKER_BEETLE:SHRINKER FUZZY_WURM_CRAWLER:FIRST_ACID_GOOP"),
    ("PHANTASMAL_GARDENERS_ELITE", 1,
        "PHANTASMAL_GARDENER:FLAIL PHANTASMAL_GARDENER:BITE PHANTASMAL_GARDENER:LASH \
         PHANTASMAL_GARDENER:ENLARGE"),
    ("PHROG_PARASITE_ELITE", 1, "PHROG_PARASITE:INFECT"),
    ("PUNCH_CONSTRUCT_NORMAL", 1, "PUNCH_CONSTRUCT:READY"),
    ("RUBY_RAIDERS_NORMAL", 60,
        "TRACKER_RUBY_RAIDER:TRACK CROSSBOW_RUBY_RAIDER:RELOAD AXE_RUBY_RAIDER:SWING_1"),
    ("SEAPUNK_NORMAL", 1, "CALCIFIED_CULTIST:INCANTATION SEAPUNK:SEA_KICK"),
    ("SEAPUNK_WEAK", 1, "SEAPUNK:SEA_KICK"),
    ("SEWER_CLAM_NORMAL", 1, "SEWER_CLAM:JET"),
    ("SHRINKER_BEETLE_WEAK", 1, "SHRINKER_BEETLE:SHRINKER"),
    ("SKULKING_COLONY_ELITE", 1, "SKULKING_COLONY:ZOOM"),
    ("SLIMES_NORMAL", 4,
        "TWIG_SLIME_M:STICKY_SHOT LEAF_SLIME_M:STICKY_SHOT TWIG_SLIME_S:TACKLE LEAF_SLIME_S:GOOP"),
    ("SLIMES_WEAK", 8, "LEAF_SLIME_S:TACKLE LEAF_SLIME_M:STICKY_SHOT TWIG_SLIME_S:TACKLE"),
    ("SLITHERING_STRANGLER_NORMAL", 12,
        "TWIG_SLIME_S:TACKLE TWIG_SLIME_S:TACKLE SLITHERING_STRANGLER:CONSTRICT"),
    ("SLUDGE_SPINNER_WEAK", 1, "SLUDGE_SPINNER:OIL_SPRAY"),
    ("SNAPPING_JAXFRUIT_NORMAL", 2, "SNAPPING_JAXFRUIT:ENERGY_ORB FLYCONID:FRAIL_SPORES"),
    ("SOUL_FYSH_BOSS", 1, "SOUL_FYSH:BECKON"),
    ("TERROR_EEL_ELITE", 1, "TERROR_EEL:CRASH"),
    ("THE_KIN_BOSS", 1,
        "KIN_FOLLOWER:POWER_DANCE KIN_FOLLOWER:QUICK_SLASH KIN_PRIEST:ORB_OF_FRAILTY"),
    ("TOADPOLES_WEAK", 1, "TOADPOLE:SPIKEN TOADPOLE:WHIRL"),
    ("TWO_TAILED_RATS_NORMAL", 3,
        "TWO_TAILED_RAT:SCREECH TWO_TAILED_RAT:SCRATCH TWO_TAILED_RAT:DISEASE_BITE"),
    ("VANTOM_BOSS", 1, "VANTOM:INK_BLOT"),
    ("VINE_SHAMBLER_NORMAL", 1, "VINE_SHAMBLER:SWIPE"),
    ("WATERFALL_GIANT_BOSS", 1, "WATERFALL_GIANT:PRESSURIZE"),
];

#[test]
fn each_encounter_has_its_line_ups_and_openers() {
    let cases = [STARTS, later_encounters::STARTS].concat();
    assert_eq!(BTreeSet::from_iter(cases.iter().map(|row| row.0)).len(), EncounterId::ALL.len());
    for (id, count, example) in cases {
        let describe = |seed| {
            let combat = start(id, seed);
            let seats = combat.enemy_ids().into_iter().zip(combat.move_names());
            seats.map(|(id, opener)| format!("{id}:{opener}")).collect::<Vec<_>>().join(" ")
        };
        let starts: BTreeSet<_> = (0..600).map(describe).collect();
        assert!(starts.len() == count && starts.contains(example), "{id}: {starts:#?}");
    }
}

#[test]
fn enemies_roll_different_hp() {
    for seed in 0..20 {
        let enemies = start("CORPSE_SLUGS_NORMAL", seed).state().enemies;
        assert_eq!(BTreeSet::from_iter(enemies.iter().map(|enemy| enemy.hp)), [25, 26, 27].into());
    }
    assert_eq!(fight(&["MAWLER"; 2], &[]).enemy_ids().len(), 2, "a used-up range is reused");
}

#[test]
fn a_bomb_joins_in_front_and_explodes_a_round_later() {
    let mut combat = start("LIVING_FOG_NORMAL", 0);
    combat.pass();
    combat.pass();
    assert_eq!(combat.enemy_ids(), ["GAS_BOMB", "LIVING_FOG"]);
    combat.check("hp=487");
    combat.pass();
    assert_eq!(combat.enemy_ids(), ["LIVING_FOG"]);
    combat.check("hp=471");
}

#[test]
fn the_eye_revives_and_dies_with_its_master() {
    let mut combat = start("FOGMOG_NORMAL", 0);
    combat.pass();
    combat.force_hand(&["NEUTRALIZE", "SLICE"]).unwrap();
    combat.play("NEUTRALIZE");
    combat.play("SLICE");
    assert_eq!(combat.enemy_ids(), ["FOGMOG"]);
    combat.pass();
    combat.check("e0.hp=6 e0.weak=0 e0.ILLUSION=1 discard.DAZED=0");
    combat.force_hand(&["SLICE"]).unwrap();
    combat.force_hp(Some(1), 6, 74).unwrap();
    combat.act(Action::Play { card_idx: 0, target_idx: 1 }).unwrap();
    assert_eq!((combat.outcome(), combat.enemy_ids().len()), (Some(Outcome::Win), 0));
}

#[test]
fn the_merc_leaves_two_gremlins_who_wait_a_turn() {
    let mut combat = fight(&["GREMLIN_MERC"], &["SUPPRESS"]);
    combat.force_hp(Some(0), 1, 48).unwrap();
    combat.play("SUPPRESS");
    assert_eq!(combat.enemy_ids(), ["SNEAKY_GREMLIN", "FAT_GREMLIN"]);
    combat.check("e0.weak=0 e1.weak=0");
    combat.pass();
    combat.check("hp=500 e0.intent_damage=9");
    combat.force_hand(&["BACKSTAB+"]).unwrap();
    combat.play("BACKSTAB");
    assert_eq!(combat.outcome(), None);
    combat.pass();
    assert_eq!(combat.outcome(), Some(Outcome::Win), "an escape ends the fight");
}

#[test]
fn a_slug_that_feeds_is_stunned_once_and_keeps_its_move() {
    let mut combat = fight(&["CORPSE_SLUG"; 3], &["SLICE", "SLICE"]);
    for _ in 0..2 {
        combat.force_hp(Some(0), 1, 25).unwrap();
        combat.play("SLICE");
    }
    combat.check("e0.strength=8 e0.intends_attack=0");
    combat.pass();
    combat.check("hp=500 e0.intent_damage=11 e0.intent_hits=2");
}

#[test]
fn rats_call_one_at_a_time_from_the_third_turn_into_free_slots() {
    let mut most_rats = 0;
    for seed in 0..50 {
        let mut combat = start("TWO_TAILED_RATS_NORMAL", seed);
        for turn in 1..=8 {
            let moves = combat.move_names();
            let calls = moves.iter().filter(|&&name| name == "CALL_FOR_BACKUP").count();
            assert!(calls <= usize::from(turn >= 3 && moves.len() < 5), "{moves:?}");
            most_rats = most_rats.max(moves.len());
            combat.pass();
        }
    }
    assert_eq!(most_rats, 5);
}

/// Encounter, and a [script](Combat::follow) from its start.
#[rustfmt::skip]
const PHASES: &[(&str, &str)] = &[
    ("BYGONE_EFFIGY_ELITE", "SLICE | SLICE | hp=500 e0.intent_damage=23"),
    ("PHROG_PARASITE_ELITE", "wound:99 e0.INFESTED=0 e4.hp=0 | hp=500 e0.intent_damage=6 \
        e1.intends_buff=1 e2.intent_damage=6 e3.intends_buff=1"),
    ("PHROG_PARASITE_ELITE", "give:e0.POISON=99 | | hp=500 discard.INFECTION=0 | hp=488"),
    ("TERROR_EEL_ELITE", "| | wound:69 e0.intent_damage=22 SHIV e0.SHRIEK=0 e0.intends_attack=0 \
        | hp=475 vulnerable=0 | vulnerable=99 e0.intent_damage=33"),
    ("TERROR_EEL_ELITE", "give:e0.POISON=70 | hp=500 e0.intends_debuff=1"),
    ("TERROR_EEL_ELITE", "give:THORNS=70 | hp=484 e0.intends_debuff=0 | e0.intends_debuff=1"),
    ("CEREMONIAL_BEAST_BOSS", "| | PIERCING_WAIL wound:101 e0.strength=-4 wound:1 e0.strength=0 \
        e0.PLOW=0 | hp=482 e0.strength=0 RINGING=0 | RINGING=1 e0.intent_damage=15"),
    ("THE_KIN_BOSS", "wound:99 wound:99 e0.hp=190 | hp=492"),
    ("LAGAVULIN_MATRIARCH_BOSS", "SLICE | e0.block=12 e0.ASLEEP=2 | e0.block=11 e0.ASLEEP=1 \
        | e0.block=0 e0.PLATING=0 e0.ASLEEP=0 hp=500 e0.intent_damage=19"),
    ("LAGAVULIN_MATRIARCH_BOSS", "BACKSTAB+ e0.hp=219 e0.PLATING=0 e0.ASLEEP=0 \
        | hp=500 e0.block=0 e0.intent_damage=19"),
    ("LAGAVULIN_MATRIARCH_BOSS", "DEADLY_POISON | hp=500 e0.hp=217 e0.intent_damage=19"),
    ("SOUL_FYSH_BOSS", "|*4 e0.intangible=1 BACKSTAB e0.hp=210 | e0.intangible=0"),
    ("WATERFALL_GIANT_BOSS", "|*4 e0.intent_damage=20 |*5 e0.intent_damage=25 | \
        e0.intent_damage=13 |*4 e0.intent_damage=30"),
    ("WATERFALL_GIANT_BOSS", "|*5 hp=455 wound:999 e0.hp=999999999 | hp=455 e0.intent_damage=27 \
        NEUTRALIZE | hp=435 e0.hp=0"),
    ("WATERFALL_GIANT_BOSS", "| give:e0.POISON=999 | hp=500 e0.poison=0 e0.intent_damage=15"),
    ("WATERFALL_GIANT_BOSS", "wound:999 e0.hp=0"),
];

#[test]
fn elites_and_bosses_change_phase() {
    for &(encounter, script) in PHASES {
        println!("{encounter}: {script}");
        start(encounter, 0).follow(script, None);
    }
}

#[test]
fn the_kin_fall_with_their_priest() {
    let mut combat = start("THE_KIN_BOSS", 0);
    combat.lose_hp(Who::Enemy(2), 190);
    assert_eq!(combat.outcome(), Some(Outcome::Win));
}

#[test]
fn a_beckon_can_land_anywhere_in_the_draw_pile() {
    let place = |seed| {
        let mut combat = start("SOUL_FYSH_BOSS", seed);
        combat.take_enemy_turn(0);
        let pile = combat.piles.zone(Zone::Draw);
        pile.iter().position(|&card| combat.piles[card].id.name() == "BECKON").unwrap()
    };
    assert_eq!((0..200).map(place).collect::<BTreeSet<_>>(), (0..=15).collect());
}
