//! The merchant's stock and prices.

use rand::RngExt;

use super::Run;
use super::bags::Source;
use super::dice::Stream;
use super::menu::Label;
use super::odds::{INFLATION, roll_potion, roll_tier};
use super::offers::{may_offer, roll_card};
use super::rules::edit::remove;
use super::rules::effect::{Effect, gold};
use super::rules::need::Need;
use super::rules::offer::{Odds, Offer};
use super::rules::relic::{Moment, Tier};
use super::screen::{OptionKind, ScreenKind};
use super::tables::RunRelicId::{self, *};
use super::tasks::Task;
use crate::Rng;
use crate::sts2::combat::Card;
use crate::sts2::rules::card::{Kind, Pool, Rarity};
use crate::sts2::tables::{CardId, PotionId};

/// How far a price may be from its base, in percent.
pub const RELIC_SPREAD: i32 = 15;
const SPREAD: i32 = 5;
/// What the merchant pays to be rid of a Foul Potion.
pub const FOUL_GOLD: i32 = 100;
/// The Courier's, in one visit. With the right relics a card pays for the next.
const MAX_RESTOCKS: u8 = 50;
/// The first shelves, one of which is at half price.
const SILENT_SHELVES: usize = 5;

pub const SHELVES: [Shelf; 13] = [
    silent(Kind::Attack),
    silent(Kind::Attack),
    silent(Kind::Skill),
    silent(Kind::Skill),
    silent(Kind::Power),
    Shelf::Card(Offer::of(1).colorless().rarity(Rarity::Uncommon)),
    Shelf::Card(Offer::of(1).colorless().rarity(Rarity::Rare)),
    Shelf::Relic(None),
    Shelf::Relic(None),
    Shelf::Relic(Some(Tier::Shop)),
    Shelf::Potion,
    Shelf::Potion,
    Shelf::Potion,
];

#[derive(Clone, Copy, Debug)]
pub enum Shelf {
    Card(Offer),
    /// Without a tier, one is rolled.
    Relic(Option<Tier>),
    Potion,
}

#[derive(Clone, Debug, Default)]
pub struct Stock {
    /// By shelf, each with its price before any discount.
    pub wares: [Option<(Ware, i32)>; SHELVES.len()],
    has_removed: bool,
    restocks: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ware {
    Card(CardId),
    Relic(RunRelicId),
    Potion(PotionId),
}

impl Run {
    pub(super) fn enter_shop(&mut self) {
        self.dice.start_room(Stream::Shop, self.shops_seen);
        self.shops_seen += 1;
        for (place, shelf) in SHELVES.into_iter().enumerate() {
            self.stock_shelf(place, shelf);
        }
        let sale = self.dice.room.random_range(0..SILENT_SHELVES);
        self.room.stock.wares[sale].iter_mut().for_each(|(_, price)| *price /= 2);
        self.schedule([Task::Fire(Moment::EnteredShop), Task::ShowShop]);
    }

    fn stock_shelf(&mut self, place: usize, shelf: Shelf) {
        let (floor, wares, rng) = (self.floor(), &self.room.stock.wares, &mut self.dice.room);
        let is_new = |ware| wares.iter().flatten().all(|&(other, _)| other != ware);
        let ware = match shelf {
            Shelf::Card(offer) => {
                let fits = |id| may_offer(&offer, false, id) && is_new(Ware::Card(id));
                roll_card(self.rarity_odds.roll(offer.odds, rng), fits, rng).map(Ware::Card)
            }
            Shelf::Relic(tier) => {
                let tier = tier.unwrap_or_else(|| roll_tier(rng));
                Some(Ware::Relic(self.bags.draw(Source::Shop, tier, floor)))
            }
            Shelf::Potion => {
                std::iter::repeat_with(|| Ware::Potion(roll_potion(rng))).find(|&ware| is_new(ware))
            }
        };
        self.room.stock.wares[place] =
            ware.map(|ware| (ware, vary(ware.base_price(), ware.spread(), rng)));
    }

    pub(super) fn show_shop(&mut self) {
        self.menu.open(ScreenKind::Shop, None);
        let takes_potions = self.hero.has_free_slot() && !self.hero.holds(SOZU);
        for (place, shelf) in self.room.stock.wares.into_iter().enumerate() {
            let Some((ware, price)) = shelf else { continue };
            let label = match ware {
                Ware::Card(id) => {
                    Label::of_card(OptionKind::TakeCard, self.as_gained(Card::plain(id)))
                }
                Ware::Relic(id) => Label::named(OptionKind::TakeRelic, id.name()),
                Ware::Potion(id) if takes_potions => {
                    Label::named(OptionKind::TakePotion, id.name())
                }
                Ware::Potion(_) => continue,
            };
            let price = self.discounted(price);
            self.add_purchase(label.priced(price), Task::Buy(place, price));
        }
        if !self.room.stock.has_removed && self.meets(&Need::Can(remove(1))) {
            let price = self.discounted(removal_price(self.removals, self.ascension));
            self.add_purchase(
                Label::new(OptionKind::BuyRemoval).priced(price),
                Task::BuyRemoval(price),
            );
        }
        let foul = PotionId::FOUL_POTION;
        if self.hero.potions.contains(&foul) {
            let tasks =
                [Task::Do(Effect::LosePotion(foul)), Task::Do(gold(FOUL_GOLD)), Task::ShowShop];
            self.menu.add(Label::named(OptionKind::DiscardPotion, foul.name()), tasks);
        }
        self.menu.add_skip();
    }

    fn add_purchase(&mut self, label: Label, task: Task) {
        if label.price <= self.hero.gold {
            self.menu.add(label, [task, Task::ShowShop]);
        }
    }

    fn discounted(&self, price: i32) -> i32 {
        let percent = |relic, percent| if self.hero.holds(relic) { percent } else { 100 };
        price * percent(MEMBERSHIP_CARD, 50) * percent(THE_COURIER, 80) / 10_000
    }

    pub(super) fn buy(&mut self, place: usize, price: i32) {
        let Some((ware, _)) = self.room.stock.wares[place].take() else { return };
        self.pay_merchant(price);
        if self.hero.holds(THE_COURIER) && self.room.stock.restocks < MAX_RESTOCKS {
            self.room.stock.restocks += 1;
            let is_relic = matches!(ware, Ware::Relic(_));
            self.stock_shelf(place, if is_relic { Shelf::Relic(None) } else { SHELVES[place] });
        }
        self.perform(match ware {
            Ware::Card(id) => Effect::Card(id),
            Ware::Relic(id) => Effect::Relic(id),
            Ware::Potion(id) => Effect::Potion(id),
        });
    }

    pub(super) fn buy_removal(&mut self, price: i32) {
        self.pay_merchant(price);
        (self.room.stock.has_removed, self.removals) = (true, self.removals + 1);
        self.edit(remove(1));
    }

    fn pay_merchant(&mut self, price: i32) {
        self.hero.gold -= price;
        if price > 0 {
            self.hero.use_charge(MAW_BANK);
        }
    }

    pub(super) fn empty_shop(&mut self) {
        let wares = (0..SHELVES.len()).map(|place| Task::Buy(place, 0));
        self.schedule(wares.chain([Task::BuyRemoval(0)]));
    }
}

impl Ware {
    pub fn base_price(self) -> i32 {
        let by_rarity = |rarity, [common, uncommon, rare]: [i32; 3]| match rarity {
            Rarity::Common => common,
            Rarity::Uncommon => uncommon,
            _ => rare,
        };
        match self {
            Self::Card(id) if id.def().pool == Pool::Colorless => {
                by_rarity(id.def().rarity, [86, 86, 172])
            }
            Self::Card(id) => by_rarity(id.def().rarity, [50, 75, 150]),
            Self::Potion(id) => by_rarity(id.def().rarity, [50, 75, 100]),
            Self::Relic(id) => match id.def().tier {
                Tier::Common => 175,
                Tier::Shop => 200,
                Tier::Uncommon => 225,
                Tier::Rare | Tier::Special => 275,
            },
        }
    }

    pub fn spread(self) -> i32 {
        if matches!(self, Self::Relic(_)) { RELIC_SPREAD } else { SPREAD }
    }
}

pub fn removal_price(earlier: u8, ascension: u8) -> i32 {
    let (first, step) = if ascension >= INFLATION { (100, 50) } else { (75, 25) };
    first + step * i32::from(earlier)
}

/// Up to `spread` percent either way, rounded to the nearest.
pub fn vary(price: i32, spread: i32, rng: &mut Rng) -> i32 {
    let per_ten_thousand = 10_000 + rng.random_range(-100 * spread..=100 * spread);
    (price * per_ten_thousand + 5_000) / 10_000
}

const fn silent(kind: Kind) -> Shelf {
    Shelf::Card(Offer::of(1).kind(kind).odds(Odds::Shop))
}
