//! The open screen, without strings: what each option shows and what it sets off.

use arrayvec::ArrayVec;

use super::screen::{OptionKind, Place, RunOption, ScreenKind};
use super::tasks::Task;
use crate::sts2::combat::Card;
use crate::sts2::tables::CardId;

#[derive(Clone, Debug)]
pub struct Menu {
    pub kind: ScreenKind,
    pub subject: Option<&'static str>,
    /// Empty while no screen is open.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub label: Label,
    pub tasks: ArrayVec<Task, 4>,
}

/// A [`RunOption`] that is `Copy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub kind: OptionKind,
    pub name: Name,
    pub price: i32,
    pub cards: [Option<Card>; 3],
    pub node: Option<Place>,
    pub item: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    None,
    Card(Card),
    Text(&'static str),
}

impl Menu {
    pub const CLOSED: Self = Self { kind: ScreenKind::Map, subject: None, entries: Vec::new() };

    /// A screen to which nothing is added is never shown.
    pub fn open(&mut self, kind: ScreenKind, subject: Option<&'static str>) {
        (self.kind, self.subject) = (kind, subject);
    }

    /// Leaves out an option that looks like an earlier one.
    pub fn add(&mut self, label: Label, tasks: impl IntoIterator<Item = Task>) {
        if self.entries.iter().all(|entry| entry.label != label) {
            self.entries.push(Entry { label, tasks: tasks.into_iter().collect() });
        }
    }

    pub fn add_skip(&mut self) {
        self.add(Label::new(OptionKind::Skip), []);
    }
}

impl Label {
    pub fn new(kind: OptionKind) -> Self {
        Self { kind, name: Name::None, price: 0, cards: [None; 3], node: None, item: None }
    }

    pub fn named(kind: OptionKind, name: &'static str) -> Self {
        Self { name: Name::Text(name), ..Self::new(kind) }
    }

    pub fn of_card(kind: OptionKind, card: Card) -> Self {
        Self { name: Name::Card(card), ..Self::new(kind) }
    }

    pub fn priced(self, price: i32) -> Self {
        Self { price, ..self }
    }

    pub fn with_item(self, item: &'static str) -> Self {
        Self { item: Some(item), ..self }
    }

    pub fn with_card(self, card: Card) -> Self {
        Self { cards: [Some(card), None, None], ..self }
    }

    pub fn with_plain_card(self, id: CardId) -> Self {
        self.with_card(Card::plain(id))
    }

    pub fn option(&self) -> RunOption {
        let id = match self.name {
            Name::None => None,
            Name::Card(card) => Some(card.name()),
            Name::Text(text) => Some(text.into()),
        };
        let cards = self.cards.iter().flatten().map(|card| card.name()).collect();
        let item = self.item.map(Into::into);
        RunOption { kind: self.kind, id, price: self.price, cards, node: self.node, item }
    }
}
