//! What the scripted player thinks of cards and relics, from 0 to 10. The ratings are a model's
//! judgement, and were not fitted to results.

/// By rating. A card that is not listed has [`UNRATED_CARD`].
const CARDS: [(f32, &str); 8] = [
    (9.0, "ADRENALINE AFTERIMAGE APOTHEOSIS FOOTWORK NOXIOUS_FUMES SUPPRESS WRAITH_FORM"),
    (
        8.0,
        "APPARITION ETERNAL_ARMOR LEG_SWEEP MASTER_OF_STRATEGY ROLLING_BOULDER SERPENT_FORM \
         SHOCKWAVE WHISTLE",
    ),
    (
        7.0,
        "ABRASIVE ACCELERANT ASSASSINATE BACKFLIP BACKSTAB BOUNCING_FLASK DARK_SHACKLES DASH \
         FINESSE FLASH_OF_STEEL HAZE MALAISE PIERCING_WAIL PROWESS TOOLS_OF_THE_TRADE \
         ULTIMATE_DEFEND ULTIMATE_STRIKE",
    ),
    (
        6.0,
        "BLADE_OF_INK BLUR BYRD_SWOOP CLOAK_AND_DAGGER DEADLY_POISON DRAMATIC_ENTRANCE \
         ECHOING_SLASH EQUILIBRIUM ESCAPE_PLAN FAN_OF_KNIVES FASTEN HAND_OF_GREED NEUTRALIZE \
         OUTBREAK PANACHE POISONED_STAB PREDATOR PREP_TIME THE_BOMB TRACKING WELL_LAID_PLANS",
    ),
    (
        5.0,
        "ACROBATICS BLADE_DANCE BUBBLE_BUBBLE BURST CORROSIVE_WAVE DAGGER_SPRAY DAGGER_THROW \
         DEFLECT DODGE_AND_ROLL ENVENOM EXPOSE INFINITE_BLADES LEADING_STRIKE MIRAGE PINPOINT \
         POUNCE SNAKEBITE SUCKER_PUNCH SURVIVOR THE_HUNT",
    ),
    (
        3.0,
        "ACCURACY CALCULATED_GAMBLE FINISHER KNIFE_TRAP PREPARED REFLEX SHADOW_STEP SIDESTEP \
         SLICE SPEEDSTER STORM_OF_STEEL TACTICIAN",
    ),
    (2.0, "ANTICIPATE BULLET_TIME DEFEND_SILENT MASTER_PLANNER NIGHTMARE"),
    (1.0, "GRAND_FINALE SPLASH STRIKE_SILENT THE_GAMBIT"),
];
const UNRATED_CARD: f32 = 4.0;

/// A relic that is not listed has [`UNRATED_RELIC`].
const RELICS: [(f32, &str); 4] = [
    (
        9.0,
        "BLESSED_ANTLER DIAMOND_DIADEM JEWELRY_BOX PAELS_BLOOD PAELS_FLESH PAELS_LEGION \
         PUMPKIN_CANDLE RUNIC_PYRAMID SAI SEAL_OF_GOLD SPIKED_GAUNTLETS VERY_HOT_COCOA",
    ),
    (
        7.0,
        "ARCHAIC_TOOTH BRILLIANT_SCARF CROSSBOW DUSTY_TOME ECTOPLASM GOLDEN_PEARL IRON_CLUB \
         LARGE_CAPSULE LOOMING_FRUIT MUSIC_BOX NUTRITIOUS_OYSTER PHILOSOPHERS_STONE SAND_CASTLE \
         SMALL_CAPSULE SOZU STONE_HUMIDIFIER THROWING_AXE YUMMY_COOKIE",
    ),
    (
        3.0,
        "BELT_BUCKLE BLOOD_SOAKED_ROSE BURNING_STICKS CHEMICAL_X DINGY_RUG DOWSING_ROD \
         GHOST_SEED JUZU_BRACELET MYSTIC_LIGHTER NEOWS_BONES PRECARIOUS_SHEARS SCREAMING_FLAGON \
         SNECKO_EYE UNCEASING_TOP WINGED_BOOTS",
    ),
    (1.0, "FAKE_MERCHANTS_RUG FAKE_SNECKO_EYE TEA_OF_DISCOURTESY WHISPERING_EARRING"),
];
const UNRATED_RELIC: f32 = 5.0;

/// `id` has no marks.
pub(super) fn card(id: &str) -> f32 {
    find(&CARDS, id).unwrap_or(UNRATED_CARD)
}

pub(super) fn relic(id: &str) -> f32 {
    find(&RELICS, id).unwrap_or(UNRATED_RELIC)
}

fn find(table: &[(f32, &str)], id: &str) -> Option<f32> {
    let row = table.iter().find(|(_, ids)| ids.split(' ').any(|other| other == id));
    row.map(|&(rating, _)| rating)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sts2::lookup;
    use crate::sts2::run::{self, OptionKind, RunOption, RunState, Screen, ScreenKind};

    #[test]
    fn every_rated_id_exists_and_has_one_rating() {
        for (rating, ids) in CARDS {
            for id in ids.split(' ') {
                assert!(lookup::card(id).is_some() && card(id) == rating, "{id}");
            }
        }
        let shop = Screen::new(ScreenKind::Shop, RunState::default(), Vec::new());
        for (rating, ids) in RELICS {
            for id in ids.split(' ') {
                let option = RunOption::named(OptionKind::TakeRelic, id);
                assert!(run::knows(&shop, &option) && relic(id) == rating, "{id}");
            }
        }
    }
}
