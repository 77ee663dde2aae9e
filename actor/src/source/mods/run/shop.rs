//! The merchant, and the event that poses as one.

use deckhand_core::query::MAX_OPTIONS;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::run::{OptionKind, RunOption, ScreenKind};
use deckhand_games::sts2::spelling::Category;
use serde_json::{Value, json};

use super::layout::Layout;
use super::{Deed, Journal, Menu, Step};
use crate::source::mods::fields::{self, Fields, numbered};
use crate::source::mods::{Format, cards, cli, potions};

const FOUL_POTION: &str = "FOUL_POTION";
/// Each kind of ware, as the mods' lists, categories and actions spell it.
const KINDS: [(&str, OptionKind); 3] = [
    ("card", OptionKind::TakeCard),
    ("relic", OptionKind::TakeRelic),
    ("potion", OptionKind::TakePotion),
];

pub(super) fn step(layout: &Layout, journal: &Journal) -> Step {
    if journal.visit.has_left_shop {
        return Step::Rule;
    }
    if layout.offers("open_shop_inventory") && !layout.body.flag("is_open") {
        return Step::Do(json!({ "action": "open_shop_inventory" }));
    }
    if !layout.body["error"].is_null() {
        return Step::Wait;
    }
    let wares = wares(layout);
    let is_fake = |ware: &RunOption| ware.id.as_deref().is_some_and(|id| id.starts_with("FAKE_"));
    let is_fake = layout.name == "fake_merchant" || wares.iter().any(|(ware, _)| is_fake(ware));
    let mut menu = match is_fake {
        true => Menu::new(ScreenKind::Event, Some("FAKE_MERCHANT".into())),
        false => Menu::new(ScreenKind::Shop, None),
    };
    for (ware, command) in wares {
        let is_possible = match ware.kind {
            OptionKind::TakePotion => journal.has_room_for_a_potion(),
            // sts2-cli goes on quoting a price.
            OptionKind::BuyRemoval => layout.format != Format::Cli || !journal.visit.has_removed,
            _ => true,
        };
        if is_possible && (0..=journal.state.gold).contains(&ware.price) {
            menu.add(ware, Deed::Send(command));
        }
    }
    let foul = potions::filled(&layout.player["potions"]).find(|(_, id, _)| id == FOUL_POTION);
    if let Some(command) = foul.and_then(|(slot, ..)| layout.potion_command("use_potion", slot)) {
        let throw = match is_fake {
            true => RunOption::named(OptionKind::Act, "THROW"),
            false => RunOption::named(OptionKind::DiscardPotion, FOUL_POTION),
        };
        menu.add(throw, Deed::Send(command));
    }
    match is_fake {
        true => menu.add(RunOption::named(OptionKind::Act, "LEAVE"), Deed::Pass),
        false => menu.add_skip(Deed::Pass),
    }
    Step::Ask(menu)
}

/// All that is in stock, each with the command that buys it.
fn wares(layout: &Layout) -> Vec<(RunOption, Value)> {
    let removal = |price| RunOption::new(OptionKind::BuyRemoval).priced(price);
    let is_stocked = |(_, entry): &(i64, &Value)| entry["is_stocked"] != false;
    let mut wares = Vec::new();
    // STS2MCP and the TCP bridge have one list.
    for (index, entry) in layout.entries().filter(is_stocked) {
        let category = entry.text("category action").trim_start_matches("buy_");
        let ware = match KINDS.iter().find(|(name, _)| *name == category) {
            Some(&(name, kind)) => Some(ware(name, kind, entry)),
            None if matches!(category, "card_removal" | "remove_card") => {
                Some(removal(price(entry)))
            }
            None => None,
        };
        wares.extend(ware.map(|ware| (ware, layout.pick(index, entry))));
    }
    // The other two have one for each kind.
    for (name, kind) in KINDS {
        let listed = numbered(layout.body.list(&format!("{name}s"))).take(MAX_OPTIONS);
        for (index, entry) in listed.filter(is_stocked) {
            let action = format!("buy_{name}");
            let command = match layout.format {
                Format::Agent => json!({ "action": action, "option_index": index }),
                Format::Cli => cli::action(&action, json!({ format!("{name}_index"): index })),
                Format::Mcp | Format::Tcp => break,
            };
            wares.push((ware(name, kind, entry), command));
        }
    }
    if layout.offers("remove_card_at_shop") {
        let command = json!({ "action": "remove_card_at_shop" });
        wares.push((removal(price(&layout.body["card_removal"])), command));
    } else if let Some(price) = layout.body.number("card_removal_cost") {
        wares.push((removal(price), cli::action("remove_card", json!({}))));
    }
    wares
}

fn ware(name: &str, kind: OptionKind, entry: &Value) -> RunOption {
    // The TCP bridge has the id in `label`, and sts2-cli has only a name.
    let id = fields::id(Category::Card, entry, &format!("{name}_id label"));
    let id = match kind {
        OptionKind::TakeRelic => lookup::relic_of_name(&id).into(),
        OptionKind::TakePotion => lookup::potion_of_name(&id).into(),
        _ => {
            let card = json!({
                "id": id, "upgraded": entry["upgraded"], "name": entry.any("card_name name"),
                "enchantment": entry.any("enchantment_id enchantment"),
            });
            cards::pile(&[card], "").pop().unwrap_or_default()
        }
    };
    RunOption::named(kind, id).priced(price(entry))
}

fn price(entry: &Value) -> i32 {
    entry.number("price cost").unwrap_or(0)
}
