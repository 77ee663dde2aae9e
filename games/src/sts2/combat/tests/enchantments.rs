//! Every enchantment, and how ids spell them.

use std::collections::BTreeSet;

use super::*;
use crate::sts2::combat::Card;
use crate::sts2::tables::EnchantmentId;

/// Enchantment, a card that it goes on, one that it does not, and a [script](Combat::follow) in
/// which `#` is the first of those, enchanted. The enemy has 100 HP and hits for 10.
#[rustfmt::skip]
const SCRIPTS: &[(&str, &str, &str, &str)] = &[
    ("ADROIT", "SLICE", "WOUND", "# block=3 give:DEXTERITY=5 give:FRAIL # block=9"),
    ("CLONE", "SLICE", "INJURY", "# e0.hp=94 discard=1"),
    ("CORRUPTED", "NEUTRALIZE", "BLUR", "block:9 # e0.hp=96 hp=498 give:STRENGTH \
        give:e0.VULNERABLE # e0.hp=88"),
    ("GLAM", "SLICE", "WOUND", "# e0.hp=88 attacks_played=2 # e0.hp=82"),
    ("GOOPY", "DEFEND_SILENT", "DEFLECT", "# block=5 exhaust.#:2=1 #:4 block=13"),
    ("IMBUED", "DEFLECT", "SLICE", "# block=4"),
    ("INKY", "DAGGER_SPRAY", "WOUND", "enemies:MAWLER,MAWLER # e0.hp=64 e0.weak=1 e1.weak=1"),
    ("INSTINCT", "SLICE", "BLUR", "give:STRENGTH=3 # e0.hp=85"),
    ("MOMENTUM", "SLICE", "BLUR", "# e0.hp=94 # e0.hp=83 # e0.hp=67"),
    ("NIMBLE", "DEFLECT", "SLICE", "# block=6"),
    ("PERFECT_FIT", "SLICE", "WOUND", "# |*4 hand.#=0 | hand.#=1"),
    ("ROYALLY_APPROVED", "SLICE", "FOOTWORK", "hold:# c0.innate=1 | hand.#=1"),
    ("SHARP", "DAGGER_SPRAY", "BLUR", "# e0.hp=86"),
    ("SLITHER", "DASH", "SKEWER", "hold:# c0.cost=2"),
    ("SLUMBERING_ESSENCE", "SNAKEBITE", "WOUND", "hold:# | c0.cost=1 | c0.cost=0 play:#:2 \
        hold:# c0.cost=2"),
    ("SOULS_POWER", "BACKSTAB", "SLICE", "# discard=1 exhaust=0"),
    ("SOWN", "SLICE", "WOUND", "# energy=4 # energy=4"),
    ("SPIRAL", "STRIKE_SILENT", "NEUTRALIZE", "# e0.hp=88 # e0.hp=76"),
    ("SPIRAL", "DEFEND_SILENT", "ULTIMATE_DEFEND", "give:BURST give:DUPLICATION # block=20"),
    ("STEADY", "SLICE", "WOUND", "hold:# | hand.#=1"),
    ("SWIFT", "SLICE", "WOUND", "# hand=2 # hand=0"),
    ("TEZCATARAS_EMBER", "STRIKE_SILENT", "WOUND", "# e0.hp=91 energy=3"),
    ("VIGOROUS", "DAGGER_SPRAY", "BLUR", "# e0.hp=76 # e0.hp=68"),
];

#[test]
fn each_enchantment_goes_where_it_may_and_does_what_it_says() {
    for &(id, card, misfit, script) in SCRIPTS {
        let goes_on = EnchantmentId::parse(id).unwrap().def().goes_on;
        let fits = |name| goes_on.fits(Card::parse(name).unwrap().def(), false);
        assert!(fits(card) && !fits(misfit), "{id}");
        fight(&[DUMMY], &[]).follow(&script.replace('#', &format!("{card}@{id}")), None);
    }
}

#[test]
fn every_enchantment_has_a_case() {
    for id in EnchantmentId::ALL {
        assert!(SCRIPTS.iter().any(|row| row.0 == id.name()), "{id:?}");
    }
}

/// That card among 20 Wounds.
fn dealt(card: &'static str, seed: u64) -> Combat {
    let mut setup = setup("MAWLER_NORMAL", seed);
    setup.deck.push(card.into());
    Combat::new(&setup).unwrap()
}

#[test]
fn an_imbued_card_is_not_drawn_and_plays_itself_once() {
    for seed in 0..20 {
        let script = "block=11 energy=3 hand.WOUND=5 discard=1 | block=0";
        dealt("LEG_SWEEP@IMBUED", seed).follow(script, None);
    }
}

#[test]
fn a_slithering_card_rolls_its_cost_when_drawn() {
    let cost = |seed| dealt("BACKSTAB@SLITHER", seed).state().hand[0].cost;
    assert_eq!((0..40).map(cost).collect::<BTreeSet<_>>(), [0, 1, 2, 3].into());
}

#[test]
fn an_id_carries_its_marks_into_the_fight_and_back() {
    let mut combat = dealt("STRIKE_SILENT@SHARP:2+", 0);
    combat.follow("hold:STRIKE_SILENT@SHARP:2+ draw=20", None);
    let card = &combat.state().hand[0];
    assert_eq!((&*card.id, card.upgraded), ("STRIKE_SILENT@SHARP:2", true));
    combat.follow("play:STRIKE_SILENT@SHARP:2 e0.hp=61 discard.STRIKE_SILENT@SHARP:2+=1", None);

    for (written, shown) in [
        ("SLICE+@SHARP:3", "SLICE@SHARP+"),
        ("SLICE@GLAM:0@BOUND+", "SLICE@GLAM:0@BOUND+"),
        ("SHIV@INKY", "SHIV"),
    ] {
        assert_eq!(Card::parse(written).unwrap().name(), shown);
    }
}
