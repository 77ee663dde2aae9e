//! Every potion, and the rules of holding and using them.

use std::collections::BTreeSet;

use super::*;
use crate::sts2::potion::PotionUse;
use crate::sts2::rules::card::Rarity::{self, Common, Rare, Uncommon};
use crate::sts2::tables::PotionId;

/// Potion, rarity, and a [script](Combat::follow) that starts with it, an empty hand and 400 of 500
/// HP. Two enemies have 100 HP and hit for 10.
#[rustfmt::skip]
pub(super) const SCRIPTS: &[(&str, Rarity, &str)] = &[
    ("AMBERGRIS", Rarity::None, "health:100 use:0 hp=350 AMBERGRIS=1 | hp=350 turn=2 | hp=330"),
    ("ATTACK_POTION", Common, "roll:BLUR,DASH use:0 options=3 pick:0 hand.DASH=1 c0.cost=0"),
    ("BEETLE_JUICE", Rare, "use:0,1 e1.SHRINK=4 | hp=383 e1.SHRINK=3 |*3 e1.intent_damage=10"),
    ("BLESSING_OF_THE_FORGE", Uncommon, "hold:SLICE,WOUND draw:DASH use:0 upgrades=1"),
    ("BLOCK_POTION", Common, "give:DEXTERITY=3 give:FRAIL use:0 block=12"),
    ("BOTTLED_POTENTIAL", Rare, "hold:TACTICIAN discard:SLICE use:0 hand=5 draw=17 energy=3"),
    ("CLARITY", Uncommon, "use:0 hand=1 CLARITY=3 |*3 hand=6 CLARITY=0 | hand=5"),
    ("COLORLESS_POTION", Common, "roll:DASH,MAYHEM use:0 pick:0 hand.MAYHEM=1 c0.cost=0"),
    ("CUNNING_POTION", Uncommon, "use:0 hand.SHIV+=3"),
    ("CURE_ALL", Uncommon, "use:0 energy=4 hand=2"),
    ("DEXTERITY_POTION", Common, "use:0 | dexterity=2"),
    ("DISTILLED_CHAOS", Rare, "draw:BLUR,DEFEND_SILENT,FOOTWORK,DEFLECT use:0 block=11 energy=3 \
        draw.BLUR=1"),
    ("DROPLET_OF_PRECOGNITION", Rare, "draw:SLICE use:0 options=21 pick:0 hand.SLICE=1"),
    ("DUPLICATOR", Uncommon, "use:0 DUPLICATION=1 FOOTWORK*2 dexterity=6"),
    ("DUPLICATOR", Uncommon, "use:0 | DUPLICATION=0"),
    ("ENERGY_POTION", Common, "use:0 energy=5"),
    ("ENTROPIC_BREW", Rare, "use:0 potions=3"),
    ("EXPLOSIVE_AMPOULE", Common, "use:0 e0.hp=90 e1.hp=90"),
    ("FAIRY_IN_A_BOTTLE", Rare, "health:5 | hp=140 potions=0"),
    ("FIRE_POTION", Common, "give:STRENGTH=3 give:e1.VULNERABLE give:e1.THORNS=3 use:0,1 \
        e0.hp=100 e1.hp=80 hp=400"),
    ("FLEX_POTION", Common, "use:0 strength=5 FLEX_POTION=5 | strength=0"),
    ("FORTIFIER", Uncommon, "block:7 use:0 block=21"),
    ("FOUL_POTION", Rarity::None, "block:2 use:0 hp=390 e0.hp=88 e1.hp=88"),
    ("FRUIT_JUICE", Rare, "use:0 hp=405 max_hp=505"),
    ("FYSH_OIL", Uncommon, "use:0 strength=1 dexterity=1"),
    ("GAMBLERS_BREW", Uncommon, "hold:SLICE,TACTICIAN,DASH use:0 pick:0,1 hand.WOUND=2 energy=4"),
    ("GAMBLERS_BREW", Uncommon, "hold:SLICE use:0 pick: hand.SLICE=1"),
    ("GHOST_IN_A_JAR", Rare, "use:0 | hp=398 intangible=0"),
    ("GIGANTIFICATION_POTION", Rare, "use:0 | GIGANTIFICATION=1 DAGGER_SPRAY e1.hp=76 \
        SLICE e0.hp=70"),
    ("GLOWWATER_POTION", Rarity::None, "hold:SLICE,DASH use:0 exhaust=2 hand=10"),
    ("HEART_OF_IRON", Uncommon, "use:0 block=0 | hp=387 PLATING=6 | hp=373"),
    ("LIQUID_BRONZE", Uncommon, "use:0 | e0.hp=97 e1.hp=97"),
    ("LIQUID_MEMORIES", Rare, "discard:DASH,WOUND use:0 pick:0 hand.DASH=1 c0.cost=0"),
    ("LUCKY_TONIC", Rare, "use:0 block:10 BUFFER=1 | hp=400 BUFFER=0 | hp=380"),
    ("MAZALETHS_GIFT", Rare, "use:0 strength=0 | strength=1 | strength=2"),
    ("OROBIC_ACID", Rare, "roll:FOOTWORK,BLUR,DASH use:0 play:DASH play:BLUR play:FOOTWORK \
        energy=3"),
    ("POISON_POTION", Common, "use:0 e0.poison=6 e1.poison=0"),
    ("POTION_OF_BINDING", Uncommon, "give:e0.ARTIFACT use:0 e0.weak=0 e0.vulnerable=1 e1.weak=1 \
        e1.vulnerable=1"),
    ("POTION_SHAPED_ROCK", Rarity::None, "use:0 e0.hp=85 e1.hp=100"),
    ("POWDERED_DEMISE", Uncommon, "use:0 e0.hp=100 | | e0.hp=82 e0.DEMISE=9 e1.hp=100"),
    ("POWER_POTION", Common, "roll:DASH,FOOTWORK use:0 pick:0 hand.FOOTWORK=1 c0.cost=0"),
    ("RADIANT_TINCTURE", Uncommon, "use:0 energy=4 RADIANCE=3 |*3 energy=4 | energy=3"),
    ("REGEN_POTION", Uncommon, "use:0 | hp=385 REGEN=4 | hp=369"),
    ("SHACKLING_POTION", Rare, "use:0 e1.SHACKLING_POTION=7 | hp=394 e0.strength=0"),
    ("SHIP_IN_A_BOTTLE", Rare, "use:0 block=10 | block=10 | block=0"),
    ("SKILL_POTION", Common, "roll:DASH,BLUR use:0 pick:0 hand.BLUR=1 c0.cost=0"),
    ("SNECKO_OIL", Rare, "hold:SNAKEBITE use:0 hand=8 c1.cost=-1 | c0.cost=2"),
    ("SPEED_POTION", Common, "use:0 dexterity=5 SPEED_POTION=5 | dexterity=0"),
    ("STABLE_SERUM", Uncommon, "hold:SLICE,DAZED use:0 RETAIN_HAND=2 | hand=6 | hand=10 | hand=5"),
    ("STRENGTH_POTION", Common, "use:0 | strength=2"),
    ("SWIFT_POTION", Common, "use:0 hand=3"),
    ("TOUCH_OF_INSANITY", Uncommon, "hold:SLICE,SKEWER,DASH use:0 play:DASH | DASH energy=3"),
    ("VULNERABLE_POTION", Common, "use:0 e0.vulnerable=3 e1.vulnerable=0"),
    ("WEAK_POTION", Common, "use:0 e0.weak=3 e1.weak=0"),
];

#[test]
fn each_potion_does_what_it_says() {
    for &(potion, rarity, script) in SCRIPTS {
        assert_eq!(PotionId::parse(potion).unwrap().def().rarity, rarity, "{potion}");
        fight(&[DUMMY; 2], &[]).follow(&format!("health:400 belt:{potion} {script}"), None);
    }
}

#[test]
fn every_potion_has_a_case() {
    for id in PotionId::ALL {
        assert!(SCRIPTS.iter().any(|row| row.0 == id.name()), "{id:?}");
    }
}

fn carrying(potions: &[&str], relics: &[&'static str], seed: u64) -> Combat {
    let setup = Setup { relics: ids(relics), ..setup("NIBBITS_WEAK", seed) };
    Combat::new(&setup.with_potions(potions)).unwrap()
}

#[test]
fn potions_meet_relics_in_order() {
    let (fairy, fire) = ("FAIRY_IN_A_BOTTLE", "FIRE_POTION");
    for (potions, relic, script) in [
        (&[fire, fire][..], "BELT_BUCKLE", "use:0 dexterity=0 use:0 dexterity=2"),
        (&[], "BELT_BUCKLE", "dexterity=2 ALCHEMIZE dexterity=0"),
        (&["ENTROPIC_BREW"], "BELT_BUCKLE", "use:0 dexterity=0"),
        (&[fairy], "BELT_BUCKLE", "health:1 | dexterity=2"),
        (&[fairy], "LIZARD_TAIL", "health:1 | hp=150 potions=0 health:1 | hp=250"),
        (&[fairy], "REPTILE_TRINKET", "health:1 | strength=3"),
        // The potion's own plays come before its triggers.
        (&["DISTILLED_CHAOS"], "REPTILE_TRINKET", "enemies:MAWLER draw:SLICE use:0 e0.hp=66"),
        (&["ATTACK_POTION"], "REPTILE_TRINKET", "use:0 strength=0 pick: strength=3"),
        (&["BLOCK_POTION"], "UNCEASING_TOP", "hold: use:0 hand=1"),
        (&["BLOCK_POTION"], "VELVET_CHOKER", "SHIV*6 use:0 counter=6 block=12"),
    ] {
        carrying(potions, &[relic], 0).follow(script, None);
    }
}

#[test]
fn there_is_one_slot_fewer_from_ascension_4() {
    for (ascension, slots) in [(3, "potions=3"), (4, "potions=2")] {
        let relics = ids(&["DELICATE_FROND"]);
        Combat::new(&Setup { ascension, relics, ..setup("NIBBITS_WEAK", 0) }).unwrap().check(slots);
    }
}

#[test]
fn only_the_offered_uses_apply() {
    let mut combat = fight(&[DUMMY; 2], &["SURVIVOR", "SLICE", "SLICE"]);
    combat.force_potions(&["FAIRY_IN_A_BOTTLE", "FIRE_POTION", "BLOCK_POTION"]).unwrap();
    let at = |(potion_idx, target_idx)| PotionUse { potion_idx, target_idx };
    assert_eq!(combat.belt().uses, [(1, 0), (1, 1), (2, -1)].map(at));
    let original = combat.clone();
    for refused in [(0, -1), (1, -1), (1, 2), (2, 0), (3, -1)].map(at) {
        assert!(combat.use_potion(refused).is_err() && combat == original, "{refused:?}");
    }
    combat.play("SURVIVOR");
    assert!(combat.potion_uses().is_empty() && combat.use_potion(at((2, -1))).is_err());
}

#[test]
fn random_potions_keep_their_pool_and_odds() {
    let brewed = |relics, script| {
        let fights = (0..2_000).map(move |seed| {
            let mut combat = carrying(&[], relics, seed);
            combat.follow(script, None);
            combat.potions[0]
        });
        fights.collect::<Vec<_>>()
    };
    let kinds = |potions: &[PotionId]| BTreeSet::from_iter(potions.iter().map(|id| id.name()));
    let (any, alchemized) = (brewed(&["DELICATE_FROND"], ""), brewed(&[], "ALCHEMIZE"));
    assert_eq!(kinds(&any).len(), 48);
    let left_out = &kinds(&any) - &kinds(&alchemized);
    assert_eq!(left_out, ["FAIRY_IN_A_BOTTLE", "FRUIT_JUICE", "REGEN_POTION"].into());
    for (rarity, expected) in [(Rare, 200), (Uncommon, 500), (Common, 1_300)] {
        let count = any.iter().filter(|id| id.def().rarity == rarity).count();
        assert!(count.abs_diff(expected) < 60, "{count} {rarity:?} of 2,000");
    }
}

#[test]
fn snecko_oil_rolls_every_cost_even_of_a_card_made_free() {
    let cost = |seed| {
        let mut combat = carrying(&["TOUCH_OF_INSANITY", "SNECKO_OIL"], &[], seed);
        combat.follow("hold:DASH use:0 use:0", None);
        combat.state().hand[0].cost
    };
    assert_eq!((0..40).map(cost).collect::<BTreeSet<_>>(), [0, 1, 2, 3].into());
}

#[test]
fn a_setup_has_a_field_for_potions_only_if_there_are_any() {
    let bare = Setup { relics: ids(&["ANCHOR"]), ..setup("NIBBITS_WEAK", 0) };
    assert_eq!(serde_json::to_value(&bare).unwrap().get("potions"), None);

    let stocked = bare.with_potions(["FIRE_POTION"]);
    let wire = serde_json::to_value(&stocked).unwrap();
    assert_eq!(wire["potions"], serde_json::json!(["FIRE_POTION"]));
    assert_eq!(wire["relics"], serde_json::json!(["ANCHOR"]));
    assert_eq!(serde_json::from_value::<Setup>(wire).unwrap(), stocked);
    let combat = Combat::new(&stocked).unwrap();
    assert_eq!((combat.belt().potions, combat.state().relics.len()), (ids(&["FIRE_POTION"]), 1));
}
