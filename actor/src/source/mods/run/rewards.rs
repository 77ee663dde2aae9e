//! A list of rewards, taken in the simulator's order: gold and relics, then potions, then cards.

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::run::{OptionKind, RunOption, ScreenKind};
use serde_json::{Value, json};

use super::layout::Layout;
use super::{Deed, IsSpent, Journal, Menu, Step};
use crate::source::mods::fields::Fields;
use crate::source::mods::potions;
use crate::source::mods::ways::is_open;

/// These do good between fights, so they are drunk to make room.
const DRUNK: [&str; 2] = ["FRUIT_JUICE", "AMBERGRIS"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Cards,
    Potion,
    Exit,
    /// Gold, a relic or the like.
    Gift,
}

pub(super) fn step(layout: &Layout, journal: &mut Journal, is_spent: IsSpent) -> Step {
    let listed = |wanted| layout.entries().filter(move |(_, entry)| kind(entry) == wanted);
    let claim = |(index, entry): (i64, &Value)| {
        is_open(entry).then(|| layout.pick(index, entry)).filter(|command| !is_spent(command))
    };
    if let Some(command) = listed(Kind::Gift).find_map(claim) {
        return Step::Do(command);
    }
    let mut potions = listed(Kind::Potion).skip(journal.visit.rewards.potions);
    if journal.has_room_for_a_potion() {
        if let Some(command) = potions.find_map(claim) {
            return Step::Do(command);
        }
    } else if let Some((_, potion)) = potions.next().filter(|_| !journal.holds("SOZU"))
        && let Some(menu) = swap(layout, potion)
    {
        return Step::Ask(menu);
    }
    let (passed, cards) = (&mut journal.visit.rewards, listed(Kind::Cards).count());
    if std::mem::take(&mut passed.has_skipped_cards) && cards >= passed.listed_cards {
        passed.cards += 1;
    }
    passed.listed_cards = cards;
    let open = listed(Kind::Cards).skip(passed.cards).find_map(claim);
    // STS2-Agent's usual way out takes a skipped reward, once another has been picked from.
    let leave_skipped = (passed.cards > 0 && layout.offers("resolve_rewards"))
        .then(|| json!({ "action": "resolve_rewards", "option_index": -1 }))
        .filter(|command| !is_spent(command));
    open.or(leave_skipped).or_else(|| layout.way_out()).map_or(Step::Wait, Step::Do)
}

fn kind(entry: &Value) -> Kind {
    match entry.text("reward_type type id") {
        "Card" | "card" | "CardReward" => Kind::Cards,
        "Potion" | "potion" | "PotionReward" => Kind::Potion,
        "proceed" => Kind::Exit,
        _ => Kind::Gift,
    }
}

/// `None` if the mod cannot empty a slot here.
fn swap(layout: &Layout, offered: &Value) -> Option<Menu> {
    let offered = lookup::potion_of_name(offered.text("potion_id description"));
    let mut menu = Menu::new(ScreenKind::Potion, Some(offered.into()));
    for (slot, id, _) in potions::filled(&layout.player["potions"]) {
        let drink = layout.potion_command("use_potion", slot).filter(|_| DRUNK.contains(&&*id));
        if let Some(command) = drink.or_else(|| layout.potion_command("discard_potion", slot)) {
            menu.add(RunOption::named(OptionKind::DiscardPotion, id), Deed::Send(command));
        }
    }
    menu.add_skip(Deed::Pass);
    (menu.entries.len() > 1).then_some(menu)
}
