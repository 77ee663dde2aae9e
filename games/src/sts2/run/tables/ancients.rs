//! The Ancients, and the relics that each may offer.

use super::RunRelicId::{self, *};
use crate::sts2::run::rules::ancient::Deal::{self, *};
use crate::sts2::run::rules::ancient::{AncientDef, Gift};
use crate::sts2::run::rules::edit::{enchant, remove};
use crate::sts2::run::rules::need::Need::*;
use crate::sts2::tables::CardId::{NEUTRALIZE, STRIKE_SILENT};
use crate::sts2::tables::EnchantmentId::{GOOPY, INSTINCT, SWIFT};
use crate::sts2::tables::table;

table! {
    AncientId: AncientDef;

    NEOW => of_act(1, Bargain {
        boons: &[
            gift(ARCANE_SCROLL).not_with(HEFTY_TABLET), gift(BOOMING_CONCH), gift(FISHING_ROD),
            gift(GOLDEN_PEARL).not_with(CURSED_PEARL), gift(KALEIDOSCOPE).left_out(),
            gift(LEAD_PAPERWEIGHT), gift(LOST_COFFER).not_with(NEOWS_SACRIFICE),
            gift(NEOWS_TORMENT), gift(NEW_LEAF).not_with(LEAFY_POULTICE),
            gift(PHIAL_HOLSTER).not_with(NEOWS_SACRIFICE),
            gift(PRECISE_SCISSORS).not_with(PRECARIOUS_SHEARS), gift(SCROLL_BOXES),
            gift(WINGED_BOOTS),
        ],
        pairs: &[
            [gift(LAVA_ROCK).not_with(LARGE_CAPSULE), gift(SMALL_CAPSULE).not_with(LARGE_CAPSULE)],
            [gift(NUTRITIOUS_OYSTER), gift(STONE_HUMIDIFIER)],
            [gift(NEOWS_TALISMAN), gift(POMANDER)],
        ],
        prices: &[
            gift(CURSED_PEARL), gift(DOWSING_ROD), gift(HEFTY_TABLET), gift(LARGE_CAPSULE),
            gift(LEAFY_POULTICE), gift(NEOWS_BONES), gift(NEOWS_SACRIFICE), gift(PRECARIOUS_SHEARS),
            gift(SILKEN_TRESS), gift(SILVER_CRUCIBLE),
        ],
    }),

    OROBAS => of_act(2, Slots([
        &[
            gift(ELECTRIC_SHRYMP).weight(3), gift(GLASS_EYE).weight(3),
            gift(PRISMATIC_GEM).left_out(), gift(SEA_GLASS).weight(2).left_out(),
        ],
        &[gift(ALCHEMICAL_COFFER), gift(DRIFTWOOD), gift(RADIANT_PEARL), gift(SAND_CASTLE)],
        &[
            gift(TOUCH_OF_OROBAS).needs(HasRelic(RING_OF_THE_SNAKE)),
            gift(ARCHAIC_TOOTH).needs(HasCard(NEUTRALIZE)),
        ],
    ])),
    PAEL => of_act(2, Slots([
        &[gift(PAELS_FLESH), gift(PAELS_HORN), gift(PAELS_TEARS)],
        &[
            gift(PAELS_WING).weight(2), gift(PAELS_CLAW).weight(2).needs(Can(enchant(3, GOOPY, 1))),
            gift(PAELS_TOOTH).weight(2).needs(Can(remove(5))), gift(PAELS_GROWTH),
        ],
        &[gift(PAELS_EYE), gift(PAELS_BLOOD), gift(PAELS_LEGION).needs(NoPet)],
    ])),
    TEZCATARA => of_act(2, Slots([
        &[
            gift(VERY_HOT_COCOA), gift(YUMMY_COOKIE),
            gift(NUTRITIOUS_SOUP).needs(HasCard(STRIKE_SILENT)),
        ],
        &[gift(BIIIG_HUG), gift(STORYBOOK), gift(TOASTY_MITTENS)],
        &[gift(GOLDEN_COMPASS), gift(PUMPKIN_CANDLE), gift(TOY_BOX), gift(SEAL_OF_GOLD)],
    ])),

    NONUPEIPE => of_act(3, Any(&[
        gift(BLESSED_ANTLER), gift(BRILLIANT_SCARF), gift(DELICATE_FROND), gift(DIAMOND_DIADEM),
        gift(FUR_COAT), gift(GLITTER), gift(JEWELRY_BOX), gift(LOOMING_FRUIT), gift(SIGNET_RING),
        gift(BEAUTIFUL_BRACELET).needs(Can(enchant(4, SWIFT, 2))),
    ], None)),
    TANX => of_act(3, Any(&[
        gift(CLAWS), gift(CROSSBOW), gift(IRON_CLUB), gift(MEAT_CLEAVER), gift(SAI),
        gift(SPIKED_GAUNTLETS), gift(TANXS_WHISTLE), gift(THROWING_AXE), gift(WAR_HAMMER),
        gift(TRI_BOOMERANG).needs(Can(enchant(3, INSTINCT, 1))),
    ], None)),
    VAKUU => of_act(3, Slots([
        &[gift(BLOOD_SOAKED_ROSE), gift(WHISPERING_EARRING), gift(FIDDLE)],
        &[gift(PRESERVED_FOG), gift(SERE_TALON), gift(DISTINGUISHED_CAPE)],
        &[gift(CHOICES_PARADOX), gift(MUSIC_BOX), gift(LORDS_PARASOL), gift(JEWELED_MASK)],
    ])),

    DARV => AncientDef { act: None, deal: Any(&[
        gift(ASTROLABE), gift(BLACK_STAR), gift(CALLING_BELL), gift(EMPTY_CAGE), gift(PANDORAS_BOX),
        gift(RUNIC_PYRAMID), gift(SNECKO_EYE), gift(ECTOPLASM).needs(Act(2)),
        gift(SOZU).needs(Act(2)), gift(PHILOSOPHERS_STONE), gift(VELVET_CHOKER),
    ], Some(gift(DUSTY_TOME))) },
}

const fn of_act(act: u8, deal: Deal) -> AncientDef {
    AncientDef { act: Some(act), deal }
}

const fn gift(relic: RunRelicId) -> Gift {
    Gift::new(relic)
}
