//! Beasty Bar as a [`TwoPlayerRules`].

mod narrate;
pub mod observation;
mod scorer;
mod transformer;

use std::sync::Arc;

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::dense::Spaces;
use deckhand_core::episode::{Seat, Verdict};
use deckhand_core::nn::Network;
use deckhand_core::nn::architecture::BuiltNetwork;
use deckhand_core::rules::Rules;
use deckhand_core::two_player::{Standing, TwoPlayerRules};
use deckhand_games::beasty_bar::{ACTIONS, Baseline, Game, Move};

/// One game in progress.
pub struct BeastyBar(Game);

impl TwoPlayerRules for BeastyBar {
    const NAME: &str = "beasty-bar";
    const BASELINES: &[&str] = &Baseline::NAMES;
    const RIVAL: &str = "outcome";
    const SETTINGS: &str = r#"
        opponents = "self=4,pool=2,heuristic=2,outcome=2"
        gamma = 1.0
        gae_lambda = 0.7
    "#;
    const SPACES: Spaces =
        Spaces { observation: &[observation::FEATURES], actions: ACTIONS, layout: 1 };

    fn networks() -> Vec<Arc<dyn Network>> {
        vec![
            BuiltNetwork::<scorer::Scorer>::network(),
            BuiltNetwork::<transformer::Transformer>::network(),
            BuiltNetwork::<transformer::PointerTransformer>::network(),
        ]
    }

    fn deal(seed: u64, _: &Rules, _: &[String]) -> Result<Self> {
        Ok(Self(Game::deal(seed)))
    }

    fn standing(&self) -> Standing {
        let [first, second] = self.scores();
        if self.0.is_over() {
            Standing::Over(Verdict::of(first.cmp(&second)))
        } else {
            Standing::Running
        }
    }

    fn to_move(&self) -> Seat {
        self.0.to_move()
    }

    fn legal(&self) -> Vec<u32> {
        self.0.legal().into_iter().map(Move::action).collect()
    }

    fn play(&mut self, action: u32) -> Result<()> {
        Ok(self.0.play(action)?)
    }

    fn scores(&self) -> [i32; 2] {
        Seat::BOTH.map(|seat| self.0.board().score(seat))
    }

    fn turns(&self) -> u32 {
        self.0.turn().into()
    }

    fn observe(&self) -> Vec<i32> {
        observation::pack(&self.0.view(self.to_move()))
    }

    fn expand(words: &[i32]) -> Result<Vec<f32>> {
        Ok(observation::dense(&observation::unpack(words)?))
    }

    fn scripted(&self, baseline: &str, rng: &mut Rng) -> Option<u32> {
        Baseline::named(baseline)?.choose(&self.0.view(self.to_move()), rng).map(Move::action)
    }

    fn copy(&self) -> Option<Self> {
        Some(Self(self.0.clone()))
    }

    fn redeal(&mut self, rng: &mut Rng) {
        self.0.redeal(self.to_move(), rng);
    }

    fn describe(&self) -> String {
        narrate::position(&self.0.view(self.to_move()))
    }

    fn describe_action(&self, action: u32, reader: Seat) -> String {
        let view = self.0.view(self.to_move());
        Move::from_action(action)
            .map(|chosen| narrate::play(&view, chosen, reader))
            .unwrap_or_default()
    }
}
