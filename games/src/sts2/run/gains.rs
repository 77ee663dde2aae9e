//! Gaining gold, cards, relics and potions, and the relics that bear on that.

use super::Run;
use super::bags::Source;
use super::hero::{DeckCard, HeldRelic};
use super::menu::Label;
use super::odds::roll_tier;
use super::rules::edit::Change;
use super::rules::effect::Effect;
use super::rules::relic::{Moment, Tier};
use super::screen::{OptionKind, ScreenKind};
use super::tables::RunRelicId::{self, *};
use super::tasks::Task;
use crate::sts2::combat::Card;
use crate::sts2::rules::card::{Kind, Pool};
use crate::sts2::tables::{EnchantmentId, PotionId};

/// Cards past this many are lost. Only copying copies again and again comes near it.
pub const MAX_CARDS: usize = 500;

impl Run {
    pub(super) fn gain_gold(&mut self, gold: i32) {
        if gold > 0 && !self.hero.holds(ECTOPLASM) {
            self.hero.gold = self.hero.gold.saturating_add(gold + self.hat_bonus(gold));
            self.fire(Moment::GoldGained);
        }
    }

    pub(super) fn hat_bonus(&self, gold: i32) -> i32 {
        if self.hero.holds(BOWLER_HAT) { gold / 4 } else { 0 }
    }

    pub(super) fn add_card(&mut self, card: Card) {
        let card = self.as_gained(card);
        for _ in 0..if self.hero.holds(BING_BONG) { 2 } else { 1 } {
            if self.hero.deck.len() < MAX_CARDS {
                self.hero.deck.push(DeckCard { card, age: 0 });
                self.fire(Moment::CardAdded);
                if card.def().pool == Pool::Curse {
                    self.fire(Moment::CurseAdded);
                }
            }
        }
    }

    /// A new card as the relics held would have it.
    pub(super) fn as_gained(&self, mut card: Card) -> Card {
        card.upgraded |= match card.def().kind {
            Kind::Attack => self.hero.holds(MOLTEN_EGG),
            Kind::Skill => self.hero.holds(TOXIC_EGG),
            Kind::Power => self.hero.holds(FROZEN_EGG),
            Kind::Junk => false,
        };
        if self.hero.holds(FRESNEL_LENS) {
            enchant_if_able(&mut card, EnchantmentId::NIMBLE, 2);
        }
        card
    }

    pub(super) fn gain_relic(&mut self, relic: HeldRelic) {
        self.bags.strike_out(relic.id);
        self.log.note_relic(relic.id.name());
        self.hero.relics.push(relic);
        self.tasks.push(Task::DoAll(relic.id.def().on_pickup));
    }

    pub(super) fn gain_relic_from(&mut self, source: Source, tier: Tier) {
        let id = self.bags.draw(source, tier, self.floor());
        self.gain_relic(HeldRelic::new(id));
    }

    pub(super) fn draw_random_relic(&mut self) -> RunRelicId {
        let tier = roll_tier(&mut self.dice.relics);
        self.bags.draw(Source::Reward, tier, self.floor())
    }

    pub(super) fn gain_potion(&mut self, potion: PotionId) {
        if self.hero.holds(SOZU) {
            return;
        }
        if self.hero.has_free_slot() {
            return self.hero.potions.push(potion);
        }
        self.menu.open(ScreenKind::Potion, Some(potion.name()));
        for &held in &self.hero.potions {
            let tasks = [Task::MakeRoom(held), Task::Do(Effect::Potion(potion))];
            self.menu.add(Label::named(OptionKind::DiscardPotion, held.name()), tasks);
        }
        self.menu.add_skip();
    }

    /// A potion that does good between fights is drunk, since that is never worse.
    pub(super) fn make_room(&mut self, potion: PotionId) {
        self.hero.lose_potion(potion);
        match potion {
            PotionId::FRUIT_JUICE => self.perform(Effect::MaxHp(5)),
            PotionId::AMBERGRIS => self.perform(Effect::HealPercent(50)),
            _ => {}
        }
    }
}

pub fn enchant_if_able(card: &mut Card, enchantment: EnchantmentId, level: u8) {
    if Change::Enchant(enchantment, level).fits(card) {
        *card = card.enchanted(enchantment, Some(level));
    }
}
