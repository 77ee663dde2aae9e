//! Cloning and stepping a fight of Slay the Spire 2 allocate nothing. The counter replaces the
//! global allocator, so this test has a binary of its own.

use deckhand_games::Rng;
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::protocol::Setup;
use rand::SeedableRng;
use rand::seq::IndexedRandom;

/// Those that prompt, create, copy or auto-play. Between them they bring in most other cards.
const CARDS: &str = "ACROBATICS ALCHEMIZE ANOINTED APOTHEOSIS BEAT_DOWN BLADE_OF_INK BOLAS BURST \
    CALAMITY CALCULATED_GAMBLE CATASTROPHE DASH@SLITHER DEFLECT@IMBUED DISCOVERY+ DUAL_WIELD \
    ENTROPY+ HIDDEN_GEM JACK_OF_ALL_TRADES KNIFE_TRAP MAYHEM METAMORPHOSIS NEOWS_FURY NIGHTMARE \
    PANACHE PURITY REFLEX SEEKER_STRIKE SLICE@GLAM STRATAGEM STRIKE_SILENT@SHARP:2+ THE_BOMB WISH";
const RELICS: &str = "BELT_BUCKLE BIIIG_HUG CHOICES_PARADOX CROSSBOW DELICATE_FROND GAMBLING_CHIP \
    HISTORY_COURSE JEWELED_MASK MUSIC_BOX PAELS_EYE SNECKO_EYE TOASTY_MITTENS TOOLBOX";
const POTIONS: [&str; 3] = ["ENTROPIC_BREW", "DISTILLED_CHAOS", "FAIRY_IN_A_BOTTLE"];

#[test]
fn a_fight_is_cloned_and_played_without_allocating() {
    let [cards, relics] = [CARDS, RELICS].map(|ids| Vec::from_iter(ids.split_whitespace()));
    let mut rng = Rng::seed_from_u64(0);
    for encounter in Combat::encounters() {
        for seed in 0..10 {
            let setup = Setup {
                seed,
                stage: 0,
                encounter: encounter.into(),
                ascension: 0,
                hp: 200,
                max_hp: 200,
                deck: cards.sample(&mut rng, 20).map(|&id| id.into()).collect(),
                relics: relics.sample(&mut rng, 4).map(|&id| id.into()).collect(),
            };
            let combat = Combat::new(&setup.with_potions(POTIONS)).unwrap();
            let mut steps = 0;
            let counted =
                allocation_counter::measure(|| steps = combat.clone().play_randomly(&mut rng));
            assert!(steps > 0, "{encounter}");
            assert_eq!(counted.count_total, 0, "{encounter}, seed {seed}");
        }
    }
}
