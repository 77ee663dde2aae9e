//! The scripted player of the choices between fights. It scores each option by a few rules and
//! takes the best, from the [`Screen`] alone. Doing nothing scores 0, and a good card about 3.

mod ratings;

use super::routes::Routes;
use super::screen::{NodeKind, OptionKind, RunOption, RunState, Screen};
use super::{Outline, outline};
use crate::sts2::lookup;
use crate::sts2::marks::MarkedId;

/// What 100 gold is worth.
const GOLD_WORTH: f32 = 1.3;
const RELIC_WORTH: f32 = 4.0;
const REMOVAL_WORTH: f32 = 2.0;
const UPGRADE_WORTH: f32 = 1.6;
/// Later rooms count for less, since the player's HP will have changed by then.
const ROUTE_DISCOUNT: f32 = 0.85;

/// The place of its choice among the screen's options.
pub fn choose(screen: &Screen) -> usize {
    let scores = scores(screen);
    // Of equals, the first.
    (0..scores.len()).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0)
}

/// One for each option; more is better.
pub fn scores(screen: &Screen) -> Vec<f32> {
    let score = |option: &RunOption| {
        worth(screen, option) - GOLD_WORTH * option.price.max(0) as f32 / 100.0
    };
    screen.options.iter().map(score).collect()
}

fn worth(screen: &Screen, option: &RunOption) -> f32 {
    let (run, id) = (&screen.run, option.id.as_deref().unwrap_or_default());
    match option.kind {
        OptionKind::Skip => 0.0,
        OptionKind::Travel => route(run, option),
        OptionKind::TakeCard | OptionKind::CopyCard => new_card(run, id),
        OptionKind::TakeBundle => option.cards.iter().map(|card| new_card(run, card)).sum(),
        OptionKind::TakeRelic => {
            let hp = outline(screen, option).hp.min(0);
            RELIC_WORTH + ratings::relic(id) - 5.0 + health(run, hp)
        }
        OptionKind::TakePotion => 0.5,
        OptionKind::DiscardPotion => -0.5,
        OptionKind::BuyRemoval => REMOVAL_WORTH,
        OptionKind::Rest => rest(run, id),
        OptionKind::Act => event(run, outline(screen, option)),
        OptionKind::RemoveCard | OptionKind::TransformCard => 3.0 - rating(id),
        OptionKind::UpgradeCard | OptionKind::EnchantCard => rating(id),
    }
}

fn rating(card: &str) -> f32 {
    let is_junk = |it: crate::sts2::state::Card| !(it.is_attack || it.is_skill || it.is_power);
    if lookup::card(card).is_some_and(is_junk) {
        return -3.0;
    }
    let marked = MarkedId::read(card);
    ratings::card(marked.id) + 0.7 * f32::from(marked.is_upgraded)
}

/// A small deck needs damage. A large one takes only its best cards, and few of each.
fn new_card(run: &RunState, card: &str) -> f32 {
    let id = MarkedId::read(card).id;
    let copies = run.deck.iter().filter(|held| MarkedId::read(held).id == id).count();
    let added = run.deck.len().saturating_sub(12) as f32;
    let is_attack = lookup::card(card).is_some_and(|it| it.is_attack);
    let early_damage = if is_attack && added < 4.0 { 1.5 } else { 0.0 };
    rating(card) + early_damage - 0.7 * copies as f32 - (3.7 + 0.11 * added)
}

fn hp_share(run: &RunState) -> f32 {
    run.hp as f32 / run.max_hp.max(1) as f32
}

/// Each HP is worth more the fewer there are.
fn health(run: &RunState, change: i32) -> f32 {
    let before = run.hp.max(0) as f32;
    let after = (before + change as f32).min(run.max_hp as f32);
    if after <= 0.0 { -100.0 } else { 7.0 * ((after + 10.0) / (before + 10.0)).ln() }
}

fn rest(run: &RunState, action: &str) -> f32 {
    let rows = run.map.iter().filter(|node| node.kind != NodeKind::Boss).map(|node| node.at.row);
    let is_before_boss = rows.max() == run.position.map(|place| place.row);
    match action {
        "HEAL" if hp_share(run) < if is_before_boss { 0.8 } else { 0.6 } => 5.0,
        "HEAL" => 0.5,
        "DIG" | "HATCH" => 3.0,
        "SMITH" | "KINDLE" => UPGRADE_WORTH,
        _ => 1.0,
    }
}

fn event(run: &RunState, it: Outline) -> f32 {
    let counted = [
        (it.max_hp, 0.2),
        (it.gold.max(0), GOLD_WORTH / 100.0),
        (it.cards, 0.8),
        (it.curses, -3.5),
        (it.removals, REMOVAL_WORTH),
        (it.upgrades, UPGRADE_WORTH),
        (it.transforms, 1.5),
        (it.enchantments, 1.2),
        (it.relics, RELIC_WORTH),
        (it.potions, 0.7),
    ];
    let gains: f32 = counted.into_iter().map(|(count, worth)| count as f32 * worth).sum();
    gains + health(run, it.hp.saturating_sub(it.fights.saturating_mul(10)))
}

/// That of the best route from the option's node.
fn route(run: &RunState, option: &RunOption) -> f32 {
    let routes = Routes::new(&run.map, |kind, next: &[&f32]| {
        room(run, kind)
            + ROUTE_DISCOUNT * next.iter().map(|it| **it).reduce(f32::max).unwrap_or(0.0)
    });
    let alone = || option.id.as_deref().and_then(NodeKind::parse).map(|kind| room(run, kind));
    option.node.and_then(|node| routes.at(node).copied()).or_else(alone).unwrap_or(0.0)
}

fn room(run: &RunState, kind: NodeKind) -> f32 {
    let share = hp_share(run);
    match kind {
        NodeKind::Monster if run.act <= 1 => 2.0 * share - 0.6,
        NodeKind::Monster => 2.0 * share - 1.4,
        NodeKind::Elite => 9.0 * share - 6.5 - 0.15 * f32::from(run.ascension),
        NodeKind::Rest => 4.0 - 2.0 * share,
        NodeKind::Shop => (run.gold as f32 / 100.0).min(4.0),
        NodeKind::Unknown => 1.0,
        NodeKind::Ancient | NodeKind::Boss | NodeKind::Treasure => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sts2::run::ScreenKind;

    fn chosen(hp: i32, deck: &[&'static str], options: &[(OptionKind, &'static str)]) -> usize {
        let deck = deck.iter().map(|&id| id.into()).collect();
        let run = RunState { hp, max_hp: 70, act: 1, floor: 8, deck, ..RunState::default() };
        let run = RunState { position: Some(Default::default()), ..run };
        let options = options.iter().map(|&(kind, id)| RunOption::named(kind, id)).collect();
        choose(&Screen::new(ScreenKind::Deck, run, options))
    }

    #[test]
    fn it_rests_and_avoids_elites_only_when_hurt() {
        let rests = [(OptionKind::Rest, "HEAL"), (OptionKind::Rest, "SMITH")];
        assert_eq!([20, 65].map(|hp| chosen(hp, &[], &rests)), [0, 1]);
        let rooms = [(OptionKind::Travel, "unknown"), (OptionKind::Travel, "elite")];
        assert_eq!([20, 70].map(|hp| chosen(hp, &[], &rooms)), [0, 1]);
    }

    #[test]
    fn it_removes_curses_first_and_stops_taking_fair_cards() {
        let removals = ["DEFEND_SILENT", "INJURY", "STRIKE_SILENT", "FOOTWORK+"];
        assert_eq!(chosen(70, &[], &removals.map(|id| (OptionKind::RemoveCard, id))), 1);
        let offer = [(OptionKind::TakeCard, "DEFLECT"), (OptionKind::Skip, "")];
        assert_eq!([12, 30].map(|size| chosen(70, &vec!["SLICE"; size], &offer)), [0, 1]);
    }
}
