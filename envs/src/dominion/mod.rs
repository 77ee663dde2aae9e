//! Dominion as a [`TwoPlayerRules`].

mod attention;
mod bots;
pub mod compact;
mod gauges;
mod inputs;
mod narrate;
mod properties;
pub mod tensor;
#[cfg(test)]
mod tests;
pub mod validator;

use std::sync::Arc;

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::dense::Spaces;
use deckhand_core::episode::{Seat, Verdict};
use deckhand_core::nn::Network;
use deckhand_core::nn::architecture::BuiltNetwork;
use deckhand_core::rules::Rules;
use deckhand_core::two_player::{Standing, TwoPlayerRules};
pub use deckhand_games::dominion::Kingdom;
use deckhand_games::dominion::{ACTIONS, Game, MAX_TURNS, Move, View};

/// One game in progress.
pub struct Dominion(Game);

impl Dominion {
    fn view(&self) -> View {
        self.0.view(self.0.to_move())
    }
}

impl TwoPlayerRules for Dominion {
    const NAME: &str = "dominion";
    const BASELINES: &[&str] = &bots::NAMES;
    const RIVAL: &str = "bmu";
    const SETTINGS: &str = r#"
        opponents = "self=10,pool=2,bmu=1,smithy-opt=1,witch=1"
        gamma = 1.0
        gae_lambda = 0.9
        entropy_coef = 0.05
        max_episode_steps = 2000
    "#;
    const PLAYOUT_TURNS: Option<usize> = Some(10);
    const SPACES: Spaces = Spaces {
        observation: &[tensor::CHANNELS, tensor::COLUMNS],
        actions: ACTIONS,
        layout: tensor::LAYOUT,
    };

    fn networks() -> Vec<Arc<dyn Network>> {
        vec![BuiltNetwork::<attention::Attention>::network()]
    }

    fn deal(seed: u64, rules: &Rules, baselines: &[String]) -> Result<Self> {
        Ok(Self(Game::deal(seed, &rules.kingdom, &bots::needed(baselines)?)))
    }

    fn standing(&self) -> Standing {
        match self.0.result() {
            Some(result) => Standing::Over(Verdict::of(result)),
            None if self.0.turn().number > MAX_TURNS => Standing::Overtime,
            None => Standing::Running,
        }
    }

    fn to_move(&self) -> Seat {
        self.0.to_move()
    }

    fn legal(&self) -> Vec<u32> {
        self.0.legal().iter().map(|legal| legal.action()).collect()
    }

    fn play(&mut self, action: u32) -> Result<()> {
        Ok(self.0.play(action)?)
    }

    fn scores(&self) -> [i32; 2] {
        Seat::BOTH.map(|seat| self.0.score(seat))
    }

    fn turns(&self) -> u32 {
        self.0.turn().number.min(MAX_TURNS)
    }

    fn observe(&self) -> Vec<i32> {
        compact::pack(&self.view())
    }

    fn expand(words: &[i32]) -> Result<Vec<f32>> {
        Ok(tensor::encode(&compact::unpack(words)?))
    }

    fn scripted(&self, baseline: &str, rng: &mut Rng) -> Option<u32> {
        bots::choose(baseline, &self.view(), self.0.legal(), rng).map(Move::action)
    }

    fn copy(&self) -> Option<Self> {
        Some(Self(self.0.clone()))
    }

    fn redeal(&mut self, rng: &mut Rng) {
        self.0.redeal(self.to_move(), rng);
    }

    fn describe(&self) -> String {
        narrate::position(&self.view())
    }

    fn describe_action(&self, action: u32, reader: Seat) -> String {
        let chosen = Move::from_action(action).filter(|_| reader == self.to_move());
        chosen.map_or("a move".into(), |chosen| narrate::play(&self.view(), chosen))
    }

    fn news(&self, reader: Seat) -> Option<Vec<String>> {
        Some(self.0.news(reader).map(|news| narrate::news(news, reader)).collect())
    }
}

/// 0/0 is 0.
fn ratio(part: impl Into<f64>, whole: impl Into<f64>) -> f32 {
    let whole = whole.into();
    if whole == 0.0 { 0.0 } else { part.into() as f32 / whole as f32 }
}
