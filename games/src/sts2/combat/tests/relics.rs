//! The relics of the common pools, and the checks that the others share.

use super::*;
use crate::sts2::protocol::Purpose;
use crate::sts2::tables::RelicId;

/// Relic, and a [script](Combat::follow) against Mawler, who has 72 HP and is held to one hit of
/// 14. The player has 400 of 500 HP. `counter` is what the relic displays.
#[rustfmt::skip]
const SCRIPTS: &[(&str, &str)] = &[
    ("AKABEKO", "VIGOR=8 | VIGOR=8 SLICE e0.hp=58 | VIGOR=0"),
    ("ANCHOR", "block=10 | hp=396 block=0"),
    ("ART_OF_WAR", "energy=3 DEFLECT | energy=4 SLICE | energy=3"),
    ("BAG_OF_MARBLES", "e0.vulnerable=1 | e0.vulnerable=0"),
    ("BAG_OF_PREPARATION", "hand=7 | hand=5"),
    ("BEATING_REMNANT", "hold:BECKON,BECKON | hp=380 | hp=366"),
    ("BELLOWS", "hand.DEFEND_SILENT+=5 | hand.DEFEND_SILENT=5"),
    ("BELT_BUCKLE", "dexterity=2 | dexterity=2"),
    ("BLOOD_VIAL", "hp=402 | hp=388"),
    ("BOOMING_CONCH", "hand=5 energy=3"),
    ("BREAD", "energy=1 max_energy=3 | energy=4 max_energy=4"),
    ("BRONZE_SCALES", "thorns=3 | e0.hp=69"),
    ("BURNING_STICKS", "SHIV hand=0 EXPOSE+ hand.EXPOSE+=1 EXPOSE hand=0"),
    ("CANDELABRA", "energy=3 | energy=5 | energy=3"),
    ("CAPTAINS_WHEEL", "| block=0 | block=18 | block=0"),
    ("CENTENNIAL_PUZZLE", "DASH DEFLECT | hand=5 | hand=8 | hand=5"),
    ("CHANDELIER", "| energy=3 | energy=6 | energy=3"),
    ("CHEMICAL_X", "SKEWER e0.hp=32 SKEWER e0.hp=16"),
    ("CLOAK_CLASP", "| hp=391"),
    ("FESTIVE_POPPER", "e0.hp=63 | e0.hp=63"),
    ("GAMBLING_CHIP", "pick:0,3 hand=5 discard=2 draw=13 | hand=5"),
    ("GAMBLING_CHIP", "pick: hand=5 discard=0"),
    ("GAME_PIECE", "DEFLECT hand=0 FOOTWORK hand=1"),
    ("GHOST_SEED", "| exhaust=5"),
    ("GIRYA", "strength=0"),
    ("GIRYA:3", "strength=3 counter=3"),
    ("GORGET", "PLATING=4 block=0 | hp=390 PLATING=3"),
    ("GREMLIN_HORN", "enemies:GAS_BOMB,MAWLER BACKSTAB energy=4 hand=1"),
    ("HAPPY_FLOWER", "energy=3 counter=1 | energy=3 | energy=4 counter=0 | energy=3"),
    ("HELICAL_DART", "SLICE SHIV SHIV dexterity=2 | dexterity=0"),
    ("HORN_CLEAT", "block=0 | block=14 | block=0"),
    ("ICE_CREAM", "STRIKE_SILENT | energy=5 | energy=8"),
    ("INTIMIDATING_HELMET", "STRIKE_SILENT block=0 POUNCE block=4 HAZE block=4"),
    ("JOSS_PAPER", "SHIV*4 counter=4 hand=0 SHIV counter=0 hand=1"),
    ("JOSS_PAPER:4", "hold:DAZED | hand=6"),
    ("KUNAI", "SHIV*2 counter=2 | counter=0 SHIV*2 dexterity=0 SHIV*4 dexterity=2"),
    ("KUSARIGAMA", "SHIV*2 e0.hp=64 SHIV e0.hp=54"),
    ("LANTERN", "energy=4 | energy=3"),
    ("LETTER_OPENER", "DEFLECT*2 | DEFLECT*2 e0.hp=72 counter=2 DEFLECT e0.hp=67"),
    ("LIZARD_TAIL", "|*28 hp=8 | hp=250 |*18 hp=0"),
    ("MEAT_ON_THE_BONE", "|*11 hp=246 SKEWER BACKSTAB*5 hp=258"),
    ("MEAT_ON_THE_BONE", "|*10 BACKSTAB*7 e0.hp=0 hp=260"),
    ("MERCURY_HOURGLASS", "e0.hp=69 | e0.hp=66"),
    ("MINIATURE_CANNON", "SLICE e0.hp=66 DAGGER_SPRAY+ e0.hp=48"),
    ("MUMMIFIED_HAND", "hold:FOOTWORK,SLICE,DASH,SLICE play:FOOTWORK play:DASH energy=2"),
    ("MYSTIC_LIGHTER", "SHIV e0.hp=68 BLADE_OF_INK play:SHIV e0.hp=55"),
    ("NINJA_SCROLL", "hand=8 hand.SHIV=3 | hand.SHIV=0"),
    ("NUNCHAKU", "SHIV*5 | SHIV*4 counter=9 energy=3 SHIV counter=0 energy=4"),
    ("ODDLY_SMOOTH_STONE", "dexterity=1 | dexterity=1"),
    ("ORICHALCUM", "| hp=392 DEFLECT | hp=382"),
    ("ORNAMENTAL_FAN", "SHIV*2 block=0 SHIV block=4"),
    ("PANTOGRAPH", "hp=400"),
    ("PAPER_KRANE", "e0.intent_damage=14 NEUTRALIZE | hp=392 give:WEAK BACKSTAB e0.hp=61"),
    ("PARRYING_SHIELD", "DEFEND_SILENT DEFLECT | e0.hp=72 DEFEND_SILENT*2 | e0.hp=66"),
    ("PENDULUM", "hand=5 counter=1 | hand=5 | hand=6 counter=0"),
    ("PEN_NIB", "SHIV*9 counter=9 e0.hp=36 DEFLECT DAGGER_SPRAY counter=0 e0.hp=20 SHIV e0.hp=16"),
    ("PEN_NIB:9", "give:WEAK NEUTRALIZE e0.hp=68"),
    ("PERMAFROST", "ACCURACY block=7 ACCURACY block=7"),
    ("POCKETWATCH", "hand=5 SHIV*3 counter=3 | hand=8 counter=0 SHIV*4 | hand=5"),
    ("RAINBOW_RING", "SHIV DEFLECT strength=0 ACCURACY SHIV strength=1 dexterity=1 \
        | ACCURACY SHIV DEFLECT strength=2"),
    ("RED_MASK", "e0.weak=1 | e0.weak=0"),
    ("REPTILE_TRINKET", "belt:BLOCK_POTION strength=0 use:0 strength=3 | strength=0"),
    ("RINGING_TRIANGLE", "| hand=10 | hand=5"),
    ("RING_OF_THE_DRAKE", "hand=7 | hand=7 | hand=7 | hand=5"),
    ("RING_OF_THE_SNAKE", "hand=7 | hand=5"),
    ("RIPPLE_BASIN", "| hp=390 SHIV | hp=376"),
    ("SCREAMING_FLAGON", "| e0.hp=72 DEFLECT | e0.hp=52"),
    ("SHURIKEN", "SHIV*2 strength=0 SHIV strength=1"),
    ("SLING_OF_COURAGE", "strength=0"),
    ("SNECKO_SKULL", "BOUNCING_FLASK e0.poison=12 give:ENVENOM NEUTRALIZE e0.poison=14 e0.weak=1"),
    ("STONE_CALENDAR", "counter=1 |*5 counter=6 | e0.hp=72 | e0.hp=20 counter=0 | e0.hp=20"),
    ("STONE_CRACKER", "upgrades=2"),
    ("STRIKE_DUMMY", "STRIKE_SILENT e0.hp=63 LEADING_STRIKE e0.hp=57 SLICE e0.hp=51"),
    ("STURDY_CLAMP", "DEFLECT*7 | block=10 DEFLECT*2 | block=4"),
    ("THE_ABACUS", "|*3 block=0 | block=6"),
    ("TINGSHA", "| e0.hp=72 hold:SHADOW_STEP,WOUND,WOUND play:SHADOW_STEP e0.hp=66"),
    ("TOUGH_BANDAGES", "| hp=386 hold:SHADOW_STEP,WOUND,WOUND play:SHADOW_STEP block=6"),
    ("TUNGSTEN_ROD", "| hp=387 hold:BECKON | hp=369"),
    ("TUNING_FORK", "ANTICIPATE*9 counter=9 block=0 ANTICIPATE counter=0 block=7"),
    ("TWISTED_FUNNEL", "e0.poison=4 | e0.poison=3 e0.hp=68"),
    ("UNCEASING_TOP", "hold:SLICE,SLICE play:SLICE hand=1 play:SLICE hand.DEFEND_SILENT=1"),
    ("UNSETTLING_LAMP", "give:e0.ARTIFACT NEUTRALIZE HAZE e0.poison=8 e0.weak=2 \
        NEUTRALIZE e0.weak=3"),
    ("VAJRA", "strength=1 | strength=1"),
    ("VAMBRACE", "MIRAGE give:FRAIL DEFEND_SILENT block=7 DEFEND_SILENT block=10"),
    ("VENERABLE_TEA_SET", "energy=5 | energy=3"),
    ("VEXING_PUZZLEBOX", "hand=6 | hand.DEFEND_SILENT=5"),
];

pub(super) fn with_relics(relics: &[&'static str], encounter: &'static str, seed: u64) -> Combat {
    let (deck, relics) = (ids(&["DEFEND_SILENT"; 20]), ids(relics));
    Combat::new(&Setup { deck, relics, hp: 400, ..setup(encounter, seed) }).unwrap()
}

#[test]
fn each_relic_does_what_it_says() {
    for &(relic, script) in SCRIPTS.iter().chain(later_relics::SCRIPTS) {
        println!("{relic}");
        with_relics(&[relic], "MAWLER_NORMAL", 0).follow(script, Some("RIP_AND_TEAR"));
    }
}

#[test]
fn every_relic_has_a_case() {
    for id in RelicId::ALL {
        assert!(
            SCRIPTS.iter().chain(later_relics::SCRIPTS).any(|row| row.0 == id.name()),
            "{id:?}"
        );
    }
}

#[test]
fn some_relics_wait_for_an_elite_or_a_boss() {
    let relics = ["BOOMING_CONCH", "SLING_OF_COURAGE", "PANTOGRAPH"];
    with_relics(&relics, "BYRDONIS_ELITE", 0).check("hand=7 energy=4 strength=2 hp=400");
    with_relics(&relics, "VANTOM_BOSS", 0).check("hand=5 energy=3 strength=0 hp=425");
}

#[test]
fn relics_wait_for_the_prompt_of_an_earlier_one() {
    let mut combat = with_relics(&["LANTERN", "GAMBLING_CHIP", "BELLOWS"], "MAWLER_NORMAL", 0);
    let prompt = combat.prompt().unwrap();
    assert_eq!((prompt.purpose(), prompt.min_select, prompt.max_select), (Purpose::Discard, 0, 5));
    combat.follow("energy=4 upgrades=0 pick:0,1 hand.DEFEND_SILENT+=5 upgrades=5", None);
}

#[test]
fn orichalcum_looks_before_plating() {
    with_relics(&["GORGET", "ORICHALCUM"], "NIBBITS_WEAK", 0).follow("| hp=398", None);
}

#[test]
fn the_puzzlebox_gives_any_of_78_cards_for_free() {
    let card =
        |seed| with_relics(&["VEXING_PUZZLEBOX"], "NIBBITS_WEAK", seed).state().hand.remove(5);
    let cards: BTreeMap<_, _> = (0..1000).map(card).map(|card| (card.id, card.cost)).collect();
    assert_eq!(cards.len(), 78);
    assert!(cards.values().all(|&cost| cost == 0));
}

#[test]
fn relics_can_win_a_fight_before_its_first_decision() {
    let combat = with_relics(&["FESTIVE_POPPER"; 6], "NIBBITS_WEAK", 0);
    assert_eq!(combat.outcome(), Some(Outcome::Win));
}
