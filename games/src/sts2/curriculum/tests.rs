use std::collections::BTreeSet;

use super::*;
use crate::sts2::Combat;
use crate::sts2::protocol::Action;

fn deals(text: &str, stage: u32, suite: Option<Suite>) -> Vec<Setup> {
    let curriculum = Curriculum::parse(text).unwrap();
    (0..500).map(|seed| curriculum.setup(stage, seed, suite).unwrap()).collect()
}

fn encounters(setups: &[Setup]) -> BTreeSet<&str> {
    setups.iter().map(|setup| &*setup.encounter).collect()
}

#[test]
fn stage_0_is_the_starting_deck_against_lone_enemies() {
    let setups = deals(Curriculum::BUILT_IN, 0, None);
    let deck = [&["STRIKE_SILENT"; 5][..], &["DEFEND_SILENT"; 5], &["NEUTRALIZE", "SURVIVOR"]];
    assert_eq!(encounters(&setups).len(), 12);
    for setup in &setups {
        assert_eq!(setup.deck, deck.concat());
        assert_eq!((setup.hp, setup.max_hp, setup.ascension), (70, 70, 0));
        let mut combat = Combat::new(setup).unwrap();
        assert_eq!(combat.state().hand.len(), 7);
        while combat.outcome().is_none() {
            assert_eq!(combat.state().enemies.len(), 1, "{}", setup.encounter);
            combat.act(Action::EndTurn).unwrap();
        }
    }
}

#[test]
fn later_decks_draw_from_the_accumulated_pool() {
    for (stage, different_cards) in [(1, 4 + 6), (2, 4 + 6 + 9)] {
        let setups = deals(Curriculum::BUILT_IN, stage, None);
        assert_eq!(setups, deals(Curriculum::BUILT_IN, stage, None));
        assert!(setups.iter().all(|setup| Combat::new(setup).is_ok()));
        let sizes: BTreeSet<_> = setups.iter().map(|setup| setup.deck.len()).collect();
        assert_eq!(sizes, (15..=20).collect());

        let cards: Vec<_> = setups.iter().flat_map(|setup| &setup.deck).collect();
        let ids: BTreeSet<_> = cards.iter().map(|card| card.trim_end_matches('+')).collect();
        assert_eq!(ids.len(), different_cards);
        let percent = 100 * cards.iter().filter(|card| card.ends_with('+')).count() / cards.len();
        assert!((9..=10).contains(&percent), "{percent}% upgraded");
    }
}

#[test]
fn each_stage_adds_its_content() {
    // Stage, different cards, encounters, largest deck, relics and highest ascension.
    for (stage, cards, fights, size, relics, ascension) in [
        (3, 25, 30, 20, 1..=1, 0),
        (4, 30, 30, 20, 1..=1, 0),
        (5, 37, 30, 20, 1..=1, 0),
        (6, 46, 30, 20, 1..=1, 0),
        (7, 64, 30, 20, 1..=1, 0),
        (8, 64, 36, 22, 1..=1, 0),
        (9, 80, 36, 25, 1..=1, 0),
        (10, 86, 36, 25, 1..=1, 0),
        (11, 86, 36, 25, 3..=8, 0),
        (12, 86 + 1, 42, 25 + 1, 3..=8, 10),
    ] {
        let setups = deals(Curriculum::BUILT_IN, stage, None);
        let dealt = setups.iter().flat_map(|setup| &setup.deck);
        let ids: BTreeSet<_> = dealt.map(|card| card.trim_end_matches('+')).collect();
        assert_eq!((ids.len(), encounters(&setups).len()), (cards, fights), "stage {stage}");
        assert_eq!(setups.iter().map(|setup| setup.deck.len()).max(), Some(size));
        assert_eq!(setups.iter().map(|setup| setup.ascension).max(), Some(ascension));
        let counts: BTreeSet<_> = setups.iter().map(|setup| setup.relics.len()).collect();
        assert_eq!(counts, relics.collect());
        for setup in &setups {
            assert_eq!(BTreeSet::from_iter(&setup.relics).len(), setup.relics.len());
            assert!(Combat::new(setup).is_ok());
        }
    }
}

#[test]
fn the_first_thirteen_stages_deal_what_the_first_release_did() {
    let fold = |sum: u64, byte: u8| sum.wrapping_mul(1_000_003).wrapping_add(byte.into());
    let setups = (0..=12).flat_map(|stage| deals(Curriculum::BUILT_IN, stage, None));
    let suite = deals(Curriculum::BUILT_IN, 12, Some(Suite::Boss));
    let text = setups.chain(suite).flat_map(|setup| serde_json::to_vec(&setup).unwrap());
    assert_eq!(text.fold(0, fold), 10_648_944_973_988_735_843);
}

#[test]
fn each_act_has_its_encounters_decks_and_potions() {
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN).unwrap();
    assert_eq!((curriculum.usual_stage(), curriculum.act_of(16)), (12, None));
    assert_eq!(
        [1, 2, 3, 4].map(|act| curriculum.stage_of_act(act)),
        [Some(12), Some(14), Some(15), None]
    );
    for (stage, fights, sizes, bosses) in [
        (14, 20 + 2, 21..=31, ["KAISER_CRAB_BOSS", "KNOWLEDGE_DEMON_BOSS", "THE_INSATIABLE_BOSS"]),
        (15, 18 + 3, 26..=37, ["AEONGLASS_BOSS", "QUEEN_BOSS", "TEST_SUBJECT_BOSS"]),
    ] {
        assert_eq!(
            encounters(&deals(Curriculum::BUILT_IN, stage, Some(Suite::Boss))),
            bosses.into()
        );
        let setups = deals(Curriculum::BUILT_IN, stage, None);
        assert_eq!(encounters(&setups).len(), fights);
        let is_elite =
            |&seed: &u64| curriculum.setup(stage, seed, None).unwrap().encounter.ends_with("ELITE");
        let elites = (0..10_000).filter(is_elite).count();
        assert!((3100..3475).contains(&elites), "{elites} of 10,000, where 12 in 37 or 36 are due");
        let dealt: BTreeSet<_> = setups.iter().map(|setup| setup.deck.len()).collect();
        assert_eq!(dealt, sizes.collect());
        let belts = setups.iter().map(|setup| (setup.ascension >= 4, setup.potions().count()));
        let all = (0..=3).map(|count| (false, count)).chain((0..=2).map(|count| (true, count)));
        assert_eq!(BTreeSet::from_iter(belts), all.collect());
        assert!(setups.iter().flat_map(|setup| &setup.deck).any(|card| card.contains('@')));
        assert!(setups.iter().all(|setup| Combat::new(setup).is_ok()));
    }
}

#[test]
fn the_last_stage_deals_every_encounter_and_potion() {
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN).unwrap();
    let setups: Vec<_> = (0..5000).map(|seed| curriculum.setup(16, seed, None).unwrap()).collect();
    assert_eq!(encounters(&setups).len(), 42 + 45);
    assert_eq!(BTreeSet::from_iter(setups.iter().flat_map(Setup::potions)).len(), 52);
}

#[test]
fn promotion_keys_are_optional() {
    let file = "[player]\nhp = 1\ndeck = ['SLICE']\nrelics = []\n\
                [[stage]]\ndeck_size = [1, 1]\nencounters = ['NIBBITS_WEAK']\n";
    let promotion = |text: &str| Curriculum::parse(text).unwrap().promotion();
    let usual = Promotion { window: 1600, patience: 800, tolerance: 0.5, floor: 25.0 };
    assert_eq!([promotion(file), promotion(Curriculum::BUILT_IN)], [usual; 2]);
    let changed = promotion(&format!("{file}[promotion]\npatience = 3\nfloor = 10"));
    assert_eq!(changed, Promotion { patience: 3, floor: 10.0, ..usual });
}

#[test]
fn a_suite_replaces_the_encounters_and_keeps_the_deck() {
    let usual = deals(Curriculum::BUILT_IN, 2, None);
    for (name, count) in [("weak", 8), ("normal", 22), ("elite", 6), ("boss", 6)] {
        let setups = deals(Curriculum::BUILT_IN, 2, Some(name.parse().unwrap()));
        assert_eq!(encounters(&setups).len(), count);
        assert!(setups.iter().zip(&usual).all(|(setup, usual)| setup.deck == usual.deck));
    }
}

#[test]
fn a_missing_stage_or_suite_is_an_error() {
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN).unwrap();
    let fault = |stage, suite| curriculum.setup(stage, 0, suite).unwrap_err().to_string();
    assert!(fault(curriculum.stages(), None).contains("stages 0 to 16"));
    assert!("bosses".parse::<Suite>().unwrap_err().to_string().contains("`bosses`"));
}

#[test]
fn ascension_5_adds_the_curse() {
    let text =
        format!("{}[[stage]]\ndeck_size = [12, 12]\nascension = [4, 5]", Curriculum::BUILT_IN);
    let setups = deals(&text, 17, None);
    let cursed = |setup: &Setup| setup.deck.contains(&"ASCENDERS_BANE".into());
    let seen: BTreeSet<_> = setups.iter().map(|setup| (setup.ascension, cursed(setup))).collect();
    assert_eq!(seen, [(4, false), (5, true)].into());
}

#[test]
fn a_bad_file_names_its_fault() {
    for (good, bad, fault) in [
        ("upgrade_chance = 0.1", "upgrade_odds = 0.1", "unknown field `upgrade_odds`"),
        ("upgrade_chance = 0.1", "upgrade_chance = nan", "stage 1: upgrade_chance is NaN"),
        ("upgrade_chance = 0.1", "ascension = [0, 11]", "stage 1: ascension is [0, 11]"),
        ("upgrade_chance = 0.1", "ascension = [3, 2]", "lower end first"),
        ("upgrade_chance = 0.3\n", "upgrade_chance = 'high'\n", "stage 9: TOML parse error"),
        ("deck_size = [15, 22]", "", "stage 8: missing field `deck_size`"),
        ("relic_count = [3, 8]", "relic_count = [0, 8]", "stage 11: relic_count is [0, 8]"),
        ("upgrade_chance = 0.1", "relic_count = [1, 2]", "stage 1: relic_count goes up to 2"),
        ("\"VAJRA\"", "'VAJRAS'", "stage 11: relics: unknown relic `VAJRAS`"),
        ("\"PEN_NIB\"", "'PEN_NIB:10'", "`PEN_NIB:10`: use 0 to 9"),
        ("window = 1600", "window = 0", "[promotion]: window is 0; use 1 to 1000000"),
        ("window = 1600", "window = 1000001", "[promotion]: window is 1000001"),
        ("patience = 800", "patience = -1", "malformed curriculum"),
        ("tolerance = 0.5", "tolerance = -0.5", "[promotion]: tolerance is -0.5"),
        ("floor = 25", "floor = nan", "[promotion]: floor is NaN"),
        ("EXPOSE =", "EXPOSED =", "stage 2: cards: unknown card `EXPOSED`"),
        ("MAWLER_NORMAL", "MAWLER", "stage 0: encounters: unknown encounter `MAWLER`"),
        ("RING_OF_THE_SNAKE", "RING", "[player]: unknown relic `RING`"),
        ("hp = 70", "hp = 0", "hp is 0"),
        ("RING_OF_THE_SNAKE", "POTION.NOPE", "[player]: unknown potion `NOPE`"),
        ("elite = 4", "elites = 4", "unknown field `elites`"),
        ("elite = 4, boss = 3", "weak = 0, normal = 0, elite = 0, boss = 0", "a weight of 0"),
        ("act = 2", "act = 4", "stage 14: act is 4; use 1, 2 or 3"),
        ("[67, 81]", "[0, 81]", "stage 14: hp_range is [0, 81]"),
        ("removal_count = [0, 1]", "removal_count = [0, 12]", "within 0 to 11"),
        ("extra_card_count = [0, 2]", "extra_card_count = [0, 4]", "within 0 to 3"),
        ("extra_relic_count = [1, 1]", "extra_relic_count = [1, 20]", "extra_relic_count is"),
        ("potion_count = [0, 3]", "potion_count = [3, 0]", "stage 13: potion_count is [3, 0]"),
        ("enchant_chance = 0.02", "enchant_chance = 2.0", "enchant_chance is 2; use 0 to 1"),
        ("\"MAUL\"", "'MAULS'", "stage 14: extra_cards: unknown card `MAULS`"),
        ("\"SAI\"", "'SAY'", "stage 15: extra_relics: unknown relic `SAY`"),
        ("mixes = [12,", "mixes = [16,", "stage 16: mixes: 16 is not an earlier stage"),
        ("mixes = [12,", "act = 1\nmixes = [12,", "takes no other key"),
        ("[15, 20]", "[20, 15]", "deck_size is [20, 15]"),
        ("[15, 20]", "[11, 20]", "within 12 to 99"),
        ("[12, 12]", "[12, 13]", "no cards to fill the deck"),
    ] {
        let text = Curriculum::BUILT_IN.replace(good, bad);
        let message = Curriculum::parse(&text).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
    let player = "[player]\nhp = 1\ndeck = ['SLICE']\nrelics = []\n";
    assert_eq!(Curriculum::parse(player).unwrap_err(), CurriculumError::NoStages);
    let no_encounters = Curriculum::parse(&format!("{player}[[stage]]\ndeck_size = [1, 1]"));
    assert!(no_encounters.unwrap_err().to_string().contains("no encounters"));
}
