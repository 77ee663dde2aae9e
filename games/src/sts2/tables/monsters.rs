//! Monsters: HP range, HP range from ascension 8, and moves, the opener first.
//! `a9(a, b)` is `a`, or `b` from ascension 9; `hit` and `hits` scale the same way.

use super::CardId::{
    self, BECKON, BURN, DAZED, FRANTIC_ESCAPE, INFECTION, SLIMED, TOXIC, WITHER, WOUND,
};
use super::PowerId::*;
use crate::sts2::rules::batch::Pile;
use crate::sts2::rules::monster::Bonus::{self, StoredDamage, StoredHits};
use crate::sts2::rules::monster::Deed::{self, *};
use crate::sts2::rules::monster::Limit::*;
use crate::sts2::rules::monster::Next::{self, *};
use crate::sts2::rules::monster::{Condition, MonsterDef, Move, Place, a8, a9, flat};

table! {
    MonsterId: MonsterDef;

    // Overgrowth.
    ASSASSIN_RUBY_RAIDER => MonsterDef::new((18, 23), (19, 24), &[
        mv("KILLSHOT", &[hit(10, 11)], Then("KILLSHOT")),
    ]),
    AXE_RUBY_RAIDER => MonsterDef::new((20, 22), (21, 23), &[
        mv("SWING_1", &[hit(5, 6), Block(a9(5, 6))], Then("SWING_2")),
        mv("SWING_2", &[hit(5, 6), Block(a9(5, 6))], Then("BIG_SWING")),
        mv("BIG_SWING", &[hit(12, 13)], Then("SWING_1")),
    ]),
    BRUTE_RUBY_RAIDER => MonsterDef::new((30, 33), (31, 34), &[
        mv("BEAT", &[hit(7, 8)], Then("ROAR")),
        mv("ROAR", &[strength(3)], Then("BEAT")),
    ]),
    CROSSBOW_RUBY_RAIDER => MonsterDef::new((18, 21), (19, 22), &[
        mv("RELOAD", &[Block(flat(3))], Then("FIRE")),
        mv("FIRE", &[hit(14, 16)], Then("RELOAD")),
    ]),
    TRACKER_RUBY_RAIDER => MonsterDef::new((21, 25), (22, 26), &[
        mv("TRACK", &[Inflict(FRAIL, flat(2))], Then("HOUNDS")),
        mv("HOUNDS", &[Attack(flat(1), a9(8, 9))], Then("HOUNDS")),
    ]),
    CUBEX_CONSTRUCT => MonsterDef::new((65, 65), (70, 70), &[
        mv("CHARGE_UP", &[strength(2)], Then("REPEATER_BLAST")),
        mv("REPEATER_BLAST", &[hit(7, 8), strength(2)], Then("REPEATER_BLAST_2")),
        mv("REPEATER_BLAST_2", &[hit(7, 8), strength(2)], Then("EXPEL")),
        mv("EXPEL", &[hits(5, 6, 2)], Then("REPEATER_BLAST")),
    ]).innate(&[(ARTIFACT, flat(1))]),
    EYE_WITH_TEETH => MonsterDef::new((6, 6), (6, 6), &[
        mv("DISTRACT", &[discards(DAZED, 3)], Then("DISTRACT")),
    ]).innate(&[(ILLUSION, flat(1)), (MINION, flat(1))]),
    FLYCONID => MonsterDef::new((47, 49), (51, 53), &[
        mv("FRAIL_SPORES", &[hit(8, 9), Inflict(FRAIL, flat(2))], FLYCONID_ROLL),
        mv("SMASH", &[hit(11, 12)], FLYCONID_ROLL),
        mv("VULNERABLE_SPORES", &[Inflict(VULNERABLE, flat(2))], FLYCONID_ROLL),
    ]).opens(Random(&[("FRAIL_SPORES", 1, Unlimited), ("SMASH", 1, Unlimited)])),
    FOGMOG => MonsterDef::new((74, 74), (78, 78), &[
        mv("ILLUSION", &[Summon(MonsterId::EYE_WITH_TEETH, Place::First)], Then("SWIPE")),
        mv("SWIPE", &[hit(8, 9), strength(1)],
            Random(&[("SWIPE_RANDOM", 2, Unlimited), ("HEADBUTT", 3, Unlimited)])),
        mv("SWIPE_RANDOM", &[hit(8, 9), strength(1)], Then("HEADBUTT")),
        mv("HEADBUTT", &[hit(14, 16)], Then("SWIPE")),
    ]),
    FUZZY_WURM_CRAWLER => MonsterDef::new((55, 57), (58, 59), &[
        mv("FIRST_ACID_GOOP", &[hit(4, 6)], Then("INHALE")),
        mv("INHALE", &[strength(7)], Then("ACID_GOOP")),
        mv("ACID_GOOP", &[hit(4, 6)], Then("FIRST_ACID_GOOP")),
    ]),
    INKLET => MonsterDef::new((11, 17), (12, 18), &[
        mv("JAB", &[hit(3, 4)],
            Random(&[("PIERCING_GAZE", 1, Unlimited), ("WHIRLWIND", 1, Unlimited)])),
        mv("PIERCING_GAZE", &[hit(10, 11)], Then("JAB")),
        mv("WHIRLWIND", &[hits(2, 3, 3)], Then("JAB")),
    ]).innate(&[(SLIPPERY, flat(1))]),
    LEAF_SLIME_M => MonsterDef::new((32, 35), (33, 36), &[
        mv("STICKY_SHOT", &[discards(SLIMED, 2)], Then("CLUMP_SHOT")),
        mv("CLUMP_SHOT", &[hit(8, 9)], Then("STICKY_SHOT")),
    ]),
    LEAF_SLIME_S => MonsterDef::new((11, 15), (12, 16), &[
        mv("TACKLE", &[hit(3, 4)], Then("GOOP")),
        mv("GOOP", &[discards(SLIMED, 1)], Then("TACKLE")),
    ]).opens(Random(&[("TACKLE", 1, Unlimited), ("GOOP", 1, Unlimited)])),
    MAWLER => MonsterDef::new((72, 72), (76, 76), &[
        mv("CLAW", &[hits(4, 5, 2)], MAWLER_ROLL),
        mv("RIP_AND_TEAR", &[hit(14, 16)], MAWLER_ROLL),
        mv("ROAR", &[Inflict(VULNERABLE, flat(3))], MAWLER_ROLL),
    ]),
    NIBBIT => MonsterDef::new((42, 46), (44, 48), &[
        mv("BUTT", &[hit(12, 13)], Then("SLICE")),
        mv("SLICE", &[hit(6, 7), Block(a8(5, 6))], Then("HISS")),
        mv("HISS", &[Gain(STRENGTH, a9(2, 3))], Then("BUTT")),
    ]),
    SHRINKER_BEETLE => MonsterDef::new((38, 40), (40, 42), &[
        // The game shows a Shrink that never expires as -1.
        mv("SHRINKER", &[Inflict(SHRINK, flat(-1))], Then("CHOMP")),
        mv("CHOMP", &[hit(7, 8)], Then("STOMP")),
        mv("STOMP", &[hit(13, 14)], Then("CHOMP")),
    ]),
    SLITHERING_STRANGLER => MonsterDef::new((53, 55), (54, 56), &[
        mv("CONSTRICT", &[Inflict(CONSTRICT, flat(3))],
            Random(&[("THWACK", 1, Unlimited), ("LASH", 1, Unlimited)])),
        mv("THWACK", &[hit(7, 8), Block(flat(5))], Then("CONSTRICT")),
        mv("LASH", &[hit(12, 13)], Then("CONSTRICT")),
    ]),
    SNAPPING_JAXFRUIT => MonsterDef::new((31, 33), (34, 36), &[
        mv("ENERGY_ORB", &[hit(3, 4), strength(2)], Then("ENERGY_ORB")),
    ]),
    TWIG_SLIME_M => MonsterDef::new((26, 28), (27, 29), &[
        mv("STICKY_SHOT", &[discards(SLIMED, 1)], Then("POKEY_POUNCE")),
        mv("POKEY_POUNCE", &[hit(11, 12)],
            Random(&[("POKEY_POUNCE", 1, InARow(2)), ("STICKY_SHOT", 1, Unlimited)])),
    ]),
    TWIG_SLIME_S => MonsterDef::new((7, 11), (8, 12), &[
        mv("TACKLE", &[hit(4, 5)], Then("TACKLE")),
    ]),
    VINE_SHAMBLER => MonsterDef::new((61, 61), (64, 64), &[
        mv("SWIPE", &[hits(6, 7, 2)], Then("GRASPING_VINES")),
        mv("GRASPING_VINES", &[hit(8, 9), Inflict(TANGLED, flat(1))], Then("CHOMP")),
        mv("CHOMP", &[hit(16, 18)], Then("SWIPE")),
    ]),

    // Overgrowth's elites and bosses.
    BYGONE_EFFIGY => MonsterDef::new((127, 127), (132, 132), &[
        mv("SLEEP", &[], Then("WAKE")),
        mv("WAKE", &[strength(10)], Then("SLASHES")),
        mv("SLASHES", &[hit(13, 15)], Then("SLASHES")),
    ]).innate(&[(SLOW, flat(1))]),
    BYRDONIS => MonsterDef::new((81, 84), (90, 90), &[
        mv("SWOOP", &[hit(17, 19)], Then("PECK")),
        mv("PECK", &[hits(3, 4, 3)], Then("SWOOP")),
    ]).innate(&[(TERRITORIAL, flat(1))]),
    CEREMONIAL_BEAST => MonsterDef::new((252, 252), (262, 262), &[
        mv("STAMP", &[Gain(PLOW, a9(150, 160))], Then("PLOW")),
        mv("PLOW", &[hit(18, 20), strength(2)], Then("PLOW")),
        mv("BEAST_CRY", &[Inflict(RINGING, flat(1))], Then("STOMP")),
        mv("STOMP", &[hit(15, 17)], Then("CRUSH")),
        mv("CRUSH", &[hit(17, 19), Gain(STRENGTH, a9(3, 4))], Then("BEAST_CRY")),
    ]),
    KIN_FOLLOWER => MonsterDef::new((58, 59), (62, 63), &[
        mv("QUICK_SLASH", &[hit(5, 5)], Then("BOOMERANG")),
        mv("BOOMERANG", &[hits(2, 2, 2)], Then("POWER_DANCE")),
        mv("POWER_DANCE", &[Gain(STRENGTH, a9(2, 3))], Then("QUICK_SLASH")),
    ]).innate(&[(MINION, flat(1))]),
    KIN_PRIEST => MonsterDef::new((190, 190), (199, 199), &[
        mv("ORB_OF_FRAILTY", &[hit(8, 9), Inflict(FRAIL, flat(1))], Then("ORB_OF_WEAKNESS")),
        mv("ORB_OF_WEAKNESS", &[hit(8, 9), Inflict(WEAK, flat(1))], Then("BEAM")),
        mv("BEAM", &[hits(3, 3, 3)], Then("RITUAL")),
        mv("RITUAL", &[Gain(STRENGTH, a9(2, 3))], Then("ORB_OF_FRAILTY")),
    ]),
    PHROG_PARASITE => MonsterDef::new((61, 64), (66, 68), &[
        mv("INFECT", &[discards(INFECTION, 3)], Then("LASH")),
        mv("LASH", &[hits(4, 5, 4)], Then("INFECT")),
    ]).innate(&[(INFESTED, flat(4))]),
    VANTOM => MonsterDef::new((173, 173), (183, 183), &[
        mv("INK_BLOT", &[hit(7, 8)], Then("INKY_LANCE")),
        mv("INKY_LANCE", &[hits(6, 7, 2)], Then("DISMEMBER")),
        mv("DISMEMBER", &[hit(26, 30), discards(WOUND, 3)], Then("PREPARE")),
        mv("PREPARE", &[strength(2)], Then("INK_BLOT")),
    ]).innate(&[(SLIPPERY, a8(8, 9))]),
    WRIGGLER => MonsterDef::new((17, 21), (18, 22), &[
        // They take slots 1 to 4, behind their host.
        mv("SPAWNED", &[], If(Condition::InOddSlot, &Then("NASTY_BITE"), &Then("WRIGGLE"))),
        mv("NASTY_BITE", &[hit(6, 7)], Then("WRIGGLE")),
        mv("WRIGGLE", &[discards(INFECTION, 1), strength(2)], Then("NASTY_BITE")),
    ]),

    // Underdocks.
    CALCIFIED_CULTIST => MonsterDef::new((38, 41), (39, 42), &[
        mv("INCANTATION", &[Gain(RITUAL, flat(2))], Then("DARK_STRIKE")),
        mv("DARK_STRIKE", &[hit(9, 11)], Then("DARK_STRIKE")),
    ]),
    CORPSE_SLUG => MonsterDef::new((25, 27), (27, 29), &[
        mv("WHIP_SLAP", &[hits(3, 3, 2)], Then("GLOMP")),
        mv("GLOMP", &[hit(8, 9)], Then("GOOP")),
        mv("GOOP", &[Inflict(FRAIL, flat(2))], Then("WHIP_SLAP")),
    ]).innate(&[(RAVENOUS, a9(4, 5))]),
    DAMP_CULTIST => MonsterDef::new((51, 53), (52, 54), &[
        mv("INCANTATION", &[Gain(RITUAL, a9(5, 6))], Then("DARK_STRIKE")),
        mv("DARK_STRIKE", &[hit(1, 3)], Then("DARK_STRIKE")),
    ]),
    FAT_GREMLIN => MonsterDef::new((13, 17), (14, 18), &[
        mv("SPAWNED", &[], Then("FLEE")),
        mv("FLEE", &[Escape], Then("FLEE")),
    ]),
    FOSSIL_STALKER => MonsterDef::new((51, 53), (54, 56), &[
        mv("LATCH", &[hit(12, 14)], STALKER_ROLL),
        mv("TACKLE", &[hit(9, 11), Inflict(FRAIL, flat(1))], STALKER_ROLL),
        mv("LASH", &[hits(3, 4, 2)], STALKER_ROLL),
    ]).innate(&[(SUCK, flat(3))]),
    GAS_BOMB => MonsterDef::new((7, 7), (8, 8), &[
        mv("EXPLODE", &[hit(8, 9), Die], Then("EXPLODE")),
    ]).innate(&[(MINION, flat(1))]),
    GREMLIN_MERC => MonsterDef::new((47, 49), (51, 53), &[
        mv("GIMME", &[Attack(a8(7, 8), flat(2))], Then("DOUBLE_SMASH")),
        mv("DOUBLE_SMASH", &[Attack(a8(6, 7), flat(2)), Inflict(WEAK, flat(2))], Then("HEHE")),
        mv("HEHE", &[Attack(a8(8, 9), flat(1)), strength(2)], Then("GIMME")),
    ]).innate(&[(SURPRISE, flat(1)), (THIEVERY, flat(20))]),
    HAUNTED_SHIP => MonsterDef::new((63, 63), (67, 67), &[
        mv("HAUNT", &[Inflict(WEAK, flat(3)), discards(DAZED, 5)], Then("SWIPE")),
        mv("SWIPE", &[hit(13, 14)], Then("STOMP")),
        mv("STOMP", &[hits(4, 5, 3)], Then("SWIPE")),
    ]),
    LIVING_FOG => MonsterDef::new((80, 80), (82, 82), &[
        mv("ADVANCED_GAS", &[hit(8, 9), Inflict(SMOGGY, flat(1))], Then("BLOAT")),
        mv("BLOAT", &[Summon(MonsterId::GAS_BOMB, Place::First), hit(5, 6)],
            Then("SUPER_GAS_BLAST")),
        mv("SUPER_GAS_BLAST", &[hit(8, 9)], Then("BLOAT")),
    ]),
    PUNCH_CONSTRUCT => MonsterDef::new((55, 55), (60, 60), &[
        mv("READY", &[Block(flat(10))], Then("FAST_PUNCH")),
        mv("FAST_PUNCH", &[hits(5, 6, 2), Inflict(FRAIL, flat(1))], Then("STRONG_PUNCH")),
        mv("STRONG_PUNCH", &[hit(14, 16)], Then("READY")),
    ]).innate(&[(ARTIFACT, flat(1))]),
    SEAPUNK => MonsterDef::new((44, 46), (47, 49), &[
        mv("SEA_KICK", &[hit(11, 13)], Then("SPINNING_KICK")),
        mv("SPINNING_KICK", &[hits(2, 2, 4)], Then("BUBBLE_BURP")),
        mv("BUBBLE_BURP", &[Block(a8(7, 8)), Gain(STRENGTH, a9(1, 2))], Then("SEA_KICK")),
    ]),
    SEWER_CLAM => MonsterDef::new((56, 56), (58, 58), &[
        mv("JET", &[hit(10, 11)], Then("PRESSURIZE")),
        mv("PRESSURIZE", &[strength(4)], Then("JET")),
    ]).innate(&[(PLATING, a8(8, 9))]),
    SLUDGE_SPINNER => MonsterDef::new((37, 39), (41, 42), &[
        mv("OIL_SPRAY", &[hit(8, 9), Inflict(WEAK, flat(1))], SPINNER_ROLL),
        mv("SLAM", &[hit(11, 12)], SPINNER_ROLL),
        mv("RAGE", &[hit(6, 7), strength(3)], SPINNER_ROLL),
    ]),
    SNEAKY_GREMLIN => MonsterDef::new((10, 14), (11, 15), &[
        mv("SPAWNED", &[], Then("TACKLE")),
        mv("TACKLE", &[hit(9, 10)], Then("TACKLE")),
    ]),
    TOADPOLE => MonsterDef::new((21, 25), (22, 26), &[
        mv("WHIRL", &[hit(7, 8)], Then("SPIKEN")),
        mv("SPIKEN", &[Gain(THORNS, flat(2))], Then("SPIKE_SPIT")),
        mv("SPIKE_SPIT", &[Gain(THORNS, flat(-2)), hits(3, 4, 3)], Then("WHIRL")),
    ]),
    TWO_TAILED_RAT => MonsterDef::new((17, 21), (18, 22), &[
        mv("SCRATCH", &[hit(8, 9)], RAT_ROLL),
        mv("DISEASE_BITE", &[hit(6, 7)], RAT_ROLL),
        mv("SCREECH", &[Inflict(FRAIL, flat(1))], RAT_ROLL),
        mv("CALL_FOR_BACKUP", &[Summon(MonsterId::TWO_TAILED_RAT, Place::Last)], RAT_ROLL),
    ]).opens(RAT_ROLL),

    // Underdocks' elites and bosses.
    LAGAVULIN_MATRIARCH => MonsterDef::new((222, 222), (233, 233), &[
        mv("SLEEP", &[], If(Condition::Has(ASLEEP), &Then("SLEEP"), &Then("SLASH"))),
        mv("SLASH", &[hit(19, 21)], Then("DISEMBOWEL")),
        mv("DISEMBOWEL", &[hits(9, 10, 2)], Then("SLASH2")),
        mv("SLASH2", &[hit(12, 14), Block(a8(12, 14))], Then("SOUL_SIPHON")),
        mv("SOUL_SIPHON", &[Inflict(STRENGTH, flat(-2)), Inflict(DEXTERITY, flat(-2)), strength(2)],
            Then("SLASH")),
    ]).innate(&[(PLATING, flat(12)), (ASLEEP, flat(3))]),
    PHANTASMAL_GARDENER => MonsterDef::new((26, 31), (27, 32), &[
        mv("BITE", &[hit(5, 5)], Then("LASH")),
        mv("LASH", &[hit(7, 7)], Then("FLAIL")),
        mv("FLAIL", &[hits(1, 1, 3)], Then("ENLARGE")),
        mv("ENLARGE", &[Gain(STRENGTH, a9(2, 3))], Then("BITE")),
    ]).innate(&[(SKITTISH, a8(6, 7))]),
    SKULKING_COLONY => MonsterDef::new((75, 75), (80, 80), &[
        mv("ZOOM", &[hit(14, 16)], Then("ZOOM_2")),
        mv("ZOOM_2", &[hit(14, 16)], Then("INERTIA")),
        mv("INERTIA", &[hit(9, 11), Gain(STRENGTH, a9(2, 4))], Then("PIERCING_STABS")),
        mv("PIERCING_STABS", &[hits(7, 8, 2)], Then("ZOOM")),
    ]).innate(&[(HARDENED_SHELL, flat(20))]),
    SOUL_FYSH => MonsterDef::new((211, 211), (221, 221), &[
        mv("BECKON", &[AddCards(BECKON, flat(1), Pile::Draw), discards(BECKON, 1)], Then("DE_GAS")),
        mv("DE_GAS", &[hit(16, 18)], Then("GAZE")),
        mv("GAZE", &[hit(7, 8), discards(BECKON, 1)], Then("FADE")),
        mv("FADE", &[Gain(INTANGIBLE, flat(2))], Then("SCREAM")),
        mv("SCREAM", &[hit(13, 15), Inflict(VULNERABLE, flat(3))], Then("BECKON")),
    ]),
    TERROR_EEL => MonsterDef::new((140, 140), (150, 150), &[
        mv("CRASH", &[hit(16, 18)], Then("THRASH")),
        mv("THRASH", &[hits(3, 4, 3), Gain(VIGOR, flat(6))], Then("CRASH")),
        mv("TERROR", &[Inflict(VULNERABLE, flat(99))], Then("CRASH")),
    ]).innate(&[(SHRIEK, a8(70, 75))]),
    WATERFALL_GIANT => MonsterDef::new((240, 240), (250, 250), &[
        mv("PRESSURIZE", &[Gain(STEAM_ERUPTION, a9(15, 20))], Then("STOMP")),
        mv("STOMP", &[hit(15, 16), Inflict(WEAK, flat(1)), STEAM], Then("RAM")),
        mv("RAM", &[hit(10, 11), STEAM], Then("SIPHON")),
        mv("SIPHON", &[Heal(a8(10, 15)), STEAM], Then("PRESSURE_GUN")),
        mv("PRESSURE_GUN", &[hit(20, 23), Store(flat(5)), STEAM], Then("PRESSURE_UP"))
            .with(StoredDamage),
        mv("PRESSURE_UP", &[hit(13, 14), STEAM], Then("STOMP")),
        mv("ABOUT_TO_BLOW", &[StorePower(STEAM_ERUPTION)], Then("EXPLODE")),
        mv("EXPLODE", &[hit(0, 0), Die], Then("EXPLODE")).with(StoredDamage),
    ]),

    // The Hive.
    BOWLBUG_EGG => MonsterDef::new((21, 22), (23, 24), &[
        mv("BITE", &[hit(7, 8), Block(a9(7, 8))], Then("BITE")),
    ]),
    BOWLBUG_NECTAR => MonsterDef::new((35, 38), (36, 39), &[
        mv("THRASH", &[hit(3, 3)], Then("BUFF")),
        mv("BUFF", &[Gain(STRENGTH, a9(15, 16))], Then("THRASH2")),
        mv("THRASH2", &[hit(3, 3)], Then("THRASH2")),
    ]),
    BOWLBUG_ROCK => MonsterDef::new((45, 48), (46, 49), &[
        mv("HEADBUTT", &[hit(15, 16)], Then("HEADBUTT")),
    ]).innate(&[(IMBALANCED, flat(1))]),
    BOWLBUG_SILK => MonsterDef::new((40, 43), (41, 44), &[
        mv("TOXIC_SPIT", &[Inflict(WEAK, flat(1))], Then("THRASH")),
        mv("THRASH", &[hits(4, 5, 2)], Then("TOXIC_SPIT")),
    ]),
    CHOMPER => MonsterDef::new((60, 64), (63, 67), &[
        mv("CLAMP", &[hits(8, 9, 2)], Then("SCREECH")),
        mv("SCREECH", &[discards(DAZED, 3)], Then("CLAMP")),
    ]).innate(&[(ARTIFACT, flat(2))]),
    EXOSKELETON => MonsterDef::new((24, 28), (26, 30), &[
        mv("SKITTER", &[Attack(flat(1), a9(3, 4))], Then("MANDIBLES")),
        mv("MANDIBLES", &[hit(8, 9)], Then("ENRAGE")),
        mv("ENRAGE", &[strength(2)], EXOSKELETON_ROLL),
    ]).opens(EXOSKELETON_ROLL).innate(&[(HARD_TO_KILL, flat(9))]),
    HUNTER_KILLER => MonsterDef::new((121, 121), (126, 126), &[
        mv("TENDERIZING_GOOP", &[Inflict(TENDER, flat(1))], HUNTER_ROLL),
        mv("BITE", &[hit(17, 19)], HUNTER_ROLL),
        mv("PUNCTURE", &[hits(7, 8, 3)], HUNTER_ROLL),
    ]),
    LOUSE_PROGENITOR => MonsterDef::new((134, 136), (138, 141), &[
        mv("WEB_CANNON", &[hit(9, 10), Inflict(FRAIL, flat(2))], Then("CURL_AND_GROW")),
        mv("CURL_AND_GROW", &[Block(a8(14, 18)), Gain(STRENGTH, a9(5, 7))], Then("POUNCE")),
        mv("POUNCE", &[hit(14, 16)], Then("WEB_CANNON")),
    ]).innate(&[(CURL_UP, a8(14, 18))]),
    MYTE => MonsterDef::new((61, 67), (64, 69), &[
        mv("TOXIC", &[AddCards(TOXIC, flat(2), Pile::Hand)], Then("BITE")),
        mv("BITE", &[hit(13, 15)], Then("SUCK")),
        mv("SUCK", &[hit(4, 6), Gain(STRENGTH, a9(2, 3))], Then("TOXIC")),
    ]),
    OVICOPTER => MonsterDef::new((124, 130), (126, 132), &[
        mv("LAY_EGGS", &[Summon(MonsterId::TOUGH_EGG, Place::Last); 3], Then("SMASH")),
        mv("SMASH", &[hit(16, 17)], Then("TENDERIZER")),
        mv("TENDERIZER", &[hit(7, 8), Inflict(VULNERABLE, flat(2))],
            If(Condition::EnemiesAtMost(3), &Then("LAY_EGGS"), &Then("NUTRITIONAL_PASTE"))),
        mv("NUTRITIONAL_PASTE", &[Gain(STRENGTH, a9(3, 4))], Then("SMASH")),
    ]),
    PARAFRIGHT => MonsterDef::new((21, 21), (21, 21), &[
        mv("SLAM", &[hit(16, 17)], Then("SLAM")),
    ]).innate(&[(ILLUSION, flat(1)), (MINION, flat(1))]),
    SLUMBERING_BEETLE => MonsterDef::new((86, 86), (89, 89), &[
        mv("SNORE", &[], If(Condition::Has(SLUMBER), &Then("SNORE"), &Then("ROLL_OUT"))),
        mv("ROLL_OUT", &[hit(16, 18), strength(2)], Then("ROLL_OUT")),
    ]).innate(&[(PLATING, a8(15, 18)), (SLUMBER, flat(3))])
        .on_stun(&[When(Condition::Has(SLUMBER), &[], &[Remove(PLATING)])]),
    SPINY_TOAD => MonsterDef::new((116, 119), (121, 124), &[
        mv("PROTRUDING_SPIKES", &[Gain(THORNS, flat(5))], Then("SPIKE_EXPLOSION")),
        mv("SPIKE_EXPLOSION", &[hit(23, 25), Gain(THORNS, flat(-5))], Then("TONGUE_LASH")),
        mv("TONGUE_LASH", &[hit(17, 19)], Then("PROTRUDING_SPIKES")),
    ]),
    THE_OBSCURA => MonsterDef::new((123, 123), (129, 129), &[
        mv("ILLUSION", &[Summon(MonsterId::PARAFRIGHT, Place::First)], OBSCURA_ROLL),
        mv("PIERCING_GAZE", &[hit(10, 11)], OBSCURA_ROLL),
        mv("SAIL", &[Rally(STRENGTH, flat(3)), strength(3)], OBSCURA_ROLL),
        mv("HARDENING_STRIKE", &[hit(6, 7), Block(a9(6, 7))], OBSCURA_ROLL),
    ]),
    THIEVING_HOPPER => MonsterDef::new((79, 79), (84, 84), &[
        mv("THIEVERY", &[Steal(SWIPE), hit(17, 19)], Then("FLUTTER")),
        mv("FLUTTER", &[Gain(FLUTTER, flat(5))], Then("HAT_TRICK")),
        mv("HAT_TRICK", &[hit(21, 23)], Then("NAB")),
        mv("NAB", &[hit(14, 16)], Then("ESCAPE")),
        mv("ESCAPE", &[Escape], Then("ESCAPE")),
    ]).innate(&[(ESCAPE_ARTIST, flat(5))]),
    TOUGH_EGG => MonsterDef::new((14, 18), (15, 19), &[
        mv("HATCH", &[Hatch([(19, 22), (20, 23)])], Then("NIBBLE")),
        mv("NIBBLE", &[hit(4, 5)], Then("NIBBLE")),
    ]).innate(&[(HATCH, flat(2)), (MINION, flat(1))]),
    TUNNELER => MonsterDef::new((87, 87), (92, 92), &[
        mv("BITE", &[hit(13, 15)], Then("BURROW")),
        mv("BURROW", &[Gain(BURROWED, flat(1)), Block(a8(32, 37))], Then("BELOW")),
        mv("BELOW", &[hit(23, 26)], Then("BELOW")),
    ]),

    // The Hive's elites and bosses.
    CRUSHER => MonsterDef::new((209, 209), (219, 219), &[
        mv("THRASH", &[hit(12, 14)], Then("ENLARGING_STRIKE")),
        mv("ENLARGING_STRIKE", &[hit(4, 4)], Then("BUG_STING")),
        mv("BUG_STING", &[hits(6, 7, 2), Inflict(WEAK, flat(2)), Inflict(FRAIL, flat(2))],
            Then("ADAPT")),
        mv("ADAPT", &[Gain(STRENGTH, a9(2, 3))], Then("GUARDED_STRIKE")),
        mv("GUARDED_STRIKE", &[hit(12, 14), Block(flat(18))], Then("THRASH")),
    ]).innate(&[(BACK_ATTACK_LEFT, flat(1)), (CRAB_RAGE, flat(1))]),
    DECIMILLIPEDE_SEGMENT_BACK => SEGMENT,
    DECIMILLIPEDE_SEGMENT_FRONT => SEGMENT,
    DECIMILLIPEDE_SEGMENT_MIDDLE => SEGMENT,
    ENTOMANCER => MonsterDef::new((145, 145), (165, 165), &[
        mv("BEES", &[Attack(flat(3), a9(7, 8))], Then("SPEAR")),
        mv("SPEAR", &[hit(18, 20)], Then("PHEROMONE_SPIT")),
        mv("PHEROMONE_SPIT", &[When(
            Condition::HasFewer(PERSONAL_HIVE, 3),
            &[Gain(PERSONAL_HIVE, flat(1)), strength(1)],
            &[strength(2)],
        )], Then("BEES")),
    ]).innate(&[(PERSONAL_HIVE, flat(1))]),
    INFESTED_PRISM => MonsterDef::new((161, 161), (171, 171), &[
        mv("JAB", &[hit(15, 17)], Then("RADIATE")),
        mv("RADIATE", &[hit(11, 13), Block(a9(11, 13))], Then("WHIRLWIND")),
        mv("WHIRLWIND", &[hits(5, 6, 3)], Then("PULSATE")),
        mv("PULSATE", &[hit(8, 10), Block(a8(20, 22)), Gain(VITAL_SPARK, a9(2, 3))], Then("JAB")),
    ]).innate(&[(VITAL_SPARK, a9(2, 3))]),
    KNOWLEDGE_DEMON => MonsterDef::new((379, 379), (399, 399), &[
        mv("CURSE_OF_KNOWLEDGE", &[Dilemma(&[
            [CardId::DISINTEGRATION, CardId::MIND_ROT],
            [CardId::DISINTEGRATION, CardId::SLOTH],
            [CardId::DISINTEGRATION, CardId::WASTE_AWAY],
        ]), Store(flat(1))], Then("SLAP")),
        mv("SLAP", &[hit(17, 18)], Then("KNOWLEDGE_OVERWHELMING")),
        mv("KNOWLEDGE_OVERWHELMING", &[hits(8, 9, 3)], Then("PONDER")),
        mv("PONDER", &[hit(11, 13), Heal(flat(30)), Gain(STRENGTH, a9(2, 3))],
            If(Condition::StoredLess(3), &Then("CURSE_OF_KNOWLEDGE"), &Then("SLAP"))),
    ]),
    ROCKET => MonsterDef::new((199, 199), (209, 209), &[
        mv("TARGETING_RETICLE", &[hit(3, 4)], Then("PRECISION_BEAM")),
        mv("PRECISION_BEAM", &[hit(18, 20)], Then("CHARGE_UP")),
        mv("CHARGE_UP", &[Gain(STRENGTH, a9(2, 3))], Then("LASER")),
        mv("LASER", &[hit(31, 35)], Then("RECHARGE")),
        mv("RECHARGE", &[], Then("TARGETING_RETICLE")),
    ]).innate(&[(BACK_ATTACK_RIGHT, flat(1)), (CRAB_RAGE, flat(1))])
        .on_arrival(&[Inflict(SURROUNDED, flat(1))]),
    THE_INSATIABLE => MonsterDef::new((321, 321), (341, 341), &[
        mv("LIQUIFY_GROUND", &[
            Gain(SANDPIT, flat(4)),
            AddCards(FRANTIC_ESCAPE, flat(3), Pile::Draw),
            discards(FRANTIC_ESCAPE, 3),
        ], Then("THRASH")),
        mv("THRASH", &[hits(8, 9, 2)], Then("LUNGING_BITE")),
        mv("LUNGING_BITE", &[hit(28, 31)], Then("SALIVATE")),
        mv("SALIVATE", &[Gain(STRENGTH, a9(2, 3))], Then("THRASH_2")),
        mv("THRASH_2", &[hits(8, 9, 2)], Then("THRASH")),
    ]),

    // Glory.
    AXEBOT => MonsterDef::new((70, 78), (76, 86), &[
        mv("HAMMER_UPPERCUT", &[hit(14, 18), Inflict(WEAK, flat(2)), Inflict(FRAIL, flat(2))],
            Then("ONE_TWO")),
        mv("ONE_TWO", &[hits(10, 11, 2)], Then("HAMMER_UPPERCUT")),
        mv("BOOT_UP", &[Block(a9(10, 15)), GainPerRestock(STRENGTH, a9(3, 4))],
            Then("HAMMER_UPPERCUT")),
    ]).innate(&[(STOCK, flat(2))]).on_death(&[Restock("BOOT_UP", 10)]),
    DEVOTED_SCULPTOR => MonsterDef::new((162, 162), (172, 172), &[
        mv("FORBIDDEN_INCANTATION", &[Gain(RITUAL, flat(9))], Then("SAVAGE")),
        mv("SAVAGE", &[hit(12, 15)], Then("SAVAGE")),
    ]),
    FABRICATOR => MonsterDef::new((150, 150), (155, 155), &[
        mv("FABRICATE", &[SummonOneOf(&[MonsterId::GUARDBOT, MonsterId::NOISEBOT]), ATTACK_BOT],
            FABRICATOR_ROLL),
        mv("FABRICATING_STRIKE", &[hit(18, 21), ATTACK_BOT], FABRICATOR_ROLL),
        mv("DISINTEGRATE", &[hit(11, 13)], FABRICATOR_ROLL),
    ]).opens(FABRICATOR_ROLL),
    FROG_KNIGHT => MonsterDef::new((191, 191), (199, 199), &[
        mv("TONGUE_LASH", &[hit(13, 14), Inflict(FRAIL, flat(2))], Then("STRIKE_DOWN_EVIL")),
        mv("STRIKE_DOWN_EVIL", &[hit(21, 23)], Then("FOR_THE_QUEEN")),
        mv("FOR_THE_QUEEN", &[strength(5)], If(
            Condition::HasMade("BEETLE_CHARGE"),
            &Then("TONGUE_LASH"),
            &If(Condition::BelowHalfHp, &Then("BEETLE_CHARGE"), &Then("TONGUE_LASH")),
        )),
        mv("BEETLE_CHARGE", &[hit(35, 40)], Then("TONGUE_LASH")),
    ]).innate(&[(PLATING, a8(15, 19))]),
    GLOBE_HEAD => MonsterDef::new((148, 148), (158, 158), &[
        mv("SHOCKING_SLAP", &[hit(13, 14), Inflict(FRAIL, flat(2))], Then("THUNDER_STRIKE")),
        mv("THUNDER_STRIKE", &[hits(6, 7, 3)], Then("GALVANIC_BURST")),
        mv("GALVANIC_BURST", &[hit(16, 17), strength(2)], Then("SHOCKING_SLAP")),
    ]).innate(&[(GALVANIC, a9(6, 8))]),
    GUARDBOT => MonsterDef::new((16, 20), (17, 21), &[
        mv("GUARD", &[Shield(MonsterId::FABRICATOR, flat(15))], Then("GUARD")),
    ]).innate(&[(MINION, flat(1))]),
    LIVING_SHIELD => MonsterDef::new((55, 55), (65, 65), &[
        mv("SHIELD_SLAM", &[hit(6, 6)],
            If(Condition::Lives(MonsterId::TURRET_OPERATOR), &Then("SHIELD_SLAM"), &Then("SMASH"))),
        mv("SMASH", &[hit(16, 18), strength(3)], Then("SMASH")),
    ]).innate(&[(RAMPART, flat(25))]),
    NOISEBOT => MonsterDef::new((18, 23), (19, 24), &[
        mv("NOISE", &[discards(DAZED, 1), AddCards(DAZED, flat(1), Pile::Draw)], Then("NOISE")),
    ]).innate(&[(MINION, flat(1))]),
    OWL_MAGISTRATE => MonsterDef::new((231, 231), (247, 247), &[
        mv("MAGISTRATE_SCRUTINY", &[hit(16, 17)], Then("PECK_ASSAULT")),
        mv("PECK_ASSAULT", &[hits(4, 4, 6)], Then("JUDICIAL_FLIGHT")),
        mv("JUDICIAL_FLIGHT", &[Gain(SOAR, flat(1))], Then("VERDICT")),
        mv("VERDICT", &[hit(33, 36), Inflict(VULNERABLE, flat(4)), Remove(SOAR)],
            Then("MAGISTRATE_SCRUTINY")),
    ]),
    SCROLL_OF_BITING => MonsterDef::new((30, 37), (33, 39), &[
        mv("MORE_TEETH", &[strength(2)], Then("CHEW")),
        mv("CHEW", &[hits(5, 6, 2)], Random(&[("CHOMP", 1, Unlimited), ("CHEW", 1, InARow(2))])),
        mv("CHOMP", &[hit(14, 16)], Then("MORE_TEETH")),
    ]).innate(&[(PAPER_CUTS, flat(2))]),
    SLIMED_BERSERKER => MonsterDef::new((261, 261), (281, 281), &[
        mv("VOMIT_ICHOR", &[discards(SLIMED, 10)], Then("FURIOUS_PUMMELING")),
        mv("FURIOUS_PUMMELING", &[hits(4, 5, 4)], Then("LEECHING_HUG")),
        mv("LEECHING_HUG", &[Inflict(WEAK, flat(3)), strength(3)], Then("SMOTHER")),
        mv("SMOTHER", &[hit(30, 33)], Then("VOMIT_ICHOR")),
    ]),
    STABBOT => MonsterDef::new((18, 23), (19, 24), &[
        mv("STAB", &[hit(11, 12), Inflict(FRAIL, flat(1))], Then("STAB")),
    ]).innate(&[(MINION, flat(1))]),
    THE_FORGOTTEN => MonsterDef::new((106, 106), (111, 111), &[
        mv("MIASMA", &[
            Inflict(DEXTERITY, flat(-2)), Block(flat(8)), Gain(DEXTERITY, flat(2)), Store(flat(2)),
        ], Then("DREAD")),
        mv("DREAD", &[hit(13, 15)], Then("MIASMA")).with(Bonus::Dexterity),
    ]).innate(&[(POSSESS_SPEED, flat(1))]).on_death(&[GiveBack(DEXTERITY)]),
    THE_LOST => MonsterDef::new((93, 93), (99, 99), &[
        mv("DEBILITATING_SMOG", &[Inflict(STRENGTH, flat(-2)), strength(2), Store(flat(2))],
            Then("EYE_LASERS")),
        mv("EYE_LASERS", &[hits(4, 5, 2)], Then("DEBILITATING_SMOG")),
    ]).innate(&[(POSSESS_STRENGTH, flat(1))]).on_death(&[GiveBack(STRENGTH)]),
    TURRET_OPERATOR => MonsterDef::new((41, 41), (51, 51), &[
        mv("UNLOAD", &[hits(3, 4, 5)], Then("UNLOAD_2")),
        mv("UNLOAD_2", &[hits(3, 4, 5)], Then("RELOAD")),
        mv("RELOAD", &[strength(1)], Then("UNLOAD")),
    ]),
    ZAPBOT => MonsterDef::new((18, 23), (19, 24), &[
        mv("ZAP", &[hit(14, 15)], Then("ZAP")),
    ]).innate(&[(HIGH_VOLTAGE, flat(2)), (MINION, flat(1))]),

    // Glory's elites and bosses.
    AEONGLASS => MonsterDef::new((512, 512), (535, 535), &[
        mv("EBB", &[hit(22, 26), Block(flat(33))], Then("EYE_LASERS")),
        mv("EYE_LASERS", &[hits(11, 12, 2)], Then("INCREASING_INTENSITY")),
        // Wither reads the number stored.
        mv("INCREASING_INTENSITY", &[
            AddCards(WITHER, a9(1, 2), Pile::Discard),
            Gain(STRENGTH, a9(3, 4)), GainPerStored(STRENGTH, flat(1)), Store(flat(1)),
        ], Then("EBB")),
    ]).innate(&[(WITHERING_PRESENCE, flat(6)), (ARTIFACT, flat(3))]),
    FLAIL_KNIGHT => FLAIL_BEARER,
    MAGI_KNIGHT => MonsterDef::new((82, 82), (89, 89), &[
        mv("POWER_SHIELD", &[hit(6, 7), Block(a8(5, 9))], Then("DAMPEN")),
        mv("DAMPEN", &[Inflict(DAMPEN, flat(1)), Dampen], Then("RAM")),
        mv("RAM", &[hit(10, 11)], Then("PREP")),
        mv("PREP", &[Block(a8(5, 9))], Then("MAGIC_BOMB")),
        mv("MAGIC_BOMB", &[hit(35, 40)], Then("RAM")),
    ]).on_death(&[Undampen]),
    MECHA_KNIGHT => MonsterDef::new((300, 300), (320, 320), &[
        mv("CHARGE", &[hit(25, 30)], Then("FLAMETHROWER")),
        mv("FLAMETHROWER", &[hit(8, 12), AddCards(BURN, flat(4), Pile::Hand)], Then("WINDUP")),
        mv("WINDUP", &[Block(flat(15)), strength(5)], Then("HEAVY_CLEAVE")),
        mv("HEAVY_CLEAVE", &[hit(35, 40)], Then("FLAMETHROWER")),
    ]).innate(&[(ARTIFACT, flat(3))]),
    QUEEN => MonsterDef::new((400, 400), (419, 419), &[
        mv("PUPPET_STRINGS", &[Inflict(CHAINS_OF_BINDING, flat(3))], Then("YOU_ARE_MINE")),
        mv("YOU_ARE_MINE", &[
            Inflict(FRAIL, flat(99)), Inflict(WEAK, flat(99)), Inflict(VULNERABLE, flat(99)),
        ], QUEEN_CHOICE),
        mv("BURN_BRIGHT_FOR_ME", &[Rally(STRENGTH, flat(1)), Block(flat(20))], QUEEN_CHOICE),
        mv("OFF_WITH_YOUR_HEAD", &[hits(3, 4, 5)], Then("EXECUTION")),
        mv("EXECUTION", &[hit(15, 18)], Then("ENRAGE")),
        mv("ENRAGE", &[strength(2)], Then("OFF_WITH_YOUR_HEAD")),
    ]),
    SOUL_NEXUS => MonsterDef::new((234, 234), (254, 254), &[
        mv("SOUL_BURN", &[hit(29, 31)], NEXUS_ROLL),
        mv("MAELSTROM", &[hits(6, 7, 4)], NEXUS_ROLL),
        mv("DRAIN_LIFE", &[hit(18, 19), Inflict(VULNERABLE, flat(2)), Inflict(WEAK, flat(2))],
            NEXUS_ROLL),
    ]),
    SPECTRAL_KNIGHT => MonsterDef::new((93, 93), (97, 97), &[
        mv("HEX", &[Inflict(HEX, flat(2))], Then("SOUL_SLASH")),
        mv("SOUL_SLASH", &[hit(15, 17)], SPECTRAL_ROLL),
        mv("SOUL_FLAME", &[hits(3, 4, 3)], SPECTRAL_ROLL),
    ]),
    TEST_SUBJECT => MonsterDef::new((100, 100), (111, 111), &[
        mv("BITE", &[hit(20, 22)], Then("SKULL_BASH")),
        mv("SKULL_BASH", &[hit(14, 16), Inflict(VULNERABLE, flat(1))], Then("BITE")),
        mv("RESPAWN", &[When(
            Condition::Has(PAINFUL_STABS),
            &[
                Revive(a8(300, 313)), Gain(NEMESIS, flat(1)),
                Remove(ADAPTABLE), Remove(PAINFUL_STABS),
            ],
            &[Revive(a8(200, 212)), Gain(PAINFUL_STABS, flat(1))],
        )], If(Condition::Has(NEMESIS), &Then("PHASE3_LACERATE"), &Then("MULTI_CLAW"))),
        mv("MULTI_CLAW", &[hits(10, 11, 3), Store(flat(1))], Then("MULTI_CLAW")).with(StoredHits),
        mv("PHASE3_LACERATE", &[hits(10, 11, 3)], Then("BIG_POUNCE")),
        mv("BIG_POUNCE", &[hit(45, 45)], Then("BURNING_GROWL")),
        mv("BURNING_GROWL", &[AddCards(BURN, a9(3, 5), Pile::Discard), Gain(STRENGTH, a9(2, 3))],
            Then("PHASE3_LACERATE")),
    ]).innate(&[(ADAPTABLE, flat(1)), (ENRAGE, a9(2, 3))]),
    TORCH_HEAD_AMALGAM => MonsterDef::new((199, 199), (211, 211), &[
        mv("STRONG_TACKLE", &[hit(26, 32)], Then("TACKLE_2")),
        mv("TACKLE_2", &[hit(18, 22)], Then("BEAM")),
        mv("BEAM", &[hits(8, 8, 3)], Then("TACKLE_3")),
        mv("TACKLE_3", &[hit(14, 16)], Then("TACKLE_4")),
        mv("TACKLE_4", &[hit(14, 16)], Then("BEAM")),
    ]).innate(&[(MINION, flat(1))])
        .on_death(&[Redirect(MonsterId::QUEEN, "BURN_BRIGHT_FOR_ME", "ENRAGE")]),

    // Events.
    BATTLE_FRIEND_V1 => battle_friend(75),
    BATTLE_FRIEND_V2 => battle_friend(150),
    BATTLE_FRIEND_V3 => battle_friend(300),
    FAKE_MERCHANT_MONSTER => MonsterDef::new((165, 165), (175, 175), &[
        mv("SWIPE", &[hit(13, 15)], MERCHANT_ROLL),
        mv("SPEW_COINS", &[hits(2, 2, 8)], MERCHANT_ROLL),
        mv("THROW_RELIC", &[hit(9, 10), Inflict(FRAIL, flat(1))],
            Random(&[("SWIPE", 1, Unlimited), ("SPEW_COINS", 1, Unlimited)])),
        mv("ENRAGE", &[strength(2)], MERCHANT_ROLL),
    ]),
    MYSTERIOUS_KNIGHT => FLAIL_BEARER.innate(&[(STRENGTH, flat(6)), (PLATING, flat(6))]),
}

#[rustfmt::skip]
const SEGMENT: MonsterDef = MonsterDef::new((40, 46), (46, 52), &[
    mv("WRITHE", &[hits(5, 6, 2)], Then("CONSTRICT")),
    mv("CONSTRICT", &[hit(8, 9), Inflict(WEAK, flat(1))], Then("BULK")),
    mv("BULK", &[hit(6, 7), strength(2)], Then("WRITHE")),
    mv("DEAD", &[], Then("REATTACH")),
    mv("REATTACH", &[Revive(flat(25))],
        Random(&[("WRITHE", 1, Unlimited), ("BULK", 1, Unlimited), ("CONSTRICT", 1, Unlimited)])),
]).innate(&[(REATTACH, flat(25))]).even_hp();

#[rustfmt::skip]
const FLAIL_BEARER: MonsterDef = MonsterDef::new((101, 101), (108, 108), &[
    mv("RAM", &[hit(15, 17)], FLAIL_ROLL),
    mv("FLAIL", &[hits(9, 10, 2)], FLAIL_ROLL),
    mv("WAR_CHANT", &[strength(3)], FLAIL_ROLL),
]);

const fn battle_friend(hp: i32) -> MonsterDef {
    const MOVES: &[Move] = &[mv("NOTHING", &[], Then("NOTHING"))];
    MonsterDef::new((hp, hp), (hp, hp), MOVES)
        .innate(const { &[(BATTLEWORN_DUMMY_TIME_LIMIT, flat(3))] })
}

const ATTACK_BOT: Deed = SummonOneOf(&[MonsterId::ZAPBOT, MonsterId::STABBOT]);
const STEAM: Deed = Gain(STEAM_ERUPTION, flat(3));
const FLYCONID_ROLL: Next = Random(&[
    ("VULNERABLE_SPORES", 1, Cooldown(3)),
    ("FRAIL_SPORES", 1, Cooldown(2)),
    ("SMASH", 1, InARow(1)),
]);
const MAWLER_ROLL: Next =
    Random(&[("RIP_AND_TEAR", 1, InARow(1)), ("ROAR", 1, Once), ("CLAW", 1, InARow(1))]);
const STALKER_ROLL: Next =
    Random(&[("LATCH", 1, InARow(2)), ("TACKLE", 1, InARow(2)), ("LASH", 1, InARow(2))]);
const SPINNER_ROLL: Next =
    Random(&[("OIL_SPRAY", 1, InARow(1)), ("SLAM", 1, InARow(1)), ("RAGE", 1, InARow(1))]);
const RAT_ROLL: Next = If(
    Condition::MaySummon { after_moves: 2, max_summons: 3 },
    &Random(&[
        ("SCRATCH", 1, InARow(1)),
        ("DISEASE_BITE", 1, InARow(1)),
        ("SCREECH", 1, Cooldown(3)),
        ("CALL_FOR_BACKUP", 9, Once),
    ]),
    &Random(&[
        ("SCRATCH", 1, InARow(1)),
        ("DISEASE_BITE", 1, InARow(1)),
        ("SCREECH", 1, Cooldown(3)),
    ]),
);
const EXOSKELETON_ROLL: Next = Random(&[("SKITTER", 1, Unlimited), ("MANDIBLES", 1, Unlimited)]);
const HUNTER_ROLL: Next = Random(&[("BITE", 1, InARow(1)), ("PUNCTURE", 1, InARow(2))]);
const OBSCURA_ROLL: Next = Random(&[
    ("PIERCING_GAZE", 1, InARow(1)),
    ("SAIL", 1, InARow(1)),
    ("HARDENING_STRIKE", 1, InARow(1)),
]);
const FABRICATOR_ROLL: Next = If(
    Condition::EnemiesAtMost(3),
    &Random(&[("FABRICATE", 1, Unlimited), ("FABRICATING_STRIKE", 1, Unlimited)]),
    &Then("DISINTEGRATE"),
);
const FLAIL_ROLL: Next =
    Random(&[("WAR_CHANT", 1, InARow(1)), ("FLAIL", 1, InARow(2)), ("RAM", 1, InARow(2))]);
const SPECTRAL_ROLL: Next = Random(&[("SOUL_SLASH", 1, InARow(2)), ("SOUL_FLAME", 1, InARow(1))]);
const NEXUS_ROLL: Next = Random(&[
    ("SOUL_BURN", 1, InARow(1)),
    ("MAELSTROM", 1, InARow(1)),
    ("DRAIN_LIFE", 1, InARow(1)),
]);
const QUEEN_CHOICE: Next = If(
    Condition::Lives(MonsterId::TORCH_HEAD_AMALGAM),
    &Then("BURN_BRIGHT_FOR_ME"),
    &Then("OFF_WITH_YOUR_HEAD"),
);
const MERCHANT_ROLL: Next = Random(&[
    ("SWIPE", 1, InARow(1)),
    ("SPEW_COINS", 1, InARow(1)),
    ("THROW_RELIC", 1, InARow(1)),
    ("ENRAGE", 1, Cooldown(3)),
]);

const fn mv(name: &'static str, deeds: &'static [Deed], next: Next) -> Move {
    Move { name, deeds, next, bonus: Bonus::None }
}

const fn hit(damage: i16, damage_a9: i16) -> Deed {
    hits(damage, damage_a9, 1)
}

const fn hits(damage: i16, damage_a9: i16, count: i16) -> Deed {
    Attack(a9(damage, damage_a9), flat(count))
}

const fn strength(amount: i16) -> Deed {
    Gain(STRENGTH, flat(amount))
}

/// Adds cards to the discard pile.
const fn discards(card: CardId, count: i16) -> Deed {
    AddCards(card, flat(count), Pile::Discard)
}
