//! Monsters: HP range, HP range from ascension 8, and moves, the opener first.
//! `a9(a, b)` is `a`, or `b` from ascension 9; `hit` and `hits` scale the same way.

use super::CardId::{BECKON, DAZED, INFECTION, SLIMED, WOUND};
use super::PowerId::*;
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
        mv("DISTRACT", &[AddCards(DAZED, 3)], Then("DISTRACT")),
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
        mv("STICKY_SHOT", &[AddCards(SLIMED, 2)], Then("CLUMP_SHOT")),
        mv("CLUMP_SHOT", &[hit(8, 9)], Then("STICKY_SHOT")),
    ]),
    LEAF_SLIME_S => MonsterDef::new((11, 15), (12, 16), &[
        mv("TACKLE", &[hit(3, 4)], Then("GOOP")),
        mv("GOOP", &[AddCards(SLIMED, 1)], Then("TACKLE")),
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
        mv("STICKY_SHOT", &[AddCards(SLIMED, 1)], Then("POKEY_POUNCE")),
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
        mv("INFECT", &[AddCards(INFECTION, 3)], Then("LASH")),
        mv("LASH", &[hits(4, 5, 4)], Then("INFECT")),
    ]).innate(&[(INFESTED, flat(4))]),
    VANTOM => MonsterDef::new((173, 173), (183, 183), &[
        mv("INK_BLOT", &[hit(7, 8)], Then("INKY_LANCE")),
        mv("INKY_LANCE", &[hits(6, 7, 2)], Then("DISMEMBER")),
        mv("DISMEMBER", &[hit(26, 30), AddCards(WOUND, 3)], Then("PREPARE")),
        mv("PREPARE", &[strength(2)], Then("INK_BLOT")),
    ]).innate(&[(SLIPPERY, a8(8, 9))]),
    WRIGGLER => MonsterDef::new((17, 21), (18, 22), &[
        // They take slots 1 to 4, behind their host.
        mv("SPAWNED", &[], If(Condition::InOddSlot, &Then("NASTY_BITE"), &Then("WRIGGLE"))),
        mv("NASTY_BITE", &[hit(6, 7)], Then("WRIGGLE")),
        mv("WRIGGLE", &[AddCards(INFECTION, 1), strength(2)], Then("NASTY_BITE")),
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
        mv("HAUNT", &[Inflict(WEAK, flat(3)), AddCards(DAZED, 5)], Then("SWIPE")),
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
        mv("BECKON", &[ShuffleIn(BECKON), AddCards(BECKON, 1)], Then("DE_GAS")),
        mv("DE_GAS", &[hit(16, 18)], Then("GAZE")),
        mv("GAZE", &[hit(7, 8), AddCards(BECKON, 1)], Then("FADE")),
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
        mv("PRESSURE_GUN", &[hit(20, 23), Store(flat(5)), STEAM], Then("PRESSURE_UP")).charged(),
        mv("PRESSURE_UP", &[hit(13, 14), STEAM], Then("STOMP")),
        mv("ABOUT_TO_BLOW", &[StorePower(STEAM_ERUPTION)], Then("EXPLODE")),
        mv("EXPLODE", &[hit(0, 0), Die], Then("EXPLODE")).charged(),
    ]),
}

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

const fn mv(name: &'static str, deeds: &'static [Deed], next: Next) -> Move {
    Move { name, deeds, next, charged: false }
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
