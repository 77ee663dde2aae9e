//! The Crystal Sphere's game, played by a fixed rule.
//!
//! Each probe uncovers the 3 x 3 square that promises most. A glimpse of an item tells a player
//! what it is and where it lies, so the rule knows the items that it has touched and no others.

use rand::seq::IteratorRandom;

use super::rules::effect::{Effect, gold};
use super::rules::offer::Offer;
use crate::Rng;
use crate::sts2::rules::card::Rarity;
use crate::sts2::tables::CardId;

const SIDE: u32 = 11;
/// What uncovering a cell of which nothing is known is worth, on the scale of [`Item::worth`].
const FRESH_CELL: i32 = 2;

/// A bit for each cell.
type Cells = u128;

struct Item {
    width: u32,
    height: u32,
    /// Roughly in gold.
    worth: i32,
    effect: Effect,
}

/// In the order in which they are placed, each with its number.
const ITEMS: [(usize, Item); 9] = [
    (1, item(4, 4, 200, Effect::RandomRelic)),
    (2, item(1, 3, 35, Effect::PotionOfRarity(Rarity::Common))),
    (1, item(2, 2, 60, Effect::PotionOfRarity(Rarity::Rare))),
    (1, item(2, 2, 25, Effect::Cards(Offer::of(3).rarity(Rarity::Common)))),
    (1, item(2, 2, 45, Effect::Cards(Offer::of(3).rarity(Rarity::Uncommon)))),
    (1, item(2, 2, 80, Effect::Cards(Offer::of(3).rarity(Rarity::Rare)))),
    (1, item(2, 2, -120, Effect::Card(CardId::DOUBT))),
    (5, item(1, 1, 10, gold(10))),
    (2, item(2, 1, 30, gold(30))),
];

/// What this many probes find.
pub fn play(probes: u8, rng: &mut Rng) -> Vec<Effect> {
    let mut seen = corners();
    let items = hide_items(rng);
    for left in (0..probes).rev() {
        let glimpsed = || items.iter().filter(|(cells, _)| cells & seen != 0);
        let known = glimpsed().fold(seen, |known, (cells, _)| known | cells);
        let promise = |&square: &Cells| {
            let progress = glimpsed().map(|(cells, item)| item.gain(cells & !seen, square, left));
            progress.sum::<i32>() + FRESH_CELL * (square & !known).count_ones() as i32
        };
        seen |= rectangles(3, 3).max_by_key(promise).unwrap_or(0);
    }
    items.iter().filter(|(cells, _)| cells & !seen == 0).map(|(_, item)| item.effect).collect()
}

impl Item {
    /// What a square is worth for this item, with so many probes left after it.
    fn gain(&self, hidden: Cells, square: Cells, probes_left: u8) -> i32 {
        let (touched, all) = ((hidden & square).count_ones() as i32, hidden.count_ones() as i32);
        match touched {
            0 => 0,
            _ if touched == all => self.worth,
            _ if probes_left == 0 || self.worth < 0 => 0,
            _ => self.worth * touched / all / 2,
        }
    }
}

fn hide_items(rng: &mut Rng) -> Vec<(Cells, &'static Item)> {
    let (mut taken, mut placed) = (corners(), Vec::new());
    for item in ITEMS.iter().flat_map(|(count, item)| std::iter::repeat_n(item, *count)) {
        let free = rectangles(item.width, item.height).filter(|cells| cells & taken == 0);
        if let Some(cells) = free.choose(rng) {
            taken |= cells;
            placed.push((cells, item));
        }
    }
    placed
}

/// The cells that show from the start.
fn corners() -> Cells {
    let from_edge = |at: u32| at.min(SIDE - 1 - at);
    let near = (0..SIDE * SIDE).filter(|cell| from_edge(cell % SIDE) + from_edge(cell / SIDE) <= 2);
    near.fold(0, |cells, cell| cells | 1 << cell)
}

/// Every place for a rectangle of this size.
fn rectangles(width: u32, height: u32) -> impl Iterator<Item = Cells> {
    let shape = (0..height).fold(0, |cells: Cells, y| cells | ((1 << width) - 1) << (y * SIDE));
    (0..=SIDE - height).flat_map(move |y| (0..=SIDE - width).map(move |x| shape << (y * SIDE + x)))
}

const fn item(width: u32, height: u32, worth: i32, effect: Effect) -> Item {
    Item { width, height, worth, effect }
}
