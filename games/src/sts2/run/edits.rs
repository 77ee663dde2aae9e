//! Carrying out an [`Edit`] of the deck.

use rand::seq::{IteratorRandom, SliceRandom};

use super::Run;
use super::gains::enchant_if_able;
use super::menu::Label;
use super::rules::edit::{Change, Edit, Picker};
use super::rules::effect::Effect;
use super::screen::{OptionKind, ScreenKind};
use super::tasks::Task;
use crate::Rng;
use crate::sts2::combat::Card;
use crate::sts2::rules::card::{Pool, Rarity};
use crate::sts2::tables::CardId;

impl Run {
    pub(super) fn edit(&mut self, edit: Edit) {
        let mut places = self.hero.qualifying(&edit);
        let count = edit.reach(places.len());
        let spares_one = edit.change.thins() && places.len() == self.hero.deck.len();
        let is_moot = edit.picker == Picker::Player && count == places.len() && !spares_one;
        if edit.picker == Picker::Chance || is_moot {
            let picked = places.partial_shuffle(&mut self.dice.room, count).0;
            // From the end, so that a card that leaves moves none that are still to come.
            picked.sort_unstable();
            picked.iter().rev().for_each(|&place| self.change_card(edit.change, place));
        } else if count > 0 {
            self.show_deck(edit, &places);
        }
    }

    /// The cards that picks create wait beneath the rest of the edit, as the game picks them all at
    /// once: none is seen or picked before the last.
    pub(super) fn edit_picked(&mut self, edit: Edit, place: usize) {
        self.change_card(edit.change, place);
        self.tasks.push(Task::Do(Effect::Deck(Edit { count: edit.count - 1, ..edit })));
    }

    fn show_deck(&mut self, edit: Edit, places: &[usize]) {
        let (kind, subject) = match edit.change {
            Change::Remove | Change::Store => (OptionKind::RemoveCard, None),
            Change::Upgrade => (OptionKind::UpgradeCard, None),
            Change::Enchant(enchantment, _) => (OptionKind::EnchantCard, Some(enchantment.name())),
            Change::Copy => (OptionKind::CopyCard, None),
            _ => (OptionKind::TransformCard, None),
        };
        self.menu.open(ScreenKind::Deck, subject);
        for &place in places {
            let label = Label::of_card(kind, self.hero.deck[place].card);
            self.menu.add(label, [Task::Edit(edit, place)]);
        }
        if edit.picker == Picker::PlayerUpTo {
            self.menu.add_skip();
        }
    }

    pub(super) fn change_card(&mut self, change: Change, place: usize) {
        let card = &mut self.hero.deck[place].card;
        let old = *card;
        let successor = match change {
            Change::Remove => {
                self.hero.remove_card(place);
                return;
            }
            Change::Store => {
                let stored = self.hero.remove_card(place);
                return self.hero.stored.extend(stored);
            }
            Change::Upgrade => return card.upgrade(),
            Change::Downgrade => return card.upgraded = false,
            Change::Enchant(enchantment, level) => {
                return enchant_if_able(card, enchantment, level);
            }
            Change::Copy => return self.tasks.push(Task::AddCard(old)),
            Change::Transform | Change::TransformAndUpgrade => {
                let mut new = Card::plain(roll_transform(old.id, &mut self.dice.room));
                new.upgraded = change == Change::TransformAndUpgrade && new.is_upgradable();
                new
            }
            Change::Become(id) => Card::plain(id),
            Change::GrowInto(id) => {
                let mut new = Card::new(id, old.upgraded);
                old.enchantment.into_iter().for_each(|id| enchant_if_able(&mut new, id, old.level));
                new
            }
        };
        self.hero.deck.remove(place);
        self.tasks.push(Task::AddCard(successor));
    }
}

fn roll_transform(old: CardId, rng: &mut Rng) -> CardId {
    let pool = match old.def().pool {
        _ if old.def().rarity == Rarity::Ancient => Pool::Colorless,
        pool @ (Pool::Silent | Pool::Curse) => pool,
        _ => Pool::Colorless,
    };
    let fits = |&id: &CardId| {
        let can_come = id.def().is_reward() || pool == Pool::Curse && id != CardId::ASCENDERS_BANE;
        id != old && id.def().pool == pool && can_come
    };
    CardId::ALL.iter().copied().filter(fits).choose(rng).unwrap_or(old)
}
