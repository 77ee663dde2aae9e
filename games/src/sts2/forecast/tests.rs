//! The forecast against what the simulator then does.

use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::*;
use crate::Rng;
use crate::sts2::protocol::Action;
use crate::sts2::state::Power;
use crate::sts2::{Combat, Curriculum, lookup};

#[test]
fn forecasts_of_damage_block_and_exposure_are_nearly_always_exact() {
    let (curriculum, rng) =
        (Curriculum::parse(Curriculum::BUILT_IN).unwrap(), &mut Rng::seed_from_u64(0));
    let mut hits: [Vec<bool>; 3] = Default::default();
    for seed in 0..500 {
        let mut combat = Combat::new(&curriculum.setup(12, seed, None).unwrap()).unwrap();
        while combat.outcome().is_none() && combat.prompt().is_none() {
            let (before, action) = (combat.state(), *combat.legal_actions().choose(rng).unwrap());
            combat.act(action).unwrap();
            let (after, forecast) = (combat.state(), Forecast::new(&before));
            if after.enemies.len() != before.enemies.len() || combat.outcome().is_some() {
                continue;
            }
            let foes: Vec<_> = before.enemies.iter().map(|enemy| forecast.foe(enemy)).collect();
            let hand: Vec<_> = before.hand.iter().map(|card| forecast.card(card)).collect();
            let Action::Play { card_idx, target_idx } = action else {
                let lost = before.player.hp - after.player.hp;
                hits[0].push(forecast.exposure(&foes, &hand).max(0) == lost);
                continue;
            };
            if let Ok(at) = usize::try_from(target_idx) {
                let lost = before.enemies[at].hp - after.enemies[at].hp;
                hits[1].push(forecast.impact(&hand[card_idx], &foes[at]).dealt == lost);
            } else {
                hits[2].push(hand[card_idx].block == after.player.block - before.player.block);
            }
        }
    }
    let shares =
        hits.map(|hits| hits.iter().filter(|&&hit| hit).count() as f32 / hits.len() as f32);
    assert!(shares.iter().all(|&share| share > 0.85), "{shares:?}");
}

#[test]
fn weak_poison_and_a_kill_avert_damage() {
    let enemy = Enemy { hp: 6, poison: 1, intent_damage: 8, intent_hits: 2, ..Enemy::default() };
    let state = State { enemies: vec![enemy], ..State::default() };
    let forecast = Forecast::new(&state);
    let impacts = ["NEUTRALIZE", "DEADLY_POISON", "SLICE", "PIERCING_WAIL", "DEFLECT"].map(|id| {
        let card = forecast.card(&lookup::card(id).unwrap());
        let Impact { dealt, averted, kills } =
            forecast.impact(&card, &forecast.foe(&state.enemies[0]));
        (dealt, averted, kills)
    });
    assert_eq!(
        impacts,
        [(3, 4, false), (0, 16, true), (6, 16, true), (0, 12, false), (0, 0, false)]
    );
}

#[test]
fn extreme_numbers_do_not_overflow() {
    for n in [i32::MIN, i32::MAX] {
        let powers: Vec<_> =
            PowerId::ALL.iter().map(|id| Power { id: id.name().into(), amount: n }).collect();
        let mut state = State { turn: n, ..State::default() };
        let player = &mut state.player;
        (player.energy, player.strength, player.dexterity, player.block) = (n, n, n, n);
        (player.attacks_played, player.skills_played, player.powers) = (n, n, powers.clone());
        let (hp, block, poison, thorns, intent_damage, intent_hits) = (n, n, n, n, n, n);
        let enemy = Enemy {
            hp,
            block,
            poison,
            thorns,
            intent_damage,
            intent_hits,
            powers,
            ..Enemy::default()
        };
        state.enemies = vec![enemy; 3];
        let forecast = Forecast::new(&state);
        for id in crate::sts2::tables::CardId::ALL {
            let (card, foe) =
                (forecast.card(&lookup::card(id.name()).unwrap()), forecast.foe(&state.enemies[0]));
            assert!((0..=LIMIT).contains(&forecast.impact(&card, &foe).dealt));
            assert!(forecast.exposure(&[foe], &[card]).abs() < 100 * LIMIT);
        }
    }
}
