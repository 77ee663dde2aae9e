use deckhand_core::Rng;
use deckhand_core::episode::Seat;
use deckhand_envs::beasty_bar::*;
use deckhand_games::beasty_bar::Game;
use rand::SeedableRng;
use rand::seq::IndexedRandom;

use crate::model::Model;
use crate::registry::find;

#[test]
fn the_transformer_has_its_published_size_and_initial_weights() {
    let game = find("beasty-bar").unwrap();
    let model =
        Model::new(game, game.network("transformer").unwrap(), &mut Rng::seed_from_u64(0)).unwrap();
    assert_eq!(
        model.weights.0.values().map(|tensor| tensor.elem_count()).sum::<usize>(),
        1_308_573
    );
    let values =
        |name: &str| model.weights.0[name].flatten_all().unwrap().to_vec1::<f32>().unwrap();
    let largest = |values: &[f32]| values.iter().fold(0f32, |most, x| most.max(x.abs()));
    let bound = (6f32 / (384.0 + 128.0)).sqrt();
    assert!((0.99 * bound..=bound).contains(&largest(&values("bar.layers.0.in_proj.weight"))));
    let species = values("species.weight");
    assert!((0.04..0.1).contains(&largest(&species)) && largest(&species[12 * 32..]) == 0.0);
    assert_eq!(largest(&values("queue.empty")) + largest(&values("card.linear.bias")), 0.0);
}

#[test]
fn the_observation_hides_the_opponents_cards_and_both_decks() {
    let (rng, mut changed) = (&mut Rng::seed_from_u64(0), 0);
    for seed in 0..50 {
        let mut game = Game::deal(seed);
        while let Some(chosen) = game.legal().choose(rng).copied() {
            for seat in Seat::BOTH {
                let mut other = game.clone();
                other.redeal(seat, rng);
                changed += usize::from(other.view(seat.other()) != game.view(seat.other()));
                let words = observation::pack(&other.view(seat));
                assert_eq!(words, observation::pack(&game.view(seat)));
                let dense = observation::dense(&observation::unpack(&words).unwrap());
                assert_eq!(dense, observation::dense(&game.view(seat)));
                assert!(
                    dense.len() == observation::FEATURES
                        && dense.iter().all(|x| (0.0..=1.0).contains(x))
                );
            }
            game.play(chosen.action()).unwrap();
        }
    }
    assert!(changed > 1500, "only {changed} deals differed");
}
