//! Invariants of random fights: any deck, relics, potions and encounter, played at random.

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, IteratorRandom, index};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::Rng;
use crate::sts2::combat::Card;
use crate::sts2::potion::{Move, PotionUse};
use crate::sts2::protocol::{Answer, Request};
use crate::sts2::tables::{CardId, EnchantmentId, EncounterId, PotionId, PowerId, RelicId};

/// Five of each encounter.
const FIGHTS: u64 = 5 * EncounterId::ALL.len() as u64;
/// A deck can stall a fight for good, with Malaise for one. None of these seeds does.
const MAX_STEPS: usize = 2_000;

fn random_card(rng: &mut Rng) -> Id {
    let mut card = Card::plain(*CardId::ALL.choose(rng).unwrap());
    if rng.random_bool(0.3) {
        card.upgrade();
    }
    let enchantment = *EnchantmentId::ALL.choose(rng).unwrap();
    if rng.random_bool(0.4) && enchantment.def().goes_on.fits(card.def(), card.upgraded) {
        card = card.enchanted(enchantment, None);
    }
    card.name()
}

/// Successive numbers go through the encounters in turn.
fn random_setup(number: u64, rng: &mut Rng) -> Setup {
    let encounter = EncounterId::ALL[number as usize % EncounterId::ALL.len()];
    let [size, relics, potions] = [1..=30, 0..=12, 0..=5].map(|range| rng.random_range(range));
    let setup = Setup {
        deck: (0..size).map(|_| random_card(rng)).collect(),
        relics: RelicId::ALL.sample(rng, relics).map(|id| id.name().into()).collect(),
        ascension: rng.random_range(0..=10),
        hp: *[70, 70, 300].choose(rng).unwrap(),
        ..setup(encounter.name(), rng.random())
    };
    setup.with_potions(PotionId::ALL.sample(rng, potions).map(|id| id.name()))
}

/// `None` once the fight is over.
fn random_move(combat: &Combat, rng: &mut Rng) -> Option<Move> {
    match combat.request() {
        Request::Decision(decision) => {
            let acts = decision.legal_actions.into_iter().map(|action| Answer::Act(action).into());
            acts.chain(combat.potion_uses().into_iter().map(Move::Potion)).choose(rng)
        }
        Request::Choice(choice) => {
            let count = rng.random_range(choice.min_select..=choice.max_select);
            Some(Answer::Choose(index::sample(rng, choice.options.len(), count).into_vec()).into())
        }
        Request::Result(_) => None,
    }
}

/// Shows `check` every position of every fight, with the move about to be made there.
fn for_each_position(mut check: impl FnMut(&Setup, &Combat, Option<&Move>)) {
    for seed in 0..FIGHTS {
        let mut rng = Rng::seed_from_u64(seed);
        let setup = random_setup(seed, &mut rng);
        let mut combat = Combat::new(&setup).unwrap();
        for step in 0.. {
            assert!(step < MAX_STEPS, "no end to {setup:?}");
            let chosen = random_move(&combat, &mut rng);
            check(&setup, &combat, chosen.as_ref());
            let Some(chosen) = chosen else { break };
            combat.make(&chosen).unwrap();
        }
    }
}

fn assert_conserved(setup: &Setup, combat: &Combat) {
    use Zone::*;
    let zones = [Draw, Hand, Play, Discard, Exhaust, Aside, Gone];
    let cards = zones.map(|zone| combat.piles.zone(zone)).concat();
    let distinct = BTreeSet::from_iter(cards.iter().copied());
    let mut piles = combat.piles;
    assert_eq!([distinct.len(), cards.len()], [piles.cards_mut().len(); 2], "{setup:?}");
    // The deck comes first, in order, and all that follows it was created.
    let mut kinds = distinct.iter().map(|&card| combat.piles[card].id);
    assert!(setup.deck.iter().all(|name| kinds.next() == Card::parse(name).map(|card| card.id)));
    assert!(combat.piles.zone(Hand).len() <= 10);
}

#[test]
fn cards_are_conserved() {
    for_each_position(|setup, combat, _| {
        assert_conserved(setup, combat);
        if !combat.legal_actions().is_empty() {
            let waiting = [Zone::Play, Zone::Aside].map(|zone| combat.piles.zone(zone).len());
            assert!(waiting == [0, 0] && combat.stack.is_empty(), "{setup:?}");
        }
    });
}

#[test]
fn exactly_the_offered_actions_apply() {
    for_each_position(|setup, combat, _| {
        let offered = combat.legal_actions();
        let plays = (0..10).flat_map(|card_idx| {
            (-1..6).map(move |target_idx| Action::Play { card_idx, target_idx })
        });
        assert!(offered.first().is_none_or(|&first| first == Action::EndTurn));
        let mut copy = combat.clone();
        for action in plays.chain([Action::EndTurn]) {
            let applied = copy.act(action).is_ok();
            assert_eq!(applied, offered.contains(&action), "{action:?} in {setup:?}");
            if applied {
                copy = combat.clone();
            }
        }
        let offered = combat.potion_uses();
        for (potion_idx, target_idx) in (0..5).flat_map(|at| (-1..6).map(move |to| (at, to))) {
            let potion = PotionUse { potion_idx, target_idx };
            let applied = copy.use_potion(potion).is_ok();
            assert_eq!(applied, offered.contains(&potion), "{potion:?} in {setup:?}");
            if applied {
                copy = combat.clone();
            }
        }
    });
}

#[test]
fn fights_end_in_a_win_or_a_loss() {
    let mut wins = 0;
    for_each_position(|setup, combat, _| {
        let state = combat.state();
        assert_ne!(combat.outcome(), Some(Outcome::Aborted), "{setup:?}");
        assert_eq!(combat.outcome() == Some(Outcome::Loss), state.player.hp == 0, "{setup:?}");
        // The Test Subject is out of sight between its forms.
        let will_return = combat.enemy(0).body.has(PowerId::ADAPTABLE);
        let won = state.enemies.is_empty() && state.player.hp > 0 && !will_return;
        assert_eq!(combat.outcome() == Some(Outcome::Win), won, "{setup:?}");
        wins += u64::from(won);
    });
    assert!((1..FIGHTS).contains(&wins), "{wins} wins");
}

#[test]
fn a_clone_plays_on_as_the_original_does() {
    let mut twin: Option<Combat> = None;
    for_each_position(|_, combat, answer| {
        assert!(twin.as_ref().is_none_or(|twin| twin == combat));
        twin = answer.map(|answer| {
            let mut twin = combat.clone();
            twin.make(answer).unwrap();
            twin
        });
    });
}

#[test]
fn random_play_ends_every_encounter() {
    for seed in FIGHTS..10 * FIGHTS {
        let mut rng = Rng::seed_from_u64(seed);
        let setup = random_setup(seed, &mut rng);
        let mut combat = Combat::new(&setup).unwrap();
        combat.play_randomly(&mut rng);
        assert!(matches!(combat.outcome(), Some(Outcome::Win | Outcome::Loss)), "{setup:?}");
        assert_conserved(&setup, &combat);
    }
}

/// Cards that draw, discard, copy and replay each other.
#[rustfmt::skip]
const ENGINES: &[&str] = &[
    "MASTER_PLANNER+", "PREPARED+", "ACROBATICS", "REFLEX+", "TACTICIAN+", "CALCULATED_GAMBLE",
    "BURST+", "NIGHTMARE+", "BULLET_TIME+", "SHADOWMELD+", "STORM_OF_STEEL", "KNIFE_TRAP",
    "ESCAPE_PLAN", "HIDDEN_DAGGERS", "TOOLS_OF_THE_TRADE+", "MALAISE", "DODGE_AND_ROLL",
    "SPEEDSTER", "MAYHEM+", "STRATAGEM+", "CATASTROPHE", "BEAT_DOWN", "HIDDEN_GEM", "ENTROPY",
    "CALAMITY+", "DUAL_WIELD+", "THE_BOMB", "ROLLING_BOULDER", "DISCOVERY+", "ENTRENCH+",
];

/// A few kinds of engine card, many relics with repeats, and enough HP for loops to get going.
fn extreme_setup(number: u64, rng: &mut Rng) -> Setup {
    let kinds: Vec<_> = ENGINES.sample(rng, 3).chain(&ENGINES[..2]).collect();
    let (size, relics) = (rng.random_range(1..=100), rng.random_range(0..=32));
    Setup {
        deck: (0..size).map(|_| (**kinds.choose(rng).unwrap()).into()).collect(),
        relics: (0..relics).map(|_| RelicId::ALL.choose(rng).unwrap().name().into()).collect(),
        hp: 9_999,
        max_hp: 9_999,
        ..random_setup(number, rng)
    }
}

#[test]
fn loops_end_or_are_cut_off_with_their_cards_intact() {
    let mut ends = Vec::new();
    for seed in 0..150 {
        let mut rng = Rng::seed_from_u64(seed);
        let setup = extreme_setup(seed, &mut rng);
        let mut combat = Combat::new(&setup).unwrap();
        for _ in 0..MAX_STEPS {
            let answer = match (combat.prompt(), &combat.legal_actions()[..]) {
                (Some(prompt), _) => Answer::Choose(
                    index::sample(&mut rng, prompt.count(), prompt.max_select).into_vec(),
                ),
                // The turn ends only when nothing can be played.
                (None, [end_turn, plays @ ..]) => {
                    Answer::Act(*plays.choose(&mut rng).unwrap_or(end_turn))
                }
                (None, []) => break,
            };
            combat.answer(&answer).unwrap();
        }
        assert_conserved(&setup, &combat);
        assert_eq!(matches!(combat.request(), Request::Result(_)), combat.is_over());
        ends.push(combat.outcome());
    }
    for end in [None, Some(Outcome::Aborted), Some(Outcome::Win), Some(Outcome::Loss)] {
        assert!(ends.contains(&end), "no fight came to {end:?}");
    }
}
