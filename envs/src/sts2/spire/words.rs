//! The observation of `spire`, as the integers that rollouts carry.
//!
//! In order: a marker; the player; the items (the hand, then whatever else an option names); the
//! enemies; the powers of everyone; the cards of the piles; the relics; the potions; the options.
//! Every list starts with its length. A menu's entries are places among the options.

use anyhow::{Result, bail, ensure};
use deckhand_core::query::{Head, MAX_OPTIONS, Query, Words};
use deckhand_core::vocabulary::Vocabulary;

use super::{ENCHANTMENTS, POTIONS};
use crate::sts2::heads::{CHOICE, DISCARD, POLICY};
use crate::sts2::observation::MAX_POOL;
use crate::sts2::record::{check_place, record};
use crate::sts2::{CARDS, ENEMIES, MAX_ENEMIES, MAX_HAND, POWERS, RELICS};

/// The other observation starts with the player's HP.
pub(super) const MARKER: i32 = i32::MIN;
pub(super) const MAX_ITEMS: usize = MAX_HAND + MAX_OPTIONS;
/// For an option without an item or a target, and for the owner of the player's powers.
pub(super) const NONE: i32 = -1;

/// Whether these are the words of `spire`.
pub(in crate::sts2) fn is_described(words: &[i32]) -> bool {
    words.first() == Some(&MARKER)
}

record!(PlayerWords {
    hp,
    max_hp,
    block,
    energy,
    max_energy,
    turn,
    hand_size,
    draw_size,
    discard_size,
    exhaust_size,
    strength,
    dexterity,
    vulnerable,
    weak,
    frail,
    intangible,
    thorns,
    attacks_played,
    skills_played,
    powers_played,
    /// Damage that would get through if the turn ended now.
    exposure,
    shiv_damage,
    /// The most that the hand can still give this turn: see `plans`.
    best_saved,
    best_damage,
    best_both,
    /// The tokens of the card or the potion whose prompt is open.
    prompting_card,
    prompting_potion,
});
record!(
    /// A card or a potion, with what it would give now. The tokens that do not apply are 0.
    ItemWords {
        card, potion, enchantment, level, cost,
        /// Eleven bits: upgraded, its type, its keywords and Bound.
        flags,
        playable,
        /// Of all its hits.
        damage,
        hits, block, poison, weak, vulnerable, draw, discard, energy, shivs,
        /// The most that it does to any one enemy.
        dealt, averted, kills,
    }
);
record!(EnemyWords {
    token,
    hp,
    max_hp,
    block,
    intent_damage,
    intent_hits,
    /// Four bits: attack, buff, debuff and block.
    intents,
    vulnerable,
    weak,
    poison,
    strength,
    artifact,
    intangible,
    thorns,
    ritual,
    /// The damage that it is about to deal, and its HP after Poison.
    threat,
    hp_left,
    /// The damage that the playable cards would deal it, all together.
    reach,
});
record!(PowerWords {
    /// An enemy's place, or [`NONE`].
    owner,
    token,
    amount,
});
record!(
    /// The copies of one card in the deck, which is the hand and both piles.
    DeckWords { token, copies, upgraded, in_draw_pile }
);
record!(RelicWords { token, counter });
record!(OptionWords {
    /// An [`OptionKind`].
    kind,
    /// Places among the items and among the enemies, or [`NONE`].
    item,
    target,
    /// What it does to its target, or without one to all enemies.
    dealt,
    averted,
    kills,
    /// The same three, if this option is taken.
    best_saved,
    best_damage,
    best_both,
});

/// What picking an option does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::sts2) enum OptionKind {
    EndTurn,
    Play,
    UsePotion,
    Discard,
    /// Any other pick of a card in hand.
    PickHeld,
    /// A pick of a card in a pile, or of a new one.
    PickOther,
}

/// The network has an input for this many kinds, which leaves room for more.
pub(super) const KINDS: usize = 16;

/// An observation, read back without copying.
pub(super) struct Position<'a> {
    pub player: PlayerWords,
    pub items: &'a [[i32; ItemWords::WORDS]],
    pub enemies: &'a [[i32; EnemyWords::WORDS]],
    pub powers: &'a [[i32; PowerWords::WORDS]],
    pub deck: &'a [[i32; DeckWords::WORDS]],
    pub relics: &'a [[i32; RelicWords::WORDS]],
    pub potions: &'a [[i32; 1]],
    pub options: &'a [[i32; OptionWords::WORDS]],
}

impl<'a> Position<'a> {
    pub fn read(words: &'a [i32]) -> Result<Self> {
        ensure!(is_described(words), "the observation is another network's");
        let mut words = Words(&words[1..]);
        let position = Self {
            player: PlayerWords::read(words.fixed()?),
            items: words.records(MAX_ITEMS)?,
            enemies: words.records(MAX_ENEMIES)?,
            powers: words.records(MAX_POOL)?,
            deck: words.records(MAX_POOL)?,
            relics: words.records(MAX_POOL)?,
            potions: words.records(MAX_POOL)?,
            options: words.records(MAX_OPTIONS)?,
        };
        words.finish().map(|()| position)
    }

    /// Checks that every token has a row, and that every place is in its list.
    pub fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        let known = |list: usize, token: i32| check_place("token", token, vocabulary.rows(list));
        known(CARDS, self.player.prompting_card)?;
        known(POTIONS, self.player.prompting_potion)?;
        for item in self.items.iter().map(ItemWords::read) {
            known(CARDS, item.card)?;
            known(POTIONS, item.potion)?;
            known(ENCHANTMENTS, item.enchantment)?;
        }
        self.enemies.iter().try_for_each(|it| known(ENEMIES, EnemyWords::read(it).token))?;
        self.powers.iter().try_for_each(|it| known(POWERS, PowerWords::read(it).token))?;
        self.deck.iter().try_for_each(|it| known(CARDS, DeckWords::read(it).token))?;
        self.relics.iter().try_for_each(|it| known(RELICS, RelicWords::read(it).token))?;
        self.potions.iter().try_for_each(|&[token]| known(POTIONS, token))?;
        for option in self.options.iter().map(OptionWords::read) {
            check_place("kind", option.kind, KINDS)?;
            for (name, place, count) in [
                ("item", option.item, self.items.len()),
                ("target", option.target, self.enemies.len()),
            ] {
                if place != NONE {
                    check_place(name, place, count)?;
                }
            }
        }
        let limit = match query.head {
            POLICY | DISCARD | CHOICE => self.options.len(),
            Head::DRAFT => vocabulary.rows(CARDS),
            Head(other) => bail!("there is no head {other}"),
        };
        query
            .menu
            .options()
            .iter()
            .try_for_each(|&option| check_place("option", option as i32, limit))
    }
}
