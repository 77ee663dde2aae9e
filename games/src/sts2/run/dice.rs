//! Random streams, one per kind of roll, so that different players meet much the same run on one
//! seed.

use rand::SeedableRng;

use crate::Rng;

#[derive(Clone, Debug)]
pub struct Dice {
    key: u64,
    /// These run through the whole run, so its nth reward is the same wherever it is earned.
    pub cards: Rng,
    pub gold: Rng,
    pub potions: Rng,
    pub relics: Rng,
    pub chests: Rng,
    /// All else that is rolled in a room. Each room starts it afresh.
    pub room: Rng,
}

/// The number tells streams of one kind apart.
#[derive(Clone, Copy, Debug)]
pub enum Stream {
    Plan,
    Bags,
    Cards,
    Gold,
    Potions,
    Relics,
    Chests,
    /// By act.
    Act,
    Map,
    Monsters,
    Elites,
    Unknowns,
    Ancient,
    /// By the event's row.
    Event,
    /// By how many shops came before.
    Shop,
    /// By floor.
    Room,
    Fight,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        // Neighbouring seeds would otherwise swap streams.
        let key = rand::Rng::next_u64(&mut Rng::seed_from_u64(seed));
        Self {
            key,
            cards: open(key, Stream::Cards, 0),
            gold: open(key, Stream::Gold, 0),
            potions: open(key, Stream::Potions, 0),
            relics: open(key, Stream::Relics, 0),
            chests: open(key, Stream::Chests, 0),
            room: open(key, Stream::Room, 0),
        }
    }

    pub fn stream(&self, stream: Stream, number: u8) -> Rng {
        open(self.key, stream, number)
    }

    pub fn start_room(&mut self, stream: Stream, number: u8) {
        self.room = self.stream(stream, number);
    }
}

fn open(key: u64, stream: Stream, number: u8) -> Rng {
    Rng::seed_from_u64(key ^ ((stream as u64) << 8 | u64::from(number)))
}
