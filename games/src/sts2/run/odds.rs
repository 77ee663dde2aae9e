//! The chances and amounts of a run, and the three that remember earlier rolls.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::RoomKind;
use super::rules::offer::Odds;
use super::rules::relic::Tier;
use crate::Rng;
use crate::sts2::rules::card::Rarity;
use crate::sts2::tables::PotionId;

/// Chances are in hundredths of a percent.
pub const CERTAIN: i32 = 10_000;

/// The ascension at which each hardship begins. Those of fights are in their own tables.
pub const MORE_ELITES: u8 = 1;
pub const WEARY: u8 = 2;
pub const POVERTY: u8 = 3;
pub const BANE: u8 = 5;
pub const INFLATION: u8 = 6;
pub const SCARCITY: u8 = 7;
pub const TWO_BOSSES: u8 = 10;

pub const CHEST_GOLD: RangeInclusive<i32> = 42..=52;

fn roll(rng: &mut Rng) -> i32 {
    rng.random_range(0..CERTAIN)
}

/// What is left of a fight's or a chest's gold at this ascension.
pub fn cut_gold(gold: i32, ascension: u8) -> i32 {
    if ascension >= POVERTY { gold * 3 / 4 } else { gold }
}

pub fn fight_gold(odds: Odds, ascension: u8) -> RangeInclusive<i32> {
    let (least, most) = match odds {
        Odds::Elite => (35, 45),
        Odds::Boss => (100, 100),
        _ => (10, 20),
    };
    cut_gold(least, ascension)..=cut_gold(most, ascension)
}

pub fn ancient_heal(missing: i32, ascension: u8) -> i32 {
    if ascension >= WEARY { missing * 80 / 100 } else { missing }
}

pub fn rest_heal(max_hp: i32) -> i32 {
    max_hp * 30 / 100
}

/// For a Common or an Uncommon.
pub fn upgrade_chance(act: u8, ascension: u8) -> i32 {
    i32::from(act - 1) * if ascension >= SCARCITY { 1_250 } else { 2_500 }
}

pub fn roll_upgrade(act: u8, ascension: u8, rng: &mut Rng) -> bool {
    roll(rng) < upgrade_chance(act, ascension)
}

pub fn roll_tier(rng: &mut Rng) -> Tier {
    match roll(rng) {
        ..5_000 => Tier::Common,
        5_000..8_300 => Tier::Uncommon,
        _ => Tier::Rare,
    }
}

/// At the odds of a drop.
pub fn roll_potion(rng: &mut Rng) -> PotionId {
    let rarity = match roll(rng) {
        ..1_000 => Rarity::Rare,
        1_000..3_500 => Rarity::Uncommon,
        _ => Rarity::Common,
    };
    pick_potion(rng, |other| other == rarity)
}

pub fn pick_potion(rng: &mut Rng, fits: impl Fn(Rarity) -> bool) -> PotionId {
    let pool = PotionId::ALL.iter().copied().filter(|id| fits(id.def().rarity));
    pool.choose(rng).expect("every rarity has potions")
}

/// Rare cards grow likelier until one comes.
#[derive(Clone, Copy, Debug)]
pub struct RarityOdds {
    pub offset: i32,
    is_scarce: bool,
}

impl RarityOdds {
    const START: i32 = -500;
    const MOST: i32 = 4_000;

    pub fn new(ascension: u8) -> Self {
        Self { offset: Self::START, is_scarce: ascension >= SCARCITY }
    }

    pub fn without_offset(self) -> Self {
        Self { offset: 0, ..self }
    }

    /// The chance of a Rare, which may be negative, and that of a Rare or an Uncommon.
    pub fn chances(self, odds: Odds) -> (i32, i32) {
        let (rare, uncommon) = match odds {
            Odds::Boss => return (CERTAIN, CERTAIN),
            Odds::Elite => ([1_000, 500], 4_000),
            Odds::Shop => ([900, 450], 3_700),
            _ => ([300, 149], 3_700),
        };
        let offset = if odds == Odds::Plain { 0 } else { self.offset };
        let rare = rare[usize::from(self.is_scarce)] + offset;
        (rare, rare + uncommon)
    }

    pub fn roll(&mut self, odds: Odds, rng: &mut Rng) -> Rarity {
        let ((rare, better), rolled) = (self.chances(odds), roll(rng));
        let rarity = match odds {
            Odds::Always(rarity) => rarity,
            _ if rolled < rare => Rarity::Rare,
            _ if rolled < better => Rarity::Uncommon,
            _ => Rarity::Common,
        };
        if odds.is_of_fight() {
            self.note(rarity);
        }
        rarity
    }

    pub fn note(&mut self, rarity: Rarity) {
        self.offset = match rarity {
            Rarity::Rare => Self::START,
            _ => (self.offset + if self.is_scarce { 50 } else { 100 }).min(Self::MOST),
        };
    }
}

/// A drop makes the next less likely, and a miss more.
#[derive(Clone, Copy, Debug)]
pub struct PotionOdds(pub i32);

impl PotionOdds {
    pub const START: Self = Self(4_000);

    pub fn chance(self, odds: Odds) -> i32 {
        self.0 + if odds == Odds::Elite { 1_250 } else { 0 }
    }

    pub fn roll(&mut self, odds: Odds, rng: &mut Rng) -> bool {
        let drops = roll(rng) < self.chance(odds);
        self.note(drops);
        drops
    }

    pub fn note(&mut self, has_dropped: bool) {
        self.0 += if has_dropped { -1_000 } else { 1_000 };
    }
}

/// What an unknown node holds other than an event grows likelier until it comes.
#[derive(Clone, Copy, Debug)]
pub struct UnknownOdds(pub [(RoomKind, i32); 3]);

impl UnknownOdds {
    pub const START: Self =
        Self([(RoomKind::Monster, 1_000), (RoomKind::Treasure, 200), (RoomKind::Shop, 300)]);

    pub fn roll(&mut self, is_open: impl Fn(RoomKind) -> bool, rng: &mut Rng) -> RoomKind {
        let mut left = roll(rng);
        let mut open = self.0.into_iter().filter(|&(room, _)| is_open(room));
        let hit = open.find(|(_, chance)| {
            left -= chance;
            left < 0
        });
        let room = hit.map_or(RoomKind::Event, |(room, _)| room);
        for ((other, chance), (_, start)) in self.0.iter_mut().zip(Self::START.0) {
            if *other == room {
                *chance = start;
            } else if is_open(*other) {
                *chance += start;
            }
        }
        room
    }
}
