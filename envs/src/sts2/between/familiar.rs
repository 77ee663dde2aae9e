//! Which parts of a real game's screen a model knows.

use deckhand_core::query::MAX_OPTIONS;
use deckhand_core::text::quote;
use deckhand_core::vocabulary::Vocabulary;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::run::{self, OptionKind, RunOption, Screen, ScreenKind};
use deckhand_games::sts2::spelling::{Category, canonical};
use deckhand_games::sts2::state::Id;

use crate::sts2::CARDS;
use crate::sts2::spire::POTIONS;
use crate::sts2::spire_run::{CHOICES, RUN_RELICS};

/// A menu holds this many cards, and skipping them.
pub(super) const MAX_OFFERED: usize = MAX_OPTIONS - 1;
/// Those that [`canonical`] does not take off.
const PREFIXES: [&str; 4] = ["POTION.", "EVENT.", "ENCOUNTER.", "ENCHANTMENT."];

/// Turns the game's spelling of ids into ours.
pub(super) fn respell(screen: &mut Screen) {
    let plain = |id: &mut Id| {
        let ours = canonical(Category::Card, id);
        let bare = PREFIXES.iter().find_map(|prefix| ours.strip_prefix(prefix)).unwrap_or(&ours);
        *id = bare.to_owned().into();
    };
    let potion = |id: &mut Id| *id = lookup::potion_of_name(id).into();
    let run = &mut screen.run;
    run.deck.iter_mut().chain(&mut run.boss).for_each(plain);
    run.relics.iter_mut().for_each(|relic| plain(&mut relic.id));
    run.potions.iter_mut().for_each(potion);
    match screen.kind {
        ScreenKind::Potion => screen.subject.iter_mut().for_each(potion),
        _ => screen.subject.iter_mut().for_each(plain),
    }
    for option in &mut screen.options {
        option.cards.iter_mut().chain(&mut option.item).for_each(plain);
        match (option.kind, &mut option.id) {
            (OptionKind::Travel, Some(id)) => id.to_mut().make_ascii_lowercase(),
            (OptionKind::TakePotion | OptionKind::DiscardPotion, Some(id)) => potion(id),
            (_, id) => id.iter_mut().for_each(plain),
        }
    }
}

/// The places of the options to ask about. `None` if what is unknown leaves the model no choice.
pub(super) fn options(
    screen: &Screen,
    vocabulary: &Vocabulary,
    warn: &mut dyn FnMut(&str),
) -> Option<Vec<usize>> {
    let subject = screen.subject.as_deref().unwrap_or_default();
    let is_known = |event| {
        run::event_options(event).next().is_some() && vocabulary.token(CHOICES, event).is_some()
    };
    if screen.kind == ScreenKind::Event && !is_known(subject) {
        warn(&format!("the model does not know the event `{}`; a rule chooses", quote(subject)));
        return None;
    }
    if screen.options.iter().any(|option| option.kind == OptionKind::EnchantCard)
        && !lookup::knows_enchantment(subject)
    {
        warn("the model does not know which enchantment is on offer; a rule chooses");
        return None;
    }
    let offered = &screen.options[..screen.options.len().min(MAX_OPTIONS)];
    let mut places = Vec::new();
    for (place, option) in offered.iter().enumerate() {
        if run::knows(screen, option) && has_rows(screen, option, vocabulary) {
            places.push(place);
        } else {
            warn(&format!(
                "the model does not know `{}`; it chooses among the other options, or else a rule does",
                quote(&label(screen, option))
            ));
        }
    }
    (places.len() >= offered.len().clamp(1, 2)).then_some(places)
}

fn has_rows(screen: &Screen, option: &RunOption, vocabulary: &Vocabulary) -> bool {
    let has = |list, id: &str| vocabulary.token(list, id).is_some();
    let id = option.id.as_deref().unwrap_or_default();
    match option.kind {
        OptionKind::TakeCard => has(CARDS, MarkedId::read(id).id),
        OptionKind::TakeBundle => option.cards.iter().all(|id| has(CARDS, MarkedId::read(id).id)),
        OptionKind::TakeRelic => has(RUN_RELICS, id),
        OptionKind::TakePotion => has(POTIONS, id),
        OptionKind::Rest | OptionKind::Act => has(CHOICES, &label(screen, option)),
        // What the player holds already is judged by the tables' facts, with a row or without.
        _ => true,
    }
}

/// For an event's option, its spelling in the vocabulary.
fn label(screen: &Screen, option: &RunOption) -> String {
    let id = option.id.as_deref().map_or_else(|| option.cards.join(", "), String::from);
    match &screen.subject {
        Some(event) if screen.kind == ScreenKind::Event && option.kind == OptionKind::Act => {
            format!("{event}/{id}")
        }
        _ => id.trim_end_matches('+').to_owned(),
    }
}
