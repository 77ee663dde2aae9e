//! Rolling new cards and offering them.

use arrayvec::ArrayVec;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Run;
use super::gains::enchant_if_able;
use super::menu::Label;
use super::odds::roll_upgrade;
use super::rules::edit::Change;
use super::rules::offer::{Offer, Upgrades};
use super::rules::relic::Moment;
use super::screen::{OptionKind, ScreenKind};
use super::tables::RunRelicId::*;
use super::tasks::Task;
use crate::Rng;
use crate::sts2::combat::Card;
use crate::sts2::rules::card::{Kind, Pool, Rarity, Traits};
use crate::sts2::tables::{CardId, EnchantmentId};

pub const REROLL: &str = "REROLL";
pub const SACRIFICE: &str = "SACRIFICE";

/// The offer on the screen.
#[derive(Clone, Debug)]
pub struct OpenOffer {
    offer: Offer,
    cards: Vec<Card>,
    /// Silken Tress or Glitter acts on it.
    has_glam: bool,
    can_reroll: bool,
}

impl Run {
    pub(super) fn offer_cards(&mut self, mut offer: Offer) {
        let is_reward = offer.must_take.is_none();
        let is_unscathed = self.room.is_unscathed && offer.odds.is_of_fight();
        if is_reward && self.hero.use_charge(SILVER_CRUCIBLE) || is_unscathed {
            offer.upgrades = Upgrades::Always;
        }
        let has_glam =
            is_reward && (self.hero.use_charge(SILKEN_TRESS) || self.hero.holds(GLITTER));
        let can_reroll = is_reward && self.hero.holds(DRIFTWOOD);
        self.deal(OpenOffer { offer, cards: Vec::new(), has_glam, can_reroll });
    }

    pub(super) fn reroll(&mut self) {
        if let Some(open) = self.room.offer.take() {
            self.deal(OpenOffer { can_reroll: false, ..open });
        }
    }

    pub(super) fn take_offered(&mut self, place: usize) {
        let Some(mut open) = self.room.offer.take() else { return };
        self.add_card(open.cards.remove(place));
        if let Some(due @ 2..) = open.offer.must_take {
            open.offer.must_take = Some(due - 1);
            self.show_offer(open);
        }
    }

    pub(super) fn offer_card(&mut self, card: Card) {
        let card = self.as_gained(card);
        self.log.note_offer(&[card]);
        self.menu.open(ScreenKind::CardReward, None);
        self.menu.add(Label::of_card(OptionKind::TakeCard, card), [Task::AddCard(card)]);
        self.menu.add_skip();
    }

    pub(super) fn offer_bundles(&mut self) {
        let commons = self.roll_cards(&Offer::of(4).rarity(Rarity::Common));
        let uncommons = self.roll_cards(&Offer::of(2).rarity(Rarity::Uncommon));
        self.menu.open(ScreenKind::CardReward, None);
        for (pair, &uncommon) in commons.chunks(2).zip(&uncommons) {
            let cards = [pair[0], pair[1], uncommon].map(|card| self.as_gained(card));
            self.log.note_offer(&cards);
            let label = Label { cards: cards.map(Some), ..Label::new(OptionKind::TakeBundle) };
            self.menu.add(label, cards.map(Task::AddCard));
        }
    }

    fn deal(&mut self, mut open: OpenOffer) {
        let is_reward = open.offer.must_take.is_none();
        open.cards = self.roll_offer(&open.offer, is_reward && self.hero.holds(DINGY_RUG));
        for card in &mut open.cards {
            if open.has_glam {
                enchant_if_able(card, EnchantmentId::GLAM, 1);
            }
            *card = self.as_gained(*card);
        }
        if is_reward && self.hero.holds(WING_CHARM) {
            let swift = Change::Enchant(EnchantmentId::SWIFT, 1);
            let able = open.cards.iter_mut().filter(|card| swift.fits(card));
            let charmed = able.choose(&mut self.dice.room);
            charmed.into_iter().for_each(|card| enchant_if_able(card, EnchantmentId::SWIFT, 1));
        }
        self.log.note_offer(&open.cards);
        self.show_offer(open);
    }

    fn show_offer(&mut self, open: OpenOffer) {
        self.menu.open(ScreenKind::CardReward, None);
        for (place, &card) in open.cards.iter().enumerate() {
            self.menu.add(Label::of_card(OptionKind::TakeCard, card), [Task::TakeOffered(place)]);
        }
        if open.can_reroll {
            self.menu.add(Label::named(OptionKind::Act, REROLL), [Task::Reroll]);
        }
        if open.offer.must_take.is_none() {
            if self.hero.holds(PAELS_WING) {
                let label = Label::named(OptionKind::Act, SACRIFICE);
                self.menu.add(label, [Task::Fire(Moment::Sacrificed)]);
            }
            self.menu.add_skip();
        }
        self.room.offer = Some(open);
    }

    pub(super) fn roll_cards(&mut self, offer: &Offer) -> Vec<Card> {
        self.roll_offer(offer, false)
    }

    fn roll_offer(&mut self, offer: &Offer, has_colorless: bool) -> Vec<Card> {
        let (act, is_of_fight) = (self.act(), offer.odds.is_of_fight());
        let count = usize::from(offer.count);
        let mut cards = Vec::<Card>::with_capacity(count + 1);
        for place in 0..count + usize::from(is_of_fight && self.room.has_candy) {
            // Lasting Candy's card leaves the run's offset and its later rewards as they were.
            let is_candy = place == count;
            let (mut plain, kind) = (self.rarity_odds.without_offset(), Some(Kind::Power));
            let (odds, offer) = match is_candy {
                true => (&mut plain, Offer { kind, ..*offer }),
                false => (&mut self.rarity_odds, *offer),
            };
            let is_shared = is_of_fight && !is_candy;
            let rng = if is_shared { &mut self.dice.cards } else { &mut self.dice.room };
            let rarity = odds.roll(offer.odds, rng);
            let is_new = |id| cards.iter().all(|card| card.id != id);
            let fits = |id| may_offer(&offer, has_colorless, id) && is_new(id);
            let Some(id) = roll_card(rarity, fits, rng) else { break };
            let is_lucky =
                roll_upgrade(act, self.ascension, rng) && id.def().rarity != Rarity::Rare;
            let is_upgraded = match offer.upgrades {
                Upgrades::Never => false,
                Upgrades::Rolled => is_lucky,
                Upgrades::Always => true,
            };
            cards.push(Card::new(id, is_upgraded));
        }
        cards
    }
}

pub fn may_offer(offer: &Offer, has_colorless: bool, id: CardId) -> bool {
    let def = id.def();
    def.is_reward()
        && (def.pool == offer.pool || has_colorless && def.pool == Pool::Colorless)
        && offer.kind.is_none_or(|kind| def.kind == kind)
        && (!offer.is_free || def.cost[0] == 0 && !def.traits[0].has(Traits::X_COST))
}

/// A rarity with no card that fits passes on to the next.
pub fn roll_card(rarity: Rarity, fits: impl Fn(CardId) -> bool, rng: &mut Rng) -> Option<CardId> {
    let cycle = [Rarity::Common, Rarity::Uncommon, Rarity::Rare].into_iter().cycle();
    cycle.skip_while(|&other| other != rarity).take(3).find_map(|rarity| {
        let all = CardId::ALL.iter().copied();
        let pool: ArrayVec<_, { CardId::ALL.len() }> =
            all.filter(|&id| id.def().rarity == rarity && fits(id)).collect();
        pool.choose(rng).copied()
    })
}
