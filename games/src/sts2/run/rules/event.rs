//! A row of the event table.

use super::effect::Effect;
use super::need::Need;
use crate::sts2::run::tables::{Region, RunRelicId};
use crate::sts2::tables::CardId;

/// The page that an event opens with.
pub const FIRST_PAGE: &str = "INITIAL";
/// Stands for every page of its event.
pub const EVERY_PAGE: &str = "ALL";

#[derive(Clone, Copy, Debug)]
pub struct EventDef {
    /// Where it is drawn.
    pub regions: &'static [Region],
    pub needs: &'static [Need],
    pub options: &'static [EventOption],
}

#[derive(Clone, Copy, Debug)]
pub struct EventOption {
    pub page: &'static str,
    /// The game's.
    pub key: &'static str,
    pub need: Option<Need>,
    /// The least and the most gold. It is rolled, shown, and paid first.
    pub price: (i32, i32),
    pub form: Form,
    /// The event ends with them, unless they name a page.
    pub effects: &'static [Effect],
}

/// What an option shows, and what it does before its effects.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    Plain,
    /// Offered only if no other is.
    LastResort,
    /// It needs other characters' cards.
    LeftOut,
    /// Shows the card that it gives, where the key alone would not tell.
    Naming(CardId),
    /// Shown as this relic, and gives it.
    Gift(RunRelicId),
    /// Names a random held potion, which is lost.
    ForPotion,
    /// Names a random tradable relic, which is lost.
    ForRelic,
    /// Names a random card, which is removed.
    ForCard,
    /// Names a Rare relic from the bag, and gives it.
    Featured,
    /// Shown as a relic from the bag, which is given for a tradable one that it names.
    Trade,
    /// One option for each of the first three potions, which is given up for a card reward.
    PotionForCards,
    /// One option for each relic on show: this many of those listed, each at its own price.
    Wares(u8, &'static [RunRelicId]),
    /// A page shows one dish, drawn by this weight. That of weight 0 is every fifth.
    Dish(u8),
}

impl EventDef {
    pub const fn new(regions: &'static [Region], options: &'static [EventOption]) -> Self {
        Self { regions, needs: &[], options }
    }

    pub const fn needs(self, needs: &'static [Need]) -> Self {
        Self { needs, ..self }
    }

    pub fn page(&self, page: &str) -> impl Iterator<Item = &'static EventOption> + Clone {
        self.options.iter().filter(move |option| option.page == page || option.page == EVERY_PAGE)
    }
}

impl EventOption {
    pub const fn new(key: &'static str, effects: &'static [Effect]) -> Self {
        Self { page: FIRST_PAGE, key, need: None, price: (0, 0), form: Form::Plain, effects }
    }

    pub const fn on(self, page: &'static str) -> Self {
        Self { page, ..self }
    }

    pub const fn needs(self, need: Need) -> Self {
        Self { need: Some(need), ..self }
    }

    pub const fn costs(self, price: i32) -> Self {
        self.costs_between(price, price)
    }

    pub const fn costs_between(self, least: i32, most: i32) -> Self {
        Self { price: (least, most), ..self }
    }

    pub const fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }
}
