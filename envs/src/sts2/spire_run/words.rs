//! A screen between fights, as the integers that rollouts carry.
//!
//! In order: a marker; the run; the deck's totals; its cards; its enchantments; the relics; the
//! potions; the items that options name; the routes (those from here, then those of the options);
//! the options. Every list starts with its length. A menu's entries are places among the options.

use anyhow::{Result, ensure};
use deckhand_core::query::{MAX_OPTIONS, Query, Words};
use deckhand_core::vocabulary::Vocabulary;

use super::{CHOICES, RUN_RELICS};
use crate::sts2::CARDS;
use crate::sts2::observation::MAX_POOL;
use crate::sts2::record::{check_place, record};
use crate::sts2::spire::{ENCHANTMENTS, POTIONS};

pub(super) const MARKER: i32 = i32::MIN + 1;
/// The most items that one option names.
pub(super) const MAX_BUNDLE: usize = 4;
pub(super) const MAX_ITEMS: usize = MAX_OPTIONS + 2 * MAX_BUNDLE;
pub(super) const MAX_ROUTES: usize = 16;
/// The network has inputs for this many kinds of screen and of option, and for the kinds of node.
pub(super) const SCREEN_KINDS: usize = 10;
pub(super) const OPTION_KINDS: usize = 18;
pub(super) const NODE_KINDS: usize = 8;

/// Whether these are the words of a screen.
pub(in crate::sts2) fn is_screen(words: &[i32]) -> bool {
    words.first() == Some(&MARKER)
}

record!(RunWords {
    /// A `ScreenKind`.
    kind,
    ascension,
    act,
    floor,
    /// Of the map.
    row,
    hp,
    max_hp,
    gold,
    potion_slots,
    /// Tokens: the boss, and the screen's subject in whichever list has it.
    boss,
    event,
    potion,
    enchantment,
});
record!(
    /// What a card's text gives in one play; for a deck, the sum over its cards.
    CardFacts {
        cards, attacks, skills, powers, upgraded, starters, free, exhausting, sly, cost,
        damage, block, poison, weak, vulnerable, draw, discard, energy, shivs,
    }
);
record!(DeckWords { token, copies, upgraded });
record!(RelicWords { token, counter });
record!(
    /// Something that an option names. The tokens that do not apply are 0.
    ItemWords {
        card, enchantment, relic, potion, choice,
        /// The kind of that option.
        kind,
        /// Of the card, in the deck.
        copies,
    }
);
record!(
    /// The routes from a node to the boss, that node included.
    RouteWords {
        /// A bit for its kind, and one for that of each child.
        kind, next,
        /// Of the longest.
        rooms,
        least_monsters, most_monsters, least_elites, most_elites, least_rests, most_rests,
        least_shops, most_shops, least_unknowns, most_unknowns,
        /// The fewest rooms before one of each kind.
        to_rest, to_shop, to_elite,
        /// The fewest before the next rest site.
        unrested_elites, unrested_fights,
        /// The most on any one route: of rests less elites, of rests and elites, and of fightless rooms.
        safety, riches, calm,
    }
);
record!(OptionWords {
    /// An `OptionKind`.
    kind,
    price,
    /// Its items are consecutive.
    first_item,
    items,
    /// A place among the routes; 0 for an option that goes nowhere.
    route,
    /// What it gives at once, by the tables.
    hp,
    max_hp,
    gold,
    cards,
    curses,
    removals,
    upgrades,
    transforms,
    enchantments,
    relics,
    potions,
    fights,
});

/// An item's words are followed by the facts of its card.
pub(super) const ITEM_WORDS: usize = ItemWords::WORDS + CardFacts::WORDS;

pub(super) fn read_item(words: &[i32; ITEM_WORDS]) -> (ItemWords, CardFacts) {
    let (item, facts) = (words.first_chunk(), words.last_chunk());
    (item.map(ItemWords::read).unwrap_or_default(), facts.map(CardFacts::read).unwrap_or_default())
}

/// An observation, read back without copying.
pub(super) struct Position<'a> {
    pub run: RunWords,
    pub totals: CardFacts,
    pub deck: &'a [[i32; DeckWords::WORDS]],
    pub enchantments: &'a [[i32; 1]],
    pub relics: &'a [[i32; RelicWords::WORDS]],
    pub potions: &'a [[i32; 1]],
    pub items: &'a [[i32; ITEM_WORDS]],
    pub routes: &'a [[i32; RouteWords::WORDS]],
    pub options: &'a [[i32; OptionWords::WORDS]],
}

impl<'a> Position<'a> {
    pub fn read(words: &'a [i32]) -> Result<Self> {
        ensure!(is_screen(words), "the observation is not of a screen between fights");
        let mut words = Words(&words[1..]);
        let position = Self {
            run: RunWords::read(words.fixed()?),
            totals: CardFacts::read(words.fixed()?),
            deck: words.records(MAX_POOL)?,
            enchantments: words.records(MAX_POOL)?,
            relics: words.records(MAX_POOL)?,
            potions: words.records(MAX_POOL)?,
            items: words.records(MAX_ITEMS)?,
            routes: words.records(MAX_ROUTES)?,
            options: words.records(MAX_OPTIONS)?,
        };
        words.finish().map(|()| position)
    }

    /// Checks that every token has a row, and that every place is in its list.
    pub fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        let known = |list: usize, token: i32| check_place("token", token, vocabulary.rows(list));
        check_place("kind", self.run.kind, SCREEN_KINDS)?;
        known(CHOICES, self.run.boss)?;
        known(CHOICES, self.run.event)?;
        known(POTIONS, self.run.potion)?;
        known(ENCHANTMENTS, self.run.enchantment)?;
        self.deck.iter().try_for_each(|it| known(CARDS, DeckWords::read(it).token))?;
        self.enchantments.iter().try_for_each(|&[token]| known(ENCHANTMENTS, token))?;
        self.relics.iter().try_for_each(|it| known(RUN_RELICS, RelicWords::read(it).token))?;
        self.potions.iter().try_for_each(|&[token]| known(POTIONS, token))?;
        for (item, _) in self.items.iter().map(read_item) {
            check_place("kind", item.kind, OPTION_KINDS)?;
            known(CARDS, item.card)?;
            known(ENCHANTMENTS, item.enchantment)?;
            known(RUN_RELICS, item.relic)?;
            known(POTIONS, item.potion)?;
            known(CHOICES, item.choice)?;
        }
        ensure!(!self.routes.is_empty(), "the observation has no route");
        for option in self.options.iter().map(OptionWords::read) {
            check_place("kind", option.kind, OPTION_KINDS)?;
            check_place("route", option.route, self.routes.len())?;
            check_place("items", option.items, MAX_BUNDLE + 1)?;
            let room = (self.items.len() + 1).saturating_sub(option.items as usize);
            check_place("item", option.first_item, room)?;
        }
        let mut menu = query.menu.options().iter();
        menu.try_for_each(|&option| check_place("option", option as i32, self.options.len()))
    }
}
