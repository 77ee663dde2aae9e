//! Starting the recorded fight: finding its encounter, and checking what the simulator deals.

use std::collections::HashMap;
use std::sync::LazyLock;

use deckhand_games::sts2::Combat;
use deckhand_games::sts2::protocol::Setup;

use super::names::{UNSEEN, bare_setup};
use super::record::Fight;
use super::sight::Sight;
use super::verdict::{Rule, Skip};
use super::worlds::Fit;
use super::{names, patches, prompts, relics, worlds};

/// Enough to meet each of the raiders' 60 line-ups many times.
const SEEDS: u64 = 1024;
/// An encounter that deals one line-up this often has no other.
const SEEDS_TO_VARY: u64 = 32;
/// Enough to meet each combination of opening moves.
const DEALS_PER_LINE_UP: usize = 64;
/// The most that a setup takes.
const MAX_HP: i32 = 9_999;
const CHANGE_HP: &[&str] = &["BLOOD_VIAL", "FAKE_BLOOD_VIAL", "PANTOGRAPH", "ROYAL_POISON"];
const WOUNDED: &str = "PUNCH_OFF_EVENT_ENCOUNTER";

/// An encounter and a seed.
type Deal = (&'static str, u64);

static DEALS: LazyLock<HashMap<Vec<String>, Vec<Deal>>> = LazyLock::new(|| {
    let line_up = |encounter, seed| -> Vec<String> {
        let combat = Combat::new(&bare_setup(encounter, seed)).expect("the setup is valid");
        combat.roster().map(|(id, _)| id.to_owned()).collect()
    };
    let mut deals: HashMap<_, Vec<Deal>> = HashMap::new();
    for encounter in Combat::encounters() {
        let first = line_up(encounter, 0);
        let varies = (1..SEEDS_TO_VARY).any(|seed| line_up(encounter, seed) != first);
        for seed in 0..SEEDS {
            let dealt = if varies { line_up(encounter, seed) } else { first.clone() };
            deals.entry(dealt).or_default().push((encounter, seed));
        }
    }
    // Encounters that share a line-up take turns.
    deals.values_mut().for_each(|deals| deals.sort_by_key(|&(_, seed)| seed));
    deals
});

/// Whether any encounter has these monsters in this order.
pub fn is_encounter(start: &Sight) -> bool {
    deals(start).is_some()
}

/// The ways in which the fight can begin, and how the closest differs from the first snapshot.
pub fn open(fight: &Fight, start: &Sight) -> Result<(Vec<Combat>, Vec<String>), Skip> {
    // Any encounter will do for another line-up, which the first snapshot then replaces.
    let deals = deals(start).unwrap_or(&[("NIBBITS_WEAK", 0)]);
    let mut expected = start.clone();
    // Recordings do not say whether the HP on entering is from before such a relic acts.
    let heals = fight.relic_ids().any(|relic| CHANGE_HP.contains(&relic));
    expected.player.hp.take_if(|_| heals || fight.hp.is_none());
    // They come from the fight before.
    expected.counters.clear();
    let mut candidates = Vec::new();
    let loadouts = relics::loadouts(fight);
    for batch in deals.chunks(DEALS_PER_LINE_UP) {
        for (&deal, relics) in
            batch.iter().flat_map(|deal| loadouts.iter().map(move |it| (deal, it)))
        {
            let relics = relics.iter().map(|relic| relic.clone().into()).collect();
            let mut world = Combat::new(&Setup { relics, ..setup(fight, deal) })
                .map_err(|error| Skip::new(Rule::Setup, &error.to_string()))?;
            // A choice before the first snapshot only changes the hand, which is forced.
            prompts::dismiss(&mut world);
            if world.outcome().is_none() {
                let mut differences = roll_hp(fight, &mut world, start);
                differences.extend(expected.differences(&Sight::of(&world)));
                candidates.push((world, Fit::new(differences)));
            }
        }
        // Only enemies that start wounded, by a roll each, need more deals.
        let is_wounded = batch[0].0 == WOUNDED;
        if !is_wounded || candidates.iter().any(|(_, fit)| fit.differences.is_empty()) {
            break;
        }
    }
    if candidates.is_empty() {
        return Err(Skip::new(Rule::Setup, "over before the first decision"));
    }
    Ok(worlds::closest(candidates))
}

pub fn deals(start: &Sight) -> Option<&'static [Deal]> {
    let line_up: Vec<String> = start.line_up()?.into_iter().map(str::to_owned).collect();
    DEALS.get(&line_up).map(Vec::as_slice)
}

pub fn setup(fight: &Fight, (encounter, seed): Deal) -> Setup {
    let deck = fight.deck.iter().map(|card| names::stand_in(card)).chain([UNSEEN]);
    let relics = fight.relics.iter().filter(|relic| names::knows_relic(relic));
    // An impossible number is left to disagree with the first snapshot.
    let hp = fight.hp.unwrap_or(fight.max_hp).clamp(1, MAX_HP);
    Setup {
        ascension: fight.ascension,
        hp,
        max_hp: fight.max_hp.clamp(hp, MAX_HP),
        deck: deck.map(|card| card.to_owned().into()).collect(),
        relics: relics.map(|relic| relic.clone().into()).collect(),
        ..bare_setup(encounter, seed)
    }
}

/// Forces each enemy's max HP, keeping the damage that relics have done. Returns the impossible.
fn roll_hp(fight: &Fight, world: &mut Combat, start: &Sight) -> Vec<String> {
    let ranges: Vec<_> = world.outlooks().map(|outlook| outlook.hp_range).collect();
    let mut impossible = Vec::new();
    for (index, (enemy, real)) in world.state().enemies.iter().zip(start.enemies()).enumerate() {
        let (damage, (low, high)) = (enemy.max_hp - enemy.hp, ranges[index]);
        let Some(max_hp) = real.max_hp.or(real.hp.map(|hp| hp.saturating_add(damage))) else {
            continue;
        };
        let possible = (low..=high).contains(&max_hp) || patches::had_other_hp(fight, &enemy.id);
        // Fur Coat leaves 1 HP, whatever the max.
        let hp = if enemy.hp == 1 { 1 } else { max_hp.saturating_sub(damage) };
        if !possible || world.force_hp(Some(index), hp, max_hp).is_err() {
            let id = &enemy.id;
            impossible.push(format!("{id}[{index}] max hp: recorded {max_hp}, not {low}-{high}"));
        }
    }
    impossible
}
