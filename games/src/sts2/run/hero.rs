//! What the player has: HP, gold, deck, relics and potions.

use std::iter::repeat_n;

use super::odds::{BANE, rest_heal};
use super::rules::edit::Edit;
use super::rules::effect::Effect;
use super::rules::relic::{Moment, Tier};
use super::tables::RunRelicId;
use crate::sts2::combat::{Card, MAX_HP, STARTING_GOLD, potion_slots};
use crate::sts2::tables::{CardId, PotionId, RelicId};

const STARTING_HP: i32 = 70;

#[derive(Clone, Debug)]
pub struct Hero {
    /// 0 once dead.
    pub hp: i32,
    pub max_hp: i32,
    pub gold: i32,
    /// Never empty at a screen or a fight.
    pub deck: Vec<DeckCard>,
    /// What Pael's Tooth holds.
    pub stored: Vec<Card>,
    /// Oldest first.
    pub relics: Vec<HeldRelic>,
    pub potions: Vec<PotionId>,
    pub potion_slots: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct DeckCard {
    pub card: Card,
    /// The fights or the unknown nodes that a card with a deadline has seen.
    pub age: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct HeldRelic {
    pub id: RunRelicId,
    /// Its row in the fights' table, if it acts there.
    pub in_fights: Option<RelicId>,
    pub counter: u8,
    /// A tea set waits for the next fight.
    pub is_armed: bool,
    pub is_wax: bool,
    /// It acts only once, and has.
    pub is_used: bool,
}

impl Hero {
    /// With no HP yet: Neow heals it as any Ancient does.
    pub fn new(ascension: u8) -> Self {
        let cards = repeat_n(CardId::STRIKE_SILENT, 5)
            .chain(repeat_n(CardId::DEFEND_SILENT, 5))
            .chain([CardId::NEUTRALIZE, CardId::SURVIVOR])
            .chain((ascension >= BANE).then_some(CardId::ASCENDERS_BANE));
        Self {
            hp: 0,
            max_hp: STARTING_HP,
            gold: STARTING_GOLD,
            deck: cards.map(|id| DeckCard { card: Card::plain(id), age: 0 }).collect(),
            stored: Vec::new(),
            relics: vec![HeldRelic::new(RunRelicId::RING_OF_THE_SNAKE)],
            potions: Vec::new(),
            potion_slots: potion_slots(ascension),
        }
    }

    /// Applies an effect on HP, and ignores any other. `repeats` is that of the event's page.
    pub fn feel(&mut self, effect: Effect, repeats: i32) {
        match effect {
            Effect::Heal(hp) => self.heal(hp),
            Effect::HealPercent(percent) => self.heal(self.max_hp * percent / 100),
            Effect::HealPerFiveCards(hp) => self.heal(self.deck.len() as i32 / 5 * hp),
            Effect::Rest => self.heal(rest_heal(self.max_hp)),
            Effect::LoseHp(hp) => self.lose_hp(hp),
            Effect::LoseMoreHp(hp) => self.lose_hp(hp + repeats),
            Effect::MaxHp(change) if self.max_hp + change <= 0 => self.hp = 0,
            Effect::MaxHp(change) => self.change_max_hp(change),
            Effect::MaxHpToOne => self.change_max_hp(1 - self.max_hp),
            Effect::Abandon => self.hp = 0,
            _ => {}
        }
    }

    fn heal(&mut self, hp: i32) {
        if self.hp > 0 {
            self.hp = (self.hp + hp).min(self.max_hp);
        }
    }

    fn change_max_hp(&mut self, change: i32) {
        self.max_hp = (self.max_hp + change).min(MAX_HP);
        self.heal(change.max(0));
    }

    /// What softens a loss or prevents death in a fight does so here too.
    fn lose_hp(&mut self, loss: i32) {
        let rod = self.holds(RunRelicId::TUNGSTEN_ROD).then(|| RelicId::TUNGSTEN_ROD.def().amount);
        self.hp = (self.hp - (loss - rod.unwrap_or(0)).max(0)).max(0);
        if self.hp > 0 {
            return;
        }
        let percent = match self.potions.iter().position(|id| id.def().revives.is_some()) {
            Some(place) => self.potions.remove(place).def().revives.map(i32::from),
            None => {
                self.use_charge(RunRelicId::LIZARD_TAIL).then(|| RelicId::LIZARD_TAIL.def().amount)
            }
        };
        self.hp = percent.map_or(0, |percent| (self.max_hp * percent / 100).max(1));
    }

    pub fn cards(&self) -> impl Iterator<Item = &Card> {
        self.deck.iter().map(|owned| &owned.card)
    }

    pub fn has_card(&self, id: CardId) -> bool {
        self.cards().any(|card| card.id == id)
    }

    /// The places in the deck of the cards that can be changed so.
    pub fn qualifying(&self, edit: &Edit) -> Vec<usize> {
        let is_last = edit.change.thins() && self.deck.len() == 1;
        (0..self.deck.len()).filter(|&at| !is_last && edit.fits(&self.deck[at].card)).collect()
    }

    /// The last card stays, since a fight needs one.
    pub fn remove_card(&mut self, place: usize) -> Option<Card> {
        (self.deck.len() > 1).then(|| self.deck.remove(place).card)
    }

    /// Ages each copy of a card, and returns the places of those that are due, last first.
    pub fn age_cards(&mut self, id: CardId, deadline: u8) -> Vec<usize> {
        let copies = self.deck.iter_mut().enumerate().rev().filter(|(_, it)| it.card.id == id);
        let due = copies.filter_map(|(place, owned)| {
            owned.age = owned.age.saturating_add(1);
            (owned.age >= deadline).then_some(place)
        });
        due.collect()
    }

    pub fn holds(&self, id: RunRelicId) -> bool {
        self.relic(id).is_some()
    }

    pub fn relic(&self, id: RunRelicId) -> Option<&HeldRelic> {
        self.relics.iter().find(|relic| relic.id == id)
    }

    pub fn relic_mut(&mut self, id: RunRelicId) -> Option<&mut HeldRelic> {
        self.relics.iter_mut().find(|relic| relic.id == id)
    }

    /// Returns whether the relic is held and had one.
    pub fn use_charge(&mut self, id: RunRelicId) -> bool {
        let charged = self.relic_mut(id).filter(|relic| relic.counter > 0);
        charged.map(|relic| relic.counter -= 1).is_some()
    }

    pub fn tradable_relics(&self) -> Vec<RunRelicId> {
        let tradable = self.relics.iter().filter(|relic| {
            let def = relic.id.def();
            def.tier != Tier::Special && def.on_pickup.is_empty() && !relic.is_spent()
        });
        tradable.map(|relic| relic.id).collect()
    }

    /// Counts the moment on each relic that waits for it, and returns what they do.
    pub fn react(&mut self, moment: Moment) -> impl Iterator<Item = &'static [Effect]> {
        self.relics.iter_mut().filter_map(move |relic| {
            let def = relic.id.def();
            (def.moment == Some(moment) && !relic.is_spent() && relic.count())
                .then_some(def.effects)
        })
    }

    pub fn has_free_slot(&self) -> bool {
        self.potions.len() < self.potion_slots.into()
    }

    pub fn lose_potion(&mut self, potion: PotionId) {
        if let Some(place) = self.potions.iter().position(|&other| other == potion) {
            self.potions.remove(place);
        }
    }
}

impl HeldRelic {
    pub fn new(id: RunRelicId) -> Self {
        let (in_fights, counter) = (RelicId::parse(id.name()), id.def().charges);
        Self { id, in_fights, counter, is_armed: false, is_wax: false, is_used: false }
    }

    pub fn is_spent(&self) -> bool {
        self.is_used || self.id.def().charges > 0 && self.counter == 0
    }

    pub fn is_tea_set(&self) -> bool {
        matches!(self.id, RunRelicId::VENERABLE_TEA_SET | RunRelicId::FAKE_VENERABLE_TEA_SET)
    }

    /// Counts an occurrence, and says whether it sets the relic off.
    pub fn count(&mut self) -> bool {
        let def = self.id.def();
        if def.period > 1 {
            self.counter = (self.counter + 1) % def.period;
        }
        let is_due = def.period == 1 || self.counter == 0;
        self.is_used = is_due && def.is_single_use;
        is_due
    }
}
