//! What events, Ancients, rest sites and relics do between fights.

use super::edit::Edit;
use super::offer::Offer;
use super::relic::Tier;
use crate::sts2::rules::card::Rarity;
use crate::sts2::run::tables::RunRelicId;
use crate::sts2::tables::{CardId, EncounterId, PotionId};

/// One step. Those after it wait for any screen or fight that it opens.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Heal(i32),
    /// Of max HP.
    HealPercent(i32),
    /// For each full five cards of the deck.
    HealPerFiveCards(i32),
    /// Heals as a rest site does, and the relics that follow a rest act.
    Rest,
    LoseHp(i32),
    /// And 1 more each time that the event's page comes round again.
    LoseMoreHp(i32),
    /// A gain heals as much. A loss of all there is kills.
    MaxHp(i32),
    MaxHpToOne,
    Abandon,
    /// From the first amount to the second.
    Gold(i32, i32),
    LoseAllGold,

    Card(CardId),
    UpgradedCard(CardId),
    /// It may be declined.
    OptionalCard(CardId),
    OneCardOf(&'static [CardId]),
    /// This many different ones.
    Curses(u8),
    /// The cards of the offer, with no choice.
    RandomCard(Offer),
    Cards(Offer),
    /// One of two bundles, each of two Commons and an Uncommon.
    Bundles,
    Deck(Edit),
    /// One that Pael's Tooth holds comes back, upgraded.
    ReturnStoredCard,

    Relic(RunRelicId),
    RandomRelic,
    RelicOfTier(Tier),
    /// One that a shop might sell.
    SellableRelic(Tier),
    WaxRelic,
    /// The oldest relic of wax is lost.
    MeltWax,
    OneRelicOf(&'static [RunRelicId]),
    /// This many different ones of Neow's that are not held.
    NeowRelics(u8),
    /// The first becomes the second.
    SwapRelic(RunRelicId, RunRelicId),
    /// Adds to its counter.
    Charge(RunRelicId, u8),

    Potion(PotionId),
    /// At the odds of a drop.
    RandomPotion,
    /// Uniform among all that can drop.
    FlatPotion,
    PotionOfRarity(Rarity),
    LosePotion(PotionId),
    PotionSlots(u8),

    /// With a monster room's rewards.
    Fight(EncounterId),
    /// The same with this much gold in place of the roll.
    RichFight(EncounterId, i32),
    /// With no rewards but these, which an enemy that leaves in time denies.
    TimedFight(EncounterId, &'static [Effect]),

    /// The event goes on with this page.
    Page(&'static str),
    OnePageOf(&'static [&'static str]),
    /// The event goes on with this many of the page's options, which all give much the same.
    SomeOf(u8, &'static str),
    /// The relics that the Fake Merchant has not sold.
    UnsoldWares,
    /// This many looks into the Crystal Sphere.
    Probes(u8),

    /// The act's map becomes one line of rooms.
    GoldenPath,
    /// This many of the map's fights are marked for Fur Coat.
    MarkFights(u8),
    /// The shop's stock and its removal, free.
    EmptyShop,

    Times(u8, &'static Effect),
}

pub const fn gold(amount: i32) -> Effect {
    Effect::Gold(amount, amount)
}

pub const HEAL_FULLY: Effect = Effect::HealPercent(100);
