//! Line-ups, openers, summons and phases in Acts 2 and 3 and in events.

use std::collections::BTreeSet;

use super::*;
use crate::sts2::rules::encounter::Suite;
use crate::sts2::tables::EncounterId;

/// Id, how many different starts it has, and one of them as `MONSTER:OPENER`.
#[rustfmt::skip]
pub(super) const STARTS: &[(&str, usize, &str)] = &[
    ("AEONGLASS_BOSS", 1, "AEONGLASS:EBB"),
    ("AXEBOTS_NORMAL", 1, "AXEBOT:HAMMER_UPPERCUT"),
    ("BATTLEWORN_DUMMY_EVENT_V1_ENCOUNTER", 1, "BATTLE_FRIEND_V1:NOTHING"),
    ("BATTLEWORN_DUMMY_EVENT_V2_ENCOUNTER", 1, "BATTLE_FRIEND_V2:NOTHING"),
    ("BATTLEWORN_DUMMY_EVENT_V3_ENCOUNTER", 1, "BATTLE_FRIEND_V3:NOTHING"),
    ("BOWLBUGS_NORMAL", 6, "BOWLBUG_ROCK:HEADBUTT BOWLBUG_SILK:TOXIC_SPIT BOWLBUG_EGG:BITE"),
    ("BOWLBUGS_WEAK", 2, "BOWLBUG_ROCK:HEADBUTT BOWLBUG_NECTAR:THRASH"),
    ("CHOMPERS_NORMAL", 1, "CHOMPER:CLAMP CHOMPER:SCREECH"),
    ("CONSTRUCT_MENAGERIE_NORMAL", 1,
        "PUNCH_CONSTRUCT:READY CUBEX_CONSTRUCT:CHARGE_UP CUBEX_CONSTRUCT:CHARGE_UP"),
    ("DECIMILLIPEDE_ELITE", 3,
        "DECIMILLIPEDE_SEGMENT_FRONT:BULK DECIMILLIPEDE_SEGMENT_MIDDLE:CONSTRICT \
         DECIMILLIPEDE_SEGMENT_BACK:WRITHE"),
    ("DENSE_VEGETATION_EVENT_ENCOUNTER", 1,
        "WRIGGLER:NASTY_BITE WRIGGLER:WRIGGLE WRIGGLER:NASTY_BITE WRIGGLER:WRIGGLE"),
    ("DEVOTED_SCULPTOR_WEAK", 1, "DEVOTED_SCULPTOR:FORBIDDEN_INCANTATION"),
    ("ENTOMANCER_ELITE", 1, "ENTOMANCER:BEES"),
    ("EXOSKELETONS_NORMAL", 2,
        "EXOSKELETON:SKITTER EXOSKELETON:MANDIBLES EXOSKELETON:ENRAGE EXOSKELETON:MANDIBLES"),
    ("EXOSKELETONS_WEAK", 1, "EXOSKELETON:SKITTER EXOSKELETON:MANDIBLES EXOSKELETON:ENRAGE"),
    ("FABRICATOR_NORMAL", 2, "FABRICATOR:FABRICATING_STRIKE"),
    ("FAKE_MERCHANT_EVENT_ENCOUNTER", 1, "FAKE_MERCHANT_MONSTER:SWIPE"),
    ("FROG_KNIGHT_NORMAL", 1, "FROG_KNIGHT:TONGUE_LASH"),
    ("GLOBE_HEAD_NORMAL", 1, "GLOBE_HEAD:SHOCKING_SLAP"),
    ("HUNTER_KILLER_NORMAL", 1, "HUNTER_KILLER:TENDERIZING_GOOP"),
    ("INFESTED_PRISMS_ELITE", 1, "INFESTED_PRISM:JAB"),
    ("KAISER_CRAB_BOSS", 1, "CRUSHER:THRASH ROCKET:TARGETING_RETICLE"),
    ("KNIGHTS_ELITE", 1, "FLAIL_KNIGHT:RAM SPECTRAL_KNIGHT:HEX MAGI_KNIGHT:POWER_SHIELD"),
    ("KNOWLEDGE_DEMON_BOSS", 1, "KNOWLEDGE_DEMON:CURSE_OF_KNOWLEDGE"),
    ("LOUSE_PROGENITOR_NORMAL", 1, "LOUSE_PROGENITOR:WEB_CANNON"),
    ("MECHA_KNIGHT_ELITE", 1, "MECHA_KNIGHT:CHARGE"),
    ("MYSTERIOUS_KNIGHT_EVENT_ENCOUNTER", 1, "MYSTERIOUS_KNIGHT:RAM"),
    ("MYTES_NORMAL", 1, "MYTE:TOXIC MYTE:SUCK"),
    ("OVICOPTER_NORMAL", 1, "OVICOPTER:LAY_EGGS"),
    ("OWL_MAGISTRATE_NORMAL", 1, "OWL_MAGISTRATE:MAGISTRATE_SCRUTINY"),
    ("PUNCH_OFF_EVENT_ENCOUNTER", 1, "PUNCH_CONSTRUCT:FAST_PUNCH PUNCH_CONSTRUCT:READY"),
    ("QUEEN_BOSS", 1, "TORCH_HEAD_AMALGAM:STRONG_TACKLE QUEEN:PUPPET_STRINGS"),
    ("SCROLLS_OF_BITING_NORMAL", 3,
        "SCROLL_OF_BITING:CHOMP SCROLL_OF_BITING:CHEW SCROLL_OF_BITING:MORE_TEETH \
         SCROLL_OF_BITING:MORE_TEETH"),
    ("SCROLLS_OF_BITING_WEAK", 3,
        "SCROLL_OF_BITING:CHEW SCROLL_OF_BITING:MORE_TEETH SCROLL_OF_BITING:CHOMP"),
    ("SLIMED_BERSERKER_NORMAL", 1, "SLIMED_BERSERKER:VOMIT_ICHOR"),
    ("SLUMBERING_BEETLE_NORMAL", 1,
        "BOWLBUG_ROCK:HEADBUTT BOWLBUG_SILK:TOXIC_SPIT SLUMBERING_BEETLE:SNORE"),
    ("SOUL_NEXUS_ELITE", 1, "SOUL_NEXUS:SOUL_BURN"),
    ("SPINY_TOAD_NORMAL", 1, "SPINY_TOAD:PROTRUDING_SPIKES"),
    ("TEST_SUBJECT_BOSS", 1, "TEST_SUBJECT:BITE"),
    ("THE_INSATIABLE_BOSS", 1, "THE_INSATIABLE:LIQUIFY_GROUND"),
    ("THE_LOST_AND_FORGOTTEN_NORMAL", 1, "THE_LOST:DEBILITATING_SMOG THE_FORGOTTEN:MIASMA"),
    ("THE_OBSCURA_NORMAL", 1, "THE_OBSCURA:ILLUSION"),
    ("THIEVING_HOPPER_WEAK", 1, "THIEVING_HOPPER:THIEVERY"),
    ("TUNNELER_WEAK", 1, "TUNNELER:BITE"),
    ("TURRET_OPERATOR_WEAK", 1, "LIVING_SHIELD:SHIELD_SLAM TURRET_OPERATOR:UNLOAD"),
];

/// Encounter, and a [script](Combat::follow) from its start.
#[rustfmt::skip]
pub(super) const SCRIPTS: &[(&str, &str)] = &[
    ("BOWLBUGS_WEAK", "wound:99,1 e0.IMBALANCED=1 block:14 | e0.intent_damage=15 block:15 \
        | e0.intends_attack=0 | hp=499 e0.intent_damage=15"),
    ("TUNNELER_WEAK", "| | e0.BURROWED=1 e0.block=32 BACKSTAB | e0.block=21 BACKSTAB*2 e0.hp=86 \
        e0.BURROWED=0 e0.intends_attack=0 | hp=464 e0.intent_damage=13"),
    ("TUNNELER_WEAK", "| | EXPOSE e0.BURROWED=0 e0.intends_attack=0"),
    ("THIEVING_HOPPER_WEAK", "e0.ESCAPE_ARTIST=5 | e0.SWIPE=1 |*3 e0.ESCAPE_ARTIST=1 | won=1"),
    ("THIEVING_HOPPER_WEAK", "| | SLICE e0.hp=76 e0.FLUTTER=4 DAGGER_SPRAY*2 e0.FLUTTER=0 \
        e0.hp=68 | hp=483 e0.intent_damage=14"),
    ("MYTES_NORMAL", "| hand=7 hand.TOXIC=2"),
    ("OVICOPTER_NORMAL", "| enemies=4 e0.HATCH=1 e3.intent_damage=16 give:e0.POISON=2 \
        | e0.HATCH=0 e0.poison=0 e0.MINION=1 e0.intent_damage=4 wound:99 | | enemies=6 \
        wound:999,5 won=1"),
    ("SLUMBERING_BEETLE_NORMAL", "wound:99*2 | e0.SLUMBER=2 e0.block=15 | e0.block=14 \
        | e0.SLUMBER=0 e0.PLATING=0 e0.block=13 e0.intent_damage=16"),
    ("SLUMBERING_BEETLE_NORMAL", "wound:99*2 SLICE e0.SLUMBER=3 wound:1*3 e0.PLATING=15 \
        e0.intends_attack=0 | hp=500 e0.PLATING=0 e0.block=0 e0.intent_damage=16"),
    ("THE_OBSCURA_NORMAL", "| e0.ILLUSION=1 move:SAIL,1 | e0.strength=3 e1.strength=3 \
        NEUTRALIZE wound:99 enemies=1 move:PIERCING_GAZE | hp=471 e0.hp=21 e0.intent_damage=19"),
    ("THE_OBSCURA_NORMAL", "| give:e0.HARD_TO_KILL WHISTLE give:e0.HARD_TO_KILL=0 wound:99 \
        | e0.intends_attack=1"),
    ("DECIMILLIPEDE_ELITE", "NEUTRALIZE wound:99 enemies=2 | enemies=2 | enemies=3 e0.hp=25 \
        e0.REATTACH=25 e0.intends_attack=1 wound:99*2 won=0 wound:99 won=1"),
    ("DECIMILLIPEDE_ELITE", "give:STRENGTH=50 HAND_OF_GREED gold=99 DAGGER_SPRAY won=1"),
    ("ENTOMANCER_ELITE", "|*3 e0.PERSONAL_HIVE=2 |*3 e0.PERSONAL_HIVE=3 e0.strength=2 \
        |*3 e0.PERSONAL_HIVE=3 e0.strength=4"),
    ("KAISER_CRAB_BOSS", "SURROUNDED=1 e0.BACK_ATTACK_LEFT=1 e1.BACK_ATTACK_RIGHT=1 \
        e0.intent_damage=18 e1.intent_damage=3 SLICE e0.intent_damage=12 e1.intent_damage=4 \
        DAGGER_SPRAY e0.intent_damage=12 belt:FIRE_POTION use:0,1 | hp=479"),
    ("KAISER_CRAB_BOSS", "aim:SLICE,1 wound:999,1 e0.CRAB_RAGE=0 e0.block=99 e0.intent_damage=18"),
    ("KNOWLEDGE_DEMON_BOSS", "| pick:0 DISINTEGRATION=6 |*4 pick:0 DISINTEGRATION=13 \
        |*4 pick:0 DISINTEGRATION=21"),
    ("KNOWLEDGE_DEMON_BOSS", "| pick:1 MIND_ROT=1 hand=4 |*4 pick:1 SLOTH=3 \
        |*4 pick:1 WASTE_AWAY=1 energy=2 max_energy=2"),
    ("THE_INSATIABLE_BOSS", "belt:FAIRY_IN_A_BOTTLE |*4 e0.SANDPIT=1 lost=0 | lost=1 potions=1"),
    ("THE_INSATIABLE_BOSS", "| hold:FRANTIC_ESCAPE play:FRANTIC_ESCAPE e0.SANDPIT=5 energy=2"),
    ("THE_INSATIABLE_BOSS", "|*4 give:e0.POISON=999 | won=1"),
    ("AXEBOTS_NORMAL", "give:e0.WEAK=9 wound:999 e0.STOCK=1 e0.weak=0 | hp=500 e0.block=10 \
        e0.strength=3 wound:999 e0.STOCK=0 | e0.strength=6 wound:999 won=1"),
    ("AXEBOTS_NORMAL", "give:e0.POISON=999 | e0.block=0 e0.intends_block=1"),
    ("FABRICATOR_NORMAL", "enemies:GUARDBOT,FABRICATOR move:DISINTEGRATE,1 | e1.block=15"),
    ("FROG_KNIGHT_NORMAL", "wound:96 |*3 e0.intent_damage=18 wound:1 |*3 e0.intent_damage=45"),
    ("OWL_MAGISTRATE_NORMAL", "|*3 e0.SOAR=1 BACKSTAB e0.hp=226 | e0.SOAR=0"),
    ("TURRET_OPERATOR_WEAK", "e0.RAMPART=25 e1.block=25 | e1.block=25 give:AMBERGRIS \
        | e1.block=25 wound:99 | e0.block=0"),
    ("THE_LOST_AND_FORGOTTEN_NORMAL", "e0.POSSESS_STRENGTH=1 | e1.intent_damage=15 | | \
        e1.block=10 strength=-4 wound:999 strength=0 dexterity=-4"),
    ("THE_LOST_AND_FORGOTTEN_NORMAL", "e1.POSSESS_SPEED=1 | wound:999,1 dexterity=0 strength=-2"),
    ("KNIGHTS_ELITE", "| HEX=2 hold:SLICE,BURN | exhaust=2 wound:999,1 HEX=0 c0.ethereal=0"),
    ("KNIGHTS_ELITE", "wound:999*2 draw:SLICE+ | | DAMPEN=1 upgrades=0 enemies:MAGI_KNIGHT,MAWLER \
        hold:DUAL_WIELD,SLICE play:DUAL_WIELD wound:999 DAMPEN=0 c0.upgraded=1 c1.upgraded=0"),
    ("AEONGLASS_BOSS", "|*3 e0.strength=3 |*3 e0.strength=7 hold:WITHER health:100 \
        move:INCREASING_INTENSITY | hp=91"),
    ("QUEEN_BOSS", "| | | e0.strength=1 e1.strength=0 e1.block=20 wound:999 e0.intends_block=0 \
        | e0.strength=2 e0.intent_hits=5"),
    ("QUEEN_BOSS", "wound:999,1 won=1"),
    ("TEST_SUBJECT_BOSS", "DEFLECT e0.ADAPTABLE=1 wound:999 enemies=0 won=0 DEFLECT \
        hold:SLICE barred:SLICE | hp=500 e0.hp=200 e0.ENRAGE=0 e0.strength=0 e0.intent_hits=3 \
        block:10 | discard.WOUND=7 e0.PAINFUL_STABS=1 e0.intent_hits=4 wound:999 \
        | e0.hp=300 e0.PAINFUL_STABS=0 e0.NEMESIS=1 e0.intangible=1 | e0.intangible=0 \
        | e0.intangible=1 | wound:999 won=1"),
    ("TEST_SUBJECT_BOSS", "give:e0.POISON=999 | hp=500 e0.hp=200 e0.poison=0"),
    ("BATTLEWORN_DUMMY_EVENT_V1_ENCOUNTER", "| | e0.BATTLEWORN_DUMMY_TIME_LIMIT=1 | won=1"),
];

#[test]
fn monsters_change_phase() {
    for &(encounter, script) in SCRIPTS {
        start(encounter, 0).follow(script, None);
    }
}

#[test]
fn each_act_has_its_encounters_of_each_tier() {
    let tiers = [Suite::Weak, Suite::Normal, Suite::Elite, Suite::Boss];
    for (act, counts) in [(Some(2), [4, 10, 3, 3]), (Some(3), [3, 9, 3, 3]), (None, [0, 7, 0, 0])] {
        for (tier, count) in tiers.into_iter().zip(counts) {
            let ids =
                EncounterId::ALL.iter().filter(|id| (id.def().act, id.def().tier) == (act, tier));
            let suffix = act.map_or("ENCOUNTER".into(), |_| tier.to_string().to_uppercase());
            assert!(ids.clone().all(|id| id.name().ends_with(&suffix)), "{act:?} {tier}");
            assert_eq!(ids.count(), count, "{act:?} {tier}");
        }
    }
}

/// The first enemy's HP after a script, over many seeds.
fn hp_rolls(encounter: &'static str, ascension: u8, script: &str) -> BTreeSet<i32> {
    let roll = |seed| {
        let mut combat = Combat::new(&Setup { ascension, ..setup(encounter, seed) }).unwrap();
        combat.follow(script, None);
        combat.state().enemies[0].hp
    };
    (0..100).map(roll).collect()
}

#[test]
fn new_bodies_roll_their_hp() {
    for (encounter, ascension, script, range) in [
        ("AXEBOTS_NORMAL", 0, "wound:999", 80..=88),
        ("AXEBOTS_NORMAL", 8, "wound:999*2", 96..=106),
        ("OVICOPTER_NORMAL", 0, "| |", 19..=22),
        ("OVICOPTER_NORMAL", 8, "| |", 20..=23),
        ("TEST_SUBJECT_BOSS", 8, "wound:999 |", 212..=212),
        ("TEST_SUBJECT_BOSS", 8, "wound:999 | wound:999 |", 313..=313),
        ("PUNCH_OFF_EVENT_ENCOUNTER", 0, "e0.max_hp=55", 46..=53),
    ] {
        assert_eq!(hp_rolls(encounter, ascension, script), range.collect(), "{encounter}");
    }
}

#[test]
fn segments_differ_in_hp() {
    for seed in 0..50 {
        let enemies = start("DECIMILLIPEDE_ELITE", seed).state().enemies;
        let rolled = BTreeSet::from_iter(enemies.iter().map(|enemy| enemy.hp));
        assert!(rolled.len() == 3 && rolled.is_subset(&[40, 42, 44, 46].into()), "{rolled:?}");
    }
}

#[test]
fn bots_fill_the_slots_around_their_maker_and_never_come_twice_running() {
    let line_up = |seed| {
        let mut combat = start("FABRICATOR_NORMAL", seed);
        combat.follow("move:FABRICATE | move:FABRICATING_STRIKE,2 |", None);
        combat.enemy_ids().join(" ")
    };
    let expected = [
        "GUARDBOT STABBOT FABRICATOR ZAPBOT",
        "GUARDBOT ZAPBOT FABRICATOR STABBOT",
        "NOISEBOT STABBOT FABRICATOR ZAPBOT",
        "NOISEBOT ZAPBOT FABRICATOR STABBOT",
    ];
    assert_eq!((0..40).map(line_up).collect::<BTreeSet<_>>(), expected.map(String::from).into());
}

#[test]
fn the_hopper_steals_from_the_best_class_of_the_deck() {
    let classes = ["DASH", "PECK", "STRIKE_SILENT", "BLUR@IMBUED", "INJURY"];
    for best in 0..classes.len() {
        let deck = ids(&classes[best..]);
        let mut combat = Combat::new(&Setup { deck, ..setup("THIEVING_HOPPER_WEAK", 0) }).unwrap();
        combat.follow("discard:BACKSTAB |", None);
        let stolen = combat.piles.zone(Zone::Gone).iter().map(|&card| combat.piles[card].name());
        assert_eq!(Vec::from_iter(stolen), [classes[best]]);
    }
}
