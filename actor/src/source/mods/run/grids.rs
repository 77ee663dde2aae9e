//! A choice of cards outside a fight: what it is for, and its picks as a menu.

use deckhand_games::sts2::run::{OptionKind, RunOption, ScreenKind};
use deckhand_games::sts2::state::Id;
use serde_json::Value;

use super::layout::Layout;
use super::{Deed, Errand, Journal, Menu};
use crate::source::mods::fields::Fields;
use crate::source::mods::screen::Prompt;
use crate::source::mods::{Format, cards, marks};

/// The first of these in a prompt's kind or text gives its purpose.
const WORDS: [(&str, OptionKind); 8] = [
    ("enchant", OptionKind::EnchantCard),
    ("transform", OptionKind::TransformCard),
    ("upgrade", OptionKind::UpgradeCard),
    ("remove", OptionKind::RemoveCard),
    ("duplicate", OptionKind::CopyCard),
    ("to add", OptionKind::TakeCard),
    ("choose_card", OptionKind::TakeCard),
    ("[choose]", OptionKind::TakeCard),
];

impl Errand {
    /// By the mod's own words if it has any, and else by what opened the prompt.
    pub fn of_prompt(
        format: Format,
        message: &Value,
        prompt: &Prompt,
        journal: &Journal,
    ) -> Option<Self> {
        if prompt.is_reward() {
            return Some(Self::new(OptionKind::TakeCard));
        }
        let root = Layout::new(format, message).root;
        let body = root.get("selection").or(root.get("card_select")).unwrap_or(root);
        let words = format!("[{}] {}", body.text("kind screen_type"), body.text("prompt"));
        let words = words.to_lowercase();
        let found = WORDS.iter().filter_map(|&(word, kind)| Some((words.find(word)?, kind)));
        let deck = &journal.state.deck;
        let is_held = |id: &str| deck.iter().any(|held| marks::strip(held) == marks::strip(id));
        let is_new = !prompt.options.iter().any(|option| is_held(&option.card.id));
        let said = found.min_by_key(|&(at, _)| at).map(|(_, kind)| kind);
        let fits =
            |errand: &&Self| said.is_none_or(|kind| kind == errand.kind) && errand.suits(prompt);
        let expected = journal.visit.errands.iter().find(fits).copied();
        expected.or(said.or(is_new.then_some(OptionKind::TakeCard)).map(Self::new))
    }

    /// By the message alone. A reward is, even while its fight seems to go on.
    pub fn is_between_fights(
        format: Format,
        message: &Value,
        prompt: &Prompt,
        journal: &Journal,
    ) -> bool {
        prompt.is_reward()
            || prompt.state.enemies.is_empty() && !Self::opens_fight(format, message, journal)
    }

    /// Whether a prompt belongs to a fight that has yet to offer a move.
    fn opens_fight(format: Format, message: &Value, journal: &Journal) -> bool {
        let layout = Layout::new(format, message);
        let is_for_fighting = matches!(layout.run.text("room_type"), "Monster" | "Elite" | "Boss");
        layout.root["in_combat"].as_bool().unwrap_or_else(|| {
            is_for_fighting && !journal.visit.has_fought || !layout.player["energy"].is_null()
        })
    }

    /// One event offers three enchantments, each for a type of card.
    fn suits(&self, prompt: &Prompt) -> bool {
        prompt.options.iter().any(|option| match self.enchantment {
            Some("SHARP") => option.card.is_attack,
            Some("NIMBLE") => option.card.is_skill,
            Some("SWIFT") => option.card.is_power,
            _ => true,
        })
    }

    /// One pick among the prompt's options, less those at the places in `picked`.
    pub fn menu(&self, prompt: &Prompt, picked: &[usize], can_stop: bool) -> Menu {
        let is_new = self.kind == OptionKind::TakeCard;
        let kind = if is_new { ScreenKind::CardReward } else { ScreenKind::Deck };
        let mut menu = Menu::new(kind, self.enchantment.map(Id::from));
        for (at, option) in prompt.options.iter().enumerate().filter(|(at, _)| !picked.contains(at))
        {
            menu.add(RunOption::named(self.kind, cards::full_id(&option.card)), Deed::Pick(at));
        }
        if can_stop {
            menu.add_skip(Deed::Pass);
        }
        menu
    }
}
