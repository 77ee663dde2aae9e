//! The choice of cards that an option leads to. Two mods never say what a prompt is for, and none
//! names the enchantment.

use deckhand_games::sts2::run::{OptionKind, RunOption, RunState, Screen, ScreenKind, outline};
use deckhand_games::sts2::state::Id;

/// Relics and events' options that let the player pick cards to enchant, and with what.
const ENCHANTERS: [(&str, &str); 19] = [
    ("APPROACH", "CORRUPTED"),
    ("CONFRONT", "SOULS_POWER"),
    ("ELECTRIC_SHRYMP", "IMBUED"),
    ("ENTER_YOUR_HOLE", "PERFECT_FIT"),
    ("GNARLED_HAMMER", "SHARP"),
    ("KIFUDA", "ADROIT"),
    ("OBSERVE", "SPIRAL"),
    ("PAELS_GROWTH", "CLONE"),
    ("PLANT", "SOWN"),
    ("PRICKLY_SPONGE", "STEADY"),
    ("PUNCH_DAGGER", "MOMENTUM"),
    ("PUSH", "VIGOROUS"),
    ("READ_ENTIRE_BOOK", "SWIFT"),
    ("READ_PASSAGE", "NIMBLE"),
    ("READ_THE_BACK", "SHARP"),
    ("ROYAL_STAMP", "ROYALLY_APPROVED"),
    ("SNAKE", "SLITHER"),
    ("TENTACLE_QUILL", "STEADY"),
    ("TRI_BOOMERANG", "INSTINCT"),
];
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::source::mods) struct Errand {
    pub(super) kind: OptionKind,
    pub(super) enchantment: Option<&'static str>,
    /// Of the cards to pick, by our tables.
    pub count: usize,
}

impl Errand {
    pub(super) fn new(kind: OptionKind) -> Self {
        Self { kind, enchantment: None, count: 1 }
    }

    /// That of the prompt which may follow this option.
    pub(super) fn of(screen: &Screen, option: &RunOption) -> Option<Self> {
        let (id, gains) = (option.id.as_deref().unwrap_or_default(), outline(screen, option));
        if id == "DOLLYS_MIRROR" {
            return Some(Self::new(OptionKind::CopyCard));
        }
        let counts = [
            (OptionKind::EnchantCard, gains.enchantments),
            (OptionKind::TransformCard, gains.transforms),
            (
                OptionKind::RemoveCard,
                gains.removals + i32::from(option.kind == OptionKind::BuyRemoval),
            ),
            (OptionKind::UpgradeCard, gains.upgrades),
            (OptionKind::TakeCard, gains.cards),
        ];
        let (kind, count) = counts.into_iter().find(|&(_, count)| count > 0)?;
        let enchantment = ENCHANTERS.iter().find(|(cause, _)| *cause == id).map(|it| it.1);
        Some(Self { kind, enchantment, count: count as usize })
    }

    pub(super) fn of_relic(relic: &Id, run: &RunState) -> Option<Self> {
        let screen = Screen::new(ScreenKind::Ancient, run.clone(), Vec::new());
        Self::of(&screen, &RunOption::named(OptionKind::TakeRelic, relic.clone()))
    }
}
