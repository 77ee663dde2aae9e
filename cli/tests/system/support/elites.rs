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
    pub alone: f64,
    pub searching: f64,
}

impl Elites {
    pub const SEARCH: u32 = 32;

    pub fn get() -> &'static Self {
        static ELITES: LazyLock<Elites> = LazyLock::new(|| {
            let fights = std::env::var("ELITE_FIGHTS").map_or(40, |count| count.parse().unwrap());
            let [alone, searching] = [0, Elites::SEARCH].map(|search| {
                let args =
                    format!("eval silent --suite elite --episodes {fights} --search {search}");
                json(&args)["mean_hp_lost"].as_f64().unwrap()
            });
            assert!(searching < alone - 0.5, "{searching} against {alone}");
            Elites { fights, alone, searching }
        });
        &ELITES
    }

    /// Of search's gain, by a player who lost this much HP in each fight.
    pub fn share_kept(&self, name: &str, hp_lost: impl IntoIterator<Item = i32>) -> f64 {
        let total: i32 = hp_lost.into_iter().take(self.fights).map(|hp| hp.max(0)).sum();
        let (Self { alone, searching, .. }, mean) = (self, f64::from(total) / self.fights as f64);
        let share = (alone - mean) / (alone - searching);
        println!("{name}: {mean:.2} HP, between {alone:.2} and {searching:.2}, keeps {share:.2}");
        share
    }
}
