//! The relics of Ancients and events, and those that need potions or Colorless cards.

use super::relics::with_relics;
use super::*;

/// As for the [other relics](super::relics).
#[rustfmt::skip]
pub(super) const SCRIPTS: &[(&str, &str)] = &[
    ("BIG_MUSHROOM", "hand=3 | hand=5"),
    ("BIIIG_HUG", "|*3 draw=0 | draw=16 hold: draw.SOOT=1"),
    ("BLESSED_ANTLER", "energy=4 hold: draw.DAZED=3 | energy=4"),
    ("BLOOD_SOAKED_ROSE", "energy=4 max_energy=4"),
    ("BONE_TEA", "hand.DEFEND_SILENT+=5 | upgrades=5"),
    ("BRILLIANT_SCARF", "SHIV*3 hold:DASH c0.cost=2 SHIV DASH energy=3 DASH energy=1"),
    ("CHOICES_PARADOX", "options=5 pick:4 hand=6 c5.retain=1 | hand=6 options=0"),
    ("CHOSEN_CHEESE", "wound:72 hp=401 max_hp=501"),
    ("CROSSBOW", "c5.is_attack=1 roll:DASH | hand.DASH=1 c5.cost=0"),
    ("DAUGHTER_OF_THE_WIND", "give:DEXTERITY=3 SHIV*2 FOOTWORK block=2"),
    ("DELICATE_FROND", "potions=3"),
    ("DIAMOND_DIADEM", "block=20 BLUR=1 | block=6 | block=0"),
    ("DRAGON_FRUIT", "wound:60 HAND_OF_GREED hp=401 max_hp=501"),
    ("ECTOPLASM", "energy=4 wound:60 HAND_OF_GREED gold=99"),
    ("EMBER_TEA", "strength=2 counter=4"),
    ("EMBER_TEA:0", "strength=0"),
    ("FAKE_ANCHOR", "block=4 | block=0"),
    ("FAKE_BLOOD_VIAL", "hp=401 | hp=387"),
    ("FAKE_HAPPY_FLOWER", "|*3 energy=3 counter=4 | energy=4 | energy=3"),
    ("FAKE_ORICHALCUM", "| hp=389 DEFLECT | hp=379"),
    ("FAKE_SNECKO_EYE", "CONFUSED=1 hand=5"),
    ("FAKE_STRIKE_DUMMY", "ULTIMATE_STRIKE e0.hp=57 SEEKER_STRIKE pick:0 SLICE e0.hp=41"),
    ("FAKE_VENERABLE_TEA_SET", "energy=4 | energy=3"),
    ("FIDDLE", "hand=7 BACKFLIP hand=0 | hand=7"),
    ("FORGOTTEN_SOUL", "SHIV e0.hp=67 hold:DAZED | e0.hp=66"),
    ("FUR_COAT", "e0.hp=1 e0.max_hp=72"),
    ("HAND_DRILL", "give:e0.PLATING=8 | SLICE e0.vulnerable=0 SLICE e0.hp=68 e0.vulnerable=2"),
    ("HISTORY_COURSE", "DASH SLICE DEFLECT | e0.hp=50 discard.SLICE=1 | e0.hp=50"),
    ("HISTORY_COURSE", "SLICE@VIGOROUS e0.hp=58 | e0.hp=52"),
    ("IRON_CLUB", "SHIV*2 | SHIV hand=0 counter=3 SHIV hand=1"),
    ("JEWELED_MASK", "hand=5"),
    ("LAVA_LAMP", "| hp=386"),
    ("LOST_WISP", "DEFLECT FOOTWORK e0.hp=64"),
    ("MR_STRUGGLES", "e0.hp=71 | e0.hp=69 | e0.hp=66"),
    ("MUSIC_BOX", "SLICE+ hand.SLICE+=1 c0.ethereal=1 play:SLICE hand=0 | SHIV hand=1"),
    ("PAELS_BLOOD", "hand=6 | hand=6"),
    ("PAELS_EYE", "SHIV | hp=386 | hp=386 turn=3 exhaust=6 | hp=372"),
    ("PAELS_FLESH", "| energy=3 | energy=4 | energy=4"),
    ("PAELS_LEGION", "DEFLECT*2 block=12 counter=2 | DEFLECT block=4 | DEFLECT block=8"),
    ("PAELS_TEARS", "energy=3 | energy=5 SKEWER | energy=3"),
    ("PETRIFIED_TOAD", "potions=1 use:0 e0.hp=57 | potions=0"),
    ("PHILOSOPHERS_STONE", "energy=4 e0.strength=1 enemies:GREMLIN_MERC,MAWLER wound:99 \
        enemies=3 e2.strength=1"),
    ("POLLINOUS_CORE", "|*2 hand=5 counter=3 | hand=7 | hand=5"),
    ("PRISMATIC_GEM", "energy=4"),
    ("PUMPKIN_CANDLE", "energy=4 | counter=5 wound:72 counter=4"),
    ("PUMPKIN_CANDLE:0", "energy=3"),
    ("RADIANT_PEARL", "hand=6 play:LUMINESCE | hand=5"),
    ("RAZOR_TOOTH", "SLICE e0.hp=66 DEFLECT FOOTWORK upgrades=2 discard.SLICE+=1"),
    ("ROYAL_POISON", "hp=396 | hp=382"),
    ("RUNIC_PYRAMID", "hold:SLICE,DAZED | hand=6 exhaust=1"),
    ("SAI", "block=7 | hp=393 block=7"),
    ("SEAL_OF_GOLD", "energy=4 gold=96 give:INTANGIBLE=99 |*32 energy=4 gold=0 | energy=3"),
    ("SNECKO_EYE", "hand=7 | hand=7 CONFUSED=1"),
    ("SOZU", "energy=4 ALCHEMIZE potions=0"),
    ("SPARKLING_ROUGE", "| strength=0 | strength=1 dexterity=1 | strength=1"),
    ("SPIKED_GAUNTLETS", "energy=4 hold:FOOTWORK,DASH c0.cost=2 c1.cost=2"),
    ("SWORD_OF_JADE", "strength=3"),
    ("TEA_OF_DISCOURTESY", "hold: draw.DAZED=2"),
    ("THE_BOOT", "SHIV e0.hp=67 give:e0.INTANGIBLE BACKSTAB e0.hp=62 give:e0.POISON | e0.hp=61"),
    ("THROWING_AXE", "SLICE e0.hp=60 | SLICE e0.hp=54"),
    ("TOASTY_MITTENS", "pick:0 exhaust=1 strength=1 | pick:0 hand=4 strength=2"),
    ("TOOLBOX", "options=3 hand=0 pick:0 hand=6 | options=0"),
    ("VELVET_CHOKER", "energy=4 SHIV*6 counter=6 hold:SHIV barred:SHIV | SHIV"),
    ("VERY_HOT_COCOA", "energy=7 | energy=3"),
    ("WHISPERING_EARRING", "block=20 energy=0 hand=1 | energy=4 hand=5"),
];

#[test]
fn relics_act_together() {
    for (relics, script) in [
        (&["ORICHALCUM", "FAKE_ORICHALCUM"], "| hp=397"),
        (&["VAMBRACE", "PAELS_LEGION"], "DEFLECT block=16"),
        (&["WHISPERING_EARRING", "PAELS_EYE"], "| exhaust=0 | exhaust=5"),
        (&["FIDDLE", "CENTENNIAL_PUZZLE"], "| hand=10"),
        (&["PETRIFIED_TOAD", "DELICATE_FROND"], "potions=3"),
    ] {
        with_relics(relics, "NIBBITS_WEAK", 0).follow(script, None);
    }
}

#[test]
fn the_lava_lamp_notes_only_damage_that_block_could_have_stopped() {
    let mut combat = with_relics(&["LAVA_LAMP"], "NIBBITS_WEAK", 0);
    for (script, is_spent) in [("hold:BECKON block:12 | hp=394", false), ("| hp=388", true)] {
        combat.follow(script, None);
        assert_eq!(combat.relics[0].spent, is_spent);
    }
}

fn with_deck(relic: &'static str, deck: &[&'static str], seed: u64) -> Combat {
    let (deck, relics) = (ids(deck), ids(&[relic]));
    Combat::new(&Setup { deck, relics, ..setup("MAWLER_NORMAL", seed) }).unwrap()
}

#[test]
fn the_mask_frees_a_power_that_is_not_innate() {
    let deck = [&["AFTERIMAGE+", "SERPENT_FORM"][..], &["WOUND"; 20]].concat();
    for seed in 0..10 {
        let mut combat = with_deck("JEWELED_MASK", &deck, seed);
        combat.follow("hand=6 hand.AFTERIMAGE+=1 play:SERPENT_FORM energy=3", None);
    }
}

#[test]
fn the_earring_answers_its_own_prompts_and_stops_after_13_plays() {
    with_deck("WHISPERING_EARRING", &["SURVIVOR"; 5], 0).check("options=0 block=24 hand=0");
    with_deck("WHISPERING_EARRING", &["FINESSE"; 30], 0).check("skills_played=13");
}
