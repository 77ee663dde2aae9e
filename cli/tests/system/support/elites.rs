//! The fights of `eval --suite elite`, for games that play them through a bridge.

use std::sync::LazyLock;

use deckhand_core::episode::EpisodeSeed;
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::state::State;
use deckhand_games::sts2::{Curriculum, Suite};

use super::json;

/// The first is number 1.
pub fn elite(number: u64) -> Setup {
    static CURRICULUM: LazyLock<Curriculum> =
        LazyLock::new(|| Curriculum::parse(Curriculum::BUILT_IN).unwrap());
    CURRICULUM.setup(12, EpisodeSeed::evaluation(0, number - 1).get(), Some(Suite::Elite)).unwrap()
}

pub fn hide_upgrades(state: &mut State) {
    for pile in [&mut state.draw_pile, &mut state.discard_pile, &mut state.exhaust_pile] {
        pile.iter_mut().for_each(|id| *id = id.trim_end_matches('+').to_owned().into());
    }
}

/// The mean HP that the shipped agent loses in them on the simulator.
pub struct Elites {
    /// `ELITE_FIGHTS` asks for more, to take a measurement.
    pub fights: usize,
    alone: f64,
    searching: f64,
}

impl Elites {
    pub const SEARCH: u32 = 32;

    pub fn get() -> &'static Self {
        static ELITES: LazyLock<Elites> = LazyLock::new(|| {
            let fights = std::env::var("ELITE_FIGHTS").map_or(60, |count| count.parse().unwrap());
            let [alone, searching] = [0, Elites::SEARCH].map(|search| {
                let args =
                    format!("eval silent --suite elite --episodes {fights} --search {search}");
                json(&args)["mean_hp_lost"].as_f64().unwrap()
            });
            println!("simulator: {alone:.2} HP alone and {searching:.2} with search");
            assert!(searching < alone - 0.5, "{searching} against {alone}");
            Elites { fights, alone, searching }
        });
        &ELITES
    }

    /// Requires that search keeps its gain in a game where `play` loses this much HP in each fight
    /// with a given budget. A few fights show only that most of it is not lost.
    pub fn check_gain(&self, name: &str, mut play: impl FnMut(u32) -> Vec<i32>) {
        let [alone, searching] = [0, Self::SEARCH].map(|search| self.mean(&play(search)));
        let share = (alone - searching) / (self.alone - self.searching);
        println!(
            "{name}: {alone:.2} HP alone and {searching:.2} with search: {share:.2} of the gain"
        );
        assert!(share >= if self.fights >= 1000 { 0.8 } else { 0.4 }, "{name}: {share}");
    }

    pub fn mean(&self, hp_lost: &[i32]) -> f64 {
        hp_lost[..self.fights].iter().map(|&hp| f64::from(hp.max(0))).sum::<f64>()
            / self.fights as f64
    }
}
