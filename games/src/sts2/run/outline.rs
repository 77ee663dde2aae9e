//! What an option is expected to give, from the tables and the screen alone.

use super::known;
use super::odds::rest_heal;
use super::offers::SACRIFICE;
use super::rules::edit::{Change, Edit};
use super::rules::effect::Effect;
use super::rules::event::{EventOption, Form};
use super::rules::relic::Moment;
use super::screen::{OptionKind, RunOption, Screen, ScreenKind};
use super::shop::FOUL_GOLD;
use super::tables::{EventId, RestId, RunRelicId};
use crate::sts2::combat::MAX_HP;
use crate::sts2::rules::card::Pool;
use crate::sts2::tables::{CardId, PotionId};

/// A real game's numbers are cut to this, so that no sum overflows.
const MAX_GOLD: i32 = 1_000_000;

/// The changes that an option brings at once. A loss is negative, and a roll counts as its mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// With what a change of max HP does to it. Healing stops at max HP.
    pub hp: i32,
    /// The most that the player can have.
    pub max_hp: i32,
    /// Less the option's price.
    pub gold: i32,
    /// New cards other than curses. A reward that may be skipped counts as one.
    pub cards: i32,
    /// New ones.
    pub curses: i32,
    /// Of cards.
    pub removals: i32,
    /// Of cards, less downgrades.
    pub upgrades: i32,
    /// Of cards, into random ones or into a named one.
    pub transforms: i32,
    /// Of cards.
    pub enchantments: i32,
    /// With the one that the option itself takes.
    pub relics: i32,
    /// Whether or not they fit.
    pub potions: i32,
    /// Their usual rewards are not counted.
    pub fights: i32,
}

/// For an `Act`, `Rest` or `TakeRelic` option, and a `DiscardPotion` that buys something. It is all
/// zero for any other, and for one that the tables lack. Of the relics held, only those that follow
/// a rest are allowed for. A key that several pages share counts as the mean of those that the
/// screen could be.
pub fn outline(screen: &Screen, option: &RunOption) -> Outline {
    let mut sketch = Sketch::new(screen);
    let id = option.id.as_deref().unwrap_or_default();
    match (option.kind, screen.kind) {
        (OptionKind::Rest, _) => {
            sketch.add_all(RestId::parse(id).map_or(&[], |it| it.def().effects))
        }
        (OptionKind::TakeRelic, _) if known::knows(screen, option) => {
            known::relic(id).into_iter().for_each(|relic| sketch.add(Effect::Relic(relic)));
            sketch.sum.relics -= i32::from(known::event(screen) == Some(EventId::RELIC_TRADER));
            sketch.sum.gold -= option.price.clamp(0, MAX_GOLD);
        }
        (OptionKind::Act, ScreenKind::CardReward) if id == SACRIFICE => {
            sketch.add_moment(Moment::Sacrificed);
        }
        (OptionKind::Act, _) => return outline_of_key(screen, option, id),
        (OptionKind::DiscardPotion, ScreenKind::Shop)
            if known::potion(id) == Some(PotionId::FOUL_POTION) =>
        {
            (sketch.sum.potions, sketch.sum.gold) = (-1, FOUL_GOLD);
        }
        (OptionKind::DiscardPotion, ScreenKind::Event) => {
            return outline_of_key(screen, option, "POTION");
        }
        _ => {}
    }
    sketch.sum
}

fn outline_of_key(screen: &Screen, option: &RunOption, key: &str) -> Outline {
    let mut rows: Vec<_> = known::rows(screen, key).collect();
    if rows.len() > 1 && rows.iter().any(|row| could_be(screen, row.page)) {
        rows.retain(|row| could_be(screen, row.page));
    }
    let mut total = Outline::default();
    for row in &rows {
        let mut sketch = Sketch::new(screen);
        sketch.add_row(row, option.price);
        total.fields().into_iter().zip(sketch.sum.fields()).for_each(|(sum, part)| *sum += *part);
    }
    total.fields().into_iter().for_each(|sum| *sum /= rows.len().max(1) as i32);
    total
}

/// Whether the page has every option of the screen, naming the same card.
fn could_be(screen: &Screen, page: &str) -> bool {
    screen.options.iter().all(|option| {
        let named = option.cards.first().and_then(|id| known::card(id)).map(|card| card.id);
        let mut rows = known::rows(screen, option.id.as_deref().unwrap_or_default());
        rows.any(|row| {
            row.page == page
                && named == if let Form::Naming(id) = row.form { Some(id) } else { None }
        })
    })
}

impl Outline {
    fn fields(&mut self) -> [&mut i32; 12] {
        [
            &mut self.hp,
            &mut self.max_hp,
            &mut self.gold,
            &mut self.cards,
            &mut self.curses,
            &mut self.removals,
            &mut self.upgrades,
            &mut self.transforms,
            &mut self.enchantments,
            &mut self.relics,
            &mut self.potions,
            &mut self.fights,
        ]
    }
}

struct Sketch<'a> {
    screen: &'a Screen,
    /// Before the option.
    hp: i32,
    max_hp: i32,
    sum: Outline,
}

impl<'a> Sketch<'a> {
    fn new(screen: &'a Screen) -> Self {
        let max_hp = screen.run.max_hp.clamp(1, MAX_HP);
        Self { screen, hp: screen.run.hp.clamp(0, max_hp), max_hp, sum: Outline::default() }
    }

    fn add_row(&mut self, row: &EventOption, price: i32) {
        let usual_price = (row.price.0 + row.price.1) / 2;
        self.sum.gold -= if price > 0 { price.min(MAX_GOLD) } else { usual_price };
        match row.form {
            Form::Gift(relic) => self.add(Effect::Relic(relic)),
            Form::Featured | Form::Wares(..) => self.sum.relics += 1,
            Form::ForPotion => self.sum.potions -= 1,
            Form::ForRelic => self.sum.relics -= 1,
            Form::ForCard => self.sum.removals += 1,
            Form::PotionForCards => (self.sum.potions, self.sum.cards) = (-1, 1),
            _ => {}
        }
        self.add_all(row.effects);
    }

    fn add_all(&mut self, effects: &[Effect]) {
        effects.iter().for_each(|&effect| self.add(effect));
    }

    fn add(&mut self, effect: Effect) {
        let (run, max_hp) = (&self.screen.run, self.max_hp + self.sum.max_hp);
        let sum = &mut self.sum;
        match effect {
            Effect::Heal(hp) => self.change_hp(hp),
            Effect::HealPercent(percent) => self.change_hp(max_hp * percent / 100),
            Effect::Rest => {
                self.change_hp(rest_heal(max_hp));
                self.add_moment(Moment::Rested);
            }
            Effect::LoseHp(hp) | Effect::LoseMoreHp(hp) => self.change_hp(-hp),
            Effect::MaxHp(change) => {
                sum.max_hp += change.max(-max_hp);
                self.change_hp(change.max(0));
            }
            Effect::MaxHpToOne => self.add(Effect::MaxHp(1 - max_hp)),
            Effect::Abandon => self.change_hp(-max_hp),
            Effect::Gold(least, most) => sum.gold += (least + most) / 2,
            Effect::LoseAllGold => sum.gold -= run.gold.clamp(0, MAX_GOLD),

            Effect::Card(id) | Effect::UpgradedCard(id) | Effect::OptionalCard(id) => {
                self.add_card(id)
            }
            Effect::OneCardOf(_) | Effect::RandomCard(_) => sum.cards += 1,
            Effect::Curses(count) => sum.curses += i32::from(count),
            Effect::Cards(offer) => sum.cards += i32::from(offer.must_take.unwrap_or(1)),
            Effect::Bundles => sum.cards += 3,
            Effect::Deck(edit) => self.add_edit(edit),

            Effect::Relic(relic) => {
                sum.relics += 1;
                self.add_all(relic.def().on_pickup);
            }
            Effect::RandomRelic
            | Effect::RelicOfTier(_)
            | Effect::SellableRelic(_)
            | Effect::WaxRelic
            | Effect::OneRelicOf(_) => sum.relics += 1,
            Effect::NeowRelics(count) => sum.relics += i32::from(count),
            Effect::UnsoldWares => {
                let wares =
                    self.screen.options.iter().filter(|it| it.kind == OptionKind::TakeRelic);
                sum.relics += wares.count() as i32;
            }

            Effect::Potion(_)
            | Effect::RandomPotion
            | Effect::FlatPotion
            | Effect::PotionOfRarity(_) => sum.potions += 1,
            Effect::LosePotion(_) => sum.potions -= 1,

            Effect::Fight(_) => sum.fights += 1,
            Effect::RichFight(_, gold) => {
                (sum.fights, sum.gold) = (sum.fights + 1, sum.gold + gold)
            }
            Effect::TimedFight(_, prize) => {
                sum.fights += 1;
                self.add_all(prize);
            }
            Effect::SomeOf(_, page) => {
                let first =
                    known::event(self.screen).and_then(|event| event.def().page(page).next());
                first.into_iter().for_each(|row| self.add_row(row, 0));
            }
            // The means of the sphere's rule, rounded.
            Effect::Probes(count) => {
                let count = i32::from(count);
                (sum.cards, sum.potions) = (sum.cards + count / 3, sum.potions + count / 3);
                (sum.gold, sum.relics) = (sum.gold + 25 * count / 3, sum.relics + count / 6);
            }
            Effect::Times(times, effect) => (0..times).for_each(|_| self.add(*effect)),

            Effect::HealPerFiveCards(_)
            | Effect::ReturnStoredCard
            | Effect::MeltWax
            | Effect::SwapRelic(..)
            | Effect::Charge(..)
            | Effect::PotionSlots(_)
            | Effect::Page(_)
            | Effect::OnePageOf(_)
            | Effect::GoldenPath
            | Effect::MarkFights(_)
            | Effect::EmptyShop => {}
        }
    }

    fn change_hp(&mut self, change: i32) {
        let hp = (self.hp + self.sum.hp + change).clamp(0, self.max_hp + self.sum.max_hp);
        self.sum.hp = hp - self.hp;
    }

    fn add_card(&mut self, id: CardId) {
        let is_curse = id.def().pool == Pool::Curse;
        *if is_curse { &mut self.sum.curses } else { &mut self.sum.cards } += 1;
    }

    fn add_edit(&mut self, edit: Edit) {
        let deck = self.screen.run.deck.iter().filter_map(|id| known::card(id));
        let fitting: Vec<_> = deck.filter(|card| edit.fits(card)).collect();
        let (count, sum) = (edit.reach(fitting.len()) as i32, &mut self.sum);
        match edit.change {
            Change::Remove | Change::Store => sum.removals += count,
            Change::Upgrade => sum.upgrades += count,
            Change::Downgrade => sum.upgrades -= count,
            Change::Transform | Change::Become(_) | Change::GrowInto(_) => sum.transforms += count,
            Change::TransformAndUpgrade => {
                (sum.transforms, sum.upgrades) = (sum.transforms + count, sum.upgrades + count);
            }
            Change::Enchant(..) => sum.enchantments += count,
            Change::Copy if count as usize == fitting.len() => {
                fitting.iter().for_each(|card| self.add_card(card.id));
            }
            Change::Copy => sum.cards += count,
        }
    }

    /// What the relics held would do, if this moment came next.
    fn add_moment(&mut self, moment: Moment) {
        for held in &self.screen.run.relics {
            let Some(def) = known::relic(&held.id).map(RunRelicId::def) else { continue };
            let is_due = def.period == 1 || held.counter == i32::from(def.period) - 1;
            if def.moment == Some(moment) && is_due {
                self.add_all(def.effects);
            }
        }
    }
}
