//! The games of this build.

use anyhow::{Context, Result};
use deckhand_core::game::Game;
use deckhand_core::text::quote;
use deckhand_core::two_player::TwoPlayerGame;
use deckhand_envs as envs;

/// Every game with a simulator. The first is the default. To add one, add its line.
pub fn games() -> &'static [&'static dyn Game] {
    &[
        &envs::sts2::Sts2,
        &TwoPlayerGame::<envs::beasty_bar::BeastyBar>::GAME,
        &TwoPlayerGame::<envs::dominion::Dominion>::GAME,
        &TwoPlayerGame::<envs::nim::Nim>::GAME,
    ]
}

/// The three games of the first release, which have trained agents. A new game goes in [`games`]
/// alone.
pub const GAMES: [&dyn Game; 3] = [
    &envs::sts2::Sts2,
    &TwoPlayerGame::<envs::beasty_bar::BeastyBar>::GAME,
    &TwoPlayerGame::<envs::dominion::Dominion>::GAME,
];

/// Of the simulators and encoders. Raise it whenever a seed would play or encode differently: a
/// learner refuses actors of another revision, whose rollouts would look sound and be wrong.
pub const REVISION: u32 = 3;

/// One of [`games`], or the custom game. The error lists them.
pub fn find(name: &str) -> Result<&'static dyn Game> {
    let all = || games().iter().copied().chain([&envs::custom::Custom as &dyn Game]);
    all().find(|game| game.name() == name).with_context(|| {
        let known = all().map(|game| game.name()).collect::<Vec<_>>().join(", ");
        format!("unknown game `{}`; this build has {known}", quote(name))
    })
}

#[cfg(test)]
mod tests {
    use deckhand_core::Rng;
    use deckhand_core::environment::{EventKind, Start};
    use deckhand_core::episode::EpisodeSeed;
    use deckhand_core::rules::Rules;
    use deckhand_core::vocabulary::EncodingMisses;
    use rand::SeedableRng;

    use super::*;
    use crate::model::Model;

    /// Of all that the network is asked in a few episodes of random play.
    fn fingerprint(game: &'static dyn Game, net: &str, rules: &Rules, episodes: u32) -> u64 {
        let (rng, mut sum) = (&mut Rng::seed_from_u64(0), 0u64);
        let mut add = |word: u64| sum = sum.wrapping_mul(1_000_003).wrapping_add(word);
        let model = Model::new(game, game.network(net).unwrap(), &mut rng.clone()).unwrap();
        let mut table = game.simulator(None).unwrap();
        for episode in 0..episodes {
            let (seed, stage) = (EpisodeSeed::training(rng), episode % game.stages(rules));
            table.reset(Start { seed, stage, rules }).unwrap();
            while matches!(table.advance().unwrap().kind, EventKind::Question | EventKind::Aside)
                && !table.is_overtime()
            {
                let query =
                    table.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap();
                query.observation.iter().for_each(|&word| add(word as u64));
                query.menu.options().iter().for_each(|&option| add(option.into()));
                table.answer_as("random", rng).unwrap();
            }
        }
        sum
    }

    #[test]
    fn every_game_has_a_name_of_its_own() {
        let names: std::collections::BTreeSet<_> = games().iter().map(|game| game.name()).collect();
        assert_eq!(names.len(), games().len(), "two games have one NAME: {names:?}");
    }

    #[test]
    fn the_revision_is_raised_when_play_or_encoding_changes() {
        let (usual, mut of_runs) = (Rules::default(), Rules::default());
        of_runs.sts2.set_runs(Some(envs::sts2::RunRules::at(None)));
        let [sts2, beasty_bar, dominion] = GAMES;
        let found = [
            fingerprint(sts2, "pair", &usual, 300),
            fingerprint(sts2, "spire-run", &of_runs, 100),
            fingerprint(beasty_bar, "scorer", &usual, 10),
            fingerprint(dominion, "attention", &usual, 10),
        ];
        let recorded = (
            3,
            [12787097232506421324, 9360949255640647198, 2002674387356246858, 6737760946825252002],
        );
        assert_eq!((REVISION, found), recorded, "raise REVISION, then record both here");
    }
}
