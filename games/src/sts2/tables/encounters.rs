//! Encounters: a tier and a line-up.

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
}

const SMALL_SLIMES: &[MonsterId] = &[LEAF_SLIME_S, TWIG_SLIME_S];
const MEDIUM_SLIME: LineUp = Sample(1, &[LEAF_SLIME_M, TWIG_SLIME_M]);
const SLUG_OPENERS: Openers = Rotated(&["WHIP_SLAP", "GLOMP", "GOOP"]);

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
