//! Encounters: a tier and a line-up, in Act 1 unless another is named.

use super::MonsterId::{self, *};
use crate::sts2::rules::encounter::LineUp::{self, *};
use crate::sts2::rules::encounter::Openers::{self, ByPlace, Rotated};
use crate::sts2::rules::encounter::{EncounterDef, Suite};

table! {
    EncounterId: EncounterDef;

    // Overgrowth.
    FUZZY_WURM_CRAWLER_WEAK => weak(Just(&[FUZZY_WURM_CRAWLER])),
    NIBBITS_WEAK => weak(Just(&[NIBBIT])),
    SHRINKER_BEETLE_WEAK => weak(Just(&[SHRINKER_BEETLE])),
    SLIMES_WEAK => weak(OneOf(&[
        Chain(&[Just(&[LEAF_SLIME_S]), MEDIUM_SLIME, Just(&[TWIG_SLIME_S])]),
        Chain(&[Just(&[TWIG_SLIME_S]), MEDIUM_SLIME, Just(&[LEAF_SLIME_S])]),
    ])),
    CUBEX_CONSTRUCT_NORMAL => normal(Just(&[CUBEX_CONSTRUCT])),
    FLYCONID_NORMAL => normal(Chain(&[MEDIUM_SLIME, Just(&[FLYCONID])])),
    FOGMOG_NORMAL => normal(Just(&[FOGMOG])).first_slot(1),
    INKLETS_NORMAL => normal(Just(&[INKLET; 3])).openers(ByPlace(&["JAB", "WHIRLWIND", "JAB"])),
    MAWLER_NORMAL => normal(Just(&[MAWLER])),
    NIBBITS_NORMAL => normal(Just(&[NIBBIT; 2])).openers(ByPlace(&["SLICE", "HISS"])),
    OVERGROWTH_CRAWLERS => normal(Just(&[SHRINKER_BEETLE, FUZZY_WURM_CRAWLER])),
    RUBY_RAIDERS_NORMAL => normal(Sample(3, &[
        AXE_RUBY_RAIDER, ASSASSIN_RUBY_RAIDER, BRUTE_RUBY_RAIDER, CROSSBOW_RUBY_RAIDER,
        TRACKER_RUBY_RAIDER,
    ])),
    SLIMES_NORMAL => normal(Chain(&[Just(&[TWIG_SLIME_M, LEAF_SLIME_M]), Sample(2, SMALL_SLIMES)])),
    SLITHERING_STRANGLER_NORMAL => normal(Chain(&[
        OneOf(&[Just(&[SNAPPING_JAXFRUIT]), MEDIUM_SLIME, Chain(&[Sample(1, SMALL_SLIMES); 2])]),
        Just(&[SLITHERING_STRANGLER]),
    ])),
    SNAPPING_JAXFRUIT_NORMAL => normal(Just(&[SNAPPING_JAXFRUIT, FLYCONID])),
    VINE_SHAMBLER_NORMAL => normal(Just(&[VINE_SHAMBLER])),
    BYGONE_EFFIGY_ELITE => elite(Just(&[BYGONE_EFFIGY])),
    BYRDONIS_ELITE => elite(Just(&[BYRDONIS])),
    PHROG_PARASITE_ELITE => elite(Just(&[PHROG_PARASITE])),
    CEREMONIAL_BEAST_BOSS => boss(Just(&[CEREMONIAL_BEAST])),
    THE_KIN_BOSS => boss(Just(&[KIN_FOLLOWER, KIN_FOLLOWER, KIN_PRIEST]))
        .openers(ByPlace(&["POWER_DANCE", "QUICK_SLASH", "ORB_OF_FRAILTY"])),
    VANTOM_BOSS => boss(Just(&[VANTOM])),

    // Underdocks.
    CORPSE_SLUGS_WEAK => weak(Just(&[CORPSE_SLUG; 2])).openers(SLUG_OPENERS),
    SEAPUNK_WEAK => weak(Just(&[SEAPUNK])),
    SLUDGE_SPINNER_WEAK => weak(Just(&[SLUDGE_SPINNER])),
    TOADPOLES_WEAK => weak(Just(&[TOADPOLE; 2])).openers(ByPlace(&["SPIKEN", "WHIRL"])),
    CORPSE_SLUGS_NORMAL => normal(Just(&[CORPSE_SLUG; 3])).openers(SLUG_OPENERS),
    CULTISTS_NORMAL => normal(Just(&[CALCIFIED_CULTIST, DAMP_CULTIST])),
    FOSSIL_STALKER_NORMAL => normal(Just(&[FOSSIL_STALKER])),
    GREMLIN_MERC_NORMAL => normal(Just(&[GREMLIN_MERC])),
    HAUNTED_SHIP_NORMAL => normal(Just(&[HAUNTED_SHIP])),
    LIVING_FOG_NORMAL => normal(Just(&[LIVING_FOG])).first_slot(5),
    PUNCH_CONSTRUCT_NORMAL => normal(Just(&[PUNCH_CONSTRUCT])),
    SEAPUNK_NORMAL => normal(Just(&[CALCIFIED_CULTIST, SEAPUNK])),
    SEWER_CLAM_NORMAL => normal(Just(&[SEWER_CLAM])),
    TWO_TAILED_RATS_NORMAL => normal(Just(&[TWO_TAILED_RAT; 3]))
        .first_slot(2).openers(Rotated(&["SCRATCH", "DISEASE_BITE", "SCREECH"])),
    PHANTASMAL_GARDENERS_ELITE => elite(Just(&[PHANTASMAL_GARDENER; 4]))
        .openers(ByPlace(&["FLAIL", "BITE", "LASH", "ENLARGE"])),
    SKULKING_COLONY_ELITE => elite(Just(&[SKULKING_COLONY])),
    TERROR_EEL_ELITE => elite(Just(&[TERROR_EEL])),
    LAGAVULIN_MATRIARCH_BOSS => boss(Just(&[LAGAVULIN_MATRIARCH])),
    SOUL_FYSH_BOSS => boss(Just(&[SOUL_FYSH])),
    WATERFALL_GIANT_BOSS => boss(Just(&[WATERFALL_GIANT])),

    // The Hive.
    BOWLBUGS_WEAK => weak(Chain(&[
        Just(&[BOWLBUG_ROCK]), Sample(1, &[BOWLBUG_EGG, BOWLBUG_NECTAR]),
    ])).act(HIVE),
    EXOSKELETONS_WEAK => weak(Just(&[EXOSKELETON; 3])).act(HIVE).openers(EXOSKELETON_OPENERS),
    THIEVING_HOPPER_WEAK => weak(Just(&[THIEVING_HOPPER])).act(HIVE),
    TUNNELER_WEAK => weak(Just(&[TUNNELER])).act(HIVE),
    BOWLBUGS_NORMAL => normal(Chain(&[
        Just(&[BOWLBUG_ROCK]), Sample(2, &[BOWLBUG_EGG, BOWLBUG_SILK, BOWLBUG_NECTAR]),
    ])).act(HIVE),
    CHOMPERS_NORMAL => normal(Just(&[CHOMPER; 2])).act(HIVE)
        .openers(ByPlace(&["CLAMP", "SCREECH"])),
    EXOSKELETONS_NORMAL => normal(Just(&[EXOSKELETON; 4])).act(HIVE).openers(EXOSKELETON_OPENERS),
    HUNTER_KILLER_NORMAL => normal(Just(&[HUNTER_KILLER])).act(HIVE),
    LOUSE_PROGENITOR_NORMAL => normal(Just(&[LOUSE_PROGENITOR])).act(HIVE),
    MYTES_NORMAL => normal(Just(&[MYTE; 2])).act(HIVE).openers(ByPlace(&["TOXIC", "SUCK"])),
    OVICOPTER_NORMAL => normal(Just(&[OVICOPTER])).act(HIVE).first_slot(5),
    SLUMBERING_BEETLE_NORMAL => normal(Just(&[BOWLBUG_ROCK, BOWLBUG_SILK, SLUMBERING_BEETLE]))
        .act(HIVE),
    SPINY_TOAD_NORMAL => normal(Just(&[SPINY_TOAD])).act(HIVE),
    THE_OBSCURA_NORMAL => normal(Just(&[THE_OBSCURA])).act(HIVE).first_slot(1),
    DECIMILLIPEDE_ELITE => elite(Just(&[
        DECIMILLIPEDE_SEGMENT_FRONT, DECIMILLIPEDE_SEGMENT_MIDDLE, DECIMILLIPEDE_SEGMENT_BACK,
    ])).act(HIVE).openers(Rotated(&["WRITHE", "BULK", "CONSTRICT"])),
    ENTOMANCER_ELITE => elite(Just(&[ENTOMANCER])).act(HIVE),
    INFESTED_PRISMS_ELITE => elite(Just(&[INFESTED_PRISM])).act(HIVE),
    KAISER_CRAB_BOSS => boss(Just(&[CRUSHER, ROCKET])).act(HIVE),
    KNOWLEDGE_DEMON_BOSS => boss(Just(&[KNOWLEDGE_DEMON])).act(HIVE),
    THE_INSATIABLE_BOSS => boss(Just(&[THE_INSATIABLE])).act(HIVE),

    // Glory.
    DEVOTED_SCULPTOR_WEAK => weak(Just(&[DEVOTED_SCULPTOR])).act(GLORY),
    SCROLLS_OF_BITING_WEAK => weak(Just(&[SCROLL_OF_BITING; 3])).act(GLORY).openers(SCROLL_OPENERS),
    TURRET_OPERATOR_WEAK => weak(Just(&[LIVING_SHIELD, TURRET_OPERATOR])).act(GLORY),
    AXEBOTS_NORMAL => normal(Just(&[AXEBOT])).act(GLORY),
    CONSTRUCT_MENAGERIE_NORMAL => normal(Just(&[PUNCH_CONSTRUCT, CUBEX_CONSTRUCT, CUBEX_CONSTRUCT]))
        .act(GLORY),
    FABRICATOR_NORMAL => normal(Just(&[FABRICATOR])).act(GLORY).first_slot(2),
    FROG_KNIGHT_NORMAL => normal(Just(&[FROG_KNIGHT])).act(GLORY),
    GLOBE_HEAD_NORMAL => normal(Just(&[GLOBE_HEAD])).act(GLORY),
    OWL_MAGISTRATE_NORMAL => normal(Just(&[OWL_MAGISTRATE])).act(GLORY),
    SCROLLS_OF_BITING_NORMAL => normal(Just(&[SCROLL_OF_BITING; 4])).act(GLORY)
        .openers(SCROLL_OPENERS),
    SLIMED_BERSERKER_NORMAL => normal(Just(&[SLIMED_BERSERKER])).act(GLORY),
    THE_LOST_AND_FORGOTTEN_NORMAL => normal(Just(&[THE_LOST, THE_FORGOTTEN])).act(GLORY),
    KNIGHTS_ELITE => elite(Just(&[FLAIL_KNIGHT, SPECTRAL_KNIGHT, MAGI_KNIGHT])).act(GLORY),
    MECHA_KNIGHT_ELITE => elite(Just(&[MECHA_KNIGHT])).act(GLORY),
    SOUL_NEXUS_ELITE => elite(Just(&[SOUL_NEXUS])).act(GLORY),
    AEONGLASS_BOSS => boss(Just(&[AEONGLASS])).act(GLORY),
    QUEEN_BOSS => boss(Just(&[TORCH_HEAD_AMALGAM, QUEEN])).act(GLORY),
    TEST_SUBJECT_BOSS => boss(Just(&[TEST_SUBJECT])).act(GLORY),

    BATTLEWORN_DUMMY_EVENT_V1_ENCOUNTER => event(&[BATTLE_FRIEND_V1]),
    BATTLEWORN_DUMMY_EVENT_V2_ENCOUNTER => event(&[BATTLE_FRIEND_V2]),
    BATTLEWORN_DUMMY_EVENT_V3_ENCOUNTER => event(&[BATTLE_FRIEND_V3]),
    DENSE_VEGETATION_EVENT_ENCOUNTER => event(&[WRIGGLER; 4])
        .openers(ByPlace(&["NASTY_BITE", "WRIGGLE", "NASTY_BITE", "WRIGGLE"])),
    FAKE_MERCHANT_EVENT_ENCOUNTER => event(&[FAKE_MERCHANT_MONSTER]),
    MYSTERIOUS_KNIGHT_EVENT_ENCOUNTER => event(&[MYSTERIOUS_KNIGHT]),
    PUNCH_OFF_EVENT_ENCOUNTER => event(&[PUNCH_CONSTRUCT; 2])
        .openers(ByPlace(&["FAST_PUNCH", "READY"])).wounded(2, 9),
}

const SMALL_SLIMES: &[MonsterId] = &[LEAF_SLIME_S, TWIG_SLIME_S];
const MEDIUM_SLIME: LineUp = Sample(1, &[LEAF_SLIME_M, TWIG_SLIME_M]);
const SLUG_OPENERS: Openers = Rotated(&["WHIP_SLAP", "GLOMP", "GOOP"]);
const EXOSKELETON_OPENERS: Openers = ByPlace(&["SKITTER", "MANDIBLES", "ENRAGE"]);
const SCROLL_OPENERS: Openers = Rotated(&["CHOMP", "CHEW", "MORE_TEETH"]);
const HIVE: Option<u8> = Some(2);
const GLORY: Option<u8> = Some(3);

const fn event(monsters: &'static [MonsterId]) -> EncounterDef {
    normal(Just(monsters)).act(None)
}

const fn weak(line_up: LineUp) -> EncounterDef {
    EncounterDef::new(Suite::Weak, line_up)
}

const fn normal(line_up: LineUp) -> EncounterDef {
    EncounterDef::new(Suite::Normal, line_up)
}

const fn elite(line_up: LineUp) -> EncounterDef {
    EncounterDef::new(Suite::Elite, line_up)
}

const fn boss(line_up: LineUp) -> EncounterDef {
    EncounterDef::new(Suite::Boss, line_up)
}
