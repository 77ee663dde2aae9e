//! Looking up what a [`Screen`] names, whichever game it came from.

use super::offers::{REROLL, SACRIFICE};
use super::rules::event::{EventOption, Form};
use super::screen::{NodeKind, OptionKind, RunOption, Screen, ScreenKind};
use super::tables::{AncientId, EventId, RestId, RunRelicId};
use crate::sts2::combat::Card;
use crate::sts2::lookup::{knows_enchantment, potion_of_name};
use crate::sts2::spelling::{Category, find};
use crate::sts2::tables::PotionId;

/// Whether the tables have all that this option names, and can say what it does. They cannot for
/// an option that brings other characters' cards.
pub fn knows(screen: &Screen, option: &RunOption) -> bool {
    let id = option.id.as_deref().unwrap_or_default();
    match option.kind {
        OptionKind::Skip | OptionKind::BuyRemoval => true,
        OptionKind::Travel => NodeKind::parse(id).is_some(),
        OptionKind::TakeBundle => {
            !option.cards.is_empty() && option.cards.iter().all(|id| card(id).is_some())
        }
        OptionKind::TakeRelic => relic(id).is_some_and(|relic| !is_left_out(relic)),
        OptionKind::TakePotion | OptionKind::DiscardPotion => potion(id).is_some(),
        OptionKind::Rest => RestId::parse(id).is_some(),
        OptionKind::Act if screen.kind == ScreenKind::CardReward => {
            [REROLL, SACRIFICE].contains(&id)
        }
        OptionKind::Act => rows(screen, id).next().is_some(),
        OptionKind::EnchantCard => {
            card(id).is_some() && screen.subject.as_deref().is_some_and(knows_enchantment)
        }
        OptionKind::TakeCard
        | OptionKind::RemoveCard
        | OptionKind::UpgradeCard
        | OptionKind::TransformCard
        | OptionKind::CopyCard => card(id).is_some(),
    }
}

/// The keys of an event's options, on all its pages, each once. An Ancient's keys are its
/// relics, and an unknown event has none.
pub fn event_options(event: &str) -> impl Iterator<Item = &'static str> + use<> {
    let options = EventId::parse(event).map_or(&[][..], |event| event.def().options);
    let is_first = |&(place, option): &(usize, &EventOption)| {
        options[..place].iter().all(|earlier| earlier.key != option.key)
    };
    let keys = options.iter().enumerate().filter(is_first).map(|(_, option)| option.key);
    let gifts = AncientId::parse(event).into_iter().flat_map(|ancient| ancient.def().gifts());
    keys.chain(gifts.map(|gift| gift.relic.name()))
}

pub(super) fn card(id: &str) -> Option<Card> {
    find(Category::Card, id, Card::parse)
}

pub(super) fn relic(id: &str) -> Option<RunRelicId> {
    find(Category::Relic, id, RunRelicId::parse)
}

pub(super) fn potion(id: &str) -> Option<PotionId> {
    PotionId::parse(id).or_else(|| PotionId::parse(&potion_of_name(id)))
}

pub(super) fn event(screen: &Screen) -> Option<EventId> {
    EventId::parse(screen.subject.as_deref()?)
}

/// The options of the screen's event that have this key, unless they are left out.
pub(super) fn rows(screen: &Screen, key: &str) -> impl Iterator<Item = &'static EventOption> {
    let options = event(screen).map_or(&[][..], |event| event.def().options);
    options.iter().filter(move |option| option.key == key && !matches!(option.form, Form::LeftOut))
}

pub(super) fn is_left_out(relic: RunRelicId) -> bool {
    let mut gifts = AncientId::ALL.iter().flat_map(|ancient| ancient.def().gifts());
    gifts.any(|gift| gift.is_left_out && gift.relic == relic)
}
