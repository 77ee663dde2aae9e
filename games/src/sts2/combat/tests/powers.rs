//! Damage and block arithmetic, and powers.

use super::*;
use crate::sts2::tables::PowerId;

#[test]
fn damage_is_truncated_once() {
    for (base, powers, damage) in [
        (6, "STRENGTH=3 WEAK e0.VULNERABLE", 10),
        (90, "SHRINK=-1", 63),
        (5, "WEAK e0.VULNERABLE", 5),
        (6, "WEAK SHRINK=-1 e0.VULNERABLE", 4),
        (6, "VIGOR=8", 14),
        (6, "STRENGTH=-9 e0.VULNERABLE", 0),
        (60, "e0.INTANGIBLE", 1),
    ] {
        let mut combat = fight(&[DUMMY], &[]);
        give(&mut combat, powers);
        assert_eq!(combat.hit_damage(Who::Player, Who::Enemy(0), base), damage, "{powers}");
    }
}

/// Starting powers, a [script](Combat::follow) and the result.
/// The enemy has 100 HP and hits for 10.
#[rustfmt::skip]
const SCRIPTS: &[(&str, &str, &str)] = &[
    ("DEXTERITY=2 FRAIL", "DEFEND_SILENT", "block=5"),
    ("DEXTERITY=-9", "DEFEND_SILENT", "block=0"),
    ("", "DEFEND_SILENT |", "hp=495 block=0"),
    ("", "NEUTRALIZE", "e0.intent_damage=7"),
    ("", "NEUTRALIZE |", "hp=493 e0.weak=0 e0.intent_damage=10"),
    ("VULNERABLE=2", "|", "hp=485 vulnerable=1"),
    ("", "PIERCING_WAIL |", "hp=496 e0.strength=0 e0.PIERCING_WAIL=0"),
    ("e0.ARTIFACT", "PIERCING_WAIL |", "hp=490 e0.strength=0 e0.artifact=0"),
    ("e0.ARTIFACT", "MALAISE |", "e0.strength=0 e0.weak=2"),
    ("e0.ARTIFACT", "DASH DEFEND_SILENT MALAISE SKEWER", "e0.artifact=1 e0.hp=90"),
    ("e0.POISON=5 e0.VULNERABLE=9", "| |", "e0.hp=91 e0.poison=3"),
    ("e0.POISON=100", "|", "hp=500 e0.hp=0"),
    ("e0.POISON=5 e0.SLIPPERY", "|", "e0.hp=99 e0.SLIPPERY=0"),
    ("e0.SLIPPERY", "DAGGER_SPRAY", "e0.hp=95"),
    ("e0.THORNS=2 STRENGTH=1", "DEFLECT SKEWER", "block=0 hp=498 e0.hp=73"),
    ("THORNS=100", "|", "hp=490 e0.hp=0"),
    ("VIGOR=8", "DAGGER_SPRAY SLICE", "e0.hp=70 VIGOR=0"),
    ("", "STRANGLE DEFLECT STRANGLE DEFLECT | DEFLECT", "e0.hp=76 e0.STRANGLE=0"),
    ("FRAIL DEXTERITY=4", "AFTERIMAGE AFTERIMAGE SLICE", "block=3"),
    ("", "ANTICIPATE DEFLECT |", "hp=496 dexterity=0"),
    ("", "BLUR DEFLECT DEFLECT |", "block=3 BLUR=0"),
    ("DEXTERITY=4 FRAIL=3", "DODGE_AND_ROLL SIDESTEP PREDATOR |", "block=6 energy=4 hand=7"),
    ("", "DODGE_AND_ROLL SIDESTEP PREDATOR | |", "block=0 energy=3 hand=5"),
    ("", "POUNCE | LEG_SWEEP DEFEND_SILENT", "energy=2 FREE_SKILL=0"),
    ("", "WRAITH_FORM | | |", "hp=488 dexterity=-3 intangible=0"),
    ("", "BURST MALAISE DEFLECT", "e0.weak=4 block=4 skills_played=4"),
    ("", "BURST | DEFLECT", "block=4"),
    ("TANGLED", "SLICE DEFEND_SILENT", "energy=1"),
    ("TANGLED", "| SLICE", "energy=3"),
    ("CONSTRICT=3", "DEFLECT |", "hp=491"),
    ("e0.SUCK=3", "DASH |", "e0.strength=0"),
    ("e0.PLATING=8", "| |", "e0.block=7 e0.PLATING=7"),
    ("e0.PLATING=8", "| SLICE SLICE", "e0.block=0 e0.hp=96"),
    ("ACCELERANT=2 e0.POISON=5", "|", "e0.hp=88 e0.poison=2"),
    ("ACCELERANT=2 e0.POISON=2", "|", "e0.hp=97 e0.poison=0"),
    ("ACCELERANT", "OUTBREAK", "e0.hp=83 e0.poison=7"),
    ("WEAK INTANGIBLE", "SLICE |", "e0.hp=96 hp=499 weak=0 intangible=0"),
    ("ACCURACY=4", "SHIV SLICE", "e0.hp=86"),
    ("", "CORROSIVE_WAVE BACKFLIP e0.poison=4 |", "e0.poison=3 CORROSIVE_WAVE=0"),
    ("ENVENOM=2 e0.PLATING=5", "DAGGER_SPRAY e0.poison=4 | DAGGER_SPRAY", "e0.poison=5"),
    ("FAN_OF_KNIVES", "enemies:MAWLER,MAWLER BLADE_OF_INK play:SHIV",
        "e0.hp=68 e1.hp=68 e1.weak=1"),
    ("INFINITE_BLADES=2", "|", "hand=7 hand.SHIV=2"),
    ("MASTER_PLANNER", "DEFLECT SLICE hold:SHADOW_STEP,DEFLECT,SLICE play:SHADOW_STEP",
        "block=8 e0.hp=94"),
    ("", "hold:NIGHTMARE,WOUND,SLICE+ play:NIGHTMARE pick:1 | hand.SLICE+=3 NIGHTMARE=0 |",
        "hand.SLICE+=0"),
    ("BURST", "hold:NIGHTMARE,DASH,SLICE play:NIGHTMARE pick:0 pick:1 |",
        "hand=10 hand.DASH=3 hand.SLICE=3"),
    ("", "NIGHTMARE", "NIGHTMARE=0"),
    ("NOXIOUS_FUMES=2", "| e0.poison=2 |", "e0.hp=98 e0.poison=3"),
    ("PHANTOM_BLADES=9", "SHIV*2 e0.hp=83 hold:SHIV | play:SHIV", "e0.hp=70"),
    ("", "SERPENT_FORM e0.hp=100 DEFLECT", "e0.hp=96"),
    ("AFTERIMAGE FRAIL", "SHADOWMELD+*2 block=6 DEFEND_SILENT block=25 |", "SHADOWMELD=0"),
    ("", "SHADOW_STEP SLICE | DOUBLE_DAMAGE=1 SLICE e0.hp=82 | SLICE", "e0.hp=76 SHADOW_STEP=0"),
    ("SPEEDSTER=2", "| e0.hp=100 BACKFLIP", "e0.hp=96"),
    ("TRACKING=50", "SLICE NEUTRALIZE SLICE", "e0.hp=82"),
    ("WELL_LAID_PLANS", "hold:SLICE,DAZED |", "hand=6 hand.SLICE=1 exhaust.DAZED=1"),
    ("NO_DRAW", "BACKFLIP hand=0 |", "hand=5 NO_DRAW=0"),
    ("BLOCK_NEXT_TURN=4 DRAW_CARDS_NEXT_TURN ENERGY_NEXT_TURN", "|", "block=4 hand=6 energy=4"),
    ("HELICAL_DART=2", "DEFLECT block=6 |", "dexterity=0"),
    ("e0.SLOW", "BACKSTAB*3 e0.hp=64 | BACKSTAB", "e0.hp=53"),
    ("e0.TERRITORIAL", "| |", "hp=479 e0.strength=2"),
    ("e0.HARDENED_SHELL=20 e0.POISON=30", "BACKSTAB*3 e0.hp=80 | e0.hp=60 BACKSTAB", "e0.hp=49"),
    ("e0.SKITTISH=6", "DAGGER_SPRAY e0.hp=92 e0.block=6 BACKSTAB e0.block=0 | SHIV", "e0.block=6"),
    ("e0.SKITTISH=6 e0.PLATING=4", "| DAGGER_SPRAY", "e0.hp=96 e0.block=0"),
    ("e0.SKITTISH=6", "OUTBREAK", "e0.hp=91 e0.block=0"),
];

#[test]
fn powers_do_what_they_say() {
    for &(powers, script, result) in SCRIPTS {
        println!("{powers}: {script}");
        let mut combat = fight(&[DUMMY], &[]);
        give(&mut combat, powers);
        combat.follow(script, None);
        combat.check(result);
    }
}

#[test]
fn only_a_new_debuff_on_the_player_skips_its_first_tick() {
    let mut combat = start("SLUDGE_SPINNER_WEAK", 0);
    combat.pass();
    combat.check("weak=1");
    combat.force_move(0, "OIL_SPRAY").unwrap();
    combat.pass();
    combat.check("weak=1");
    combat.force_move(0, "SLAM").unwrap();
    combat.pass();
    combat.check("weak=0");
}

#[test]
fn ritual_starts_a_turn_after_it_is_cast() {
    let mut combat = fight(&["DAMP_CULTIST"], &[]);
    for strength in ["e0.strength=0", "e0.strength=5", "e0.strength=10"] {
        combat.pass();
        combat.check(strength);
    }
}

#[test]
fn a_debuff_ends_with_the_monster_that_holds_it() {
    for (monster, power) in [("SHRINKER_BEETLE", "SHRINK"), ("SLITHERING_STRANGLER", "CONSTRICT")] {
        let mut combat = fight(&[DUMMY, monster, DUMMY], &[]);
        combat.pass();
        for remains in [true, false] {
            combat.force_hand(&["SLICE"]).unwrap();
            combat.force_hp(Some(0), 1, 100).unwrap();
            combat.play("SLICE");
            assert_eq!(facts(&combat.state()).contains_key(power), remains, "{power}");
        }
    }
}

#[test]
fn smoggy_and_ringing_bar_a_second_play() {
    for (power, attack_allowed) in [("SMOGGY", true), ("RINGING", false)] {
        let mut combat = fight(&[DUMMY], &["DEFLECT", "DEFLECT", "SLICE"]);
        give(&mut combat, power);
        combat.play("DEFLECT");
        assert_eq!(combat.offer("DEFLECT"), None);
        assert_eq!(combat.offer("SLICE").is_some(), attack_allowed);
    }
}

#[test]
fn thorns_stop_the_later_hits_of_an_attacker_they_kill() {
    let mut combat = fight(&["MAWLER", "DAMP_CULTIST"], &[]);
    give(&mut combat, "THORNS=100");
    combat.pass();
    combat.check("hp=496");
}

#[test]
fn dying_with_the_last_enemy_is_a_loss() {
    let mut combat = fight(&[DUMMY], &["SLICE"]);
    give(&mut combat, "e0.THORNS=600 STRENGTH=100");
    combat.play("SLICE");
    assert_eq!(combat.outcome(), Some(Outcome::Loss));
    combat.check("hp=0 e0.hp=0");
}

#[test]
fn every_power_has_a_case() {
    // These act on a line-up, a move graph or a prompt, or not at all. Other tests name them.
    let elsewhere = "ASLEEP ILLUSION INFESTED MINION PLOW RAVENOUS RINGING RITUAL SHRIEK SHRINK \
                     SMOGGY STEAM_ERUPTION SURPRISE THIEVERY TOOLS_OF_THE_TRADE";
    let texts = SCRIPTS.iter().flat_map(|row| [row.0, row.1, row.2]).chain([elsewhere]);
    let texts = texts
        .chain(later_powers::SCRIPTS.iter().copied())
        .chain(later_encounters::SCRIPTS.iter().map(|row| row.1))
        .chain(potions::SCRIPTS.iter().map(|row| row.2));
    let words: Vec<_> = texts.flat_map(|text| text.split([' ', '.', '=', ':'])).collect();
    for id in PowerId::ALL {
        assert!(words.contains(&id.name()), "{id:?}");
    }
}
