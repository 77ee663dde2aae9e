//! Setting up a fight through STS2-Agent's console.

use deckhand_games::sts2::protocol::Setup;
use serde_json::{Value, json};

use super::{RUN_SCREENS, offers, unwrap};
use crate::source::mods::fields::{self, Fields};
use crate::source::mods::screen::Deal;
use crate::source::mods::{cards, entities, marks, potions};

/// Turns the run's deck, relics and potions into the setup's, and starts its fight. The first
/// command is harmless, since it also finds out whether the console is enabled.
pub(in crate::source::mods) fn deal(setup: &Setup, message: &Value) -> Option<Deal> {
    let root = unwrap(message).ok()?;
    let (run, screen) = (&root["run"], root.text("screen"));
    let is_choosing = root["reward"].flag("pending_card_choice");
    if !run.is_object() || is_choosing || !(RUN_SCREENS.contains(&screen) || screen == "COMBAT") {
        return None;
    }
    let (deck, relics) =
        (cards::pile(run.list(cards::DECK), ""), entities::relics(run.list("relics")));
    let belt: Vec<_> = potions::filled(&run["potions"]).collect();
    let (old_cards, new_cards) =
        changes(deck.iter().map(|id| marks::strip(id)), fields::bare_cards(setup), |id| id);
    let (old_relics, new_relics) =
        changes(relics.iter().map(|relic| &*relic.id), fields::bare_relics(setup), |id| id);
    let (mut old_potions, new_potions) = changes(&belt, setup.potions(), |(_, id, _)| id);
    if offers(root, "discard_potion").is_none() {
        if screen == "REWARD" && !old_potions.is_empty() {
            // Older versions discard nothing here, but do on the map that follows.
            return None;
        }
        old_potions.clear();
    }

    let console = |line| json!({ "action": "run_console_command", "command": line });
    let discard = |slot| json!({ "action": "discard_potion", "option_index": slot });
    let lines = (old_cards.iter().map(|id| format!("remove_card {id} Deck")))
        .chain(new_cards.iter().map(|id| format!("card {id} Deck")))
        .chain(old_relics.iter().map(|id| format!("relic remove {id}")))
        .chain(new_relics.iter().map(|id| format!("relic add {id}")))
        // After the relics, which may add slots.
        .chain(new_potions.iter().map(|id| format!("potion {id}")))
        .chain([format!("fight {}", setup.encounter)]);
    let commands = [console(format!("heal {}", setup.max_hp))]
        .into_iter()
        .chain(old_potions.iter().map(|(slot, ..)| discard(*slot)))
        .chain(lines.map(console));
    Some(Deal { commands: commands.collect(), starts_fight: true })
}

/// What to remove from `held`, and what to add.
fn changes<'a, T>(
    held: impl IntoIterator<Item = T>,
    wanted: impl IntoIterator<Item = &'a str>,
    id_of: impl Fn(&T) -> &str,
) -> (Vec<T>, Vec<&'a str>) {
    let (mut held, mut missing) = (Vec::from_iter(held), Vec::new());
    for id in wanted {
        match held.iter().position(|other| id_of(other) == id) {
            Some(at) => drop(held.remove(at)),
            None => missing.push(id),
        }
    }
    (held, missing)
}
