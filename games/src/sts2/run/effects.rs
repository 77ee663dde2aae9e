//! The interpreter of [`Effect`]s.

use std::iter::repeat_n;

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Run;
use super::bags::Source;
use super::fight::Prize;
use super::hero::HeldRelic;
use super::odds::{pick_potion, roll_potion};
use super::rules::effect::Effect;
use super::rules::offer::Odds;
use super::rules::relic::Moment;
use super::screen::NodeKind;
use super::tasks::Task;
use crate::sts2::combat::Card;
use crate::sts2::potion::MAX_POTIONS;
use crate::sts2::rules::card::Rarity;
use crate::sts2::tables::CardId::{self, *};

/// Those that come at random.
const CURSES: [CardId; 10] =
    [CLUMSY, DEBT, DECAY, DOUBT, GUILTY, INJURY, NORMALITY, REGRET, SHAME, WRITHE];

impl Run {
    pub(super) fn perform(&mut self, effect: Effect) {
        let rng = &mut self.dice.room;
        match effect {
            Effect::Heal(_)
            | Effect::HealPercent(_)
            | Effect::HealPerFiveCards(_)
            | Effect::LoseHp(_)
            | Effect::LoseMoreHp(_)
            | Effect::MaxHp(_)
            | Effect::MaxHpToOne
            | Effect::Abandon => self.hero.feel(effect, self.room.visit.repeats),
            Effect::Rest => {
                self.hero.feel(effect, 0);
                self.fire(Moment::Rested);
            }
            Effect::Gold(least, most) => {
                let gold = rng.random_range(least..=most);
                self.gain_gold(gold);
            }
            Effect::LoseAllGold => self.hero.gold = 0,

            Effect::Card(id) => self.add_card(Card::plain(id)),
            Effect::UpgradedCard(id) => self.add_card(Card::new(id, true)),
            Effect::OptionalCard(id) => self.offer_card(Card::plain(id)),
            Effect::OneCardOf(ids) => self.tasks.extend(ids.choose(rng).map(|&id| add(id))),
            Effect::Curses(count) => {
                self.tasks.extend(CURSES.sample(rng, count.into()).map(|&id| add(id)));
            }
            Effect::RandomCard(offer) => {
                let cards = self.roll_cards(&offer);
                self.schedule(cards.into_iter().map(Task::AddCard));
            }
            Effect::Cards(offer) => self.offer_cards(offer),
            Effect::Bundles => self.offer_bundles(),
            Effect::Deck(edit) => self.edit(edit),
            Effect::ReturnStoredCard => {
                if let Some(place) = (0..self.hero.stored.len()).choose(rng) {
                    let card = self.hero.stored.swap_remove(place);
                    self.add_card(Card { upgraded: true, ..card });
                }
            }

            Effect::Relic(id) => self.gain_relic(HeldRelic::new(id)),
            Effect::RandomRelic => {
                let id = self.draw_random_relic();
                self.gain_relic(HeldRelic::new(id));
            }
            Effect::RelicOfTier(tier) => self.gain_relic_from(Source::Reward, tier),
            Effect::SellableRelic(tier) => self.gain_relic_from(Source::Sellable, tier),
            Effect::WaxRelic => {
                let id = self.draw_random_relic();
                self.gain_relic(HeldRelic { is_wax: true, ..HeldRelic::new(id) });
            }
            Effect::MeltWax => {
                let oldest = self.hero.relics.iter().position(|relic| relic.is_wax);
                oldest.into_iter().for_each(|place| _ = self.hero.relics.remove(place));
            }
            Effect::OneRelicOf(ids) => {
                self.tasks.extend(ids.choose(rng).map(|&id| Task::Do(Effect::Relic(id))));
            }
            Effect::NeowRelics(count) => self.gain_neow_relics(count),
            Effect::SwapRelic(old, new) => {
                self.hero.relic_mut(old).into_iter().for_each(|held| *held = HeldRelic::new(new));
            }
            Effect::Charge(id, charges) => {
                if let Some(relic) = self.hero.relic_mut(id) {
                    relic.counter = relic.counter.saturating_add(charges);
                }
            }

            Effect::Potion(potion) => self.gain_potion(potion),
            Effect::RandomPotion => self.tasks.push(Task::Do(Effect::Potion(roll_potion(rng)))),
            Effect::FlatPotion => {
                let potion = pick_potion(rng, |rarity| rarity != Rarity::None);
                self.gain_potion(potion);
            }
            Effect::PotionOfRarity(rarity) => {
                let potion = pick_potion(rng, |other| other == rarity);
                self.gain_potion(potion);
            }
            Effect::LosePotion(potion) => self.hero.lose_potion(potion),
            Effect::PotionSlots(more) => {
                self.hero.potion_slots = (self.hero.potion_slots + more).min(MAX_POTIONS as u8);
            }

            Effect::Fight(encounter) => self.start_fight(encounter, Prize::Usual(Odds::Monster)),
            Effect::RichFight(encounter, gold) => self.start_fight(encounter, Prize::Rich(gold)),
            Effect::TimedFight(encounter, prize) => {
                self.start_fight(encounter, Prize::ForKill(prize));
            }

            Effect::Page(page) => self.show_page(page, None),
            Effect::OnePageOf(pages) => {
                self.tasks.extend(pages.choose(rng).map(|page| Task::Do(Effect::Page(page))));
            }
            Effect::SomeOf(count, page) => self.show_page(page, Some(count)),
            Effect::UnsoldWares => self.take_unsold_wares(),
            Effect::Probes(count) => {
                let found = super::sphere::play(count, rng);
                self.schedule(found.into_iter().map(Task::Do));
            }

            Effect::GoldenPath => self.act.take_golden_path(),
            Effect::MarkFights(count) => {
                let map = &self.act.map;
                let is_fight =
                    |&at: &_| matches!(map.kind(at), NodeKind::Monster | NodeKind::Elite);
                self.act.marked = map.rooms().filter(is_fight).sample(rng, count.into());
            }
            Effect::EmptyShop => self.empty_shop(),

            Effect::Times(times, effect) => {
                self.schedule(repeat_n(Task::Do(*effect), times.into()))
            }
        }
    }
}

fn add(id: CardId) -> Task {
    Task::AddCard(Card::plain(id))
}
